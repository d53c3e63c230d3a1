"""Measures hydlac against its speed targets, and prints one Markdown table for each."""

import argparse
import json
import math
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import baselines
from measure import Bench, Failure, Timing, Word, against, duration, table

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent.parent / "examples"
#: A corpus may have programs that are refused, or that run into the time limit.
FINISHED = (0, 2, 3)
Rows = Iterator[list[str]]
BENCHMARKS: dict[str, tuple[str, list[str], Callable[[Bench], Rows]]] = {}


def benchmark(*headings: str) -> Callable[[Callable[[Bench], Rows]], None]:
    def register(rows: Callable[[Bench], Rows]) -> None:
        BENCHMARKS[rows.__name__] = (rows.__doc__ or "", list(headings), rows)

    return register


def model(name: str) -> Path:
    return HERE / "models" / f"{name}.hydla"


def compilations(bench: Bench, target: str = "automaton") -> Iterator[tuple[str, list[Word]]]:
    """The name of each program of the corpus, with the command that emits `target` for it."""
    corpus = bench.corpus or EXAMPLES
    for path in sorted(corpus.rglob("*.hydla")):
        name = str(path.relative_to(corpus).with_suffix(""))
        yield name, [f"--emit={target}", "--timeout=30", path]


def state_of(timing: Timing, variable: str) -> float:
    """From the JSON of `--at`."""
    return float(json.loads(timing.output)["states"][0]["variables"][variable]["lower"])


