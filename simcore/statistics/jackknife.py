"""Means over independent chunks, in all the variants that error bars need.

A quantity is an array with one entry per variant: all chunks, the even ones, the odd ones, and
then all but one chunk in turn. Any formula applied to such arrays carries its error along.
"""

import math
from functools import lru_cache

import numpy as np

from simcore.time_grid import Floats

ALL, EVEN, ODD = 0, 1, 2
_LEFT_OUT = slice(3, None)
# Beyond this, blocks of chunks are left out, which keeps the work linear.
MAX_BLOCKS = 256
# With fewer chunks, two standard errors cover the truth less than 91% of the time.
FEW_CHUNKS = 8
# With fewer chunks, a fitted slope adds more noise than its error bar shows.
MIN_CHUNKS_FOR_CONTROL = 12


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
