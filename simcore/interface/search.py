"""What is asked of a model, and what it hands back."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.time_grid import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Numbers or arrays by name, each a mean over one run.
Sums = Mapping[str, float | Floats]
#: True or false for each site of a lattice.
Mask = NDArray[np.bool_]
#: How long a run is. Only a model that has a `short_warmup` is asked for other than "full".
Length = Literal["full", "short", "scout"]
#: Any `power` above 1 shortens the window. Checks that need only a rough MFPT ask for this one.
BRIEF = 2
#: A reference run with each searcher in a box of its own has this among its parameters.
APART = "in separate boxes"
#: The disks' default warm-up, in MFPTs. By then free disks have found all but e⁻⁸ of the targets.
COVER = 8

# Users' models that measure by themselves read these flags, which stand for these observables.
# Our own code uses `Request.watched` and `Search.all_sums`.
_FLAGS = {
    "persistence": "l_p_eff",
    "order": "order",
    "polarization": "polarization",
    "crossings": "crossing_reduction",
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """What one run measures beside first passage. None of it may change the trajectory.

    `others` names the observables that have no flag of their own.
    With `power` above 1, only S(t)**power is used, so the run may end once that is negligible.
    The built-in models then also take a shorter window.
    """

    persistence: bool = False
    order: bool = False
    polarization: bool = False
    crossings: bool = False
    power: int = 1
    others: tuple[str, ...] = ()
    length: Length = "full"

    @classmethod
    def watching(
        cls, observables: Iterable[str], *, power: int = 1, length: Length = "full"
    ) -> "Request":
        """The request to measure what these observables need.

        >>> Request.watching(["order", "shared_sites"]).order
        True
        """
        names = list(observables)
        flags: dict[str, Any] = {flag: name in names for flag, name in _FLAGS.items()}
        others = tuple(name for name in names if name not in _FLAGS.values())
        return cls(**flags, others=others, power=power, length=length)

    @property
    def watched(self) -> tuple[str, ...]:
        """The names of all the observables that are asked for."""
        return (*(name for flag, name in _FLAGS.items() if getattr(self, flag)), *self.others)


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
class PassageTimes(Passage):
    """What a watcher gets of one run whose searches began at t = 0.

    `times` holds the first-passage time of each of the window's `target_positions`. Where `found`
    is false, it is the time at which the run was cut off.
    """

    times: Floats
    found: Mask


@dataclass(frozen=True, kw_only=True)
class Search:
    """The measurements of one run. Each number is a mean that is averaged over chunks.

    On the lattice, persistence is `turns` and `steps`, counted over the window. Off it, it is
    `orientation[k]`, the mean of e(0)·e(t) at t = `orientation_tick * NODES[k]`.

    `control` is a control variate: it is fixed at the run's start, and its mean is exactly zero.
    Scatter that follows it is taken out of the estimates. A model that draws its starts by
    importance sampling gives each run its `weight`.

    `others` holds the sums that have no field of their own.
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
    others: Sums = field(default_factory=dict)

    @classmethod
    def of(cls, passage: Passage, *sums: Sums) -> "Search":
        """The run with what its watchers have added up."""
        others: dict[str, float | Floats] = {}
        for name, value in (item for each in sums for item in each.items()):
            if name in others or name in _RESERVED:
                raise ValueError(f"an observable's sum cannot be called {name!r}: that is taken")
            if np.ndim(value) > 1 or np.iscomplexobj(value):
                raise ValueError(f"the sum {name!r} must be a real number, or one row of them")
            others[name] = value
        own: dict[str, Any] = {name: others.pop(name) for name in _SUM_FIELDS if name in others}
        return cls(passage=passage, others=others, **own)

    @property
    def all_sums(self) -> Sums:
        """Everything that was measured beside first passage, by name."""
        own = {name: getattr(self, name) for name in _SUM_FIELDS}
        return {**{name: value for name, value in own.items() if value is not None}, **self.others}


_RESERVED = {"censored", "control", "weight", *(each.name for each in fields(Passage))}
_SUM_FIELDS = [each.name for each in fields(Search) if each.name not in ("passage", "others")]
#: Sums of searches that began at t = 0: ⟨T²⟩ in ticks², and the runs in their batch.
MEAN_SQUARE, RUNS = "mean square time", "number of runs"
#: Two more, if a lattice has chosen targets: the searches, and S(t) at each of the first steps.
SEARCHES, EARLY_SURVIVAL = "number of searches", "early survival"


class Cost(NamedTuple):
    """A rough forecast of the CPU time and the peak memory of some work."""

    cpu_seconds: float
    memory_bytes: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """The state of one run at `time` after the warm-up, if any, in a periodic box of side `box`.

    `positions` is (N, 2) and `headings` (N,), in radians. `paths` is (T, N, 2), oldest first
    and wrapped into the box. `field[i, j]` is the value at (i, j) * box / len(field).
    On a lattice, `solid[x, y]` is true for the sites that no walker can enter.
    `images` counts the laps since the first snapshot: `positions + box * images` is unwrapped.
    A model need not set `on_lattice`.
    """

    time: float
    box: float
    positions: Floats
    headings: Floats
    paths: Floats
    field: Floats | None = None
    field_name: str = "concentration"
    solid: Mask | None = None
    images: NDArray[np.int64] | None = None
    on_lattice: bool | None = None

    def __repr__(self) -> str:
        return f"<Snapshot with N = {len(self.positions)}, L = {self.box:g}, t = {self.time:g}>"

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: "Axes | None" = None) -> Any:
        """Draw it, as a notebook does by itself. The rest is as for `Results.plot`."""
        from simcore.display.snapshots import draw_alone
        from simcore.display.style import plotted

        return plotted(lambda ax: draw_alone(self, ax, self.on_lattice), path, ax)

    def _repr_png_(self) -> Any:
        return self.plot()._repr_png_()
