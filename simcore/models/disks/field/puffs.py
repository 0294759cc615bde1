"""One time step of the chemical field, as a sum over puffs secreted along each source's path:

    c(r) = Σ amount·exp(−|r − centre|²/2s²)/(2πs²),   s² = σ² + 2·D_c·age,   amount ∝ e^(−α_c·age)

Young puffs are summed directly, and old ones are held by a grid; see `field_plan`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, linked
from simcore.kernels.doubles import (
    LANE_NUMBERS,
    WIDTH,
    as_point,
    filled,
    lane,
    load_xy,
    narrowed,
    point,
    set_point,
    total,
    widened,
)
from simcore.kernels.vectors import at, load8, smaller, store, where
from simcore.models.disks.field.grid import (
    SPLINE_VARIANCE,
    FieldGrid,
    diffuse,
    lay_down,
    read_at,
    weigh_cells,
)
from simcore.models.disks.neighbours import Pairs, nearest_image
from simcore.time_grid import Floats

Singles = NDArray[np.float32]


class Puffs(NamedTuple):
    """The puffs behind any source, youngest first. They are the nodes of a quadrature over age.

    A puff lies `share` of the way from where the source was `steps_ago` to a step before that.
    The first `young` are summed directly, with `sharpness` = 1/2s², `height` = amount/2πs² and
    `steepness` = height/s², all padded to whole vectors. The others are laid on the grid at every
    step, `span` cells wide and shaped like their `bell`.
    """

    young: int
    steps_ago: NDArray[np.int64]
    share: Floats
    amount: Floats
    variance: Floats
    span: NDArray[np.int64]
    bell: Floats
    sharpness: Singles
    height: Singles
    steepness: Singles


class PuffField(NamedTuple):
    """`history[i]` is a ring of source i's positions, stored twice so that reading never wraps.

    `centres[i]` are those of its puffs, and `clock` counts steps. The grid diffuses in `passes`
    once in `interval` steps. Until then, `scale` collects the `decay` of each step.
    Puffs are summed directly `young_for` so long. `weights`, `trails` and `slopes` are working
    space. `trails[i]` leads from the youngest puff to each one, in vectors of x and of y by turns.
    """

    box: float
    reach: float
    young_for: float
    puffs: Puffs
    history: Floats
    centres: Floats
    weights: Floats
    trails: Singles
    slopes: Singles
    grid: FieldGrid
    interval: int
    passes: int
    decay: float
    clock: NDArray[np.int64]
    scale: Floats


@inlined
def _existing(steps_ago: NDArray[np.int64], clock: int) -> int:
    """How many of the puffs exist: at the start, the older ones do not."""
    count = len(steps_ago)
    while count and steps_ago[count - 1] + 2 > clock:
        count -= 1
    return count


@inlined
def _follow_sources(field: PuffField, sources: Floats) -> None:
    """Add the sources to their history, and place the puffs along it."""
    ring = field.history.shape[1] // 2
    newest = ring - 1 - field.clock[0] % ring
    for i in range(len(sources)):
        history, centres = field.history[i], field.centres[i]
        set_point(history, newest, point(sources, i))
        set_point(history, newest + ring, point(sources, i))
        for puff in range(len(field.puffs.share)):
            slot = newest + at(field.puffs.steps_ago, puff)
            later, earlier = point(history, slot), point(history, slot + 1)
            set_point(centres, puff, later + at(field.puffs.share, puff) * (earlier - later))


@linked
def secrete(field: PuffField, sources: Floats) -> None:
    """Advance the field by one step, to the time at which the sources are at `sources`."""
    puffs, grid = field.puffs, field.grid
    _follow_sources(field, sources)
    field.clock[0] += 1
    if not grid.cells:
        return
    field.scale[0] *= field.decay
    if field.clock[0] % field.interval == 0:
        for _ in range(field.passes):
            diffuse(grid, field.scale[0])
            field.scale[0] = 1.0
    per_length = grid.cells / field.box
    for puff in range(puffs.young, _existing(puffs.steps_ago, field.clock[0])):
        amount = puffs.amount[puff] * per_length**2 / field.scale[0]
        variance = puffs.variance[puff] * per_length**2 - SPLINE_VARIANCE
        span, bell = puffs.span[puff], puffs.bell[puff]
        # Two loops, because the processor overlaps the disks of a short loop better.
        for i in range(len(sources)):
            weigh_cells(
                per_length * point(field.centres[i], puff), variance, span, bell, field.weights[i]
            )
        for i in range(len(sources)):
            lay_down(
                grid, per_length * point(field.centres[i], puff), amount, span, field.weights[i]
            )


@inlined
def _exp_of_minus(x: Any) -> Any:
    """e^−x within 2e-6: one over the Taylor series of e^(x/16), squared four times."""
    t = smaller(x, 32.0) * (1 / 16)
    square = t * t
    power = 1.0 / (1.0 + t + square * (1 / 2 + t * (1 / 6) + square * (1 / 24 + t * (1 / 120))))
    for _ in range(4):
        power = power * power
    return power


@linked
def _trace_trails(field: PuffField, young: int) -> None:
    """Fill in `trails`, whose short distances need no more than single precision."""
    for i in range(len(field.centres)):
        centres, trail = field.centres[i], field.trails[i]
        youngest = point(centres, 0)
        for puff in range(0, young, WIDTH):
            x, y = load_xy(centres, puff)
            store(trail, 2 * puff, narrowed(x - lane(youngest, 0)))
            store(trail, 2 * puff + WIDTH, narrowed(y - lane(youngest, 1)))


@linked
def _add_young_puffs(
    field: PuffField, source: int, young: int, sensor: Any, slopes: Singles
) -> Any:
    """Add the puffs' gradients, and return a vector whose total is their concentration.

    A puff's gradient is steepness·exp(−sharpness·|d|²)·d, with d = centre − sensor.
    """
    puffs, trail = field.puffs, field.trails[source]
    youngest = nearest_image(point(field.centres[source], 0) - sensor, field.box)
    level, x, y = narrowed(filled(0.0)), load8(slopes, 0), load8(slopes, WIDTH)
    for puff in range(0, young, WIDTH):
        dx = nearest_image(load8(trail, 2 * puff) + lane(youngest, 0), field.box)
        dy = nearest_image(load8(trail, 2 * puff + WIDTH) + lane(youngest, 1), field.box)
        exists = narrowed(load8(LANE_NUMBERS, 0)) < young - puff
        bell = where(exists, _exp_of_minus(load8(puffs.sharpness, puff) * (dx * dx + dy * dy)), 0.0)
        level += load8(puffs.height, puff) * bell
        slope = load8(puffs.steepness, puff) * bell
        x += slope * dx
        y += slope * dy
    store(slopes, 0, x)
    store(slopes, WIDTH, y)
    return widened(level)


@linked
def sense(
    field: PuffField, sensors: Floats, pairs: Pairs, gradients: Floats, levels: Floats | None
) -> None:
    """Write ∇c at each disk's sensor. `pairs` holds all disks within the field's reach.

    If `levels` is given, each of its rows gets a vector whose total is c there.
    """
    young = min(field.puffs.young, _existing(field.puffs.steps_ago, field.clock[0]))
    per_length, slopes = field.grid.cells / field.box, field.slopes
    _trace_trails(field, young)
    for i in range(len(sensors)):
        level = x = y = filled(0.0)
        if field.grid.cells:
            level, x, y = read_at(field.grid, per_length * point(sensors, i))
        set_point(gradients, i, per_length * field.scale[0] * as_point(total(x), total(y)))
        store(slopes[i], 0, narrowed(filled(0.0)))
        store(slopes[i], WIDTH, narrowed(filled(0.0)))
        if levels is not None:
            store(levels[i], 0, field.scale[0] * level)
    # Until the end, each component of the young puffs' gradient is spread over a vector's lanes.
    for i in range(len(sensors)):
        level = _add_young_puffs(field, i, young, point(sensors, i), slopes[i])
        if levels is not None:
            store(levels[i], 0, load8(levels[i], 0) + level)
    # Each disk of a pair senses the other's puffs.
    for k in range(2 * len(pairs)):
        i, other = at(pairs, k), at(pairs, k ^ 1)
        level = _add_young_puffs(field, other, young, point(sensors, i), slopes[i])
        if levels is not None:
            store(levels[i], 0, load8(levels[i], 0) + level)
    for i in range(len(sensors)):
        x, y = widened(load8(slopes[i], 0)), widened(load8(slopes[i], WIDTH))
        set_point(gradients, i, point(gradients, i) + as_point(total(x), total(y)))
