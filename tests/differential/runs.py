"""Follows a hybrid system through time, and reads the run that results."""

import enum
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Protocol

from evaluation import Truth, Values, guard_holds, property_truth, signs_at, value
from reals import ZERO, Doubt, NoValue, Real, side, sign
from series import Series, Singular, evaluate, expand, integrate, reach, shifted
from smoothing import Smoother
from terms import Term, number, reads
from zeros import sampled_zeros, series_zeros

PROBE = Real("0.0000123456789")  # "just after": nearer events than this are not told apart
MAX_INTERVALS = 120


class Stuck(Exception):
    """The constraints have no solution."""


class Ending(enum.Enum):
    HORIZON = "goes on after"
    STUCK_AT = "has no solution at"
    STUCK_AFTER = "has no solution just after"
    DOUBT = "is in doubt from"


@dataclass
class Flow:
    start: dict[str, Real]
    rates: dict[str, Term]
    definitions: dict[str, Term]
    events: list[Term]  # guards that may hold at instants only
    demands: list[Term]  # what must hold for the run to go on
    until: Real  # when an input changes


class System(Protocol):
    def instant(self, time: Real, left: Values | None) -> dict[str, Real]:
        """The values at any instant, given the left limits, which time 0 has not."""

    def flow(self) -> Flow:
        """What follows the last instant."""


@dataclass
class Interval:
    """An open stretch of time on which nothing changes its branch or its truth."""

    start: Real
    length: Real
    states: dict[str, Series]
    definitions: dict[str, Term]

    def states_at(self, offset: Real) -> dict[str, Real]:
        return {name: evaluate(series, offset) for name, series in self.states.items()}

    def values_at(self, offset: Real) -> dict[str, Real]:
        values = self.states_at(offset)
        for name, term in self.definitions.items():
            with suppress(NoValue, Doubt):
                values[name] = value(term, values)
        return values

    def rest(self, offset: Real) -> "Interval":
        states = {name: shifted(series, offset) for name, series in self.states.items()}
        return Interval(self.start + offset, self.length - offset, states, self.definitions)

    def first_zero(self, surfaces: list[tuple[Term, int]]) -> Real:
        """The offset at which a surface first leaves the side that it has at the probe."""
        length = self.length
        for surface, start_side in surfaces:
            if start_side != 0:
                length = min([length, *self.zeros(surface, length)])
            elif side(value(surface, self.states_at(length * Real("0.618")))) != 0:
                raise Doubt("a contact of high order")
            if length < 4 * PROBE:
                raise Doubt("events come too close")
        return length

    def zeros(self, surface: Term, length: Real) -> list[Real]:
        states = {name: self.states[name] for name in reads(surface)}
        with suppress(Singular):
            series = expand(surface, states)
            if reach(series) >= float(length) * 0.999:
                while len(series) > 1 and side(series[0]) == 0:
                    series = series[1:]
                return series_zeros(series, Real(0), length)
        return sampled_zeros(lambda offset: value(surface, {
            name: evaluate(series, offset) for name, series in states.items()}), length)


@dataclass
class Run:
    """Interval k follows instant k. Not every instant is an event."""

    instants: list[dict[str, Real]] = field(default_factory=list)
    intervals: list[Interval] = field(default_factory=list)
    end: Real = Real(0)
    ending: Ending = Ending.HORIZON
    reason: str = ""

    def at(self, time: Real) -> Values | None:
        """The values, or None if the run has no solution by then."""
        k = bisect_right(self.instants, time + ZERO, key=lambda values: values["t"]) - 1
        if k >= 0 and sign(time - self.instants[k]["t"]) == 0:
            return self.instants[k]
        if sign(time - self.end) < 0:
            interval = self.intervals[k]
            sign(interval.start + interval.length - time)  # abstains just before an instant
            return interval.values_at(time - interval.start)
        if self.is_stuck_by(time):
            return None
        raise Doubt(self.reason)

    def is_stuck_by(self, time: Real) -> bool:
        return (self.ending is Ending.STUCK_AT and side(time - self.end) >= 0
                or self.ending is Ending.STUCK_AFTER and side(time - self.end) > 0)

    def sample_times(self) -> list[Real]:
        return sorted([values["t"] for values in self.instants]
                      + [each.start + each.length * Real("0.37") for each in self.intervals])


