"""Runs clang-tidy on every source of a build directory, quickly.

Most of clang-tidy's time goes to headers, so sources with the same flags are checked in batches,
as one translation unit. A source that passed is skipped until it or a header of it changes.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BATCH_SIZE = 24
PRECOMPILED = re.compile(r"-Winvalid-pch|(-Xclang )?(-include(-pch)? )(-Xclang )?\S*cmake_pch\S*")
ANONYMOUS = re.compile(r"^namespace \{$(.*?)^\} // namespace$", re.M | re.S)
DECLARED = re.compile(r"^(?:(?:class|struct|enum class|enum) (\w+)"
                      r"|(?!using \w+::)[\w\[][^(={;\n]*?(\w+) ?[(={;]|(\w+)\()", re.M)


@dataclass
class Source:
    path: Path
    flags: tuple[str, ...]
    #: Exists once this very text has passed.
    stamp: Path
    #: Two sources that both have one of these cannot be in one batch.
    private_names: set[str]


@cache
def includes(path: Path) -> list[Path]:
    names = re.findall(r'^#include "(.*)"', path.read_text(), re.M)
    return [found for name in names for folder in (ROOT, ROOT / "tests", path.parent)
            if (found := folder / name).is_file()]


def digest(path: Path, setting: str) -> str:
    files, waiting = {path}, [path]
    while waiting:
        new = set(includes(waiting.pop())) - files
        files |= new
        waiting += new
    texts = [setting, *(file.read_text() for file in sorted(files))]
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def read_sources(build: Path) -> list[Source]:
    tool = subprocess.check_output(["clang-tidy", "--version"], text=True).splitlines()[0]
    setting = tool + (ROOT / ".clang-tidy").read_text()
    sources = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"])
        if path.suffix != ".cpp":
            continue
        words = shlex.split(PRECOMPILED.sub("", entry["command"]))
        flags = tuple(words[1:words.index("-o")])
        names = {"".join(match) for block in ANONYMOUS.findall(path.read_text())
                 for match in DECLARED.findall(block)}
        if "LLVMFuzzer" in path.read_text():
            names.add("LLVMFuzzer")
        sources.append(Source(path, flags, build / "tidy" / digest(path, setting + str(flags)),
                              names))
    return sorted(sources, key=lambda source: source.path)


def make_batches(sources: list[Source]) -> list[list[Source]]:
    batches: list[list[Source]] = []
    for source in sources:
        for batch in batches:
            if len(batch) < BATCH_SIZE and batch[0].flags == source.flags and not any(
                    other.private_names & source.private_names for other in batch):
                batch.append(source)
                break
        else:
            batches.append([source])
    return sorted(batches, key=len, reverse=True)


def check(batch: list[Source]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{source.path}" // NOLINT\n' for source in batch)
        unit.flush()
        result = subprocess.run(
            ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", unit.name, "--",
             *batch[0].flags, "-w", "-ferror-limit=0"], capture_output=True, text=True, check=False)
    if result.returncode == 0:
        for source in batch:
            source.stamp.touch()
        return True
    if len(batch) == 1 or "[clang-diagnostic-error]" not in result.stdout:
        print(result.stdout or result.stderr, flush=True)
        return False
    # Names of different sources clash after all.
    blamed = set(re.findall(r"^(\S+\.cpp):\d+:\d+: error: .*\[clang-diagnostic-error\]$",
                            result.stdout, re.M))
    apart = [source for source in batch if str(source.path) in blamed]
    if len(apart) in (0, len(batch)):
        apart = batch[len(batch) // 2:]
    return all([check(apart), check([source for source in batch if source not in apart])])


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    (build / "tidy").mkdir(exist_ok=True)
    sources = read_sources(build)
    changed = [source for source in sources if not source.stamp.exists()]
    batches = make_batches(changed)
    print(f"clang-tidy: {len(changed)} of {len(sources)} sources, in {len(batches)} batches",
          flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return int(not all(list(pool.map(check, batches))))


if __name__ == "__main__":
    sys.exit(main())
