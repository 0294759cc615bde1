"""The scheduler process of `chemosweep serve`, and the API's thread that keeps it running."""

import json
import logging
import os
import sys
import tempfile
import threading
from dataclasses import asdict

from service.errors import Fatal, ServiceProblem
from service.logs import configure_logging, keep_secret
from service.scheduler.loop import Scheduler, tune_garbage_collector
from service.settings import Settings
from simcore import plugins
from simcore.usercode.loaded import active
from workers.pool.ray_pool import RayPool
from workers.processes import (
    ONE_THREAD,
    child_environment,
    handed_down,
    handing_down,
    keep_running,
    start_child,
    stop_child,
    stop_request,
)

# The settings hold secrets, and other users can read a command line but not an environment.
SETTINGS_VARIABLE = "CHEMOSWEEP_SCHEDULER_SETTINGS"
# Time to store the last runs in a slow database, and then to end Ray.
SHUTDOWN_SECONDS = 30.0

_log = logging.getLogger(__name__)


def supervise(settings: Settings, stopping: threading.Event) -> Fatal | None:
    """Start the scheduler again whenever it ends, until `stopping` is set or it names a fault."""
    values = {name: value for name, value in asdict(settings).items() if name != "limits"}
    environment = child_environment() | ONE_THREAD | {SETTINGS_VARIABLE: json.dumps(values)}

    def run_scheduler() -> None:
        with handing_down(active().packed) as plugin_files:
            files = [fault_file.fileno(), *plugin_files]
            child = start_child(__name__, *map(str, files), env=environment, pass_fds=files)
        while child.poll() is None and not stopping.wait(0.1):
            pass
        stop_child(child, patience=SHUTDOWN_SECONDS)
        if fault_file.tell():
            stopping.set()
        if not stopping.is_set():
            _log.warning("the scheduler ended with status %d; starting another", child.returncode)

    with tempfile.TemporaryFile(buffering=0) as fault_file:
        keep_running(run_scheduler, stopping)
        fault_file.seek(0)
        fault = fault_file.read().decode()
    return Fatal(fault) if fault else None


def main() -> None:
    stopping = stop_request()
    # Taken out of the environment, so that Ray's processes do not inherit the secrets.
    settings = Settings(**json.loads(os.environ.pop(SETTINGS_VARIABLE)))
    keep_secret(settings.token)
    configure_logging(settings.log_level)
    plugins.adopt(handed_down(sys.argv[2:]))
    tune_garbage_collector()
    pool = RayPool(address=settings.ray, workers=settings.workers)
    if settings.ray:
        pool.start()  # So that the cluster's nodes show before there is any work.
    try:
        Scheduler(settings, pool, wanted=None).run(stopping)
    except ServiceProblem as fault:
        os.write(int(sys.argv[1]), str(fault).encode(errors="replace"))
        sys.exit(1)


if __name__ == "__main__":
    main()
