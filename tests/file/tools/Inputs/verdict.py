"""Gives exports to a real tool. Prints, for each program, hydlac's verdict, the tool's, and the
export's warnings. It fails if the two verdicts differ and nothing was warned of."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SECONDS = 300


def run(command: list[str], folder: Path, text: str = "") -> str:
    result = subprocess.run(command, cwd=folder, input=text, timeout=SECONDS, check=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    return re.sub(r"\x1b\[[0-9;]*m", "", result.stdout)


def ask_spaceex(folder: Path) -> str:
    output = run(["spaceex", "-m", "m.xml", "-g", "m.cfg", "-v", "l", "-o", "out"], folder)
    if "Forbidden states are reachable" in output:
        return "fails"
    if "Found fixpoint" not in output or "Reached time horizon" in output:
        return "cut short"
    return "holds"


def ask_flowstar(folder: Path) -> str:
    output = run(["flowstar"], folder, (folder / "m.model").read_text())
    if re.search("flowpipes: UN(SAFE|KNOWN)", output):
        return "fails"
    return "holds" if "Computation completed" in output else "cut short"


def ask_through_hyst(folder: Path) -> str:
    run(["hyst", "-i", "m.xml", "m.cfg", "-t", "flowstar", "-printoff", "-o", "m.model"], folder)
    return ask_flowstar(folder)


TOOLS = {"spaceex": ("--emit=spaceex", "m.xml", ask_spaceex),
         "flowstar": ("--emit=flowstar", "m.model", ask_flowstar),
         "hyst": ("--emit=spaceex", "m.xml", ask_through_hyst)}


def compare(hydlac: str, tool: str, program: Path, options: list[str]) -> bool:
    action, name, ask = TOOLS[tool]
    has_assertions = "ASSERT" in program.read_text()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        messages = run([hydlac, action, "-o", name, *options, str(program)], folder)
        warnings = re.findall("^hydlac: warning: (.*)", messages, re.M)
        is_refused = tool == "spaceex" and any("is not affine" in each for each in warnings)
        if is_refused or (warnings and not has_assertions):
            theirs = "not asked"
        else:
            theirs = ask(folder)
    ours = "holds"
    if has_assertions:
        check = subprocess.run([hydlac, "--check", *options, program], capture_output=True)
        ours = {0: "holds", 1: "fails"}.get(check.returncode, "unknown")
    print(f"{program.stem}: hydlac {ours}, {tool} {theirs}, {len(warnings)} warnings")
    for warning in warnings:
        print(f"  {warning}")
    return ours == theirs or bool(warnings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hydlac")
    parser.add_argument("tool", choices=TOOLS)
    parser.add_argument("programs", nargs="+", type=Path)
    parser.add_argument("-t", help="the time bound, in place of that of each program")
    arguments = parser.parse_args()
    options = ["-t", arguments.t] if arguments.t else []
    results = [compare(arguments.hydlac, arguments.tool, program.resolve(), options)
               for program in arguments.programs]
    if not all(results):
        sys.exit("a verdict differs, and no warning says why")


if __name__ == "__main__":
    main()
