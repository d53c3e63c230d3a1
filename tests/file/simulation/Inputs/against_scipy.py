"""Makes random hybrid systems, each as a HydLa program and as SciPy's events, and compares them."""

import argparse
import json
import random
import subprocess
from dataclasses import dataclass
from fractions import Fraction

from scipy.integrate import solve_ivp


@dataclass
class System:
    source: str
    names: list
    start: list
    flow: object
    #: (gap, direction, jump): the jump maps the state at a zero of the gap to the next one.
    events: list


def pick(rng, low, high):
    return Fraction(rng.randint(4 * low, 4 * high), 4)


def walls(rng):
    """A mass with a spring, drag and gravity, each perhaps absent, between two walls."""
    spring, drag, pull = rng.choice([0, 1, 2, 9]), rng.choice([0, 0, 1]) / 4, pick(rng, -1, 1)
    low, high, kept = -pick(rng, 1, 2), pick(rng, 1, 3), Fraction(rng.randint(7, 10), 10)
    speed = pick(rng, 3, 7) * rng.choice([-1, 1])
    return System(
        f"x = 0 & x' = {speed}, [](x'' = ({pull}) - {spring} * x - {drag} * x')"
        f" << [](x- = {low} | x- = {high} => x' = -{kept} * x'-).",
        ["x", "x'"], [0, speed],
        lambda t, s: [s[1], pull - spring * s[0] - drag * s[1]],
        [(lambda t, s, wall=wall: s[0] - wall, side, lambda s: [s[0], -kept * s[1]])
         for wall, side in ((low, -1), (high, 1))])


def relay(rng):
    """A relay with hysteresis drives x, and y follows x."""
    low, high, lag = -pick(rng, 1, 2), pick(rng, 1, 2), pick(rng, 0, 2)
    losses = [pick(rng, 0, 1), pick(rng, 0, 1)]
    drives = [-pick(rng, 3, 5), pick(rng, 3, 5)]
    flows = " & ".join(f"[](on = {on} => x' = {drives[on]} - {losses[on]} * x)" for on in (0, 1))
    return System(
        f"x = 0 & y = 1 & on = 0, {flows}, [](y' = x - {lag} * y),"
        f" [](on' = 0) << ([](x- = {low} => on = 1), [](x- = {high} => on = 0)).",
        ["x", "y", "on"], [0, 1, 0],
        lambda t, s: [drives[round(s[2])] - losses[round(s[2])] * s[0], s[0] - lag * s[1], 0],
        [(lambda t, s: s[0] - low, -1, lambda s: [s[0], s[1], 1]),
         (lambda t, s: s[0] - high, 1, lambda s: [s[0], s[1], 0])])


def kicks(rng):
    """A coupled linear flow, forced by time, that a timer kicks."""
    a, b, c, d, forcing = (rng.randint(-1, 1) for _ in range(5))
    period, kick = pick(rng, 1, 2) + Fraction(1, 7), pick(rng, -2, 2)
    return System(
        f"u = 1 & v = -2 & clock = 0, [](v' = ({c}) * u + ({d}) * v + ({forcing}) * t),"
        f" ([](u' = ({a}) * u + ({b}) * v), [](clock' = 1))"
        f" << [](clock- = {period} => clock = 0 & u = u- / 2 + ({kick}) * v-).",
        ["u", "v", "clock"], [1, -2, 0],
        lambda t, s: [a * s[0] + b * s[1], c * s[0] + d * s[1] + forcing * t, 1],
        [(lambda t, s: s[2] - period, 1, lambda s: [s[0] / 2 + kick * s[1], s[1], 0])])


def integrate(system, until):
    """The final state and the number of jumps; None where events are too close to trust doubles."""
    for gap, direction, _ in system.events:
        gap.terminal, gap.direction = True, direction
    time, state, jumps = 0, system.start, 0
    while True:
        piece = solve_ivp(system.flow, (time, until), [float(value) for value in state], "DOP853",
                          events=[event[0] for event in system.events], rtol=1e-11, atol=1e-12,
                          max_step=0.05)
        if piece.t[-1] - time < 0.02:
            return None
        time, state = piece.t[-1], piece.y[:, -1]
        if piece.status == 0:
            return state, jumps
        state = next(jump(state) for (_, _, jump), hits in zip(system.events, piece.t_events)
                     if len(hits))
        jumps += 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hydlac")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--programs", type=int, required=True)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    compared = jumps = 0
    for index in range(options.programs):
        system = (walls, relay, kicks)[index % 3](rng)
        until = pick(rng, 3, 5) + Fraction(1, 13)
        if not (outcome := integrate(system, float(until))):
            continue
        where = f"at t = {until} of {system.source}"
        result = subprocess.run([options.hydlac, f"--at={until}", "--format=json", "-"],
                                input=system.source, capture_output=True, text=True)
        assert result.returncode == 0, f"{result.stderr} {where}"
        [state] = json.loads(result.stdout)["states"]
        for name, expected in zip(system.names, outcome[0]):
            for side in ("lower", "upper"):
                value = float(state["variables"][name][side])
                assert abs(value - expected) <= 1e-6 * max(1, abs(expected)), \
                    f"{name} = {value}, not {expected}, {where}"
        compared, jumps = compared + 1, jumps + outcome[1]
    print(f"{compared} programs with {jumps} jumps agree")
    assert compared >= 0.8 * options.programs and jumps >= 2 * compared


main()
