"""The old part of the chemical field, on a periodic grid. Lengths are in grid spacings.

A quintic B-spline reads the grid and widens what it reads by its own variance, so puffs are laid
down narrower by as much. Decay is one factor for the whole grid.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined
from simcore.kernels.doubles import (
    LANE_NUMBERS,
    WIDTH,
    aligned_zeros,
    filled,
    floor,
    lane,
    total,
    whole_vectors,
    wrapped,
)
from simcore.kernels.vectors import at, load8, shuffler, store, where
from simcore.time_grid import Floats

# The diffusion stencil reaches so many cells to each side.
HALO = 3
# The spline is six boxes of width 1 convolved, each of variance 1/12.
SPLINE_CELLS, SPLINE_VARIANCE = 6, 0.5
# Keeps a decaying field away from denormal numbers, which are slow.
FLOOR = 1e-100


class FieldGrid(NamedTuple):
    """`values` holds one column of equal x after the other, `stride` apart and within a halo.

    Column k begins at `starts[k]`, where k may lie up to a puff's span beyond the edge.
    """

    cells: int
    stride: int
    values: Floats
    taps: tuple[float, ...]
    starts: NDArray[np.int64]


def empty_grid(cells: int, taps: Floats, longest_span: int) -> FieldGrid:
    stride = whole_vectors(cells + 2 * HALO)
    # Whole vectors are read, so there is a spare column at each end.
    values = aligned_zeros((1 + cells + 2 * HALO + 1) * stride)
    columns = np.arange(cells + max(longest_span, SPLINE_CELLS)) % max(cells, 1)
    return FieldGrid(cells, stride, values, tuple(taps.tolist()), (1 + columns) * stride + HALO)


def cell_values(grid: FieldGrid) -> Floats:
    return np.asarray(grid.values[grid.starts[: grid.cells, None] + np.arange(grid.cells)])


def _spline_polynomials() -> Floats:
    """Entry (p, k) multiplies uᵖ in the weight of cell k, for a point u past cell 2.

    That weight is Σ (−1)ʲ·C(6, j)·(u + 5 − k − j)⁵/5! over j = 0 … 5 − k.
    """
    table = np.zeros((SPLINE_CELLS, WIDTH))
    for k in range(SPLINE_CELLS):
        for j in range(SPLINE_CELLS - k):
            fifth_power = np.polynomial.polynomial.polypow([5 - k - j, 1], 5)
            table[:, k] += (-1) ** j * math.comb(6, j) * fifth_power
    return table / math.factorial(5)


_SPLINE = _spline_polynomials()
# Row p holds the binary digit p of each lane's number.
_BINARY_DIGITS = np.array([LANE_NUMBERS // 2**place % 2 for place in range(3)])
_EXP_SERIES = np.array([1 / math.factorial(n) for n in range(8)])
# A vector's worth of cells, shifted by 1, 2 or 3, out of two vectors that follow each other.
_ahead_1, _ahead_2, _ahead_3 = (shuffler(*range(n, WIDTH + n)) for n in (1, 2, 3))
_back_1, _back_2, _back_3 = (shuffler(*range(WIDTH - n, 2 * WIDTH - n)) for n in (1, 2, 3))


@inlined
def _cell_below(place: Any, cells: int) -> tuple[int, int, Any]:
    """The column and row at or below a place, wrapped into the grid, and the offset from them."""
    below = floor(place)
    cell = wrapped(below, float(cells))
    return int(lane(cell, 0)), int(lane(cell, 1)), place - below


@inlined
def _exp(x: Any) -> Any:
    """eˣ within 1e-13 for |x| < 2: the Taylor series of e^(x/16), squared four times."""
    small = x * (1 / 16)
    power = _EXP_SERIES[7] * small + _EXP_SERIES[6]
    for n in range(5, -1, -1):
        power = power * small + _EXP_SERIES[n]
    for _ in range(4):
        power = power * power
    return power


@inlined
def _powers(base: float) -> Any:
    """base⁰ … base⁷, from the binary digits of the exponents."""
    ones = where(load8(_BINARY_DIGITS, 0) > 0, base, 1.0)
    twos = where(load8(_BINARY_DIGITS, WIDTH) > 0, base**2, 1.0)
    fours = where(load8(_BINARY_DIGITS, 2 * WIDTH) > 0, base**4, 1.0)
    return ones * twos * fours


def bell_curves(variances: Floats, spans: NDArray[np.int64]) -> Floats:
    """For each puff, exp(−(k − m)²/2s²) on the cells k of its span, with m = span/2 − 1."""
    cells = np.arange(whole_vectors(int(spans.max())))
    squares = (cells - (spans[:, None] / 2 - 1)) ** 2
    return np.where(cells < spans[:, None], np.exp(-0.5 * squares / variances[:, None]), 0)


@inlined
def weigh_cells(centre: Any, variance: float, span: int, bell: Floats, weights: Floats) -> None:
    """Write a Gaussian's values on the `span` nearest columns, and on as many rows.

    Moving the `bell` by a share u of a cell multiplies it by (e^(u/s²))ᵏ and a constant.
    """
    corner = centre - (0.5 * span - 1)
    ratios = _exp((corner - floor(corner)) * (1 / variance))
    for axis in range(2):
        tilt = _powers(lane(ratios, axis))
        for k in range(0, span, WIDTH):
            store(weights[axis], k, tilt * load8(bell, k))
            tilt = tilt * lane(ratios, axis) ** WIDTH


@inlined
def lay_down(grid: FieldGrid, centre: Any, amount: float, span: int, weights: Floats) -> None:
    """Add the product of the columns' and rows' weights, scaled so that it sums to `amount`."""
    column, row, _ = _cell_below(centre - (0.5 * span - 1), grid.cells)
    across = along = filled(0.0)
    for k in range(0, span, WIDTH):
        across += load8(weights[0], k)
        along += load8(weights[1], k)
    height = amount / (total(across) * total(along))
    # The rows go a vector at a time, which is cut short at the edge of the grid.
    done = 0
    while done < span:
        rows = min(WIDTH, span - done, grid.cells - row)
        along = where(load8(LANE_NUMBERS, 0) < rows, height * load8(weights[1], done), 0.0)
        for k in range(span):
            cell = at(grid.starts, column + k) + row
            store(grid.values, cell, load8(grid.values, cell) + at(weights, k) * along)
        done += rows
        row = row + rows if row + rows < grid.cells else 0


@inlined
def _spline(u: float) -> tuple[Any, Any]:
    """The weights of the six cells around a point, and their derivatives, by Horner's rule."""
    weights, derivatives = load8(_SPLINE, 5 * WIDTH), filled(0.0)
    for power in range(4, -1, -1):
        derivatives = derivatives * u + weights
        weights = weights * u + load8(_SPLINE, power * WIDTH)
    return weights, derivatives


