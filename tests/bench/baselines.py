"""What hydlac is measured against: SciPy with events, and a plain unrolling for Z3.

Each simulation is written as someone who knows the model would write it, with no guard for a
slab or for a pair of beads that cannot meet. It returns one variable of the final state.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

State = NDArray[np.float64]
Flow = Callable[[float, State], object]


@dataclass
class Event:
    gap: Callable[[float, State], float]
    direction: int
    jump: Callable[[State], None]

    def __post_init__(self) -> None:
        vars(self.gap).update(terminal=True, direction=self.direction)


def level(index: int, value: float, direction: int, jump: Callable[[State], None]) -> Event:
    return Event(lambda _, state: float(state[index]) - value, direction, jump)


def reverse(index: int) -> Callable[[State], None]:
    def jump(state: State) -> None:
        state[index] *= -1

    return jump


def integrate(flow: Flow, start: Sequence[float], events: list[Event], until: float) -> State:
    """The bound on the step keeps the solver from stepping over a whole hop."""
    state = np.array(start, dtype=np.float64)
    gaps = [event.gap for event in events]
    time = 0.0
    while time < until:
        piece = solve_ivp(flow, (time, until), state, events=gaps, rtol=1e-9, atol=1e-12,
                          max_step=1)
        time, state = piece.t[-1], piece.y[:, -1].copy()
        for event, hits in zip(events, piece.t_events):
            if hits.size:
                event.jump(state)
    return state


def relay(_: int, until: float) -> float:
    def toggle(state: State) -> None:
        state[1] = 1 - state[1]

    events = [level(0, 72, -1, toggle), level(0, 78, 1, toggle)]
    return float(integrate(lambda _, s: (80 - s[0] if s[1] else -2, 0), (75, 0), events, until)[0])


def paving(count: int, until: float) -> float:
    def land(state: State) -> None:
        if state[0] < count:
            state[2] *= -1

    events = [level(1, 0, -1, land)]
    return float(integrate(lambda _, s: (1, s[2], -10), (0, 1, 0), events, until)[1])


def beads(count: int, until: float) -> float:
    def click(left: int) -> Event:
        def swap(state: State) -> None:
            first = count + left
            state[first], state[first + 1] = state[first + 1], state[first]

        return Event(lambda _, state: float(state[left + 1] - state[left]), -1, swap)

    events = [click(left) for left in range(count - 1)]
    events += [level(0, 0, -1, reverse(count)), level(count - 1, 3 * count + 3, 1, reverse(-1))]
    start = [3.0 * (i + 1) for i in range(count)] + [1.5] + [0.0] * (count - 1)
    rest = np.zeros(count)
    return float(integrate(lambda _, s: np.concatenate((s[count:], rest)), start, events, until)[0])


def hail(count: int, until: float) -> float:
    events = [level(0, 0, -1, reverse(1))]
    ends = [integrate(lambda _, s: (s[1], -9.8), (height, 0), events, until)
            for height in range(1, count + 1)]
    return float(ends[0][0])


def unrolled_chip(landings: int, near: float, far: float) -> str:
    """SMT-LIB for one shot of chip.hydla that lands on the target, with fresh variables a step."""
    lines = ["(set-logic QF_NRA)", "(declare-const vx Real)"]
    lines += [f"(declare-const {name}{step} Real)"
              for step in range(landings + 1) for name in ("x", "vh", "d")]
    lines.append("(assert (and (< 1 vx 12) (= x0 0) (> vh0 0) (= (+ (* vx vx) (* vh0 vh0)) 169)))")
    for i in range(landings):
        lines.append(f"(assert (and (> d{i} 0) (= (- (* vh{i} d{i}) (* 5 d{i} d{i})) 0)"
                     f" (= x{i + 1} (+ x{i} (* vx d{i})))"
                     f" (= vh{i + 1} (* (- 0.8) (- vh{i} (* 10 d{i}))))))")
    hits = " ".join(f"(<= {near} x{step} {far})" for step in range(1, landings + 1))
    return "\n".join([*lines, f"(assert (or {hits}))", "(check-sat)", ""])
