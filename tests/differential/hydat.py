"""Reads the expressions, regions and values in hydlac's JSON."""

import re
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath

from evaluation import FUNCTIONS, Values, apply, value
from reals import SLACK, Doubt, NoValue, Real, close, elementary, sign
from terms import PRECEDENCE, Term, call, constant, number, reads, variable

Json = Any
TOKEN = re.compile(r"p\[[^]]*\]|[A-Za-z_$@~#][\w$@~]*'*|\d+(?:\.\d+)?|[<>!]=|\S")
NAMES = {"ArcSin": "asin", "ArcCos": "acos", "ArcTan": "atan", "Ceiling": "ceil"}
CONSTANTS = {"Pi": constant(4 * elementary("atan", Real(1))), "true": call("=", 0, 0),
             "false": call("=", 0, 1), "Infinity": constant(Real("Infinity")),
             "E": constant(Real(1).exp())}


class Malformed(Exception):
    """The output is not what the manual describes."""


class Parser:
    def __init__(self, source: str) -> None:
        self.source = source
        self.tokens = ["", *reversed(TOKEN.findall(source))]

    def take(self, token: str) -> bool:
        if self.tokens[-1] != token:
            return False
        self.tokens.pop()
        return True

    def expect(self, *tokens: str) -> None:
        if not all(map(self.take, tokens)):
            raise Malformed(f"cannot read {self.source}")

    def expression(self, lowest: int = 1) -> Term:
        term = self.operand()
        while (level := PRECEDENCE.get(op := self.tokens[-1], 0)) >= lowest:
            if self.tokens[-2:] == [",", "&"]:  # the end of Root's polynomial
                break
            self.tokens.pop()
            other = self.expression(level + (op != "^"))
            is_exponential = op == "^" and term is CONSTANTS["E"]
            term = folded("exp", other) if is_exponential else folded(op, term, other)
        return term

    def operand(self) -> Term:
        if self.take("-"):
            return folded("*", self.expression(PRECEDENCE["^"]), number(-1))
        if self.take("!"):
            return call("!", self.expression(PRECEDENCE["="]))
        if self.take("("):
            term = self.expression()
            self.expect(")")
            return term
        token = self.tokens.pop()
        if not token or token in PRECEDENCE:
            raise Malformed(f"cannot read {self.source}")
        if token[0].isdigit():
            return number(Fraction(token))
        if self.take("["):
            return self.root() if token == "Root" else self.function(token)
        return CONSTANTS.get(token) or variable(token)

    def function(self, name: str) -> Term:
        op = NAMES.get(name, name.lower())
        if op not in FUNCTIONS and not hasattr(mpmath, op):
            raise Malformed(f"unknown function in {self.source}")
        arguments = [self.expression()]
        while self.take(","):
            arguments.append(self.expression())
        self.expect("]")
        return folded(op, *arguments)

    def root(self) -> Term:
        """Root[polynomial&, k] becomes root(k, coefficients from the constant one up)."""
        polynomial = self.expression()
        self.expect("&", ",")
        index = self.expression()
        self.expect("]")
        return folded("root", index, *coefficients(polynomial))


def folded(op: str, *arguments: Term) -> Term:
    if PRECEDENCE.get(op, 4) >= 4 and all(each.op == "number" for each in arguments):
        with suppress(NoValue, Doubt):
            return constant(apply(op, [each.value for each in arguments]))
    return call(op, *arguments)


def coefficients(term: Term) -> list[Term]:
    """Those of a polynomial in `#`."""
    if "#" not in reads(term):
        return [term]
    if not term.args:
        return [number(0), number(1)]
    base, other = term.args
    if term.op == "^":
        return coefficients(base if other.value == 1 else base * base ** constant(other.value - 1))
    first, second = coefficients(base), coefficients(other)
    if term.op == "/":
        return [folded("/", each, other) for each in first]
    result = [number(0)] * (len(first) + len(second) - 1)
    if term.op == "*":
        for i, a in enumerate(first):
            for j, b in enumerate(second):
                result[i + j] = folded("+", result[i + j], folded("*", a, b))
        return result
    result[:len(first)] = first
    for j, b in enumerate(second):
        result[j] = folded(term.op, result[j], b)
    return result[:max(len(first), len(second))]


@lru_cache(maxsize=4096)
def parse(source: str) -> Term:
    parser = Parser(source)
    term = parser.expression()
    parser.expect("")
    return term


def parameter_name(state: str) -> str:
    name = state.rstrip("'")
    return f"p[{name}, {len(state) - len(name)}, 1]"


def parameter_origin(parameter: str) -> tuple[str, int]:
    """The variable, with its primes, and the phase."""
    name, order, phase = parameter[2:-1].split(",")
    return name + "'" * int(order), int(phase)


def evaluated(source: str, point: Values) -> Real | None:
    """None if the point does not fix the value."""
    term = parse(source)
    return value(term, point) if reads(term) <= point.keys() else None


def limits(bounds: Json) -> list[tuple[str, int, bool]]:
    """Each bound of a range, the side of it on which the range lies, and whether it is closed."""
    if "unique_value" in bounds:
        return [(bounds["unique_value"], direction, True) for direction in (1, -1)]
    return [(bound["value"], direction, bound["closed"])
            for key, direction in (("lower_bounds", 1), ("upper_bounds", -1))
            for bound in bounds.get(key, [])]


def in_range(bounds: Json, candidate: Real, point: Values) -> bool:
    for source, direction, is_closed in limits(bounds):
        if (bound := evaluated(source, point)) is not None:
            if direction * sign(candidate - bound) < (not is_closed):
                return False
    return True


def in_region(region: Json, point: Values) -> bool:
    """Whether the point is in the region's projection on the parameters that it has."""
    if region is None:
        raise Doubt("the region is given by a formula")
    return any(in_cell(cell, point) for cell in region)


def in_cell(cell: Json, point: Values) -> bool:
    known = [name for name in cell if name in point]
    if any(parameter_origin(name)[1] == 1 for name in cell.keys() - point.keys()):
        raise Doubt("a variable that has no value at this point serves as a parameter")
    try:
        if not all(in_range(cell[name], point[name], point) for name in known):
            return False
    except NoValue:
        return False  # a bound need only have a value where the other bounds are met
    if any(reads(parse(source)) - point.keys() for name in known
           for source, _, _ in limits(cell[name])):
        raise Doubt("a bound depends on a later draw")
    return True


def admits(quantity: Json, candidate: Real, point: Values) -> bool:
    """Whether a value in the JSON may stand for the candidate."""
    if "lower" in quantity:
        slack = SLACK * (1 + abs(candidate))
        if not Real(quantity["lower"]) - slack <= candidate <= Real(quantity["upper"]) + slack:
            return False
    try:
        if "range" in quantity and not in_range(quantity["range"], candidate, point):
            return False
        exact = evaluated(quantity["exact"], point) if "exact" in quantity else None
    except NoValue:
        return False
    return exact is None or close(exact, candidate)


def may_lie(quantity: Json, direction: int, time: Real, point: Values) -> bool:
    """Whether a time in the JSON may be at `time`, or on that side of it."""
    key = "upper" if direction > 0 else "lower"
    exact = evaluated(quantity["exact"], point) if "exact" in quantity else None
    if exact is None and key not in quantity:
        return True
    # The simulator locates a triple zero to a third of its digits only.
    return direction * ((Real(quantity[key]) if exact is None else exact) - time) > Real("-1e-14")
