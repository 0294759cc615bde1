"""What a scheduler and a pool of workers say to each other."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Literal, Protocol

from simcore.sampling.series import Series

JobId = tuple[str, int]
FailureKind = Literal["raised", "hung", "crashed", "lost", "oversized"]


@dataclass(frozen=True)
class Job:
    """One run to compute. It is killed once it has run for `timeout` seconds.

    It starts only on a node that has `memory_bytes` to spare, besides what its actor holds.

    The other fields are the scheduler's notes, which come back with the outcome: the sweep that
    pays for the job, and the CPU time that the scheduler expects.
    """

    series: Series
    index: int
    timeout: float
    sweep_id: str = ""
    expected_seconds: float = 0.0
    memory_bytes: float = 0.0

    @property
    def id(self) -> JobId:
        return (self.series.key, self.index)


@dataclass(frozen=True)
class Finished:
    """A computed run, with where and by what it was computed."""

    job: Job
    tally: str
    cpu_seconds: float
    host: str
    software: dict[str, str]


@dataclass(frozen=True)
class Failed:
    """A job that gave no tally.

    `raised`: the model raised. `hung`: it outran its timeout. `crashed`: its actor died while
    running it. `lost`: its node, the head or the driver went away, which is not the run's fault.
    `oversized`: no node has the memory for it.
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
    """`slots` is how many jobs can run at once; it is 0 until Ray has started.

    `needs_user` means that what it waits for will not come by itself. It keeps trying anyway.
    """

    slots: int = 0
    waiting_reason: str | None = None
    nodes: list[NodeStatus] = field(default_factory=list)
    needs_user: bool = False


class Pool(Protocol):
    """Runs jobs, and keeps the only record of them. Each gets one outcome, unless it is dropped."""

    def submit(self, jobs: Iterable[Job]) -> None:
        """Queue jobs that it does not hold yet, first in first out, without blocking."""

    def jobs(self) -> list[Job]:
        """The jobs that it holds: those that wait, run, or have an outcome to be collected."""

    def collect(self, timeout: float) -> list[Outcome]:
        """Hand over the outcomes so far, waiting up to `timeout` seconds for the first."""

    def keep_only(self, series_keys: Iterable[str]) -> None:
        """Drop the jobs of all other series. One that is running gets a few seconds to end."""

    def expect(self, backlog: int) -> None:
        """Say how many jobs wait beyond those submitted, so that the pool can grow."""

    def status(self) -> PoolStatus:
        """The latest known state, without blocking."""

    def frozen(self) -> AbstractContextManager[None]:
        """Start no job during the block, and halt those on a private Ray where they are."""

    def close(self) -> None:
        """End every process that the pool started."""
