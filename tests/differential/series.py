"""Taylor series in the time since an interval began, for analytic terms and for flows."""

import math
from collections.abc import Callable, Mapping
from itertools import zip_longest
from operator import mul

from evaluation import Values, apply
from reals import CLEAR, Doubt, Real
from terms import Term, call, number

Series = list[Real]  # a polynomial, or a truncated series if it has ORDER coefficients
ORDER = 40
ACCURACY = 1e-40
NOUGHT = Real(0)


class Singular(Doubt):
    """A term has no Taylor series here."""


def evaluate(series: Series, time: Real) -> Real:
    total = NOUGHT
    for coefficient in reversed(series):
        total = total * time + coefficient
    return total


def derivative(series: Series) -> Series:
    return [k * coefficient for k, coefficient in enumerate(series)][1:]


def shifted(series: Series, time: Real) -> Series:
    result = list(series)
    for low in range(len(result) - 1):
        for k in range(len(result) - 2, low - 1, -1):
            result[k] += time * result[k + 1]
    return result


def reach(series: Series) -> float:
    """How far the series is accurate, judged by its last coefficients."""
    if len(series) < ORDER:
        return float("inf")
    return min([1.0] + [math.pow(ACCURACY / float(abs(series[k])), 1 / k)
                        for k in range(ORDER - 6, ORDER) if float(series[k])])


def product(first: Series, second: Series) -> Series:
    result = [NOUGHT] * min(ORDER, len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second[:ORDER - i]):
            result[i + j] += a * b
    return result


def polynomial(term: Term, known: Mapping[str, Series]) -> Series | None:
    """The series of a term that is a polynomial in the known variables."""
    if not term.args:
        return [term.value] if term.op == "number" else known.get(term.name)
    arguments = []
    for each in term.args:
        if (argument := polynomial(each, known)) is None:
            return None
        arguments.append(argument)
    first, second = arguments[0], arguments[-1]
    if len(first) == len(second) == 1:
        return [apply(term.op, [each[0] for each in arguments])]
    if term.op in ("+", "-"):
        pairs = zip_longest(first, second, fillvalue=NOUGHT)
        return [a + b if term.op == "+" else a - b for a, b in pairs]
    if term.op == "*":
        return product(first, second)
    if term.op == "/" and len(second) == 1:
        return [a / second[0] for a in first]
    if term.op == "^" and len(second) == 1 and second[0] % 1 == 0 and second[0] >= 0:
        result = [Real(1)]
        for _ in range(int(second[0])):
            result = product(result, first)
        return result
    return None


def convolution(first: Series, second: Series, low: int, k: int) -> Real:
    """The sum of first[j] * second[k - j] for j from low to k."""
    return sum(map(mul, first[low:k + 1], reversed(second[:k + 1 - low])), NOUGHT)


class Tape:
    """Recurrences that give one more coefficient of each term at each `advance`."""

    def __init__(self, variables: Mapping[str, Series]) -> None:
        self.variables = variables
        self.rules: list[tuple[Series, Callable[[int], Real]]] = []
        self.done: dict[Term, Series] = {}

    def advance(self, k: int) -> None:
        for series, rule in self.rules:
            series.append(rule(k))

    def series(self, term: Term) -> Series:
        if term.op == "variable":
            return self.variables[term.name]
        if term.op == "number":
            return padded([term.value])
        if term not in self.done:
            self.done[term] = self.record(term)
        return self.done[term]

    def add(self, series: Series, rule: Callable[[int], Real]) -> Series:
        self.rules.append((series, rule))
        return series

    def record(self, term: Term) -> Series:
        op, first, last = term.op, term.args[0], term.args[-1]
        if op == "tan":
            return self.series(call("sin", first) / call("cos", first))
        if op == "^" and last.op != "number":
            return self.series(call("exp", last * call("log", first)))
        if op == "^" and last.value % 1 == 0:
            count = int(last.value)
            result = first if count else number(1)
            for _ in range(abs(count) - 1):
                result = result * first
            return self.series(result if count >= 0 else number(1) / result)
        a, b = self.series(first), self.series(last)
        out: Series = []
        if op == "+":
            return self.add(out, lambda k: a[k] + b[k])
        if op == "-":
            return self.add(out, lambda k: a[k] - b[k])
        if op == "*" and last.op == "number":
            return self.add(out, lambda k: a[k] * b[0])
        if op == "*":
            return self.add(out, lambda k: convolution(a, b, 0, k))
        if op == "/":
            return self.add(out, lambda k: (a[k] - convolution(b, out, 1, k)) / regular(b[0]))
        return self.function(op, a, b)

    def function(self, op: str, a: Series, b: Series) -> Series:
        """Each rule comes from the differential equation that the function obeys."""
        out: Series = []
        slope = self.add([], lambda k: k * a[k])
        if op == "exp":
            return self.add(out, lambda k: convolution(slope, out, 1, k) / k if k
                            else apply(op, a[:1]))
        if op in ("sin", "cos"):
            cosine: Series = []
            self.add(out, lambda k: convolution(slope, cosine, 1, k) / k if k
                     else apply("sin", a[:1]))
            self.add(cosine, lambda k: -convolution(slope, out, 1, k) / k if k
                     else apply("cos", a[:1]))
            return out if op == "sin" else cosine
        out_slope: Series = []
        if op == "log":
            self.add(out, lambda k: (slope[k] - convolution(a, out_slope, 1, k)) / (k * a[0]) if k
                     else apply(op, [regular(a[0])]))
        elif op in ("^", "sqrt", "cbrt"):
            exponent = {"sqrt": Real(1) / 2, "cbrt": Real(1) / 3}.get(op) or b[0]
            given = [exponent] if op == "^" else []
            self.add(out, lambda k: (exponent * convolution(slope, out, 1, k)
                                     - convolution(a, out_slope, 1, k)) / (k * a[0]) if k
                     else apply(op, [regular(a[0]), *given]))
        else:
            raise Singular(f"no series for {op}")
        self.add(out_slope, lambda k: k * out[k])
        return out


def regular(value: Real) -> Real:
    if abs(value) < CLEAR:
        raise Singular("a pole or a branch point")
    return value


def padded(series: Series) -> Series:
    return series + [NOUGHT] * (ORDER - len(series))


def expand(term: Term, variables: Mapping[str, Series]) -> Series:
    if (result := polynomial(term, variables)) is not None:
        return result
    tape = Tape({name: padded(series) for name, series in variables.items()})
    result = tape.series(term)
    for k in range(ORDER):
        tape.advance(k)
    return result


def integrate(rates: dict[str, Term], start: Values) -> dict[str, Series]:
    """The solution from `start`. What can be integrated as a polynomial stays a short one."""
    known: dict[str, Series] = {}
    pending = dict(rates)
    count = -1
    while count < len(known):
        count = len(known)
        for name, term in list(pending.items()):
            if (rate := polynomial(term, known)) is not None:
                series = [start[name]] + [each / (k + 1) for k, each in enumerate(rate[:ORDER - 1])]
                known[name] = series if any(rate) else series[:1]
                del pending[name]
    if not pending:
        return known
    growing = {name: [start[name]] for name in pending}
    tape = Tape({name: padded(series) for name, series in known.items()} | growing)
    slopes = {name: tape.series(term) for name, term in pending.items()}
    for k in range(ORDER - 1):
        tape.advance(k)
        for name, series in growing.items():
            series.append(slopes[name][k] / (k + 1))
    return known | growing
