"""What the pool orders its driver to do, and what the driver replies. Actors go by number."""

import math
from dataclasses import dataclass

from simcore.sampling.series import Series
from workers.pool.actor import Greeting, PlainResult

NODE_GONE = "its node went away"


@dataclass(frozen=True)
class Start:
    actor: int
    avoid_nodes: list[str]
    plugins: bytes = b""


@dataclass(frozen=True)
class RunBatch:
    actor: int
    batch: int
    runs: list[tuple[Series, int]]
    seconds: float


@dataclass(frozen=True)
class Kill:
    actor: int


@dataclass(frozen=True)
class Greeted:
    actor: int
    greeting: Greeting


@dataclass(frozen=True)
class BatchDone:
    actor: int
    batch: int
    results: list[PlainResult]


@dataclass(frozen=True)
class Died:
    actor: int
    cause: str


@dataclass(frozen=True)
class ClusterNode:
    """`memory` is for its actors and their chunks. `cpus_in_use` counts other pools' actors too."""

    host: str
    cpus: int
    memory: float = math.inf
    cpus_in_use: float = 0.0


@dataclass(frozen=True)
class Pulse:
    """The live nodes by their ids. Every reply from before `time` has been sent ahead of this."""

    time: float
    nodes: dict[str, ClusterNode]


Command = Start | RunBatch | Kill
Reply = Greeted | BatchDone | Died | Pulse
