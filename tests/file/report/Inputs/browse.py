"""Opens a report in headless Chromium, runs a script in it, and prints what the script says."""

import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --dump-dom""".split()
SAY = """<script>
function say(...words) {
  document.documentElement.appendChild(document.createElement("samp")).append(words.join(" "));
}
addEventListener("error", (event) => say("script error:", event.message));
</script>"""


def main():
    report, script = (Path(argument).read_text() for argument in sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        page.write_text(report.replace("</head>", SAY + "</head>") + f"<script>{script}</script>")
        command = [shutil.which("chromium"), *FLAGS, f"--user-data-dir={folder}/profile"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")
        dom = subprocess.run([*command, page.as_uri()], check=True, capture_output=True, text=True)
    for line in re.findall(r"<samp>(.*?)</samp>", dom.stdout, re.S):
        print(html.unescape(line))


if __name__ == "__main__":
    main()
