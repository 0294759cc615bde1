"""Means over independent chunks, in all the variants that error bars need.

A quantity is an array with one entry per variant: all chunks, the even ones, the odd ones, and
then all but one chunk in turn. Any formula applied to such arrays carries its error along.
"""

import math

import numpy as np

from simcore.time_grid import Floats

ALL, EVEN, ODD = 0, 1, 2
_LEFT_OUT = slice(3, None)
# Beyond this, blocks of chunks are left out, which keeps the work linear.
MAX_BLOCKS = 256
# With fewer chunks, a fitted slope adds more noise than its error bar shows.
MIN_CHUNKS_FOR_CONTROL = 12


def variants(rows: Floats, control: Floats | None = None, weights: Floats | None = None) -> Floats:
    """Average one row per chunk into one row per variant.

    `control` holds a number per chunk whose true mean is zero. The part of each column that
    follows it linearly is taken out, and the slope is fitted anew in each left-out variant.
    With `weights`, every mean is weighted, and that of `control` is zero under these weights.
    """

    def average(values: Floats) -> Floats:
        if weights is None:
            return _means(values)
        return _means(values * weights[:, None]) / _means(weights[:, None])

    means = average(rows)
    if control is None or len(rows) < MIN_CHUNKS_FOR_CONTROL:
        return means
    column = control[:, None]
    offset, mean_square = average(column), average(column**2)
    variance = mean_square - offset**2
    varies = variance > 1e-9 * mean_square[ALL]
    slope = (average(rows * column) - means * offset) * varies / np.where(varies, variance, 1)
    slope[EVEN] = slope[ODD] = slope[ALL]
    adjusted: Floats = means - slope * offset
    return adjusted


def _means(rows: Floats) -> Floats:
    count = len(rows)
    if count == 1:
        return rows
    total, even = rows.sum(axis=0), rows[::2].sum(axis=0)
    blocks, sizes = rows, np.ones((count, 1))
    if count > MAX_BLOCKS:
        edges = np.arange(MAX_BLOCKS) * count // MAX_BLOCKS
        blocks, sizes = np.add.reduceat(rows, edges), np.add.reduceat(sizes, edges)
    halves = [even / ((count + 1) // 2), (total - even) / (count // 2)]
    return np.concatenate([[total / count, *halves], (total - blocks) / (count - sizes)])


def standard_error(quantity: Floats) -> float:
    """The jackknife error; NaN for a single chunk, or if a variant is undefined.

    >>> round(standard_error(variants(np.array([[1.0], [2.0], [6.0]]))[:, 0]) ** 2, 6)
    2.333333
    """
    left_out = quantity[_LEFT_OUT].tolist()
    count = len(left_out)
    if count == 0:
        return math.nan
    centre = sum(left_out) / count
    return math.dist(left_out, [centre] * count) * math.sqrt((count - 1) / count)


def curve_errors(curves: Floats) -> Floats | None:
    """`standard_error` of each column at once."""
    left_out = curves[_LEFT_OUT]
    return np.sqrt(left_out.var(axis=0) * (len(left_out) - 1)) if len(left_out) else None
