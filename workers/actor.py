"""The code that runs inside a Ray actor.

It is sent to the nodes by value and answers in plain data. So a node that has another release, or
none, can still say what it has, and nothing called `workers` on that node is ever imported.
"""

import os
import platform
import socket
import time
import traceback
from importlib import metadata
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    from simcore.chunks import Point

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("MKL", "NUMBA", "NUMEXPR", "OMP", "OPENBLAS")
} | {"VECLIB_MAXIMUM_THREADS": "1"}

# A batch stops after this long and hands back the rest, in case its jobs were not cheap after all.
BATCH_SECONDS = 0.05
_LONGEST_CAUSE = 1000


class Greeting(TypedDict):
    node: str
    host: str
    software: dict[str, str]
    models: dict[str, int]
    problem: str | None


class Answer(TypedDict):
    """`tally` is empty if there is an `error`."""

    tally: str
    error: str | None
    cpu_seconds: float
    wall_seconds: float


class ChunkActor:
    def greet(self) -> Greeting:
        import ray

        # A node that someone else started does not have our environment.
        os.environ.update(ONE_THREAD)
        models, problem = {}, None
        try:
            from simcore.registry import all_models

            models = {name: model.version for name, model in all_models().items()}
        except Exception as error:
            problem = _describe(error)
        return Greeting(
            node=ray.get_runtime_context().get_node_id(),
            host=socket.gethostname(),
            software=software_versions(),
            models=models,
            problem=problem,
        )

    def run(self, chunks: "list[tuple[Point, int]]") -> list[Answer]:
        """Answers for the first chunks, at least one."""
        answers = []
        deadline = time.monotonic() + BATCH_SECONDS
        for point, index in chunks:
            answers.append(_answer(point, index))
            if time.monotonic() > deadline:
                break
        return answers


def software_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for package in ("chemosweep", "numba", "llvmlite", "numpy", "scipy", "ray"):
        for distribution in metadata.distributions(name=package):
            versions.setdefault(package, distribution.version)
    return versions


def _answer(point: "Point", index: int) -> Answer:
    from simcore.chunks import run_chunk

    began = time.monotonic()
    tally, cause, cpu_seconds = "", None, 0.0
    try:
        chunk = run_chunk(point, index)
        tally, cpu_seconds = chunk.tally, chunk.cpu_seconds
    except Exception as error:
        cause = _describe(error)
    return Answer(
        tally=tally, error=cause, cpu_seconds=cpu_seconds, wall_seconds=time.monotonic() - began
    )


def _describe(error: Exception) -> str:
    origin = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{origin.filename.rpartition(os.sep)[2]}, line {origin.lineno}"
    return f"{type(error).__name__}: {str(error)[:_LONGEST_CAUSE]} ({place})"
