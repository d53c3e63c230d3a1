"""Runs the ```sh blocks of the documentation, page by page, in a copy of the examples.

A page may show a refutation or an unknown answer, so hydlac may end with 1 or 3. It must not refuse
its input or crash. `./dev` and the tools that build or install are not run.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

hydlac, root, scratch = (Path(word) for word in sys.argv[1:])
STAND_INS = {
    name: f'''"{hydlac.parent / name}" "$@" 2>"$0.$$"
status=$?
cat "$0.$$" >&2
case $status in 0|1|3) ! grep -q 'internal error' "$0.$$" ;; *) exit $status ;; esac'''
    for name in ("hydlac", "hylagi")
}
STAND_INS["dev"] = f'''[ "$1" = run ] && shift && exec hydlac "$@"
"{root}/dev" help | grep -q "^  $1 "'''
STAND_INS.update(dict.fromkeys(("cmake", "ctest", "sudo", "sbatch"), ":"))

tools = scratch / "tools"
tools.mkdir(parents=True)
for name, script in STAND_INS.items():
    (tools / name).write_text(f"#!/bin/sh\n{script}\n")
    (tools / name).chmod(0o755)
environment = {**os.environ, "PATH": f"{tools}:{os.environ['PATH']}"}

count = failures = 0
for page in sorted([*root.glob("README.md"), *root.glob("docs/*.md")]):
    folder = scratch / page.stem
    shutil.copytree(root / "examples", folder / "examples")
    (folder / "dev").symlink_to(tools / "dev")
    for block in re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(), re.M | re.S):
        result = subprocess.run(["bash", "-e", "-c", block], cwd=folder, env=environment,
                                stdin=subprocess.DEVNULL, capture_output=True, text=True)
        count += 1
        if result.returncode != 0:
            failures += 1
            print(f"{page.name}:\n{block}{result.stderr}")
print(f"{failures} of {count} blocks failed")
sys.exit(failures > 0 or count == 0)
