"""One time step of the chemical field: secrete, age the puffs, and sense the gradient."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.disks.grid import SPLINE_VARIANCE, Grid, diffuse, lay_down, slope_at
from simcore.disks.neighbours import Pairs, nearest_image, separation
from simcore.kernels.compiler import inlined, vector_kernel
from simcore.time_grid import Floats


class Puffs(NamedTuple):
    """Quadrature nodes along a source's path, youngest first. The first `young` are summed.

    A puff lies `share` of the way from where the source was `steps_ago` to a step before that.
    The others are laid on the grid at every step, over `span` cells.
    """

    young: int
    steps_ago: NDArray[np.uint32]
    share: Floats
    amount: Floats
    variance: Floats
    span: NDArray[np.int64]
    sharpness: Floats
    steepness: Floats


class Field(NamedTuple):
    """`history[i, slot]` is a ring of source positions, stored twice so that it never wraps.

    `centres[axis, i]` holds the puffs of disk i. `clock` counts steps, and `scale` is the decay
    that the grid has not had yet.
    """

    box: float
    reach: float
    puffs: Puffs
    history: Floats
    centres: Floats
    grid: Grid
    interval: int
    passes: int
    decay: float
    clock: NDArray[np.int64]
    scale: Floats


@inlined
def _decayed(x: float) -> float:
    """e^−x within 2e-6, by arithmetic that vectorises."""
    t = min(x, 32.0) * (1 / 16)
    inverse = 1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * (1 / 120)))))
    return (1 / inverse) ** 16


@inlined
def _young_slope(
    centres: Floats, puffs: Puffs, source: int, count: int, x: float, y: float, box: float
) -> tuple[float, float]:
    slope_x = slope_y = 0.0
    for puff in range(count):
        dx = nearest_image(centres[0, source, puff] - x, box)
        dy = nearest_image(centres[1, source, puff] - y, box)
        pull = puffs.steepness[puff] * _decayed(puffs.sharpness[puff] * (dx * dx + dy * dy))
        slope_x += pull * dx
        slope_y += pull * dy
    return slope_x, slope_y


@inlined
def _released(field: Field) -> int:
    """How many of the puffs exist: at the start, the older ones do not."""
    count = len(field.puffs.steps_ago)
    while count and field.puffs.steps_ago[count - 1] + 2 > field.clock[0]:
        count -= 1
    return count


@vector_kernel
def secrete(field: Field, sources: Floats) -> None:
    """Advance the field by one step, to the time at which the sources are at `sources`."""
    puffs, history, centres, grid = field.puffs, field.history, field.centres, field.grid
    ring = history.shape[1] // 2
    newest = np.uint64(ring - 1 - field.clock[0] % ring)
    field.clock[0] += 1
    for i in range(len(sources)):
        for axis in range(2):
            history[i, newest, axis] = history[i, newest + np.uint64(ring), axis] = sources[i, axis]
        for puff in range(len(puffs.share)):
            later = newest + puffs.steps_ago[puff]
            for axis in range(2):
                move = history[i, later + np.uint64(1), axis] - history[i, later, axis]
                centres[axis, i, puff] = history[i, later, axis] + puffs.share[puff] * move
    if not grid.cells:
        return
    scale = field.scale[0] * field.decay
    if field.clock[0] % field.interval == 0:
        for _ in range(field.passes):
            diffuse(grid, scale)
            scale = 1.0
    field.scale[0] = scale
    per_length = grid.cells / field.box
    for puff in range(puffs.young, _released(field)):
        amount = puffs.amount[puff] * per_length**2 / scale
        variance = puffs.variance[puff] * per_length**2 - SPLINE_VARIANCE
        for i in range(len(sources)):
            x, y = centres[0, i, puff] * per_length, centres[1, i, puff] * per_length
            lay_down(grid, x, y, amount, variance, puffs.span[puff])


@vector_kernel
def sense(field: Field, sensors: Floats, pairs: Pairs, gradients: Floats) -> None:
    """Write ∇c at each disk's sensor. `pairs` holds all disks within the field's reach."""
    box, grid, puffs, centres = field.box, field.grid, field.puffs, field.centres
    young = min(puffs.young, _released(field))
    per_length = grid.cells / box
    for i in range(len(sensors)):
        x, y = sensors[i, 0], sensors[i, 1]
        total_x, total_y = _young_slope(centres, puffs, i, young, x, y, box)
        if grid.cells:
            slope_x, slope_y = slope_at(grid, x * per_length, y * per_length)
            total_x += slope_x * per_length * field.scale[0]
            total_y += slope_y * per_length * field.scale[0]
        for slot in range(pairs.first[i], pairs.first[i + 1 if young else i]):
            j = pairs.partners[slot]
            dx, dy = separation(sensors, i, j, box)
            if dx * dx + dy * dy < field.reach**2:
                slope_x, slope_y = _young_slope(centres, puffs, j, young, x, y, box)
                total_x += slope_x
                total_y += slope_y
                slope_x, slope_y = _young_slope(centres, puffs, i, young, x - dx, y - dy, box)
                gradients[j, 0] += slope_x
                gradients[j, 1] += slope_y
        gradients[i, 0], gradients[i, 1] = total_x, total_y
