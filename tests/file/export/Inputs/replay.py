"""Exports a program, reads the files back, and prints every state that they allow at a time.

A jump may be taken or left wherever its guard holds, as the tools have it. So a jump that nothing
forces, or that can fire twice, shows as a state too many. All formats must agree.
"""

import argparse
import itertools
import subprocess
import sys
import tempfile

import formats

STEP = 1 / 128
MAX_VISITS = 5000


def holds(comparisons, values):
    return all(comparison(values) for comparison in comparisons)


def moved(rates, values, duration):
    """The 3/8 rule of order four."""
    def ahead(*weighted):
        return values | {name: values[name] + duration * sum(w * k[name] for w, k in weighted)
                         for name in rates}

    def slope(point):
        return {name: rate(point) for name, rate in rates.items()}

    k1 = slope(values)
    k2 = slope(ahead((1 / 3, k1)))
    k3 = slope(ahead((-1 / 3, k1), (1, k2)))
    k4 = slope(ahead((1, k1), (-1, k2), (1, k3)))
    return ahead((1 / 8, k1), (3 / 8, k2), (3 / 8, k3), (1 / 8, k4))


def time_to_zero(excess, rates, values, duration):
    """How long until `excess` vanishes, or None if it does not within `duration`."""
    start = excess(values)
    if abs(start) < formats.TOLERANCE:
        return None
    low, high = 0, duration
    while high - low > 1e-13:
        middle = (low + high) / 2
        if excess(moved(rates, values, middle)) * start > 0:
            low = middle
        else:
            high = middle
    return high


class Explorer:
    def __init__(self, model, end, inputs):
        self.model, self.end, self.inputs = model, end, inputs
        self.final = []
        self.meets_forbidden = False

    def successors(self, modes, values):
        choices = {}
        for name, machine in self.model.machines.items():
            for jump in machine.jumps:
                options = choices.setdefault(jump.label or name, {}).setdefault(name, [])
                if jump.source == modes[name] and holds(jump.guard, values):
                    options.append(jump)
        for takers in choices.values():
            for jumps in itertools.product(*takers.values()):
                resets = {name: term(values) for jump in jumps for name, term in jump.reset.items()}
                yield modes | {n: jump.target for n, jump in zip(takers, jumps)}, values | resets

    def look(self, modes, values):
        self.meets_forbidden |= any(where.items() <= modes.items() and holds(condition, values)
                                    for where, condition in self.model.forbidden)

    def stay(self, modes, time, values, invariant, rates):
        """Lets time pass until a comparison changes, and returns the time and the values there."""
        machines = self.model.machines
        watched = invariant + [each for name in modes for jump in machines[name].jumps
                               if jump.source == modes[name] for each in jump.guard]
        watched += [each for _, condition in self.model.forbidden for each in condition]
        while time < self.end:
            duration = min(STEP, self.end - time)
            later = moved(rates, values, duration)
            waits = [time_to_zero(each.excess, rates, values, duration) for each in watched
                     if each.excess(values) * each.excess(later) <= 0
                     or abs(each.excess(later)) < formats.TOLERANCE]
            waits = sorted(filter(None, waits))
            # A touch is found a little early, so events this close count as one.
            wait = max((each for each in waits if each < waits[0] + 1e-6), default=None)
            time, values = time + (wait or duration), moved(rates, values, wait) if wait else later
            if not holds(invariant, values):
                return None
            self.look(modes, values)
            if wait:
                return time, values
        self.final.append(values)
        return None

    def explore(self, given):
        pending = []
        for modes, condition in self.model.initial:
            fixed = {each.left: formats.Term(each.right)({}) for each in condition
                     if each.sign in ("=", "==") and each.left.isidentifier()}
            values = dict.fromkeys(self.inputs, 0) | fixed | given
            if holds(condition, values):
                pending.append((modes, 0, values))
        visited = set()
        while pending:
            modes, time, values = pending.pop()
            rates = {key: rate for name, mode in modes.items()
                     for key, rate in self.model.machines[name].modes[mode][1].items()}
            values = values | {name: self.inputs[name] for name in self.model.variables
                               if name not in rates}
            key = str([sorted(modes.items()), rounded(time, 6),
                       [rounded(values[name], 6) for name in self.model.variables]])
            invariant = [each for name, mode in modes.items()
                         for each in self.model.machines[name].modes[mode][0]]
            if key in visited or not holds(invariant, values):
                continue
            visited.add(key)
            assert len(visited) < MAX_VISITS, f"the jumps at t = {time} do not end"
            self.look(modes, values)
            pending += [(to, time, after) for to, after in self.successors(modes, values)]
            if event := self.stay(modes, time, values, invariant, rates):
                pending.append((modes, *event))


def rounded(value, digits):
    return round(value, digits) + 0.0


def outcome(name, arguments):
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/model.xml"
        subprocess.run([arguments.hydlac, f"--emit={name}", "-o", path, arguments.program],
                       check=True)
        explorer = Explorer(formats.read(name, path), arguments.at, dict(arguments.inputs))
    explorer.explore(dict(arguments.given))
    states = {" ".join(f"{key}={rounded(values[key], 4):g}" for key in arguments.show)
              for values in explorer.final}
    verdict = "forbidden" if explorer.meets_forbidden else "safe"
    return f"{verdict}: [{' | '.join(sorted(states))}]"


def binding(text):
    name, value = text.split("=")
    return name, float(value)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hydlac")
    parser.add_argument("program")
    parser.add_argument("--at", type=float, required=True)
    parser.add_argument("--show", nargs="+", required=True, metavar="VARIABLE")
    parser.add_argument("--given", nargs="+", default=[], type=binding,
                        help="initial values that the program leaves open, as x=1")
    parser.add_argument("--inputs", nargs="+", default=[], type=binding,
                        help="the values that variables take where they have no rate")
    parser.add_argument("--formats", nargs="+", default=["spaceex", "flowstar", "dreach"])
    arguments = parser.parse_args()
    outcomes = {name: outcome(name, arguments) for name in arguments.formats}
    if len(set(outcomes.values())) > 1:
        sys.exit(f"the formats differ: {outcomes}")
    print(outcomes[arguments.formats[0]])


if __name__ == "__main__":
    main()
