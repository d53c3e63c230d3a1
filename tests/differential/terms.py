"""Terms and formulas as trees, and their HydLa text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Union

from reals import Real, real

RELATIONS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
PRECEDENCE = {"|": 1, "&": 2, **dict.fromkeys(RELATIONS, 3), "+": 4, "-": 4, "*": 5, "/": 5, "^": 6}


@dataclass(eq=False, slots=True)
class Term:
    """`op` is "number", "variable", an operator or a function. The left limit of x is "x-".

    Some functions only give a meaning and have no text: `if(guard, a, b)`, `cbrt(a)`, `quintic(a)`
    for the r with r^5 + r = a, and `pivot(a, b)` for the r with a*r = a*b.
    """

    op: str
    args: tuple[Term, ...] = ()
    name: str = ""
    value: Real = Real(0)

    def __add__(self, other: Operand) -> Term:
        return call("+", self, other) if other != 0 else self

    def __sub__(self, other: Operand) -> Term:
        return call("-", self, other) if other != 0 else self

    def __mul__(self, other: Operand) -> Term:
        return call("*", self, other) if other != 1 else self

    def __truediv__(self, other: Operand) -> Term:
        return call("/", self, other)

    def __pow__(self, other: Operand) -> Term:
        return call("^", self, other)

    def __neg__(self) -> Term:
        return self * -1

    def __str__(self) -> str:
        return text(self, 0)


Operand = Union[Term, Fraction, int]


def number(value: Fraction | int) -> Term:
    return Term("number", name=str(value), value=real(value))


def constant(value: Real) -> Term:
    return Term("number", name=str(value), value=value)


def variable(name: str) -> Term:
    return Term("variable", name=name)


def call(op: str, *operands: Operand) -> Term:
    return Term(op, tuple(each if isinstance(each, Term) else number(each) for each in operands))


def text(term: Term, context: int) -> str:
    if not term.args:
        is_bare = context <= 3 or not ("/" in term.name or "-" in term.name)
        return term.name if is_bare else f"({term.name})"
    if term.op not in PRECEDENCE:
        return f"{term.op}({', '.join(text(each, 0) for each in term.args)})"
    level = PRECEDENCE[term.op]
    first, second = term.args
    joint = term.op if level >= 5 else f" {term.op} "
    whole = text(first, level + (term.op == "^")) + joint + text(second, level + (level != 3))
    return f"({whole})" if level < context else whole


def parts(term: Term) -> Iterator[Term]:
    yield term
    for each in term.args:
        yield from parts(each)


def reads(*terms: Term) -> set[str]:
    return {part.name for term in terms for part in parts(term) if part.op == "variable"}


def reads_left_limit(*terms: Term) -> bool:
    return any(name.endswith("-") for name in reads(*terms))


def rewritten(term: Term, rule: Callable[[Term], Term]) -> Term:
    """Applies the rule to each part, innermost first."""
    if not term.args:
        return rule(term)
    return rule(Term(term.op, tuple(rewritten(each, rule) for each in term.args)))


def left_limit(term: Term) -> Term:
    def shift(part: Term) -> Term:
        return variable(part.name + "-") if part.op == "variable" and part.name != "t" else part

    return rewritten(term, shift)
