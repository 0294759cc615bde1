"""Compiles the kernels of the first runs while Ray is still starting, if none are compiled yet.

A child process computes a few of the queued runs and throws their tallies away. The child starts
at the back of the queue and the actors at the front, so that they compile different kernels.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from simcore.kernels.cache import is_empty, package_folder
from simcore.models.registry import BUILT_IN, get_model
from simcore.sampling.series import Series
from workers.processes import (
    ONE_THREAD,
    child_environment,
    end_with_parent,
    handed_down,
    handing_down,
    start_child,
)

# Kernels are compiled at the start of a run. Computing for longer would only take a core.
_WORK_SECONDS, _POLL_SECONDS = 1.0, 0.05


def start_compiling(queue: Iterable[Series]) -> "subprocess.Popen[bytes] | None":
    """The child, if one is needed. It ends by itself, or when its input is closed."""
    series = [each for each in dict.fromkeys(queue) if each.model in BUILT_IN]
    uncompiled = set(filter(_is_uncompiled, {each.model for each in series}))
    if not uncompiled:
        return None
    runs = [each for each in reversed(series) if each.model in uncompiled]
    with suppress(OSError), handing_down(pickle.dumps(runs)) as files:
        return start_child(
            __name__,
            *map(str, files),
            pass_fds=files,
            env=child_environment() | ONE_THREAD,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    return None


def _is_uncompiled(model: str) -> bool:
    package = Path(sys.modules[type(get_model(model)).__module__].__file__ or "").parent
    return is_empty(package_folder(package))


def _end_after_enough_work() -> None:
    from numba.core.compiler_lock import global_compiler_lock

    worked = 0.0
    while True:
        start = time.process_time()
        time.sleep(_POLL_SECONDS)
        worked += time.process_time() - start
        # Waiting here leaves a compilation out of the count, and lets it finish.
        with global_compiler_lock:
            if worked > _WORK_SECONDS:
                os._exit(0)


if __name__ == "__main__":
    end_with_parent()
    gc.disable()
    threading.Thread(target=_end_after_enough_work, daemon=True).start()
    for one in pickle.loads(handed_down(sys.argv[1:])):
        one.run(0)
    os._exit(0)
