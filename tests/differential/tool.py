"""Runs hydlac, and demands a well-formed answer."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from hydat import Json
from oracle import Wrong

GRACE = 30  # seconds past --timeout, enough for a busy machine
STATUSES = {"holds": 0, "reachable": 0, "equivalent": 0, "violated": 1, "unreachable": 1,
            "different": 1, "unknown": 3}


@dataclass(frozen=True)
class Reply:
    answer: Json
    status: int
    is_late: bool  # --timeout may have cut it short


@dataclass(frozen=True)
class Tool:
    path: Path
    timeout: float

    def command(self, arguments: list[str]) -> list[str]:
        return [str(self.path), *arguments, "--format=json", f"--timeout={self.timeout:g}",
                "model.hydla"]

    def ask(self, arguments: list[str], files: dict[str, str]) -> Reply:
        with tempfile.TemporaryDirectory(prefix="hydlac-differential-") as folder:
            for name, text in files.items():
                (Path(folder) / name).write_text(text)
            start = time.monotonic()
            try:
                result = subprocess.run(self.command(arguments), cwd=folder, text=True,
                                        stdin=subprocess.DEVNULL, capture_output=True,
                                        timeout=self.timeout + GRACE)
            except subprocess.TimeoutExpired:
                raise Wrong("--timeout is ignored", "an answer", "it had to be killed") from None
        status = result.returncode
        actual = f"status {status}: {result.stderr.strip()[-400:]}"
        if status not in (0, 1, 2, 3) or "internal error" in result.stderr:
            raise Wrong("a crash or an internal error", "an answer", actual)
        if status == 2:
            raise Wrong("the input is refused", "an answer", actual)
        if not result.stdout:
            raise Wrong("no output", "an answer", actual)
        answer = json.loads(result.stdout)
        if "verdict" in answer and STATUSES[answer["verdict"]] != status:
            raise Wrong("the status does not fit the verdict", answer["verdict"], actual)
        return Reply(answer, status, time.monotonic() - start >= self.timeout)
