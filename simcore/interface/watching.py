"""How an observable watches a run: the model shows it the steps, and it adds up what it needs."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.interface.parameters import Params
from simcore.interface.search import Mask, Passage, PassageTimes, Sums
from simcore.time_grid import Floats

#: Lattice sites x·L + y, with a row for each step and a column for each walker.
Sites = NDArray[np.int32]
#: Moves a lattice model's walkers on, and writes each step's sites to the next row.
Advance = Callable[[Sites], None]
Rows = slice | NDArray[np.int64]

#: Headings 0 to 3 point along +x, +y, −x and −y. A walker that has leapt further has none.
NO_HEADING = 4
_UNIT_VECTORS = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1], [0, 0]])


@dataclass(frozen=True, eq=False)
class Placed:
    """A function that moves lattice walkers on, with the `sites` on which they stand at t = 0.

    A model's `start` must return this in place of the bare function if searches begin there.
    """

    advance: Advance
    sites: ArrayLike

    def __call__(self, sites: Sites) -> None:
        self.advance(sites)


class _ReadOnlyArrays:
    """All watchers of a run see the same arrays, so none of them may write there."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                view = vars(self)[name] = value.view()
                view.setflags(write=False)


@dataclass(frozen=True, kw_only=True)
class Window(_ReadOnlyArrays):
    """The part of a run in which searches start: `steps` steps, each of them `tick` long.

    If searches begin with the run, `steps` is 0, and watchers are shown the steps from t = 0 until
    the last target is found.

    `box` is the side L, `searchers` is N, and `params` holds every resolved parameter. If a lattice
    model marks sites, `solid[site]` and `targets[site]` say whether the site x·L + y is one.
    """

    params: Params
    on_lattice: bool
    box: float
    #: Off the lattice, the targets are a square grid of probes, with one at `first_probe`.
    probes_per_side: int = 0
    first_probe: tuple[float, float] = (0.0, 0.0)
    searchers: int
    steps: int
    tick: float
    solid: Mask | None = None
    targets: Mask | None = None

    def target_positions(self) -> Floats:
        """The coordinates of the targets, of shape (targets, 2)."""
        per_side = self.probes_per_side or round(self.box)
        numbers = np.arange(per_side**2) if self.targets is None else np.flatnonzero(self.targets)
        places = np.stack(np.divmod(numbers, per_side), axis=-1, dtype=np.float64)
        return places * (self.box / per_side) + self.first_probe


@dataclass(frozen=True, kw_only=True)
class Block(_ReadOnlyArrays, ABC):
    """Some steps in a row, from step `start` of the window. Copy an array to change or keep it.

    `frames` are a few of its rows, or none, spaced so that a costly measurement stays cheap.
    """

    start: int
    frames: Rows
    _frame_fields: Floats | None = None

    @abstractmethod
    def positions(self, rows: Rows) -> Floats:
        """The searchers' coordinates at these steps, of shape (steps, N, 2)."""

    @abstractmethod
    def directions(self, rows: Rows) -> Floats:
        """Their headings as unit vectors, of the same shape."""

    def fields(self) -> Floats:
        """The field at each of the `frames`, of shape (frames, n, n). It needs `reads_field`.

        `[k, i, j]` is the value at (i, j)·L/n. On the lattice, n = L.
        """
        if self._frame_fields is None:
            raise ValueError("to use block.fields(), give the observable `reads_field = True`")
        return self._frame_fields

    def _part(self, begin: int, end: int) -> "Block":
        """A block of these rows, with the same `frames`. Only our own blocks need it."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class LatticeBlock(Block):
    """Each array has a row for each step. A walker that waits keeps its heading."""

    side: int
    sites: Sites
    headings: NDArray[np.uint8]
    moved: NDArray[np.bool_]
    turned: NDArray[np.bool_]

    def positions(self, rows: Rows) -> Floats:
        return np.stack(np.divmod(self.sites[rows], self.side), axis=-1, dtype=np.float64)

    def directions(self, rows: Rows) -> Floats:
        return _UNIT_VECTORS.take(self.headings[rows], axis=0)

    def _part(self, begin: int, end: int) -> Block:
        names = "sites", "headings", "moved", "turned"
        arrays = {name: getattr(self, name)[begin:end] for name in names}
        return replace(self, start=self.start + begin, **arrays)


@dataclass(frozen=True, kw_only=True)
class DiskBlock(Block):
    """`path[k]` is where step k begins, not wrapped into the box.

    `speed` is the mean speed of self-propulsion in these steps, or None where that is `l_p`.
    """

    path: Floats
    unit_vectors: Floats
    speed: float | None = None

    def positions(self, rows: Rows) -> Floats:
        return self.path[:-1][rows]

    def directions(self, rows: Rows) -> Floats:
        return self.unit_vectors[rows]

    def _part(self, begin: int, end: int) -> Block:
        path, unit_vectors = self.path[begin : end + 1], self.unit_vectors[begin:end]
        return replace(self, start=self.start + begin, path=path, unit_vectors=unit_vectors)


class Watcher(ABC):
    """Adds up what one observable needs from one run. It must not change what it is shown."""

    #: Whether to be shown the steps after the window too, until the last search has ended.
    stays_to_the_end = False

    @abstractmethod
    def see(self, block: Block) -> None:
        """Take in the next steps."""

    @abstractmethod
    def sums(self, passage: Passage) -> Sums:
        """The run's numbers or rows of numbers by name, each to be averaged over the chunks."""


class MeanOf(Watcher):
    """The watcher for a plain mean, which a formula finds in `data.main[name]`.

    `samples` gives any number of values for each block. With `curve`, the last axis of these is
    kept, and the mean is taken over the others.
    """

    def __init__(
        self, name: str, samples: Callable[[Block], ArrayLike], *, curve: bool = False
    ) -> None:
        self._name, self._samples, self._is_curve = name, samples, curve
        self._total: float | Floats = 0.0
        self._count = 0

    def see(self, block: Block) -> None:
        values = np.asarray(self._samples(block))
        if values.dtype.kind == "c":
            raise TypeError(f"MeanOf({self._name!r}) needs real samples: take abs or .real")
        if not self._is_curve:
            self._total += float(values.sum())
            self._count += values.size
        elif values.size:
            rows = values.reshape(-1, values.shape[-1])
            if self._count and rows.shape[1] != np.size(self._total):
                raise ValueError(f"MeanOf({self._name!r}) needs curves of one length")
            self._total += rows.sum(axis=0, dtype=np.float64)
            self._count += len(rows)

    def sums(self, passage: Passage) -> Sums:
        if not self._count:
            raise ValueError(f"MeanOf({self._name!r}) got no samples in a whole run")
        return {self._name: self._total / self._count}


class FromTimes(Watcher):
    """For searches that begin with the run: sums that follow from the targets' times alone."""

    def __init__(self, sums: Callable[[PassageTimes], Sums]) -> None:
        self._sums = sums

    def see(self, block: Block) -> None:
        """First passage is recorded anyway."""

    def sums(self, passage: Passage) -> Sums:
        assert isinstance(passage, PassageTimes)
        return self._sums(passage)
