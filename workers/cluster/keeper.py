"""Leads the session of one Ray node, and clears it away when the node or its owner ends.

Ray ties its daemons to the process that started them, but only on Linux, and it removes no
files. The keeper never loads Ray, so neither a blocked call nor a sudden exit of Ray stops it.

It runs as `python -m workers.cluster.keeper MODULE` in the node's private directory. Its standard
output is the channel to the owner, which becomes MODULE's standard input.
"""

import os
import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from workers.cluster.cleanup import clear_away, session_members
from workers.processes import PYTHON, stop_request

_POLL_SECONDS = 0.05
_FAREWELL_SECONDS = 3
# macOS reports no hard limit, but may refuse more than this.
_MACOS_OPEN_FILES = 10240


def keep(module: str) -> None:
    directory = Path.cwd()
    stopping = stop_request()
    _raise_limits()
    try:
        command = [*PYTHON, "-m", "workers.cluster.lean_import", module]
        node = subprocess.Popen(command, stdin=sys.stdout, stdout=sys.stderr)
        # Let go of the channel, so that the owner sees it close as soon as the node dies.
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        while not stopping.is_set() and node.poll() is None:
            time.sleep(_POLL_SECONDS)
        _leave_cluster()
        node.kill()
        node.wait()
    finally:
        clear_away(os.getpid(), directory)


def _raise_limits() -> None:
    """Ray's daemons hold sockets for every actor, and each actor has dozens of threads."""
    for limit in (resource.RLIMIT_NOFILE, resource.RLIMIT_NPROC):
        soft, hard = resource.getrlimit(limit)
        try:
            resource.setrlimit(limit, (hard, hard))
        except (ValueError, OSError):
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (max(soft, _MACOS_OPEN_FILES), hard))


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
    keep(sys.argv[1])
