"""The runs of one model against which answers are judged."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from evaluation import Truth
from hydat import parameter_name
from model import Model
from reals import Real, real, side
from runs import Ending, Run, Stretch, timeline
from simulator import Scenario, simulate
from terms import Term


class Wrong(Exception):
    """An answer of hydlac is refuted. `kind` is the same for all faults of one sort."""

    def __init__(self, kind: str, expected: str, actual: str) -> None:
        super().__init__(kind)
        self.kind, self.expected, self.actual = kind, expected, actual


@dataclass
class Sample:
    scenario: Scenario
    run: Run
    point: dict[str, Real]  # the parameters by hydlac's names
    name: str


@dataclass
class Search:
    """When a property first has each truth within a bound, and if all of that time is known."""

    first: dict[Truth, Stretch]
    is_complete: bool


class Oracle:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.samples = [self.sample(scenario) for scenario in scenarios(model)]
        self.timelines: dict[tuple[int, Term], tuple[Run, list[Stretch]]] = {}

    def sample(self, scenario: Scenario, until: Real = Real(0)) -> Sample:
        run = simulate(self.model, scenario, max(until, real(self.model.horizon)))
        return Sample(scenario, run, point_of(scenario, run), scenario.describe(self.model))

    @cached_property
    def outside_points(self) -> list[dict[str, Real]]:
        """Those of the samples, with one parameter moved out of its range."""
        moved = [Scenario(sample.scenario.parameters | {name: value})
                 for name, bounds in self.model.parameters().items() for sample in self.samples
                 for value in (real(bounds.low) - (0 if bounds.is_open else Real("0.001")),
                               real(bounds.low) - 5, real(bounds.high) + Real("0.001"))]
        return [point_of(each, simulate(self.model, each, Real(0))) for each in moved]

    def timeline(self, run: Run, formula: Term) -> list[Stretch]:
        key = (id(run), formula)
        if key not in self.timelines:
            self.timelines[key] = (run, list(timeline(run, formula)))
        return self.timelines[key][1]

    def search(self, run: Run, formula: Term, bound: Real) -> Search:
        first: dict[Truth, Stretch] = {}
        for stretch in self.timeline(run, formula):
            if side(bound - stretch.start) >= (stretch.start != stretch.end):
                first.setdefault(stretch.truth, stretch)
        is_known = side(run.end - bound) >= (run.ending is Ending.DOUBT) or run.is_stuck_by(bound)
        return Search(first, is_known and Truth.DOUBTFUL not in first)


def point_of(scenario: Scenario, run: Run) -> dict[str, Real]:
    """Any value at time 0 may serve hydlac as a parameter."""
    values = scenario.parameters | (run.instants[0] if run.instants else {})
    return {parameter_name(name): value for name, value in values.items()}


def scenarios(model: Model) -> list[Scenario]:
    """The corners and the middle of the parameters' box, a point with nothing special, and for
    inputs and draws their extremes and some changing sequences."""
    ranges = model.parameters()
    shares = [*product(map(Fraction, (0, 1)), repeat=len(ranges)), [Fraction(1, 2)] * len(ranges),
              (Fraction(3, 13), Fraction(5, 7))]
    points = [{name: bounds.point(share) for (name, bounds), share in zip(ranges.items(), each)}
              for each in (shares if ranges else [()])]
    if model.is_deterministic():
        return [Scenario(point) for point in points]
    chooser = random.Random(0)
    sequences = [(Fraction(0),), (Fraction(1),), (Fraction(0), Fraction(1)),
                 (Fraction(1), Fraction(1, 2), Fraction(0), Fraction(0), Fraction(4, 5))]
    return [Scenario(point, sequence) for point in points
            for sequence in (chooser.sample(sequences, 2) if ranges else sequences)]
