"""The code that runs inside a Ray actor.

It is sent to the nodes by value and answers in plain data. So a node that has another release, or
none, can still say what it has, and nothing called `workers` on that node is ever imported.
"""

import gc
import os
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

    `hashes` are those of the code that packages installed there add.
    """

    node: str
    host: str
    pid: int
    software: dict[str, str]
    models: dict[str, int]
    hashes: dict[str, str]
    problem: str | None


class Answer(TypedDict):
    """`tally` is empty if there is an `error`."""

    tally: str
    error: str | None
    cpu_seconds: float
    wall_seconds: float


class ChunkActor:
    def greet(self, packed_plugins: bytes) -> Greeting:
        import ray

        _restore_users_environment()
        os.environ.update(ONE_THREAD)
        # Loading numba makes many objects and little garbage, so it need not be looked for often.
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

    def run(self, runs: "list[tuple[Series, int]]", seconds: float) -> list[Answer]:
        """Answers for the first runs, at least one.

        None starts after `seconds`. The rest is handed back, since it was not cheap after all
        and another actor may be free.
        """
        answers = []
        deadline = time.monotonic() + seconds
        for series, index in runs:
            answers.append(_answer(series, index))
            if time.monotonic() > deadline:
                break
        return answers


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


def _answer(series: "Series", index: int) -> Answer:
    began = time.monotonic()
    tally, cause, cpu_seconds = "", None, 0.0
    try:
        tally, cpu_seconds = series.run(index)
    except (Exception, SystemExit) as error:
        from simcore.usercode.tracebacks import explain

        cause = explain(error)
    return Answer(
        tally=tally, error=cause, cpu_seconds=cpu_seconds, wall_seconds=time.monotonic() - began
    )
