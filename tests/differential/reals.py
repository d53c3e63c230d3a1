"""The simulator's numbers, and when it trusts a sign.

They are decimals of 60 digits, which Python computes far faster than mpmath's floats. Flows are
integrated to 40 digits, so what is below `ZERO` is taken for a tie.
"""

import decimal
from fractions import Fraction
from itertools import combinations

import mpmath

Real = decimal.Decimal
decimal.setcontext(decimal.Context(prec=60))
mpmath.mp.dps = 60

ZERO = Real("1e-32")
CLEAR = Real("1e-16")
SLACK = Real("1e-22")  # by how much two computations of one value may differ


class Doubt(Exception):
    """The simulator abstains: its precision or the language's meaning does not settle this."""


class NoValue(Exception):
    """A term is outside its domain."""


def real(number: Fraction | int) -> Real:
    return Real(number.numerator) / number.denominator


def side(number: Real) -> int:
    """The sign of a number that may be small for a good reason, as just after a zero."""
    return (number > ZERO) - (number < -ZERO)


def sign(number: Real) -> int:
    if ZERO < abs(number) < CLEAR:
        raise Doubt("a near tie")
    return side(number)


def close(first: Real, second: Real) -> bool:
    return abs(first - second) <= SLACK * (1 + abs(first))


def simple_fraction(number: Real) -> Fraction | None:
    guess = Fraction(number).limit_denominator(1000)
    return guess if side(number - real(guess)) == 0 else None


def elementary(name: str, argument: Real) -> Real:
    result = getattr(mpmath, name)(mpmath.mpf(str(argument)))
    if not isinstance(result, mpmath.mpf) or not mpmath.isfinite(result):
        raise NoValue(name)
    return Real(str(result))


def real_roots(coefficients: list[Real]) -> list[Real]:
    if sign(coefficients[-1]) == 0:
        return real_roots(coefficients[:-1]) if len(coefficients) > 2 else []
    try:
        roots = mpmath.polyroots([mpmath.mpf(str(each)) for each in reversed(coefficients)],
                                 maxsteps=200, extraprec=200)
    except mpmath.libmp.NoConvergence:
        raise Doubt("a multiple root") from None
    if any(abs(a - b) < 1e-12 for a, b in combinations(roots, 2)):
        raise Doubt("a multiple root")
    return sorted(Real(str(root.real)) for root in roots if abs(root.imag) < 1e-30)


def shown(number: Real) -> str:
    fraction = simple_fraction(number)
    return f"{number:.24g}" if fraction is None else str(fraction)