def follow(system: System, horizon: Real) -> Run:
    run = Run()
    left = None
    try:
        while True:
            run.ending = Ending.STUCK_AT
            run.instants.append(system.instant(run.end, left) | {"t": run.end})
            if side(horizon - run.end) <= 0:
                run.ending = Ending.HORIZON
                return run
            if len(run.intervals) == MAX_INTERVALS:
                raise Doubt("too many intervals")
            run.ending = Ending.STUCK_AFTER
            interval = next_interval(system.flow(), run.end, horizon)
            run.intervals.append(interval)
            run.end += interval.length
            left = interval.values_at(interval.length)
    except Stuck as cause:
        run.reason = str(cause)
    except Doubt as cause:
        run.ending, run.reason = Ending.DOUBT, str(cause)
    return run


def next_interval(flow: Flow, time: Real, horizon: Real) -> Interval:
    states, smoother = solve(flow, time)
    accurate = min(map(reach, states.values()))
    length = min(horizon, flow.until) - time
    if accurate < length + 10 * PROBE:
        length = min(length * Real("0.77"), Real(accurate) * Real("0.987"))
    if length < 100 * PROBE:
        raise Doubt("steps are too short")
    definitions = {}
    lacking = None
    for name, term in flow.definitions.items():
        try:
            definitions[name] = smoother.smooth(term)[0]
        except NoValue:
            lacking = f"{name} has no value"
    lacking = lacking or next((f"{demand} fails" for demand in flow.demands
                               if not guard_holds(demand, smoother.sign_of)), None)
    if not lacking and any(guard_holds(event, smoother.sign_of) for event in flow.events):
        raise Doubt("the guard of a jump holds through an interval")
    interval = Interval(time, length, states, definitions)
    interval.length = interval.first_zero(smoother.surfaces)
    if lacking:
        raise Stuck(lacking)
    return interval


def solve(flow: Flow, time: Real) -> tuple[dict[str, Series], Smoother]:
    """Guesses the branches of the rates, and solves again until the solution bears them out."""
    start = flow.start | {"t": time}
    probe = start | {"t": time + PROBE}
    states: dict[str, Series] = {}
    guess = None
    for _ in range(6):
        smoother = Smoother(flow.definitions, probe)
        try:
            rates = {name: smoother.smooth(rate)[0] for name, rate in flow.rates.items()}
            if smoother.branches == guess:
                return states, smoother
            states = integrate({"t": number(1)} | rates, start)
        except NoValue:
            raise Doubt("a rate has no value") from None
        guess = smoother.branches
        probe = {name: evaluate(series, PROBE) for name, series in states.items()}
    raise Doubt("the flow slides")


@dataclass
class Stretch:
    """An instant if `start` is `end`, and else the open interval between them."""

    start: Real
    end: Real
    truth: Truth


def timeline(run: Run, formula: Term) -> Iterator[Stretch]:
    """The truth of a property through a run, in order."""
    for k, values in enumerate(run.instants):
        yield Stretch(values["t"], values["t"], truth_at(formula, values))
        if k < len(run.intervals):
            yield from interval_timeline(run.intervals[k], formula)


def truth_at(formula: Term, values: Values) -> Truth:
    try:
        return property_truth(formula, signs_at(values))
    except Doubt:
        return Truth.DOUBTFUL


def interval_timeline(interval: Interval, formula: Term) -> Iterator[Stretch]:
    end = interval.start + interval.length
    with suppress(Doubt):
        for _ in range(MAX_INTERVALS):
            smoother = Smoother(interval.definitions, interval.states_at(PROBE))
            truth = property_truth(formula, smoother.sign_of)
            length = interval.first_zero(smoother.surfaces)
            is_last = sign(interval.length - length) == 0
            yield Stretch(interval.start, interval.start + length, truth)
            if is_last:
                return
            interval = interval.rest(length)
            yield Stretch(interval.start, interval.start,
                          truth_at(formula, interval.values_at(Real(0))))
    yield Stretch(interval.start, end, Truth.DOUBTFUL)


def first_difference(first: Run, second: Run, bound: Real,
                     differ: Callable[[Values, Values], str | None]) -> str | None:
    """Where two runs part up to the bound, as far as both are known."""
    ends = [run.end + step for run in (first, second) for step in (Real(0), PROBE)]
    for time in sorted(first.sample_times() + second.sample_times() + ends + [bound]):
        if side(time - bound) > 0 or time < 0:
            break
        with suppress(Doubt):
            one, other = first.at(time), second.at(time)
            if one is not None and other is not None:
                if difference := differ(one, other):
                    return f"at t = {time:.12g}, {difference}"
            elif one is not other:
                which, run = ("first", first) if one is None else ("second", second)
                return f"only the {which} {run.ending.value} t = {run.end:.12g} ({run.reason})"
    return None
