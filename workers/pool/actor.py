"""The code that runs inside a Ray actor.

The module is sent to the nodes by value, and replies in plain data. A node with another release, or
none, can thus still say what it has, and no module called `workers` on that node is imported.
"""

import gc
import os
import pickle
import platform
import socket
import tempfile
import time
from contextlib import suppress
from importlib import metadata
from typing import TYPE_CHECKING, TypedDict

from workers.cluster.environment import USERS_FOLDER, USERS_PREFIX
from workers.processes import ONE_THREAD

if TYPE_CHECKING:
    from simcore.sampling.series import Series

_LONGEST_CAUSE = 1000
_OBJECTS_PER_COLLECTION = 50_000


class Greeting(TypedDict):
    """What a new actor finds on its node. `problem` says why it cannot load the `models`.

    `hashes` identify the code of the plug-in packages that are installed on the node.
    """

    node: str
    host: str
    pid: int
    software: dict[str, str]
    models: dict[str, int]
    hashes: dict[str, str]
    problem: str | None


#: A `RunResult` as plain data, with wall time: (tally, CPU seconds, wall seconds). Or an error.
PlainResult = tuple[bytes | str, float, float] | str


class RunActor:
    _is_late = False

    def greet(self, packed_plugins: bytes) -> Greeting:
        import ray

        _restore_users_environment()
        os.environ.update(ONE_THREAD)
        # Loading numba makes many objects and little garbage, so collections can be rare.
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        models, hashes, problem = {}, {}, None
        try:
            from simcore import plugins
            from simcore.models.registry import installed_models

            models = {name: model.version for name, model in installed_models().items()}
            hashes = plugins.installed_hashes()
            plugins.adopt(packed_plugins)
        except Exception as error:
            problem = f"{type(error).__name__}: {str(error)[:_LONGEST_CAUSE]}"
        return Greeting(
            node=ray.get_runtime_context().get_node_id(),
            host=socket.gethostname(),
            pid=os.getpid(),
            software=software_versions(),
            models=models,
            hashes=hashes,
            problem=problem,
        )

    def run(self, runs: bytes, seconds: float, is_early: bool) -> bytes:
        """Compute the runs in order, but start none after `seconds`.

        The remaining runs were not cheap after all, and the pool may have a free actor for them,
        or more urgent work. The same goes for a batch that was sent early, behind such a one.
        """
        import psutil

        results = []
        hands_back, self._is_late = is_early and self._is_late, False
        if not hands_back:
            deadline = time.monotonic() + seconds
            for series, number in pickle.loads(runs):
                results.append(_compute(series, number))
                self._is_late = time.monotonic() > deadline
                if self._is_late:
                    break
        return pickle.dumps((results, psutil.Process().memory_info().rss))


def _restore_users_environment() -> None:
    """Only Ray's daemons need a private home. A node that someone else started stays as it is."""
    users = {
        name.removeprefix(USERS_PREFIX): value
        for name, value in os.environ.items()
        if name.startswith(USERS_PREFIX)
    }
    with suppress(KeyError, OSError):
        os.chdir(os.environ[USERS_FOLDER])
    if users:
        # Ray goes on reading its own variables.
        wanted = users | {name: os.environ[name] for name in os.environ if name.startswith("RAY_")}
        for name in os.environ.keys() - wanted.keys():
            del os.environ[name]
        os.environ.update(wanted)
        tempfile.tempdir = None


def software_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("chemosweep", "numba", "llvmlite", "numpy", "scipy", "ray"):
        for distribution in metadata.distributions(name=package):
            versions.setdefault(package, distribution.version)
    # A node with an earlier release has only the record of its installation.
    with suppress(ImportError):
        from simcore.version import code_version

        versions["chemosweep"] = code_version()
    return versions


def _compute(series: "Series", number: int) -> PlainResult:
    began = time.monotonic()
    try:
        result = series.run(number)
    except BaseException as error:
        from simcore.usercode.tracebacks import explain

        return explain(error)
    return result.tally, result.cpu_seconds, time.monotonic() - began