@benchmark("Work", "Time", "Memory", "Target")
def compiling(bench: Bench) -> Rows:
    """Compiling to an automaton"""
    start = bench.time("--version").seconds
    ball = bench.time(EXAMPLES / "ball.hydla").seconds
    yield ["Starting the process", duration(start), f"{bench.megabytes('--version'):.0f} MB", ""]
    yield ["The ball", duration(ball), f"{bench.megabytes(EXAMPLES / 'ball.hydla'):.0f} MB",
           against("within 1.5 times the start", ball <= 1.5 * start)]
    costs = [(bench.time(*words, statuses=FINISHED, budget=0.1).seconds,
              bench.megabytes(*words, statuses=FINISHED), name)
             for name, words in compilations(bench)]
    costs.sort()
    yield [f"Median of {len(costs)} programs", duration(costs[len(costs) // 2][0]), "", ""]
    largest = max(costs, key=lambda cost: cost[1])
    for cost in reversed(costs):
        seconds, memory, name = cost
        is_met = seconds <= 3 and memory <= 500
        label = "Slowest: " if cost is costs[-1] else "Largest: " if cost is largest else ""
        if label or not is_met:
            yield [label + name, duration(seconds), f"{memory:.0f} MB",
                   against("3 s and 500 MB", is_met)]


@benchmark("Work", "Time", "Memory", "Target")
def large(bench: Bench) -> Rows:
    """Large programs"""
    for label, name, count in (("200 beads with 19,900 guards", "beads", 200),
                               ("1,000 states in one mode", "vats", 1000),
                               ("10,000 constants in variables", "boardwalk", 10_000)):
        words: list[Word] = ["--emit=automaton", "--format=json", f"-DN={count}", model(name)]
        timing = bench.time(*words)
        if not json.loads(timing.output)["complete"]:
            raise Failure(f"the automaton of {name} is incomplete")
        yield [f"Compiling {label}", duration(timing.seconds), f"{bench.megabytes(*words):.0f} MB",
               against("2 s", timing.seconds <= 2)]
    words = ["--at=9999", "--format=json", "-DN=10000", model("boardwalk")]
    timing = bench.time(*words)
    # The ball is at its top at each multiple of 2 * sqrt(1/5).
    from_top = math.remainder(9999, 2 * math.sqrt(0.2))
    if abs(state_of(timing, "h") - (1 - 5 * from_top**2)) > 1e-6:
        raise Failure(f"the ball on the boardwalk ends at h = {state_of(timing, 'h')}")
    yield ["Simulating those constants to t = 9,999", duration(timing.seconds),
           f"{bench.megabytes(*words):.0f} MB", against("2 s", timing.seconds <= 2)]


@benchmark("Format", "Programs", "Compiling", "Exporting", "Ratio", "Target")
def exporting(bench: Bench) -> Rows:
    """Exports against compiling alone: the median, the worst, and each that misses the target"""
    compiled = {name: bench.time(*words, statuses=FINISHED, budget=0.1).seconds
                for name, words in compilations(bench)}
    for target in ("spaceex", "flowstar", "dreach"):
        # A refusal counts too: it should not take longer than an export.
        costs = [(bench.time(*words, statuses=FINISHED, budget=0.1).seconds / compiled[name], name)
                 for name, words in compilations(bench, target)]
        costs.sort()
        yield [target, f"Median of {len(costs)}", "", "", f"{costs[len(costs) // 2][0]:.1f}", ""]
        for ratio, name in reversed([cost for cost in costs[:-1] if cost[0] > 2] + costs[-1:]):
            yield [target, name, duration(compiled[name]), duration(ratio * compiled[name]),
                   f"{ratio:.1f}", against("2", ratio <= 2)]


@benchmark("Work", "Result", "Target")
def simulating(bench: Bench) -> Rows:
    """Simulating to .hydat: the corpus's recorded programs, or else 10 phases of each example"""
    runs: list[list[Word]] = [["-p10", path] for path in sorted(EXAMPLES.glob("*.hydla"))]
    if bench.corpus:
        runs = [[path.with_suffix(".hydla")] for path in sorted(bench.corpus.rglob("*.hydat"))]
    costs = sorted((bench.time("--simulate", "--format=hydat", *words, statuses=(0, 1, 3),
                               budget=0.2).seconds, Path(words[-1]).stem) for words in runs)
    quick = sum(seconds <= 0.05 for seconds, _ in costs)
    yield ["Within 50 ms", f"{quick} of {len(costs)}", against("most", 2 * quick > len(costs))]
    yield ["Median", duration(costs[len(costs) // 2][0]), ""]
    yield [f"Slowest: {costs[-1][1]}", duration(costs[-1][0]), against("5 s", costs[-1][0] <= 5)]


@benchmark("Work", "Time", "Target")
def inverse(bench: Bench) -> Rows:
    """An inverse problem over 50 landings"""
    cap = 60
    ours = bench.time("--reach=h = 0 & 16 <= x <= 16.5", "-p102", model("chip")).seconds
    start = time.perf_counter()
    answer = subprocess.run(["z3", f"-T:{cap}", "-in"], input=baselines.unrolled_chip(50, 16, 16.5),
                            capture_output=True, text=True, check=False).stdout.strip()
    theirs = time.perf_counter() - start
    if answer not in ("sat", "timeout"):
        raise Failure(f"z3 says {answer!r}")
    more = "" if answer == "sat" else "over "
    yield ["Z3, one point on a plain unrolling", more + duration(theirs), ""]
    yield ["hydlac, the whole region", duration(ours),
           against(f"{more}{theirs / ours:.3g} times faster, for 20", theirs >= 20 * ours)]


def growth(bench: Bench, label: str, small: list[Word], large: list[Word], most_time: float,
           most_memory: float | None = None) -> list[str]:
    """One row on how the cost grows from one command to another."""
    times = [bench.time(*words).seconds for words in (small, large)]
    memory = [bench.megabytes(*words) for words in (small, large)]
    target, is_met = f"{most_time:g} times the time", times[1] <= most_time * times[0]
    if most_memory:
        target += f", {most_memory:g} times the memory"
        is_met &= memory[1] <= min(most_memory * memory[0], 500)
    return [label, f"{duration(times[0])} to {duration(times[1])}", f"{times[1] / times[0]:.1f}",
            f"{memory[0]:.0f} to {memory[1]:.0f} MB", against(target, is_met)]


GROWTH = ("Work", "Time", "Ratio", "Memory", "Target (at most)")


@benchmark(*GROWTH)
def bounds(bench: Bench) -> Rows:
    """A safety check from 100 to 1,000 phases"""
    for path, guard in ((model("relay"), "72 <= temp <= 78"), (EXAMPLES / "ball.hydla", "y <= 8")):
        query: list[Word] = [f"--check={guard}", path]
        yield growth(bench, path.stem, ["-p100", *query], ["-p1000", *query], 12)


@benchmark(*GROWTH)
def epsilon(bench: Bench) -> Rows:
    """Epsilon mode from 10 to 100 bounces"""
    run: list[Word] = ["-e1", "-DSHIFT=eps", model("ring")]
    yield growth(bench, "ring", ["-p22", *run], ["-p202", *run], 30)


@benchmark("Work", "SciPy", "hydlac", "Times faster", "Target")
def scipy(bench: Bench) -> Rows:
    """Exact states against floating point; SciPy's time leaves out starting Python"""
    speedups = []
    for baseline, count, until, variable in ((baselines.relay, 1, 3000, "temp"),
                                             (baselines.paving, 10_000, 9999, "h"),
                                             (baselines.beads, 200, 1000.5, "b1"),
                                             (baselines.hail, 1000, 100.5, "s1")):
        name = baseline.__name__
        start = time.perf_counter()
        expected = baseline(count, until)
        theirs = time.perf_counter() - start
        ours = bench.time(f"--at={until}", f"-DN={count}", "--format=json", model(name))
        value = state_of(ours, variable)
        if abs(value - expected) > 1e-3:
            raise Failure(f"{name}: hydlac has {variable} = {value} and SciPy {expected}")
        speedups.append(theirs / ours.seconds)
        yield [f"{name}{f', N = {count:,}' if count > 1 else ''}, to t = {until}", duration(theirs),
               duration(ours.seconds), f"{speedups[-1]:.1f}", against("5", speedups[-1] >= 5)]
    mean = statistics.geometric_mean(speedups)
    yield ["Geometric mean", "", "", f"{mean:.1f}", against("10", mean >= 10)]


@benchmark(*GROWTH)
def guards(bench: Bench) -> Rows:
    """From 1,000 to 10,000 guards, with ten times the events, under 500 MB"""
    for name in ("paving", "courtyard"):
        yield growth(bench, name, ["-DN=1000", "--at=999", model(name)],
                     ["-DN=10000", "--at=9999", model(name)], 13, 13)


@benchmark(*GROWTH)
def phases(bench: Bench) -> Rows:
    """Ten times the phases of a periodic model"""
    path = model("relay")
    yield growth(bench, "--at, t = 10,000 to 100,000", ["--at=10000", path], ["--at=100000", path],
                 12, 1.2)
    query: list[Word] = ["--check=72 <= temp <= 78", path]
    yield growth(bench, "--check, 10,000 to 100,000 phases", ["-p10000", *query],
                 ["-p100000", *query], 12, 1.2)


@benchmark("Work", "Phases", "Time", "Without reuse", "Reused", "In the paper", "Target")
def reuse(bench: Bench) -> Rows:
    """Models of the seven kinds on which reuse in HyLaGI was measured"""
    workloads: list[tuple[str, list[Word], int, int]] = [
        ("Bouncing ball", ["--assume=y = 5", EXAMPLES / "ball.hydla"], 100, 96),
        ("Thermostat", [EXAMPLES / "thermostat.hydla"], 100, 94),
        ("Point in a circle", [model("ring")], 30, 87),
        ("Doses", [model("pills")], 40, 92),
        ("20 balls on a line", [model("beads")], 100, 54),
        ("2 tanks", ["-DN=2", model("hose")], 100, 94),
        ("5 tanks", [model("hose")], 50, 28),
    ]
    for label, words, count, published in workloads:
        timing = bench.time("--stats", f"-p{count}", *words)
        plain = bench.time("--no-reuse", f"-p{count}", *words)
        share = re.findall(r"phases reused +([\d.]+)", timing.messages)[0]
        yield [label, str(count), duration(timing.seconds), duration(plain.seconds),
               f"{float(share):.0f}%", f"{published}%", against("1 s", timing.seconds < 1)]


@benchmark("Work", "One job", "Two jobs", "Times faster", "Target")
def jobs(bench: Bench) -> Rows:
    """Many cases on two cores"""
    query: list[Word] = ["--check=h <= 5", "-p28", model("paddle")]
    one, two = (bench.time(f"--jobs={count}", *query, budget=5) for count in (1, 2))
    if one.output != two.output:
        raise Failure("two jobs give another output than one")
    speedup = one.seconds / two.seconds
    yield ["paddle, --check over 8,192 cases", duration(one.seconds), duration(two.seconds),
           f"{speedup:.2f}", against("1.6", speedup >= 1.6)]


@benchmark("Model", "Question", "Time", "Target")
def enclosures(bench: Bench) -> Rows:
    """Models with no closed form"""
    for name, words, status in (("feather", ["--at=6"], 0),
                                ("feather", ["--check=h <= 8 & h' > -12", "-t6"], 0),
                                ("dunes", ["--at=15"], 0),
                                ("bell", ["--at=5", "--assume=a = 1.1"], 0),
                                ("bell", ["--check=a < 1.15", "-t5"], 0),
                                ("bell", ["--check=a' > -3", "-t5"], 1),
                                ("cistern", ["--at=20"], 0)):
        seconds = bench.time(*words, model(name), statuses=(status,)).seconds
        yield [name, f"`{' '.join(words)}`", duration(seconds), against("2 s", seconds <= 2)]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", help="the benchmarks to run; all by default")
    parser.add_argument("--list", action="store_true", help="name the benchmarks")
    parser.add_argument("--hydlac", type=Path, required=True)
    parser.add_argument("--corpus", type=Path, help="programs to use in place of examples/")
    options = parser.parse_intermixed_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no benchmark {', '.join(sorted(unknown))}; see --list")
    if options.list:
        print("\n".join(f"{name:12}{entry[0]}" for name, entry in BENCHMARKS.items()))
        return 0

    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{len(os.sched_getaffinity(0))} cores of {(processor or ['an unnamed processor'])[0]}."
          " Times are medians of whole processes.\n")
    failures = 0
    for name in options.names or BENCHMARKS:
        title, headings, rows = BENCHMARKS[name]
        print(f"### {title} (`./dev bench {name}`)\n")
        try:
            table(headings, rows(Bench(options.hydlac, options.corpus)))
        except Failure as failure:
            print(f"\n**Failed:** {failure}\n")
            failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
