"""What is asked of a model, and what it hands back."""

from dataclasses import dataclass
from typing import NamedTuple

from simcore.time_grid import Floats


@dataclass(frozen=True, kw_only=True)
class Request:
    """What one run measures beside first passage. None of it may change the trajectory.

    With `power` above 1, only S(t)**power is used, so the run may end once that is negligible.
    """

    persistence: bool = False
    order: bool = False
    polarization: bool = False
    crossings: bool = False
    power: int = 1


@dataclass(frozen=True, kw_only=True)
class Passage:
    """First-passage statistics of one run, over all targets and start times.

    `survival[k]` is S at time `tick * NODES[k]`. Its last entry is the censored share: zero if
    every search ended. `mean` counts a censored search up to the last node. `drift` is the mean
    over the window's second half less that over its first.
    """

    tick: float
    survival: Floats
    mean: float
    drift: float


@dataclass(frozen=True, kw_only=True)
class Search:
    """The measurements of one run. Each number is a mean that is averaged over chunks.

    On the lattice, persistence is `turns` and `steps`, counted over the window. Off it, it is
    `orientation[k]`, the mean of e(0)·e(t) at t = `orientation_tick * NODES[k]`.

    `control` is a number fixed at the start of the run whose mean over runs is exactly zero.
    Scatter that follows it is taken out of the estimates. A model that draws some starts more
    often than is their due gives each run the `weight` that undoes this.
    """

    passage: Passage
    turns: float | None = None
    steps: float | None = None
    orientation: Floats | None = None
    orientation_tick: float | None = None
    area_variance: float | None = None
    polarization: float | None = None
    crossings: float | None = None
    control: float | None = None
    weight: float | None = None


class Cost(NamedTuple):
    """A rough forecast of the CPU time and the peak memory of some work."""

    cpu_seconds: float
    memory_bytes: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """The state of one run at `time` after the warm-up, in a periodic box of side `box`.

    `positions` is (N, 2) and `headings` (N,), in radians. `paths` is (T, N, 2), oldest first
    and wrapped into the box. `field[i, j]` is the value at (i, j) * box / len(field).
    """

    time: float
    box: float
    positions: Floats
    headings: Floats
    paths: Floats
    field: Floats | None = None
    field_name: str = "concentration"
