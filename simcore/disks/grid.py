"""The old part of the chemical field, on a periodic grid.

A quintic B-spline reads the grid and widens what it reads by half a squared spacing of variance,
so puffs are laid down narrower by as much. Decay is one factor for the whole grid.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, vector_kernel
from simcore.time_grid import Floats

HALO = 3
SPLINE_VARIANCE = 0.5
# Keeps a decaying field away from denormal numbers, which are slow.
FLOOR = 1e-100


class Grid(NamedTuple):
    """`values` is flat, row after row, with a halo. Lengths are in grid spacings.

    `wrapped[k]` is the padded index of cell k, for k up to a puff's width beyond the edge.
    """

    cells: int
    values: Floats
    spare: Floats
    taps: Floats
    wrapped: NDArray[np.uint32]
    weights: Floats


@inlined
def _first_cell(coordinate: float, cells: int) -> tuple[np.uint64, float]:
    """The cell at or below a coordinate, wrapped, and the distance from it."""
    below = np.floor(coordinate)
    return np.uint64(below - cells * np.floor((below + 0.5) / cells)), coordinate - below


@inlined
def lay_down(grid: Grid, x: float, y: float, amount: float, variance: float, span: int) -> None:
    """Add a Gaussian on `span` × `span` cells, scaled so that they sum to `amount`."""
    weights, wrapped, values = grid.weights, grid.wrapped, grid.values
    column, offset_x = _first_cell(x - 0.5 * span + 1, grid.cells)
    row, offset_y = _first_cell(y - 0.5 * span + 1, grid.cells)
    curvature = np.exp(-1 / variance)
    for axis in range(2):
        # Successive values of a Gaussian have ratios in geometric progression.
        ratio = np.exp(((offset_y if axis else offset_x) + 0.5 * span - 1.5) / variance)
        weight, total = 1.0, 0.0
        for k in range(np.uint64(span)):
            weights[axis, k] = weight
            total += weight
            weight *= ratio
            ratio *= curvature
        amount /= total
    for a in range(np.uint64(span)):
        start = np.uint64(wrapped[column + a]) * np.uint64(grid.cells + 2 * HALO)
        strength = amount * weights[0, a]
        for b in range(np.uint64(span)):
            values[start + wrapped[row + b]] += strength * weights[1, b]


@inlined
def _spline(u: float) -> tuple[float, ...]:
    """120 times the weights of the six cells around a point `u` past the third."""
    a, b, c = u**5, (1 + u) ** 5, (2 + u) ** 5
    d, e, f = (1 - u) ** 5, (2 - u) ** 5, (3 - u) ** 5
    return d, e - 6 * d, f - 6 * e + 15 * d, c - 6 * b + 15 * a, b - 6 * a, a


@inlined
def _spline_slope(u: float) -> tuple[float, ...]:
    """24 times the derivatives of those weights."""
    a, b, c = u**4, (1 + u) ** 4, (2 + u) ** 4
    d, e, f = (1 - u) ** 4, (2 - u) ** 4, (3 - u) ** 4
    return -d, 6 * d - e, 6 * e - f - 15 * d, c - 6 * b + 15 * a, b - 6 * a, a


@inlined
def slope_at(grid: Grid, x: float, y: float) -> tuple[float, float]:
    wrapped, values = grid.wrapped, grid.values
    column, offset_x = _first_cell(x - 2, grid.cells)
    row, offset_y = _first_cell(y - 2, grid.cells)
    across, across_slope = _spline(offset_x), _spline_slope(offset_x)
    along, along_slope = _spline(offset_y), _spline_slope(offset_y)
    slope_x = slope_y = 0.0
    for a in range(6):
        start = np.uint64(wrapped[column + np.uint64(a)]) * np.uint64(grid.cells + 2 * HALO)
        level = rise = 0.0
        for b in range(6):
            value = values[start + wrapped[row + np.uint64(b)]]
            level += along[b] * value
            rise += along_slope[b] * value
        slope_x += across_slope[a] * level
        slope_y += across[a] * rise
    return slope_x / (120 * 24), slope_y / (120 * 24)


@inlined
def _smooth(source: Floats, target: Floats, stride: int, taps: Floats, factor: float) -> None:
    """Apply the seven-point stencil along one axis. Unsigned indices let the loop vectorise."""
    one, two, three = np.uint64(stride), np.uint64(2 * stride), np.uint64(3 * stride)
    centre, near, middle, far = (
        factor * taps[0],
        factor * taps[1],
        factor * taps[2],
        factor * taps[3],
    )
    for k in range(three, np.uint64(len(source) - 3 * stride)):
        target[k] = (
            FLOOR
            + centre * source[k]
            + near * (source[k - one] + source[k + one])
            + middle * (source[k - two] + source[k + two])
            + far * (source[k - three] + source[k + three])
        )


@vector_kernel
def diffuse(grid: Grid, factor: float) -> None:
    """One pass of the stencil along both axes, which also multiplies the field by `factor`."""
    values, spare, cells = grid.values, grid.spare, np.uint64(grid.cells)
    width, halo = np.uint64(grid.cells + 2 * HALO), np.uint64(HALO)
    for k in range(halo * width):
        values[k] = values[k + cells * width]
        values[k + (cells + halo) * width] = values[k + halo * width]
    _smooth(values, spare, grid.cells + 2 * HALO, grid.taps, factor)
    for column in range(halo, cells + halo):
        for k in range(column * width, column * width + halo):
            spare[k] = spare[k + cells]
            spare[k + cells + halo] = spare[k + halo]
    _smooth(spare, values, 1, grid.taps, 1.0)
