"""A model in the making, and random terms and guards over its variables.

Constants are mostly values that the model so far really takes at its start, at its events or at
round times. That puts kinks, poles, guards and bounds on top of each other.
"""

import random
from collections.abc import Sequence
from fractions import Fraction

from evaluation import value
from model import Model, Range
from reals import Doubt, NoValue, Real, real, simple_fraction
from runs import Run
from simulator import Scenario, simulate
from terms import RELATIONS, Term, call, number, reads, variable

HALF = Fraction(1, 2)
TIME = variable("t")


class Draft:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.model = Model(Fraction(self.random.choice((2, 3, 3, 4))))
        self.features: set[str] = set()
        self.readable: list[str] = []
        self.loose: set[str] = set()  # the variables that are not firm
        self.count = 0
        self.run: Run | None = None

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *numbers: Fraction | int) -> Fraction:
        return Fraction(self.random.choice(numbers))

    def fresh(self, letter: str) -> str:
        self.count += 1
        return f"{letter}{self.count}"

    def start(self, *numbers: Fraction | int) -> Fraction | Range:
        low = self.pick(*numbers)
        if len(self.model.parameters()) == 2 or not self.chance(0.25):
            return low
        self.features.add("parameter")
        return Range(low, low + self.pick(HALF, 1, 1, 2), self.chance(0.2))

    def publish(self, name: str, sources: Sequence[Term] = (), is_loose: bool = False) -> None:
        self.readable.append(name)
        if is_loose or not self.is_firm(*sources):
            self.loose.add(name)

    def is_firm(self, *terms: Term) -> bool:
        return not {name.rstrip("-") for name in reads(*terms)} & self.loose

    def nominal_run(self) -> Run:
        if self.run is None:
            share = self.pick(0, HALF, 1)
            self.run = simulate(self.model, Scenario(
                {name: bounds.point(share) for name, bounds in self.model.parameters().items()}))
        return self.run

    def nominal(self, term: Term, time: Real) -> Real | None:
        try:
            return value(term, self.nominal_run().at(time) or {})
        except (Doubt, NoValue):
            return None

    def level(self, term: Term) -> Fraction:
        """A number that the term is likely to reach, or just to touch."""
        times = [real(HALF * k) for k in range(int(2 * self.model.horizon) + 1)]
        times += [values["t"] for values in self.nominal_run().instants[:6]]
        found = [each for time in times if (each := self.nominal(term, time)) is not None]
        if not found:
            return Fraction(1)
        chosen = self.random.choice([min(found), max(found), *self.random.choices(found, k=6)])
        exact = simple_fraction(chosen)
        return Fraction(round(4 * chosen), 4) if exact is None or exact.denominator > 20 else exact

    def plain(self, firm: bool = False) -> Term:
        """A variable, or now and then a polynomial in two."""
        names = [name for name in self.readable if not (firm and name in self.loose)]
        if not names or self.chance(0.06):
            return TIME
        first = variable(self.random.choice(names + names[-1:]))
        if self.chance(0.85):
            return first
        second = variable(self.random.choice(names))
        return call("*" if second.name == first.name else self.random.choice("+-*"), first, second)

    def centred(self, firm: bool) -> Term:
        """A term that reaches zero."""
        term = self.plain(firm)
        level = self.level(term)
        return term - level if self.chance(0.6) else number(level) - term

    def total(self, firm: bool = False) -> Term:
        """A term with kinks or steps that has a value everywhere."""
        op = self.random.choice(("abs", "abs", "min", "max", "sign", "floor", "ceil", "mod"))
        self.features.add("step" if op in ("floor", "ceil", "mod") else "kink")
        if op in ("abs", "sign"):
            return call(op, self.centred(firm))
        inner = self.total(firm) if self.chance(0.12) else self.plain(firm)
        if op in ("min", "max"):
            return call(op, inner, self.level(inner) if self.chance(0.7) else self.plain(firm))
        if op == "mod":
            return call(op, inner, self.pick(1, 2, 3 * HALF))
        return call(op, inner * self.pick(1, 1, 1, HALF, 2))

    def partial(self, firm: bool = False) -> Term:
        """A term with a pole or a border."""
        inner = self.centred(firm)
        if self.chance(0.4):
            self.features.add("pole")
            return self.random.choice((
                number(1) / inner, number(1) / inner, (self.plain(firm) + 7) / inner, inner ** -2,
                call("tan", self.plain(firm) * HALF)))
        self.features.add("domain")
        root = call("sqrt", inner)
        return self.random.choice((root, root, root ** 2, call("log", inner), inner ** (3 * HALF),
                                   call("exp", call("log", inner)), call("asin", inner * HALF),
                                   call("sqrt", inner ** 2), self.held_power(inner)))

    def held_power(self, base: Term) -> Term:
        exponents = [name for name in self.model.definitions if name.startswith("k")]
        return base ** (variable(exponents[0]) if exponents else 3)

    def comparison(self, firm: bool = False, relations: Sequence[str] = tuple(RELATIONS)) -> Term:
        make = self.random.choice((self.plain, self.plain, self.total, self.partial))
        term = make(firm)
        if make == self.partial:
            relations = [each for each in relations if each != "!="]
        return call(self.random.choice(relations), term, self.level(term))

    def guard(self, firm: bool = False) -> Term:
        first = self.comparison(firm)
        if self.chance(0.8):
            return first
        return call(self.random.choice("&|"), first, self.comparison(firm))
