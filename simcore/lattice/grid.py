"""The field on every site, diffused by a separable stencil once per stride.

The stored values are the field carried to the middle of the stride. At `offset` steps from there,
the field is exp(offset·(D∇² − α)) of them, and a deposit enters through the inverse of that. Both
are small patches, and single sites when the stride is 1 or D = 0.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, lean_kernel
from simcore.lattice.base import Sites
from simcore.lattice.plan import LANES, PATCH_RADIUS, Chemistry, Grid
from simcore.lattice.propagator import Floats, ring_taps, table, totals
from simcore.lattice.simd import at, load, store, zeros
from simcore.lattice.stencil import Stencil, make_stencil, sweep
from simcore.lattice.walkers import Walkers, jump, wrap

_CENTRE = PATCH_RADIUS + 1


class _Patches(NamedTuple):
    radius: int
    #: Row `middle + offset` holds the taps for that offset, centred on lane _CENTRE, and
    #: `scales` its decay. A spare vector on either side lets rows be read shifted by a lane.
    taps: Floats
    scales: NDArray[np.float64]
    middle: int


@inlined
def _add_patch(field: Stencil, patches: _Patches, row: int, x: int, y: int) -> None:
    first = (row + 1) * LANES
    along = load(patches.taps, first) * patches.scales[row]
    for dx in range(-patches.radius, patches.radius + 1):
        start = at(field.rows, field.margin + x + dx) + y - _CENTRE
        added = along * at(patches.taps, first + _CENTRE + dx)
        store(field.values, start, load(field.values, start) + added)


@inlined
def _deposit(field: Stencil, patches: _Patches, row: int, walkers: Walkers) -> None:
    side = walkers.side
    for walker in range(len(walkers.x)):
        x, y = walkers.x[walker], walkers.y[walker]
        if patches.radius == 0:
            field.values[at(field.rows, field.margin + x) + y] += patches.scales[row]
            continue
        # Near an edge the patch also goes to its periodic images in the margins.
        image = y - side * (y >= side - 2 * _CENTRE)
        while image < side + 2 * _CENTRE:
            _add_patch(field, patches, row, x, image)
            image += side


@inlined
def _sense_sites(field: Stencil, scale: float, walkers: Walkers) -> None:
    values, rows, levels = field.values, field.rows, walkers.levels
    for walker in range(len(walkers.x)):
        x, y = field.margin + walkers.x[walker], walkers.y[walker]
        levels[4 * walker] = scale * at(values, at(rows, x + 1) + y)
        levels[4 * walker + 1] = scale * at(values, at(rows, x) + wrap(y + 1, walkers.side))
        levels[4 * walker + 2] = scale * at(values, at(rows, x - 1) + y)
        levels[4 * walker + 3] = scale * at(values, at(rows, x) + wrap(y - 1, walkers.side))


@inlined
def _sense_patches(field: Stencil, patches: _Patches, row: int, walkers: Walkers) -> None:
    taps, first, scale = patches.taps, (row + 1) * LANES, patches.scales[row]
    along = load(taps, first) * scale
    above, below = load(taps, first - 1) * scale, load(taps, first + 1) * scale
    for walker in range(len(walkers.x)):
        x, y = field.margin + walkers.x[walker], walkers.y[walker] - _CENTRE
        right = centre = left = zeros(taps)
        for dx in range(-patches.radius - 1, patches.radius + 2):
            values = load(field.values, at(field.rows, x + dx) + y)
            right = right + values * at(taps, first + _CENTRE + dx - 1)
            centre = centre + values * at(taps, first + _CENTRE + dx)
            left = left + values * at(taps, first + _CENTRE + dx + 1)
        levels = totals(right * along, centre * above, left * along, centre * below)
        store(walkers.levels, 4 * walker, levels)


@lean_kernel
def _advance(
    field: Stencil, patches: _Patches, stride: int, offset: int, walkers: Walkers, sites: Sites
) -> int:
    for step in range(len(sites)):
        _deposit(field, patches, patches.middle - offset, walkers)
        offset += 1
        if offset == stride - patches.middle:
            sweep(field, patches.radius > 0)
            offset = -patches.middle
        if patches.radius == 0:
            _sense_sites(field, patches.scales[patches.middle + offset], walkers)
        else:
            _sense_patches(field, patches, patches.middle + offset, walkers)
        jump(walkers, sites, step)
    return offset


class GridWalk:
    def __init__(self, walkers: Walkers, chemistry: Chemistry, plan: Grid) -> None:
        self.walkers, self._chemistry, self._stride = walkers, chemistry, plan.stride
        middle = plan.stride // 2
        offsets = np.arange(-middle, middle + 1)
        taps = np.zeros((len(offsets) + 2, LANES))
        if plan.radius:
            distances = np.abs(np.arange(-PATCH_RADIUS, PATCH_RADIUS + 1))
            patch = ring_taps(chemistry.diffusion * offsets, 2 * LANES)[:, distances]
            taps[1:-1, 1 : 2 * _CENTRE] = patch
        scales = np.exp(-chemistry.decay * offsets)
        self._patches = _Patches(plan.radius, table(taps, single=plan.single), scales, middle)
        self._offset = -middle
        deposited = chemistry.walkers * np.sum(1 / scales[: plan.stride])
        self._field = make_stencil(chemistry, plan, mean_added=deposited / chemistry.side**2)

    def advance(self, sites: Sites) -> None:
        self._offset = _advance(
            self._field, self._patches, self._stride, self._offset, self.walkers, sites
        )

    def relief(self) -> NDArray[np.float64]:
        """The field, up to a constant."""
        side, field = self._chemistry.side, self._field
        rows = field.rows[field.margin : field.margin + side]
        stored = field.values[np.add.outer(rows, np.arange(side))]
        taps = ring_taps(self._chemistry.diffusion * self._offset, side)
        carry = taps[np.subtract.outer(np.arange(side), np.arange(side))]
        return np.asarray(carry @ stored @ carry * math.exp(-self._chemistry.decay * self._offset))
