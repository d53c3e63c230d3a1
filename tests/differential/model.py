"""A model as data, and its HydLa text.

Only states with a reset and weak switches have a module that can be dropped. So that one set of
modules is maximal, whatever can cause a conflict reads present values of the other, *firm*
variables alone: the guard of a reset or of a weak switch, a wall, and a term with a domain.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from reals import Real, real, sign
from terms import Term, reads, reads_left_limit


@dataclass(frozen=True)
class Range:
    low: Fraction
    high: Fraction
    is_open: bool = False  # at the lower end

    def contains(self, value: Real) -> bool:
        return sign(value - real(self.low)) >= self.is_open and sign(real(self.high) - value) >= 0

    def point(self, share: Fraction) -> Real:
        share = max(share, Fraction(1, 64)) if self.is_open else share
        return real(self.low + share * (self.high - self.low))

    def text(self, name: str) -> str:
        return f"{self.low} {'<' if self.is_open else '<='} {name} <= {self.high}"


@dataclass(frozen=True)
class State:
    """A variable with a flow. One of second order is two states, y and y'."""

    start: Fraction | Range
    rate: Term


@dataclass(frozen=True)
class Definition:
    """A variable that equals a term at all times. With `if` at the top it is a switch."""

    term: Term
    equation: Term | None = None  # what the program says instead
    is_weak: bool = False  # the switch is written as a default that yields to its guard


@dataclass(frozen=True)
class Reset:
    """A required module, above the flows of the states that it sets from left limits.

    It may also move an input, that nothing reads, out of its range for an instant.
    """

    guard: Term
    values: dict[str, Term | Range]

    def terms(self) -> list[Term]:
        return [self.guard, *(each for each in self.values.values() if isinstance(each, Term))]


@dataclass
class Model:
    horizon: Fraction
    states: dict[str, State] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)
    inputs: dict[str, Range] = field(default_factory=dict)
    resets: list[Reset] = field(default_factory=list)
    walls: list[Term] = field(default_factory=list)  # required at all times
    idle: list[tuple[Term, Term]] = field(default_factory=list)  # guards over what holds anyway
    layout: int = 0  # unless 0, seeds the order and the names of the modules

    def parameters(self) -> dict[str, Range]:
        return {name: state.start for name, state in self.states.items()
                if isinstance(state.start, Range)}

    def drawn(self) -> set[str]:
        return {name for reset in self.resets for name, value in reset.values.items()
                if isinstance(value, Range)}

    def is_deterministic(self) -> bool:
        """Whether the parameters fix the run."""
        return not self.inputs and not self.drawn()

    def flows(self) -> dict[str, Term]:
        """Each highest derivative, with its value."""
        return {name + "'": state.rate for name, state in self.states.items()
                if name + "'" not in self.states}

    def mentioned(self) -> set[str]:
        """The variables, without primes, that terms read or resets set."""
        terms = [*self.flows().values(), *(each.term for each in self.definitions.values()),
                 *(term for reset in self.resets for term in reset.terms()), *self.walls,
                 *(term for pair in self.idle for term in pair)]
        targets = {name for reset in self.resets for name in reset.values}
        return {name.rstrip("'-") for name in reads(*terms) | targets}

    def text(self) -> str:
        chains = list(priority_chains(self))
        if not self.layout:
            return ",\n".join(" << ".join(chain) for chain in chains) + ".\n"
        shuffler = random.Random(self.layout)
        bodies = list(dict.fromkeys(body for chain in chains for body in chain))
        shuffler.shuffle(bodies)
        shuffler.shuffle(chains)
        names = {body: f"M{k}" for k, body in enumerate(bodies)}
        hierarchy = ", ".join(" << ".join(names[body] for body in chain) for chain in chains)
        return "".join(f"{name} <=> {body}.\n" for body, name in names.items()) + hierarchy + ".\n"


def priority_chains(model: Model) -> Iterator[list[str]]:
    """Modules, each list from the weakest up."""
    start = [state.start.text(name) if isinstance(state.start, Range) else f"{name} = {state.start}"
             for name, state in model.states.items()]
    # At time 0, both cases of a switch on a left limit are off.
    start += [f"{name} = {each.term.args[2]}" for name, each in model.definitions.items()
              if reads_left_limit(each.term) and not each.is_weak]
    yield [" & ".join(start)]
    for name, bounds in model.inputs.items():
        yield from below_resets(model, name, f"[]({bounds.text(name)})")
    for name, rate in model.flows().items():
        yield from below_resets(model, name[:-1], always_equal(name, rate))
    for name, definition in model.definitions.items():
        if definition.is_weak:
            guard, then, otherwise = definition.term.args
            yield [f"[]({name} = {otherwise})", f"[]({guard} => {name} = {then})"]
        elif definition.equation:
            yield [f"[]({definition.equation})"]
        else:
            yield [always_equal(name, definition.term)]
    yield from ([f"[]({wall})"] for wall in model.walls)
    yield from ([f"[]({guard} => {consequent})"] for guard, consequent in model.idle)


def below_resets(model: Model, name: str, module: str) -> list[list[str]]:
    stronger = [reset_text(reset) for reset in model.resets if name in reset.values]
    return [[module, reset] for reset in stronger] or [[module]]


def always_equal(name: str, term: Term) -> str:
    if term.op != "if":
        return f"[]({name} = {term})"
    guard, then, otherwise = term.args
    return f"[](({guard} => {name} = {then}) & (!({guard}) => {name} = {otherwise}))"


def reset_text(reset: Reset) -> str:
    values = [value.text(name) if isinstance(value, Range) else f"{name} = {value}"
              for name, value in reset.values.items()]
    return f"[]({reset.guard} => {' & '.join(values)})"
