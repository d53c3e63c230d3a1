"""The value of a term and the truth of a formula at one state."""

import enum
import math
from collections.abc import Callable, Mapping, Sequence

from reals import ZERO, Doubt, NoValue, Real, elementary, real_roots, sign
from terms import RELATIONS, Term

Values = Mapping[str, Real]


class Truth(enum.Enum):
    TRUE = "true"
    FALSE = "false"
    NO_VALUE = "without a value"
    DOUBTFUL = "in doubt"


def whole_part(argument: Real) -> int:
    nearest = round(argument)
    return nearest if sign(argument - nearest) == 0 else math.floor(argument)


def quotient(dividend: Real, divisor: Real) -> Real:
    if sign(divisor) == 0:
        raise NoValue("a pole")
    return dividend / divisor


def remainder(dividend: Real, divisor: Real) -> Real:
    return dividend - divisor * whole_part(quotient(dividend, divisor))


def power(base: Real, exponent: Real) -> Real:
    whole = round(exponent)
    is_whole = abs(exponent - whole) < ZERO
    if is_whole and whole > 0:
        return base ** whole
    if sign(base) == 0:
        if sign(exponent) == 0:
            raise Doubt("0^0")
        if exponent < 0:
            raise NoValue("a pole")
        return Real(0)
    if is_whole:
        return base ** whole
    if base < 0:
        raise NoValue("a root of a negative number")
    return base.sqrt() ** round(2 * exponent) if 2 * exponent % 1 == 0 else base ** exponent


def logarithm(argument: Real) -> Real:
    if sign(argument) <= 0:
        raise NoValue("a logarithm")
    return elementary("log", argument)


def arc_sine(argument: Real) -> Real:
    return elementary("asin", argument if sign(abs(argument) - 1) else Real(round(argument)))


def quintic(argument: Real) -> Real:
    """Newton's method, from beyond the root, where r^5 + r curves away from the axis."""
    root = Real(abs(float(argument)) ** 0.2 + 0.01).copy_sign(argument)
    while abs(step := (root ** 5 + root - argument) / (5 * root ** 4 + 1)) > ZERO:
        root -= step
    return root - step


def polynomial_root(index: Real, *coefficients: Real) -> Real:
    """The distinct real roots are counted from below, and the coefficients from the constant."""
    roots = real_roots(list(coefficients))
    if index > len(roots):
        raise NoValue("too few roots")
    return roots[int(index) - 1]


def pivot(factor: Real, solution: Real) -> Real:
    if sign(factor) == 0:
        raise Doubt("a vanishing pivot leaves its unknown free")
    return solution


FUNCTIONS: dict[str, Callable[..., Real]] = {
    "+": Real.__add__, "-": Real.__sub__, "*": Real.__mul__, "/": quotient, "^": power,
    "abs": Real.__abs__, "min": Real.min, "max": Real.max,
    "sign": lambda a: Real(sign(a)),
    "floor": lambda a: Real(whole_part(a)),
    "ceil": lambda a: Real(-whole_part(-a)),
    "mod": remainder,
    "sqrt": lambda a: power(a, Real("0.5")),
    "cbrt": lambda a: sign(a) * elementary("cbrt", abs(a)),
    "tan": lambda a: quotient(elementary("sin", a), elementary("cos", a)),
    "log": logarithm, "asin": arc_sine, "quintic": quintic, "pivot": pivot,
    "root": polynomial_root,
}


def apply(op: str, arguments: Sequence[Real]) -> Real:
    if op in FUNCTIONS:
        return FUNCTIONS[op](*arguments)
    return elementary(op, arguments[0])


def value(term: Term, values: Values) -> Real:
    if term.op == "number":
        return term.value
    if term.op == "variable":
        try:
            return values[term.name]
        except KeyError:
            raise Doubt(f"{term.name} is not known") from None
    if term.op == "if":
        return value(branch_of(term, signs_at(values)), values)
    return apply(term.op, [value(each, values) for each in term.args])


Signs = Callable[[Term], int]  # of the difference between a comparison's sides


def signs_at(values: Values) -> Signs:
    return lambda it: sign(value(it.args[0], values) - value(it.args[1], values))


def guard_holds(guard: Term, signs: Signs) -> bool:
    """A comparison with no value is false. For a `!` above one, see `branch_of`."""
    if guard.op in RELATIONS:
        try:
            return signs(guard) in RELATIONS[guard.op]
        except NoValue:
            if guard.op == "!=":
                raise Doubt("`!=` on a term with no value") from None
            return False
    if guard.op == "!":
        return not guard_holds(guard.args[0], signs)
    return (all if guard.op == "&" else any)(guard_holds(each, signs) for each in guard.args)


def branch_of(switch: Term, signs: Signs) -> Term:
    """An `if` is written with its guard and the guard's negation, or else as a weak default."""
    guard, then, otherwise = switch.args
    if guard_holds(guard, signs):
        return then
    if switch.name != "weak" and property_truth(guard, signs) == Truth.NO_VALUE:
        raise Doubt("neither a guard nor its negation holds, so a variable is free")
    return otherwise


def property_truth(formula: Term, signs: Signs) -> Truth:
    """Kleene's logic: a part with no value matters unless the other parts decide."""
    if formula.op in RELATIONS:
        try:
            return Truth.TRUE if signs(formula) in RELATIONS[formula.op] else Truth.FALSE
        except NoValue:
            return Truth.NO_VALUE
    found = [property_truth(each, signs) for each in formula.args]
    if formula.op == "!":
        return {Truth.TRUE: Truth.FALSE, Truth.FALSE: Truth.TRUE}.get(found[0], found[0])
    decisive = Truth.FALSE if formula.op == "&" else Truth.TRUE
    return next((truth for truth in (decisive, Truth.NO_VALUE) if truth in found), found[0])
