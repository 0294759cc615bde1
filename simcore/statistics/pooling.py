"""Runs of one kind, averaged over a point's chunks."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from simcore.statistics.estimate import Unfinished
from simcore.statistics.jackknife import ALL, Averager
from simcore.statistics.packing import unpack_curves
from simcore.time_grid import NODES, PADDING, Floats

#: The sums of one run by name: numbers, and packed curves.
RunTally = Mapping[str, Any]
# As many as a point takes by default, so that an array's last error bars are as good as any.
_CHUNKS_FOR_AN_ENTRY = 16
# A point's chunks come in at most so many lengths.
_LENGTHS_OF_RUN = 3


class Pooled:
    """`pooled["steps"]` is the mean of that sum over the chunks, once for each jackknife variant.

    An array gives a row for each variant. Only sums that every chunk holds are offered.
    `weights` are for chunks of unequal length. `reads` counts the sums that were asked for.
    """

    def __init__(self, runs: Sequence[RunTally], weights: Floats | None = None) -> None:
        self._runs, self.chunks, self.reads = runs, len(runs), 0
        self._names = set(runs[0]).intersection(*runs)
        # Runs from before a model declared its sublattices, or ceased to, have no weight.
        if any("weight" in run for run in runs):
            own = np.array([run.get("weight", 1.0) for run in runs])
            weights = own if weights is None else weights * own
        # A correction for the control could push a small censored share below zero.
        control = None if any(run["censored"] for run in runs) else self._column("control")
        self._averager = Averager(control, weights)
        numbers = sorted(name for name in self._names if not isinstance(runs[0][name], str | dict))
        rows = np.array([[run[name] for name in numbers] for run in runs])
        self._means = dict(zip(numbers, self._averager.controlled(rows).T, strict=True))

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> Floats:
        if name not in self._means:
            if name not in self:
                held = ", ".join(sorted(self._names))
                raise LookupError(f"no watcher has added up {name!r}; the sums are {held}")
            self._means[name] = self._array(name)
        self.reads += 1
        # A formula may change it in place.
        means: Floats = self._means[name].copy()
        return means

    def _array(self, name: str) -> Floats:
        """Longer runs may give longer arrays. An entry is the mean of the chunks that reach it."""
        rows, lengths = unpack_curves([run[name] for run in self._runs], spare=0)
        if len(list(groupby(lengths))) > _LENGTHS_OF_RUN:
            # The chunks that reach an entry by chance are no fair sample.
            raise ValueError(
                f"the array {name!r} has another length from run to run: give a histogram "
                "fixed bins, or np.bincount a minlength"
            )
        length = sorted(lengths, reverse=True)[:_CHUNKS_FOR_AN_ENTRY][-1]
        reaches = (np.arange(length) < np.array(lengths)[:, None]).astype(np.float64)
        means = self._averager.controlled(rows[:, :length])
        return means if reaches.all() else means / self._averager.controlled(reaches)

    def constant(self, name: str) -> float:
        """A number that is the same in every chunk, such as the length of a tick."""
        return float(self._runs[0][name])

    def uncontrolled(self, name: str) -> Floats:
        """A mean from which the scatter that follows the model's control is not taken out."""
        return self._averager.plain(np.array([run[name] for run in self._runs])[:, None])[:, 0]

    def curve(self, name: str) -> Floats:
        """A curve on the time grid, with a row for each variant, padded for interpolation."""
        curves, lengths = unpack_curves([run[name] for run in self._runs], spare=PADDING)
        # A curve that ends above zero is unknown from there on, and then so is the mean curve.
        cut_off = [length for row, length in enumerate(lengths) if curves[row, length - 1]]
        length = min(cut_off) if cut_off else max(lengths)
        rows = np.ascontiguousarray(curves[:, : length + PADDING])
        rows[:, length:] = rows[:, length - 1, None]
        return self._averager.controlled(rows)

    @cached_property
    def survival(self) -> Floats:
        return self.curve("survival").clip(0, 1)

    @property
    def cap(self) -> float:
        """The time at which unfinished searches were cut off."""
        return self.constant("tick") * float(NODES[self.survival.shape[1] - PADDING - 1])

    def shortfall(self, power: int = 1) -> float:
        """What the area under S**power misses if the unfinished searches take as long again."""
        return float(self.survival[ALL, -1]) ** power * self.cap

    @property
    def relative_shortfall(self) -> float:
        return float(self.shortfall() / self["mean"][ALL]) if self.shortfall() else 0.0

    def search_time(self, factor: float = 1.0) -> Unfinished:
        """The mean first-passage time, times `factor`."""
        return Unfinished(self["mean"] * factor, rise=self.shortfall() * factor)

    def _column(self, name: str) -> Floats | None:
        return np.array([run[name] for run in self._runs]) if name in self else None
