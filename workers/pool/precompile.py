"""Compiles the kernels of the first runs while Ray is still starting, if none are compiled yet.

A child process computes a few of the queued runs and throws their tallies away. The child starts
at the back of the queue and the actors at the front, so that they compile different kernels.
On a large machine, further children compile the other usual kernels side by side. Actors would
come to them one after another, and all wait for each.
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
from typing import Any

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
# With fewer, compiling what may never be needed would hold up the actors.
_MANY_CPUS = 8
_CROWD = {"N": 300, "D_c": 0.5, "alpha_c": 0.1}
#: A model, parameters and observables for each kernel. A lattice field has one for each method, and
#: at a large β one in double precision. The slowest to compile and the commonest come first.
_SAMPLES: list[tuple[str, dict[str, Any], *tuple[str, ...]]] = [
    ("abp", {"N": 4, "beta": 100}),
    ("yukawa", {"N": 4, "epsilon": 1}),
    ("lattice", {"N": 4, "beta": 0}, "order", "crossing_reduction"),
    *(
        ("lattice", {**method, "beta": beta})
        for beta in (10, 1e6)
        for method in (
            {"N": 1, "D_c": 0.5, "alpha_c": 1},
            {**_CROWD, "update": "sequential"},
            {"N": 12, "D_c": 2.5, "alpha_c": 0.01},
            {"N": 4, "D_c": 1e-4, "alpha_c": 0.01},
            _CROWD,
        )
    ),
    ("abp", {"N": 1, "beta": 0}),
    ("snake", {"l_snake": 10}),
    ("obstacles", {}),
]


def start_compiling(queue: Iterable[Series], cpus: int) -> "list[subprocess.Popen[bytes]]":
    """The children, if any are needed. Each ends by itself, or when its input is closed."""
    series = [each for each in dict.fromkeys(queue) if each.model in BUILT_IN]
    uncompiled = set(filter(_is_uncompiled, {each.model for each in series}))
    if not uncompiled:
        return []
    shares = [[each for each in reversed(series) if each.model in uncompiled]]
    if cpus >= _MANY_CPUS:
        samples = [each for each in sample_runs() if _is_uncompiled(each.model)]
        count = min(cpus // 2, len(samples))
        shares += [samples[first::count] for first in range(count)]
    children = []
    for runs in shares:
        with suppress(OSError), handing_down(pickle.dumps(runs)) as files:
            child = start_child(
                __name__,
                *map(str, files),
                pass_fds=files,
                env=child_environment() | ONE_THREAD,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            children.append(child)
    return children


def sample_runs() -> list[Series]:
    runs = []
    for name, params, *measure in _SAMPLES:
        model = get_model(name)
        resolved = model.resolve({"L": 32, "warmup": 0, **params})
        runs.append(Series(name, model.version, resolved, tuple(measure), length="short"))
    return runs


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
