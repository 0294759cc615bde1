"""What a scheduler asks of a pool of workers, and what it gets back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from simcore.sampling.series import RunResult, Series

#: The key of a run's series, and the run's number.
RunId = tuple[str, int]
FailureKind = Literal["raised", "hung", "crashed", "lost", "oversized"]


@dataclass(frozen=True)
class RunOrder:
    """A run to compute, with its limits.

    The run is killed after `timeout` seconds, and starts only on a node that has `memory_bytes`
    to spare. `sweep_id` names the sweep that is charged `expected_seconds` of CPU time for it.
    Orders start by `priority`, and then by the CPU time that their sweep was `charged` before.
    """

    series: Series
    number: int
    timeout: float
    sweep_id: str = ""
    expected_seconds: float = 0.0
    memory_bytes: float = 0.0
    priority: int = 0
    charged: float = 0.0

    @cached_property
    def id(self) -> RunId:
        return (self.series.key, self.number)


class RunFailure(NamedTuple):
    """Why a run gave no tally.

    `raised`: the model raised. `hung`: the run outlasted its timeout. `crashed`: the run killed
    its actor. `lost`: an actor, a node or all of Ray went away, and the run may not be to blame.
    `oversized`: no node has the memory for the run.
    """

    kind: FailureKind
    cause: str


RunOutcome = tuple[RunOrder, RunResult | RunFailure]


@dataclass(frozen=True)
class NodeStatus:
    """A live Ray node with CPUs. `refusal` says why it gets no work."""

    id: str
    host: str
    cpus: int
    actors: int
    busy: int
    refusal: str | None = None


@dataclass(frozen=True)
class PoolStatus:
    """`slots` is how many runs can be computed at once, which is 0 until Ray has started.

    `needs_user` means that the `waiting_reason` will not pass by itself. The pool keeps trying.
    `running` has, for each busy actor, the key of the series that it works on and for how long.
    """

    slots: int = 0
    waiting_reason: str | None = None
    nodes: list[NodeStatus] = field(default_factory=list)
    needs_user: bool = False
    running: list[tuple[str, float]] = field(default_factory=list)

    @property
    def is_busy(self) -> bool:
        return len(self.running) >= self.slots > 0
