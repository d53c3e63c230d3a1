"""Runs a command on a terminal, disturbs it once it shows progress, and prints how it ends."""

import os
import pty
import signal
import subprocess
import sys

terminal, screen = pty.openpty()
process = subprocess.Popen(sys.argv[2:], stdout=screen, stderr=screen)
os.close(screen)
shown = os.read(terminal, 4096)
if sys.argv[1].startswith("SIG"):
    process.send_signal(getattr(signal, sys.argv[1]))
else:
    workers = subprocess.check_output(["ps", "-o", "pid=", "--ppid", str(process.pid)]).split()
    os.kill(int(workers[0]), signal.SIGKILL)
try:
    while block := os.read(terminal, 4096):
        shown += block
except OSError:  # the terminal has no writer left
    pass
print(shown.decode().replace("\r", "\n"), "status", process.wait())
