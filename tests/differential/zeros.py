"""Locates zeros, also those where a function only touches the axis."""

from collections.abc import Callable

from reals import Doubt, NoValue, Real, side, sign
from series import Series, derivative, evaluate

Function = Callable[[Real], Real]
RESOLUTION = Real("1e-42")
# Where a function with no usable series is sampled: evenly, and ever nearer to the ends.
MARGINS = [Real(10) ** -k for k in (10, 7, 5, 4, 3, 2)]
SAMPLES = MARGINS + [Real(k) / 29 for k in range(1, 29)] + [1 - each for each in MARGINS[::-1]]


def crossing(function: Function, low: Real, high: Real) -> Real:
    """The zero between ends of opposite signs, by the Illinois rule."""
    at_low, at_high = function(low), function(high)
    for _ in range(200):
        middle = high - at_high * (high - low) / (at_high - at_low)
        at_middle = function(middle)
        if at_middle == 0 or abs(middle - high) < RESOLUTION:
            return middle
        if (at_middle > 0) == (at_high > 0):
            at_low /= 2
        else:
            low, at_low = high, at_high
        high, at_high = middle, at_middle
    raise Doubt("a zero cannot be located")


def zeros_between(function: Function, knots: list[Real]) -> list[Real]:
    """The zeros after the first knot, of a function that is monotone from each knot to the next."""
    signs = [side(function(knot)) for knot in knots]
    found = []
    for k in range(1, len(knots)):
        if signs[k] == 0:
            found.append(knots[k])
        elif signs[k] * signs[k - 1] < 0:
            found.append(crossing(function, knots[k - 1], knots[k]))
    return found


def stays_clear(series: Series, low: Real, high: Real) -> bool:
    """Taylor's theorem around the middle, with a bound on the second derivative."""
    middle, radius = (low + high) / 2, (high - low) / 2
    slope = derivative(series)
    bend = evaluate([abs(each) for each in derivative(slope)], high)
    drift = abs(evaluate(slope, middle)) * radius + bend * radius * radius / 2
    return side(abs(evaluate(series, middle)) - drift) > 0


def series_zeros(series: Series, low: Real, high: Real) -> list[Real]:
    """The zeros in (low, high], in order. A multiple zero is found as one of a derivative."""
    if not any(map(side, series[1:])) or stays_clear(series, low, high):
        return []
    if len(series) > 6 and high - low > Real("0.13"):
        middle = low + (high - low) * Real("0.4871")  # no simple fraction, where a zero may lie
        return series_zeros(series, low, middle) + series_zeros(series, middle, high)
    turns = [each for each in series_zeros(derivative(series), low, high) if each < high]
    return zeros_between(lambda time: evaluate(series, time), [low, *turns, high])


def sampled_zeros(function: Function, length: Real) -> list[Real]:
    """The zeros in (0, length) of a function that may be singular at both ends."""
    def slope(time: Real) -> Real:
        return function(time + Real("1e-20")) - function(time - Real("1e-20"))

    try:
        times = [length * share for share in SAMPLES]
        values = [function(time) for time in times]
        if not any(map(side, values)):
            return []
        knots = list(times)
        for k in range(1, len(times) - 1):
            if side(values[k] - values[k - 1]) * side(values[k + 1] - values[k]) <= 0:
                before, after = times[k - 1], times[k + 1]
                if slope(before) * slope(after) < 0:
                    knots.append(crossing(slope, before, after))
                    sign(function(knots[-1]))  # abstains from a near miss
        return zeros_between(function, sorted(knots))
    except NoValue:
        raise Doubt("a surface has no value inside its interval") from None
