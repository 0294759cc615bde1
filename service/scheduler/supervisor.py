"""Keeps a scheduler process running beside the API."""

import json
import logging
import tempfile
import threading
from dataclasses import asdict

from service.errors import Fatal
from service.settings import Settings
from simcore.usercode.loaded import active
from workers.processes import (
    ONE_THREAD,
    child_environment,
    handing_down,
    keep_running,
    start_child,
    stop_child,
)

# The settings hold secrets, and other users can read a command line but not an environment.
SETTINGS_VARIABLE = "CHEMOSWEEP_SCHEDULER_SETTINGS"
# Time to store the last chunks in a slow database, and then to end Ray.
SHUTDOWN_SECONDS = 30.0

_log = logging.getLogger(__name__)


def supervise(settings: Settings, stopping: threading.Event) -> Fatal | None:
    """Start the scheduler again whenever it ends, until `stopping` is set or it names a fault."""
    values = {name: value for name, value in asdict(settings).items() if name != "limits"}
    environment = child_environment() | ONE_THREAD | {SETTINGS_VARIABLE: json.dumps(values)}

    def run_scheduler() -> None:
        with handing_down(active().packed) as plugins:
            files = [last_words.fileno(), *plugins]
            child = start_child(
                "service.scheduler", *map(str, files), env=environment, pass_fds=files
            )
        while child.poll() is None and not stopping.wait(0.1):
            pass
        stop_child(child, patience=SHUTDOWN_SECONDS)
        if last_words.tell():
            stopping.set()
        if not stopping.is_set():
            _log.warning("the scheduler ended with status %d; starting another", child.returncode)

    with tempfile.TemporaryFile(buffering=0) as last_words:
        keep_running(run_scheduler, stopping)
        last_words.seek(0)
        fault = last_words.read().decode()
    return Fatal(fault) if fault else None
