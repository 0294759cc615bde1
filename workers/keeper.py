"""Leads the session of one Ray node, and clears it away when the node or its owner ends.

It holds nothing of Ray, so neither a blocked call nor one of Ray's sudden exits can stop it.
Run as `python -m workers.keeper OWNER_PID MODULE` in the node's private directory. Standard input
is the channel to the owner, and passes to MODULE.
"""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from workers.cleanup import clear_away, session_members

_POLL_SECONDS = 0.05
_FAREWELL_SECONDS = 3


def keep(owner: int, module: str) -> None:
    directory = Path.cwd()
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, lambda received, _frame: signals.append(received))
    try:
        # -P keeps the current directory off the import path.
        child = subprocess.Popen([sys.executable, "-P", "-m", module])
        # The owner must see the channel close as soon as the child dies.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        while not signals and os.getppid() == owner and child.poll() is None:
            time.sleep(_POLL_SECONDS)
        _leave_cluster()
        child.kill()
        child.wait()
    finally:
        clear_away(os.getpid(), directory)


def _leave_cluster() -> None:
    """Let a joined node sign off, so that the head frees its actors now and not after a timeout."""
    with suppress(psutil.Error):
        by_name = {member.name(): member for member in session_members(os.getpid())}
        if "raylet" in by_name and "gcs_server" not in by_name:
            raylet = by_name["raylet"]
            raylet.terminate()
            deadline = time.monotonic() + _FAREWELL_SECONDS
            while raylet.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)


if __name__ == "__main__":
    keep(int(sys.argv[1]), sys.argv[2])
