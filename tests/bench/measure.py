"""Times hydlac as a whole process, and prints Markdown tables."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Word = str | Path

#: A command is repeated until it has had this many seconds, or this many runs.
BUDGET = 1.5
MOST_RUNS = 21


class Failure(Exception):
    """A command gave an answer other than the expected one, so its time means nothing."""


@dataclass
class Timing:
    seconds: float
    output: str
    messages: str


@dataclass
class Bench:
    hydlac: Path
    corpus: Path | None

    def time(self, *words: Word, statuses: Sequence[int] = (0,), budget: float = BUDGET) -> Timing:
        """The median wall-clock time."""
        times: list[float] = []
        while not times or (sum(times) < budget and len(times) < MOST_RUNS):
            start = time.perf_counter()
            result = run([self.hydlac, *words], statuses)
            times.append(time.perf_counter() - start)
        return Timing(statistics.median(times), result.stdout, result.stderr)

    def megabytes(self, *words: Word, statuses: Sequence[int] = (0,)) -> float:
        """Peak resident memory. A direct child of Python would be charged with Python's own."""
        with tempfile.NamedTemporaryFile("r") as record:
            run(["/usr/bin/time", "-qf", "%M", "-o", record.name, self.hydlac, *words], statuses)
            return int(record.read()) / 1024


def run(command: Sequence[Word], statuses: Sequence[int]) -> "subprocess.CompletedProcess[str]":
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode not in statuses:
        raise Failure(f"{subprocess.list2cmdline(command)} ended with {result.returncode}: "
                      f"{result.stderr.strip()[:300]}")
    return result


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def against(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else '**missed**'}"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print("| " + " | ".join(headings) + " |\n|" + "---|" * len(headings), flush=True)
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)
    print()
