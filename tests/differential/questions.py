"""What to ask about a model, with thresholds at and near the extremes of its runs."""

import math
import random
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from draft import Draft
from evaluation import value
from model import Model
from oracle import Oracle
from reals import Doubt, NoValue, Real, real, simple_fraction
from rewritings import equal_program, nearby_program
from series import derivative
from terms import Term, call, reads, variable
from zeros import series_zeros

QUESTIONS_PER_MODEL = 11
# Each engine that `--engine` can name, and the actions that it takes.
ENGINES = {
    "exact": ("at", "check", "reach", "prove", "equiv"),
    "enclosure": ("at", "check", "reach", "prove"),
    "induction": ("prove",),
    "folding": ("prove",),
    "equivalence": ("equiv",),
}


@dataclass(frozen=True)
class Question:
    action: str  # at, simulate, enclose, automaton, check, reach, prove or equiv
    time: Fraction | None = None
    formula: Term | None = None
    engine: str | None = None
    phases: int | None = None  # a bound in place of the time
    rewriting: int | None = None  # seeds a program of the same meaning, which is asked instead
    variation: int | None = None  # seeds a slightly different program to compare with
    is_composed: bool = False  # the automaton describes coincidences by rule, however small it is

    def program(self, model: Model) -> Model:
        is_replaced = self.rewriting is not None and self.action != "equiv"
        return equal_program(model, self.rewriting or 0) if is_replaced else model

    def other(self, model: Model) -> Model | None:
        if self.action != "equiv":
            return None
        if self.variation is None:
            return equal_program(model, self.rewriting or 0)
        return nearby_program(model, self.variation)

    def arguments(self) -> list[str]:
        words = {"at": [f"--at={self.time}", "--fnd"], "simulate": ["--simulate", "--fnd"],
                 "enclose": ["--simulate", "--enclose", "--fnd"], "equiv": ["--equiv=other.hydla"],
                 "automaton": ["--emit=automaton"],
                 }.get(self.action, [f"--{self.action}={self.formula}"])
        if self.time is not None and self.action != "at":
            words += ["-t", str(self.time)]
        if self.phases:
            words += ["-p", str(self.phases)]
        if self.is_composed:
            words.append("--coincidences=composed")
        return words + ([f"--engine={self.engine}"] if self.engine else [])


class Examiner:
    def __init__(self, draft: Draft, oracle: Oracle) -> None:
        self.draft = draft
        self.oracle = oracle
        self.model = oracle.model
        self.random = random.Random(draft.random.random())

    def questions(self) -> list[Question]:
        asked = [Question("at", self.time()), Question("automaton"),
                 Question(self.random.choice(("simulate", "enclose", "enclose")), self.time())]
        for _ in range(2):
            time = self.time()
            formula, is_total = self.property(time)
            goal = call("!", formula) if is_total else formula
            asked += self.random.sample([
                Question("check", time, formula), Question("check", time, formula, "enclosure"),
                Question("reach", time, goal), Question("prove", None, formula)], 3)
        asked = [self.varied(question) for question in asked]
        asked += [Question("automaton", is_composed=True),
                  Question("prove", None, formula, "induction", is_composed=True)]
        for seeded in (Question("equiv", rewriting=self.random.randrange(10**6)),
                       Question("equiv", variation=self.random.randrange(10**6))):
            is_bounded = self.random.random() < 0.7
            asked.append(replace(seeded, time=self.time()) if is_bounded else self.varied(seeded))
        return asked

    def varied(self, question: Question) -> Question:
        engines = [name for name, actions in ENGINES.items() if question.action in actions]
        if engines and not question.engine and self.random.random() < 0.2:
            question = replace(question, engine=self.random.choice(engines))
        if question.action in ("check", "reach") and self.random.random() < 0.08:
            question = replace(question, time=None, phases=self.random.randrange(1, 8))
        if question.action != "equiv" and self.random.random() < 0.2:
            rewritten = replace(question, rewriting=self.random.randrange(10**6))
            # Idle guards add phases, so a bound on phases would mean something else.
            question = question if question.phases else rewritten
        return question

    def time(self) -> Fraction:
        """Often the very time of an event."""
        run = self.random.choice(self.oracle.samples).run
        events = [time for values in run.instants[1:] if (time := simple_fraction(values["t"]))]
        if run.is_stuck_by(run.end + 1) and (end := simple_fraction(run.end)):
            events.append(end)
        horizon = self.model.horizon
        return self.random.choice((horizon, self.random.choice(events or [horizon]),
                                   horizon * Fraction(self.random.randrange(3, 12), 12)))

    def property(self, time: Fraction) -> tuple[Term, bool]:
        """A formula that just holds or just fails up to that time, and if it is always defined."""
        names = [*self.model.inputs, *self.model.states, *self.model.definitions]
        subject = variable(self.random.choice(names + names[-1:] * 2))
        make = self.random.choices((None, self.draft.plain, self.draft.total,
                                    self.draft.partial), (12, 1, 2, 2))[0]
        formula = self.bound_on(make() if make else subject, real(time))
        if self.random.random() < 0.2:
            formula = call(self.random.choice("&|"), formula,
                           self.bound_on(variable(self.random.choice(names)), real(time)))
        return formula, make != self.draft.partial

    def bound_on(self, term: Term, time: Real) -> Term:
        found = self.values(term, time) or [Real(0)]
        direction = self.random.choice((1, 1, -1))
        extreme = max(found) if direction > 0 else min(found)
        if self.random.random() < 0.25 or abs(extreme) > 1000:
            extreme = self.random.choice(found)
        scale = self.random.choice((4, 100, 10**6))
        exact = simple_fraction(extreme)
        if exact is None:
            threshold = Fraction(math.floor(extreme * scale) + self.random.randrange(2), scale)
        else:
            threshold = exact + Fraction(self.random.choice((0, 0, 0, 0, 1, -1)), scale)
        relations = ("<=", "<=", "<=", "<", "!=") if direction > 0 else (">=", ">=", ">", "!=")
        return call(self.random.choice(relations), term, threshold)

    def values(self, term: Term, bound: Real) -> list[Real]:
        """At events, just before them, and where a variable that the term reads turns."""
        found = []
        for sample in self.oracle.samples:
            states = list(sample.run.instants)
            for interval in sample.run.intervals:
                length = min(interval.length, bound - interval.start)
                if length > 0:
                    offsets = [length / 2, length]
                    for name in sorted(reads(term) & interval.states.keys()):
                        with suppress(Doubt):
                            offsets += series_zeros(derivative(interval.states[name]), Real(0),
                                                    length)
                    states += map(interval.values_at, offsets)
            for values in states:
                with suppress(Doubt, NoValue):
                    found += [value(term, values)] if values["t"] <= bound else []
        return found
