"""Keeps a scheduler process running beside the API."""

import json
import logging
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import asdict

from service.settings import Settings

RESTART_SECONDS = 1.0
SHUTDOWN_SECONDS = 30.0

_log = logging.getLogger(__name__)


def supervise(settings: Settings, stopping: threading.Event) -> None:
    """Start the scheduler again whenever it ends, until `stopping` is set."""
    orders = {name: value for name, value in asdict(settings).items() if name != "limits"}
    while not stopping.is_set():
        # With -P, a user's own `service` or `workers` in the working folder cannot shadow ours.
        command = [sys.executable, "-P", "-m", "service.scheduler"]
        child = subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0)
        assert child.stdin
        with child.stdin:
            with suppress(BrokenPipeError):
                child.stdin.write(json.dumps(orders).encode() + b"\n")
            while child.poll() is None and not stopping.wait(0.1):
                pass
        try:
            child.wait(SHUTDOWN_SECONDS)
        except subprocess.TimeoutExpired:
            _log.warning("the scheduler does not stop, and is killed")
            child.kill()
            child.wait()
        if not stopping.wait(RESTART_SECONDS):
            _log.warning("the scheduler ended with status %d; starting another", child.returncode)
