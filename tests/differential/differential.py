"""Asks hydlac about generated models, and holds its answers against an independent simulator."""

import argparse
import os
import sys
import textwrap
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from questions import QUESTIONS_PER_MODEL
from tool import Tool
from trial import Failure, Trial, run_trial

# Below these shares, finding no wrong answer would say little.
LEAST_DECIDED = 0.25  # of each action's answers that came in time
LEAST_SIMULATED = 0.6  # of the runs


def decided_share(outcomes: Counter[str]) -> float:
    return (outcomes["decided"] + outcomes["wrong"]) / max(1, outcomes.total() - outcomes["late"])


def print_table(title: str, rows: dict[str, Counter[str]]) -> None:
    print(f"\n{title:<16}{'asked':>7}{'late':>7}{'decided':>9}{'wrong':>7}")
    for name, outcomes in sorted(rows.items()):
        print(f"{name:<16}{outcomes.total():>7}{outcomes['late']:>7}"
              f"{decided_share(outcomes):>9.0%}{outcomes['wrong']:>7}")


def print_failures(failures: list[Failure], examples: int) -> None:
    kinds = defaultdict(list)
    for failure in failures:
        kinds[failure.kind].append(failure)
    for kind, found in sorted(kinds.items()):
        seeds = dict.fromkeys(failure.seed for failure in found)
        print(f"\n== {kind}: {len(found)}, with the seeds {' '.join(map(str, seeds))}")
        for failure in sorted(found, key=lambda failure: len(failure.report))[:examples]:
            print(f"\n  --replay {failure.seed}\n{textwrap.indent(failure.report, '    ')}")


def report(trials: list[Trial], examples: int, demands_shares: bool) -> bool:
    """Prints the results, and returns whether the test has passed."""
    actions: dict[str, Counter[str]] = defaultdict(Counter)
    features: dict[str, Counter[str]] = defaultdict(Counter)
    for trial in trials:
        for action, outcome in trial.outcomes:
            for outcomes in (actions[action], *(features[name] for name in trial.features)):
                outcomes[outcome] += 1
    failures = [failure for trial in trials for failure in trial.failures]
    print_failures(failures, examples)
    print_table("Feature", features)
    print_table("Action", actions)
    simulated = 1 - sum(each.doubtful_runs for each in trials) / sum(each.runs for each in trials)
    print(f"\n{sum(len(trial.outcomes) for trial in trials)} questions about {len(trials)} models, "
          f"{len(failures)} wrong. The simulator finished {simulated:.0%} of its runs.")
    weak = [name for name, outcomes in actions.items() if decided_share(outcomes) < LEAST_DECIDED]
    weak += ["the simulator"] if simulated < LEAST_SIMULATED else []
    if weak and demands_shares:
        print(f"Too little is decided by: {', '.join(weak)}.")
        return False
    return not failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hydlac", type=Path, required=True, help="the binary to test")
    parser.add_argument("--seed", type=int, default=0, help="of the first model; others count up")
    parser.add_argument("--questions", type=int, default=10_000, metavar="N", help="at least N")
    parser.add_argument("--replay", type=int, metavar="SEED", help="ask about this model alone")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)), metavar="N")
    parser.add_argument("--timeout", type=float, default=0.3, metavar="S", help="per question")
    parser.add_argument("--examples", type=int, default=2, metavar="N", help="for each kind")
    options = parser.parse_args()
    if options.questions < 1 or options.jobs < 1 or options.timeout <= 0:
        parser.error("--questions, --jobs and --timeout must be positive")
    if not os.access(options.hydlac, os.X_OK):
        parser.error(f"cannot run {options.hydlac}")
    seeds = range(options.seed, options.seed - (-options.questions // QUESTIONS_PER_MODEL))
    if options.replay is not None:
        seeds = range(options.replay, options.replay + 1)
    tool = Tool(options.hydlac.resolve(), options.timeout)
    trials = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for trial in pool.map(partial(run_trial, tool), seeds):
            trials.append(trial)
            if len(trials) % 100 == 0:
                print(f"{len(trials)} of {len(seeds)} models", file=sys.stderr)
    return 0 if report(trials, options.examples, demands_shares=len(seeds) >= 20) else 1


if __name__ == "__main__":
    sys.exit(main())
