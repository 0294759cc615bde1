"""The child process of `embedded.py`: runs the service until its owner stops it or dies.

It reads the settings, replies with its URL and token or an error, and then reads the ids of the
sweeps to work on. It stops when its input closes, like all our child processes, or at `null`.
"""

import gc
import json
import os
import signal
import sys
from contextlib import ExitStack, suppress
from typing import TextIO

# How long the service outlives a SIGTERM, unless its owner stops it sooner.
GRACE_SECONDS = 5


def main() -> None:
    requests, replies = _take_pipes()
    # Garbage collection among the imported modules would take a quarter of a short command's time.
    gc.disable()
    from workers.processes import ONE_THREAD

    # NumPy reads these when it is first imported.
    os.environ.update(ONE_THREAD)
    from service.children import CHILDREN
    from service.errors import ServiceProblem
    from service.logs import configure_logging
    from service.settings import Settings
    from simcore import InputError, plugins
    from workers.pool.ray_pool import RayPool

    signal.signal(signal.SIGTERM, _exit_on_signal)
    signal.signal(signal.SIGINT, _exit_on_signal)
    overrides = json.loads(requests.readline() or "null")
    if overrides is None:
        return
    expects_work, create = overrides.pop("expect_work"), overrides.pop("create")
    packed_plugins = bytes.fromhex(overrides.pop("plugins"))
    with ExitStack() as stack:
        try:
            settings = Settings.from_environment(**overrides)
            # The owner shows the progress, so routine log lines come only when asked for.
            asked = os.environ.get("CHEMOSWEEP_LOG_LEVEL")
            configure_logging(settings.log_level if asked else "warning")
            plugins.adopt(packed_plugins)
            pool = None
            if expects_work and settings.database_is_new:
                # A new database holds no chunks, so Ray is needed: start it before the slow import.
                pool = RayPool(address=settings.ray, workers=settings.workers)
                stack.callback(pool.close)
                pool.start()
                CHILDREN.prepare()
            from service.hosting import embedded

            gc.freeze()
            gc.enable()
            hosted = embedded(settings, pool, create=create, is_suspended=_owner_is_stopped)
            service = stack.enter_context(hosted)
        except InputError as error:
            _reply(replies, error=error.message, field=error.field)
        except ServiceProblem as error:
            _reply(replies, error=str(error))
        else:
            stack.callback(_ignore_signals)
            signal.signal(signal.SIGALRM, lambda *_: _exit_on_signal(signal.SIGTERM, None))
            signal.signal(signal.SIGTERM, _exit_after_grace)
            _reply(replies, url=service.url, token=service.token)
            while (sweep_id := json.loads(requests.readline() or "null")) is not None:
                service.attend(sweep_id)


def _owner_is_stopped() -> bool:
    """Ctrl-Z stops only the owner. We poll, since a signal handler could disturb its script."""
    import psutil

    try:
        return bool(psutil.Process(os.getppid()).status() == psutil.STATUS_STOPPED)
    except psutil.Error:
        return False


def _take_pipes() -> tuple[TextIO, TextIO]:
    """Move the owner's pipes out of reach of stray prints and of our own children."""
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, replies


def _reply(replies: TextIO, **fields: str | None) -> None:
    with suppress(BrokenPipeError), replies:
        print(json.dumps(fields), file=replies)


def _exit_on_signal(number: int, frame: object) -> None:
    sys.exit(128 + number)


def _exit_after_grace(number: int, frame: object) -> None:
    """A batch system signals the owner too, which needs us to mark its sweeps as interrupted."""
    signal.alarm(GRACE_SECONDS)


def _ignore_signals() -> None:
    """A batch system signals every process of a job; that must not cut the shutdown short."""
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGALRM):
        signal.signal(number, signal.SIG_IGN)


if __name__ == "__main__":
    main()
