"""Replaces terms by the analytic terms that they equal near one state."""

import math

from evaluation import Values, apply, branch_of
from reals import ZERO, Doubt, NoValue, Real, side
from terms import Term, call, constant, number

Smooth = tuple[Term, Real]  # a term, and its value at the probe


class Smoother:
    """The results are valid as long as each of `surfaces` keeps the sign that it has at the probe.

    A surface is analytic as long as those before it keep their signs.
    """

    def __init__(self, definitions: dict[str, Term], probe: Values) -> None:
        self.definitions = definitions
        self.probe = probe
        self.surfaces: list[tuple[Term, int]] = []
        self.branches: list[int] = []
        self.done: dict[Term, Smooth] = {}

    def smooth(self, term: Term) -> Smooth:
        if term not in self.done:
            self.done[term] = self.resolve(term)
        return self.done[term]

    def sign_of(self, comparison: Term) -> int:
        (first, a), (second, b) = map(self.smooth, comparison.args)
        return self.watch(first - second, a - b)

    def watch(self, surface: Term, value: Real) -> int:
        self.surfaces.append((surface, side(value)))
        self.branches.append(side(value))
        return side(value)

    def resolve(self, term: Term) -> Smooth:
        if term.op == "number":
            return term, term.value
        if term.op == "variable":
            name = term.name.rstrip("-")  # within an interval, x- is x
            if name in self.definitions:
                return self.smooth(self.definitions[name])
            if name not in self.probe:
                raise Doubt(f"{name} is not known")
            return Term("variable", name=name), self.probe[name]
        if term.op == "if":
            return self.smooth(branch_of(term, self.sign_of))
        arguments = [self.smooth(each) for each in term.args]
        return self.piecewise(term.op, arguments) or self.analytic(term.op, arguments)

    def piecewise(self, op: str, arguments: list[Smooth]) -> Smooth | None:
        (first, a), (second, b) = arguments[0], arguments[-1]
        if op == "abs":
            return (first, a) if self.watch(first, a) >= 0 else (-first, -a)
        if op in ("min", "max"):
            return arguments[(self.watch(first - second, a - b) >= 0) == (op == "min")]
        if op == "sign":
            return fixed(self.watch(first, a))
        if op == "floor":
            return fixed(self.step(first, a))
        if op == "ceil":
            return fixed(-self.step(-first, -a))
        if op == "mod":
            whole = self.step(*self.analytic("/", arguments))
            return first - second * whole, a - b * whole
        if op == "pivot":
            if self.watch(first, a) == 0:
                raise Doubt("a pivot stays zero")
            return second, b
        return None

    def step(self, term: Term, value: Real) -> int:
        whole = math.floor(value + ZERO)
        self.branches.append(whole)
        self.watch(term - whole, value - whole)
        self.watch(term - (whole + 1), value - whole - 1)
        return whole

    def analytic(self, op: str, arguments: list[Smooth]) -> Smooth:
        (first, a), (second, b) = arguments[0], arguments[-1]
        if op == "^" and side(b - round(b)) == 0:
            # The probe's time is nothing special, so an exponent that is whole there stays so.
            arguments = [(first, a), fixed(round(b))]
            if round(b) <= 0:
                self.watch(first, a)
        elif op in ("^", "sqrt", "cbrt", "log"):
            if self.watch(first, a) == 0:
                value = apply(op, [each for _, each in arguments])
                return constant(value), value
        elif op == "/" and self.watch(second, b) == 0:
            raise NoValue("a pole")
        elif op == "tan":
            self.watch(call("cos", first), apply("cos", [a]))
        elif op == "asin":
            self.watch(first * first - 1, a * a - 1)
        return (call(op, *(each for each, _ in arguments)),
                apply(op, [each for _, each in arguments]))


def fixed(whole: int) -> Smooth:
    return number(whole), Real(whole)
