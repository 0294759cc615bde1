"""The pool's commands to its driver, and the driver's replies. Actors and batches go by number."""

import math
import pickle
from typing import NamedTuple

from workers.pool.actor import Greeting, PlainResult

NODE_GONE = "its node went away"


class Start(NamedTuple):
    actor: int
    avoid_nodes: list[str]
    plugins: bytes


class RunBatch(NamedTuple):
    """The arguments of `RunActor.run`. Runs and results are pickled, and the driver opens none."""

    actor: int
    batch: int
    runs: bytes
    seconds: float
    is_early: bool


class Kill(NamedTuple):
    actor: int


class Greeted(NamedTuple):
    actor: int
    greeting: Greeting


class BatchDone(NamedTuple):
    actor: int
    batch: int
    pickled: bytes

    def unpack(self) -> tuple[list[PlainResult], int]:
        """The results, and the bytes of memory that the actor holds after them."""
        results, resident_bytes = pickle.loads(self.pickled)
        return results, resident_bytes


class Died(NamedTuple):
    """`held_bytes` is the actor's memory, if Ray's monitor killed it because its node was full."""

    actor: int
    cause: str
    held_bytes: float | None = None


class ClusterNode(NamedTuple):
    """`memory` is for actors and their runs. `cpus_in_use` counts other pools' actors too."""

    host: str
    cpus: int
    memory: float = math.inf
    cpus_in_use: float = 0.0


class Heartbeat(NamedTuple):
    """The live nodes by their ids. Every reply from before `time` has been sent ahead of this."""

    time: float
    nodes: dict[str, ClusterNode]


Command = Start | RunBatch | Kill
Reply = Greeted | BatchDone | Died | Heartbeat
