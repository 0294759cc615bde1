"""Averages over a point's independent chunks, with jackknife errors.

A quantity is an array with one entry per jackknife variant: the mean of all chunks, of the even
ones, of the odd ones, and then of all but one chunk in turn. Any formula applied to such arrays
carries its error along.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

import numpy as np

from simcore.statistics.estimate import Unfinished
from simcore.time_grid import NODES, PADDING, Floats

ALL, EVEN, ODD = 0, 1, 2
_LEFT_OUT = slice(3, None)
# Beyond this, blocks of chunks are left out, which keeps the work linear.
MAX_BLOCKS = 256
# With fewer chunks, two standard errors cover the truth less than 91% of the time.
FEW_CHUNKS = 8
# With fewer chunks, a fitted slope adds more noise than its error bar shows.
MIN_CHUNKS_FOR_CONTROL = 12
#: The sums of one run by name: numbers, and arrays.
RunTally = Mapping[str, Any]
# The chunks that must reach an entry of an array: as many as a point takes by default, so that the
# last entries' error bars are as good as any.
_CHUNKS_FOR_AN_ENTRY = 16
# A point's chunks come in at most so many lengths.
_LENGTHS_OF_RUN = 3
_LARGE_DRIFT = 0.1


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
        self._is_censored = any(run["censored"] for run in runs)
        # A correction for the control could push a small censored share below zero.
        control = None if self._is_censored else self._column("control")
        self._averager = Averager(control, weights)
        numbers = sorted(name for name in self._names if type(runs[0][name]) is not np.ndarray)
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
        rows, lengths = _as_rows([run[name] for run in self._runs], spare=0)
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
        curves, lengths = _as_rows([run[name] for run in self._runs], spare=PADDING)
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
        """The area missing under S**power if the unfinished searches last twice the `cap`."""
        return float(self.survival[ALL, -1]) ** power * self.cap if self._is_censored else 0.0

    @property
    def relative_shortfall(self) -> float:
        return float(self.shortfall() / self["mean"][ALL]) if self.shortfall() else 0.0

    def search_time(self, factor: float = 1.0) -> Unfinished:
        """The mean first-passage time, times `factor`."""
        return Unfinished(self["mean"] * factor, rise=self.shortfall() * factor)

    def _column(self, name: str) -> Floats | None:
        return np.array([run[name] for run in self._runs]) if name in self else None


def _as_rows(curves: Sequence[Floats], *, spare: int) -> tuple[Floats, list[int]]:
    """Curves as rows, and their lengths. Zeros fill each row up to `spare` beyond the longest."""
    lengths = list(map(len, curves))
    rows = np.zeros((len(curves), max(lengths) + spare))
    for row, curve in zip(rows, curves, strict=True):
        row[: len(curve)] = curve
    return rows, lengths


class Averager:
    """Averages one row per chunk into one row per variant.

    `control` holds a number per chunk whose true mean is zero. The part of each column that
    follows it linearly is taken out, and the slope is fitted anew in each left-out variant.
    With `weights`, every mean is weighted, and that of `control` is zero under these weights.
    """

    def __init__(self, control: Floats | None = None, weights: Floats | None = None) -> None:
        self._weights = None if weights is None else weights[:, None]
        self._mean_weight = None if self._weights is None else _means(self._weights)
        self._control = None
        if control is not None and len(control) >= MIN_CHUNKS_FOR_CONTROL:
            self._control = control[:, None]
            self._offset, mean_square = self.plain(self._control), self.plain(self._control**2)
            variance = mean_square - self._offset**2
            # A control that does not vary fits no slope.
            self._variance = np.where(variance > 1e-9 * mean_square[ALL], variance, np.inf)

    def plain(self, rows: Floats) -> Floats:
        """The means without regard to the control."""
        if self._weights is None or self._mean_weight is None:
            return _means(rows)
        return _means(rows * self._weights) / self._mean_weight

    def controlled(self, rows: Floats) -> Floats:
        means = self.plain(rows)
        if self._control is None:
            return means
        slope = (self.plain(rows * self._control) - means * self._offset) / self._variance
        slope[EVEN] = slope[ODD] = slope[ALL]
        adjusted: Floats = means - slope * self._offset
        return adjusted


def _means(rows: Floats) -> Floats:
    count = len(rows)
    if count == 1:
        return rows
    edges, counts = _layout(count)
    sums = np.empty((len(counts), rows.shape[1]))
    sums[ALL], sums[EVEN] = np.add.reduce(rows), np.add.reduce(rows[::2])
    sums[ODD] = sums[ALL] - sums[EVEN]
    sums[_LEFT_OUT] = sums[ALL] - (np.add.reduceat(rows, edges) if count > MAX_BLOCKS else rows)
    return sums / counts


@lru_cache(maxsize=256)
def _layout(count: int) -> tuple[list[int], Floats]:
    """Where each left-out block begins, and a column with the number of chunks in each variant."""
    blocks = min(count, MAX_BLOCKS)
    edges = [block * count // blocks for block in range(blocks)]
    counts = [count, (count + 1) // 2, count // 2, *(count - np.diff([*edges, count]))]
    return edges, np.array(counts, dtype=np.float64)[:, None]


def standard_error(quantity: Floats) -> float:
    """The jackknife error; NaN for a single chunk, or if a variant is undefined.

    >>> round(standard_error(Averager().plain(np.array([[1.0], [2.0], [6.0]]))[:, 0]) ** 2, 6)
    2.333333
    """
    left_out = quantity[_LEFT_OUT].tolist()
    count = len(left_out)
    if count == 0:
        return math.nan
    centre = sum(left_out) / count
    return math.dist(left_out, [centre] * count) * math.sqrt((count - 1) / count)


def widened(quantity: Floats, extra: float) -> Floats:
    """The same value with an error that is larger by `extra`, which formulas then carry along.

    >>> standard_error(widened(np.array([2.0, 1.0, 3.0, 3.0, 1.0]), 0.5))
    1.5
    """
    error = standard_error(quantity)
    if not (extra and error > 0):
        return quantity
    variants = quantity.copy()
    variants[_LEFT_OUT] += (quantity[_LEFT_OUT] - quantity[ALL]) * extra / error
    return variants


def curve_errors(curves: Floats) -> Floats | None:
    """`standard_error` of each column at once."""
    left_out = curves[_LEFT_OUT]
    if not len(left_out):
        return None
    # Scaling by a power of two changes no digit, and keeps the squares within range.
    _, exponent = np.frexp(abs(left_out).max(axis=0))
    variance = np.ldexp(left_out, -exponent).var(axis=0) * (len(left_out) - 1)
    errors: Floats = np.ldexp(np.sqrt(variance), exponent)
    return errors


def clear_drift(run: Pooled) -> float | None:
    """The MFPT's relative change within the window, if significant and larger than its error."""
    if run.chunks < FEW_CHUNKS:
        return None
    # A control moves both halves alike, so fitting it here would only add false alarms.
    drift, mfpt = run.uncontrolled("drift"), run["mean"]
    size = abs(drift[ALL])
    # These margins follow Student's t for one false alarm in a thousand. A large drift, as when
    # bands form, is itself erratic and too grave to miss, so there it is one in a hundred.
    margin = 2.5 + 8 / run.chunks if size > _LARGE_DRIFT * mfpt[ALL] else 3.5 + 16 / run.chunks
    rounding = 1e-9 * mfpt[ALL]
    is_clear = size > max(margin * standard_error(drift), standard_error(mfpt) + rounding)
    return float(drift[ALL] / mfpt[ALL]) if is_clear else None
