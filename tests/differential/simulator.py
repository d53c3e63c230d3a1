"""What a model means: its run, once parameters, inputs and draws are chosen."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle

from evaluation import Values, guard_holds, signs_at, value, whole_part
from model import Model, Range
from reals import Doubt, NoValue, Real, real, shown, sign
from runs import Ending, Flow, Run, Stuck, follow
from terms import Term, number, reads_left_limit

INPUT_PERIOD = Real("0.75")


@dataclass(frozen=True)
class Scenario:
    parameters: dict[str, Real]
    shares: tuple[Fraction, ...] = (Fraction(1, 2),)  # of the ranges of inputs and draws, in turn
    draws: tuple[Real, ...] | None = None  # the drawn values themselves

    def inputs(self, model: Model, time: Real) -> dict[str, Real]:
        step = whole_part(time / INPUT_PERIOD)
        return {name: bounds.point(self.shares[(step + k) % len(self.shares)])
                for k, (name, bounds) in enumerate(model.inputs.items())}

    def next_change(self, model: Model, time: Real) -> Real:
        if not model.inputs or len(self.shares) == 1:
            return Real("Infinity")
        return (whole_part(time / INPUT_PERIOD) + 1) * INPUT_PERIOD

    def describe(self, model: Model) -> str:
        facts = [f"{name}(0) = {shown(self.parameters[name])}" for name in model.parameters()]
        if self.draws:
            facts.append(f"draws {', '.join(map(shown, self.draws))}")
        elif not model.is_deterministic():
            facts.append(f"inputs and draws at {', '.join(map(str, self.shares))} of their ranges")
        return "the run" + (" with " if facts else "") + ", ".join(facts)


class Present(dict[str, Real]):
    """The values at an instant. Each is worked out when it is first read."""

    def __init__(self, simulation: "Simulation", known: Values) -> None:
        super().__init__(known)
        self.simulation = simulation

    def __missing__(self, name: str) -> Real:
        self[name] = self.simulation.present_value(name, self)
        return self[name]


class Simulation:
    def __init__(self, model: Model, scenario: Scenario) -> None:
        self.model = model
        self.scenario = scenario
        self.definitions = {name: each.term for name, each in model.definitions.items()}
        self.flows = model.flows()
        self.shares = cycle(scenario.shares)
        self.draws: Iterator[Real] | None = None if scenario.draws is None else iter(scenario.draws)
        self.time = Real(0)
        self.values: dict[str, Real] = {}
        self.jumped: set[str] = set()

    def instant(self, time: Real, left: Values | None) -> dict[str, Real]:
        self.time = time
        self.jumped = set()
        known = self.start() if left is None else {f"{name}-": left[name] for name in left}
        present = Present(self, {**known, **self.scenario.inputs(self.model, time), "t": time})
        if left is None and any(not reads_left_limit(*reset.terms())
                                and guard_holds(reset.guard, signs_at(present))
                                for reset in self.model.resets):
            raise Doubt("a reset at time 0")
        values = {name: present[name] for name in (*self.model.states, *self.model.inputs)}
        for reset in self.model.resets if left else ():
            for name, bounds in reset.values.items():
                if (name in self.model.inputs and isinstance(bounds, Range)
                        and guard_holds(reset.guard, signs_at(present))):
                    values[name] = self.draw(bounds)
        for name, term in self.definitions.items():
            try:
                values[name] = present[name]
            except NoValue:
                raise Stuck(f"{name} has no value") from None
            except Doubt:
                if term.op != "pivot":
                    raise
        for name, rate in self.flows.items():
            try:
                if name[:-1] not in self.jumped:
                    values[name] = present[name]
            except NoValue:
                raise Doubt(f"{rate} has no value") from None
        for wall in self.model.walls:
            if not guard_holds(wall, signs_at(present)):
                raise Stuck(f"{wall} fails")
        self.values = values
        return values

    def start(self) -> dict[str, Real]:
        values = {name: self.scenario.parameters[name] if isinstance(state.start, Range)
                  else real(state.start) for name, state in self.model.states.items()}
        # At time 0, a guard on a left limit is off.
        return values | {name: value(term.args[2], values)
                         for name, term in self.definitions.items() if reads_left_limit(term)}

    def present_value(self, name: str, present: Present) -> Real:
        if name not in self.model.states:
            return value(self.definitions.get(name) or self.flows[name], present)
        demands = [reset.values[name] for reset in self.model.resets
                   if name in reset.values and guard_holds(reset.guard, signs_at(present))]
        if not demands:
            return present[name + "-"]
        self.jumped.add(name)
        if isinstance(demands[0], Range) and len(demands) == 1:
            # A range that the left limit meets is consistent with the flow, which then stays.
            kept = present[name + "-"]
            return kept if demands[0].contains(kept) else self.draw(demands[0])
        with suppress(NoValue):
            values = [value(each, present) for each in demands if isinstance(each, Term)]
            if any(sign(each - values[0]) for each in values):
                raise Stuck(f"two resets of {name} disagree")
            if len(values) == len(demands):
                return values[0]
        raise Doubt(f"the resets of {name} give no single value")

    def draw(self, bounds: Range) -> Real:
        if self.draws is None:
            return bounds.point(next(self.shares))
        drawn = next(self.draws, None)
        if drawn is None:
            raise Doubt("no draw is left")
        if not bounds.contains(drawn):
            raise Stuck("a draw is outside its range")
        return drawn

    def flow(self) -> Flow:
        rates = {name: state.rate for name, state in self.model.states.items()}
        rates |= dict.fromkeys(self.model.inputs, number(0))
        start = self.values | self.scenario.inputs(self.model, self.time)
        return Flow(start={name: start[name] for name in rates}, rates=rates,
                    definitions=self.definitions | self.flows,
                    events=[reset.guard for reset in self.model.resets], demands=self.model.walls,
                    until=self.scenario.next_change(self.model, self.time))


def simulate(model: Model, scenario: Scenario, horizon: Real | None = None) -> Run:
    run = follow(Simulation(model, scenario), real(model.horizon) if horizon is None else horizon)
    if run.ending is Ending.STUCK_AFTER and run.intervals and (
            scenario.inputs(model, run.end) != scenario.inputs(model, run.intervals[-1].start)):
        # An input has leapt to a value that it cannot keep, which makes no phase of a program.
        run.instants.pop()
        run.ending, run.reason = Ending.DOUBT, "an input cannot keep its new value"
    return run