@inlined
def read_at(grid: FieldGrid, place: Any) -> tuple[Any, Any, Any]:
    """Vectors whose totals are Σ value(a, b)·spline(x − a)·spline(y − b), and its gradient."""
    column, row, offset = _cell_below(place - 2.0, grid.cells)
    across, across_slope = _spline(lane(offset, 0))
    along, along_slope = _spline(lane(offset, 1))
    before_the_edge = load8(LANE_NUMBERS, 0) < grid.cells - row
    level = rise = filled(0.0)
    for k in range(SPLINE_CELLS):
        cell = at(grid.starts, column + k) + row
        values = where(
            before_the_edge, load8(grid.values, cell), load8(grid.values, cell - grid.cells)
        )
        level += lane(across, k) * values
        rise += lane(across_slope, k) * values
    return level * along, rise * along, level * along_slope


@inlined
def _stencil(taps: tuple[float, ...], centre: Any, near: Any, middle: Any, far: Any) -> Any:
    """The last three are the sums of the two cells at the distances 1, 2 and 3."""
    return FLOOR + taps[0] * centre + taps[1] * near + taps[2] * middle + taps[3] * far


@inlined
def _along_x(values: Floats, k: int, stride: int, taps: tuple[float, ...]) -> Any:
    near = load8(values, k - stride) + load8(values, k + stride)
    middle = load8(values, k - 2 * stride) + load8(values, k + 2 * stride)
    far = load8(values, k - 3 * stride) + load8(values, k + 3 * stride)
    return _stencil(taps, load8(values, k), near, middle, far)


@inlined
def _along_y(before: Any, here: Any, after: Any, taps: tuple[float, ...]) -> Any:
    near = _back_1(before, here) + _ahead_1(here, after)
    middle = _back_2(before, here) + _ahead_2(here, after)
    far = _back_3(before, here) + _ahead_3(here, after)
    return _stencil(taps, here, near, middle, far)


@inlined
def diffuse(grid: FieldGrid, factor: float) -> None:
    """Convolve with the taps along both axes, and multiply by `factor`.

    Each new column overwrites the old one three places before it, which is no longer needed.
    So one array is enough, in which the columns move round.
    """
    cells, stride, values, taps, starts = grid
    period, shift = cells * stride, HALO * stride
    scaled_taps = factor * taps[0], factor * taps[1], factor * taps[2], factor * taps[3]
    # The halo repeats rows on both sides of each column, and the first columns after the last.
    for start in range(stride, stride + period, stride):
        for k in range(start, start + HALO):
            values[np.uint64(k)] = at(values, k + cells)
            values[np.uint64(k + HALO + cells)] = at(values, k + HALO)
    for k in range(stride, stride + 2 * shift, WIDTH):
        store(values, k + period, load8(values, k))
    before = here = _along_x(values, stride + shift, stride, taps)
    for k in range(stride, stride + period, WIDTH):
        after = _along_x(values, k + shift + WIDTH, stride, taps)
        store(values, k, _along_y(before, here, after, scaled_taps))
        before, here = here, after
    # The columns now lie three places earlier, and the first three at the end.
    for column in range(len(starts)):
        starts[column] += period - shift if starts[column] < stride + shift else -shift
