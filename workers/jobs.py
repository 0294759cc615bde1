"""What a scheduler and a pool of workers say to each other."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Protocol

from simcore.chunks import Point

JobId = tuple[str, int]
FailureKind = Literal["raised", "hung", "crashed", "lost"]


@dataclass(frozen=True)
class Job:
    """One chunk to compute. It is killed once it has run for `timeout` seconds."""

    point: Point
    index: int
    timeout: float

    @property
    def id(self) -> JobId:
        return (self.point.key, self.index)


@dataclass(frozen=True)
class Finished:
    """A computed chunk, with where and by what it was computed."""

    job: Job
    tally: str
    cpu_seconds: float
    host: str
    software: dict[str, str]


@dataclass(frozen=True)
class Failed:
    """A job that gave no chunk.

    `raised`: the model raised. `hung`: it outran its timeout. `crashed`: its actor died while
    running it. `lost`: its node, the head or the driver went away, which is not the chunk's fault.
    """

    job: Job
    kind: FailureKind
    cause: str


Outcome = Finished | Failed


@dataclass(frozen=True)
class NodeStatus:
    """A live Ray node with CPUs. `refusal` says which work it may not do, and why."""

    id: str
    host: str
    cpus: int
    actors: int
    busy: int
    refusal: str | None = None


@dataclass(frozen=True)
class PoolStatus:
    """`slots` is how many jobs can run at once; it is 0 until Ray has started."""

    slots: int = 0
    waiting_reason: str | None = None
    nodes: list[NodeStatus] = field(default_factory=list)


class Pool(Protocol):
    """Runs jobs. Each submitted job gets exactly one outcome, unless it is withdrawn."""

    def submit(self, jobs: Iterable[Job]) -> None:
        """Queue jobs, first in first out, without blocking. A job already in is ignored."""

    def collect(self, timeout: float) -> list[Outcome]:
        """Return the outcomes so far, waiting up to `timeout` seconds for the first."""

    def withdraw(self, ids: Iterable[JobId]) -> None:
        """Drop these jobs if they are queued and kill them if they run."""

    def expect(self, backlog: int) -> None:
        """Say how many chunks wait beyond those submitted, so that the pool can grow."""

    def status(self) -> PoolStatus:
        """The latest known state, without blocking."""

    def close(self) -> None:
        """End every process that the pool started."""
