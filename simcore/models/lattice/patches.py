"""The field on every site, for slow diffusion: the grid is diffused only once per stride.

The stored values are the field carried to the middle of the stride. At j steps from there, the
field is exp(j·(D∇² − α)) of them, and a deposit enters through the inverse of that. Both are
small patches. The grid is stored row by row, so that a row of a patch is one vector.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.interface.watching import Sites
from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, lean_kernel, linked
from simcore.kernels.vectors import at, load, store, zeros
from simcore.models.lattice.accuracy import Chemistry
from simcore.models.lattice.jump import jump
from simcore.models.lattice.plan import BAND, PATCH_RADIUS, GridPlan, vectors_for
from simcore.models.lattice.propagator import Table, ring_taps, table, totals
from simcore.models.lattice.stencil import (
    Stencil,
    carried,
    convolve,
    convolve_band,
    make_stencil,
    stride_offsets,
)
from simcore.models.lattice.walkers import Walkers

# The lane of a patch that holds the walker's own column.
_CENTRE = PATCH_RADIUS + 1
# Beside each row: a vector of periodic images, and room for the images of patches to overhang it.
_SPARE_COLUMNS = 2 * LANES


class _Rows(NamedTuple):
    #: Site (x, y) is values[starts[LANES + x] + y]. So x wraps through the table, and y through
    #: the images beside each row.
    values: Table
    scratch: Table
    starts: NDArray[np.int64]
    side: int
    pitch: int


class _Patches(NamedTuple):
    radius: int
    #: Vector j + 1 holds the taps for phase j of the stride, centred on lane _CENTRE. A spare
    #: vector on either side lets them be read shifted by a lane.
    taps: Table


@linked
def _deposit(grid: _Rows, patches: _Patches, phase: int, scale: float, walkers: Walkers) -> None:
    """c(x + i, y + j) += scale·g_i·g_j around each walker."""
    taps, first, side = patches.taps, (phase + 1) * LANES, grid.side
    along = load(taps, first) * scale
    for walker in range(len(walkers.x)):
        x, y = LANES + at(walkers.x, walker), at(walkers.y, walker)
        # Near an edge the patch also goes to its periodic images.
        image = y - side * (y >= side - 2 * _CENTRE)
        while image < side + 2 * _CENTRE:
            for i in range(-patches.radius, patches.radius + 1):
                start = at(grid.starts, x + i) + image - _CENTRE
                added = along * at(taps, first + _CENTRE + i)
                store(grid.values, start, load(grid.values, start) + added)
            image += side


@inlined
def _sense(grid: _Rows, patches: _Patches, phase: int, scale: float, walkers: Walkers) -> None:
    """A neighbour (x, y) has the concentration scale·Σ g_i·g_j·c(x + i, y + j).

    The sum over i comes first, for the walker's row and the two beside it, with j along the lanes.
    """
    taps, first = patches.taps, (phase + 1) * LANES
    along = load(taps, first) * scale
    above, below = load(taps, first - 1) * scale, load(taps, first + 1) * scale
    for walker in range(len(walkers.x)):
        x, y = LANES + at(walkers.x, walker), at(walkers.y, walker) - _CENTRE
        right = centre = left = zeros(taps)
        for i in range(-patches.radius - 1, patches.radius + 2):
            values = load(grid.values, at(grid.starts, x + i) + y)
            right = right + values * at(taps, first + _CENTRE + i - 1)
            centre = centre + values * at(taps, first + _CENTRE + i)
            left = left + values * at(taps, first + _CENTRE + i + 1)
        sensed = totals(right * along, centre * above, left * along, centre * below)
        store(walkers.sensed, 4 * walker, sensed)


@inlined
def _copy_images(grid: _Rows, values: Table) -> None:
    for x in range(grid.side):
        row = at(grid.starts, LANES + x)
        store(values, row + grid.side, load(values, row))
        store(values, row - LANES, load(values, row + grid.side - LANES))


@linked
def _diffuse(grid: _Rows, stencil: Stencil) -> None:
    """Copies the rows that wrap around, and convolves across the rows and then along them."""
    values, scratch, taps = grid.values, grid.scratch, stencil.taps
    side, pitch, origin = grid.side, grid.pitch, at(grid.starts, LANES)
    for y in range(origin, origin + side, LANES):
        for x in range(len(taps) - 1):
            store(values, y + (side + x) * pitch, load(values, y + x * pitch))
            store(values, y - (1 + x) * pitch, load(values, y + (side - 1 - x) * pitch))
    for row in range(origin, origin + side * pitch, BAND * pitch):
        for place in range(row, row + side, LANES):
            convolve_band(taps, 0.0, values, place, pitch, scratch, place, pitch)
    _copy_images(grid, scratch)
    for row in range(origin, origin + side * pitch, pitch):
        for place in range(row, row + side, LANES):
            store(values, place, convolve(taps, stencil.drain, scratch, place, 1))
    _copy_images(grid, values)


@lean_kernel
def _advance(
    grid: _Rows, patches: _Patches, stencil: Stencil, phase: int, walkers: Walkers, sites: Sites
) -> int:
    for step in range(len(sites)):
        # The inverse patch is that of the phase as far on the other side of the middle.
        inverse, scale = stencil.stride - phase, at(stencil.unfading, phase)
        phase += 1
        # A lone walker's newest deposit is the same on its four neighbours, so it sways no jump.
        # Sensing need not wait for it.
        can_wait = len(walkers.x) == 1 and phase < stencil.stride
        if not can_wait:
            _deposit(grid, patches, inverse, scale, walkers)
        if phase == stencil.stride:
            _diffuse(grid, stencil)
            phase = 0
        _sense(grid, patches, phase, at(stencil.fading, phase), walkers)
        if can_wait:
            _deposit(grid, patches, inverse, scale, walkers)
        jump(walkers, sites, step)
    return phase


def _make_rows(side: int, plan: GridPlan) -> _Rows:
    # An odd number of cache lines per row spreads a column over the cache.
    pitch = LANES * (vectors_for(side + 2 * _SPARE_COLUMNS) | 1)
    blank = np.zeros((side + 2 * plan.reach + BAND) * pitch)
    starts = (np.arange(-LANES, side + LANES) % side + plan.reach) * pitch + _SPARE_COLUMNS
    values, scratch = (table(blank, single=plan.single) for _ in range(2))
    return _Rows(values, scratch, starts, side, pitch)


def _make_patches(diffusion: float, plan: GridPlan) -> _Patches:
    distances = np.abs(np.arange(-PATCH_RADIUS, PATCH_RADIUS + 1))
    taps = ring_taps(diffusion * stride_offsets(plan), 2 * LANES)[:, distances]
    return _Patches(plan.radius, table(np.pad(taps, [(1, 1), (1, 2)]), single=plan.single))


class PatchWalk:
    def __init__(self, walkers: Walkers, chemistry: Chemistry, plan: GridPlan) -> None:
        self.walkers, self._chemistry, self._phase = walkers, chemistry, 0
        self._grid, self._stencil = _make_rows(chemistry.side, plan), make_stencil(chemistry, plan)
        self._patches = _make_patches(chemistry.diffusion, plan)

    def advance(self, sites: Sites) -> None:
        self._phase = _advance(
            self._grid, self._patches, self._stencil, self._phase, self.walkers, sites
        )

    def concentration(self) -> NDArray[np.float64]:
        """The field, up to a constant."""
        grid = self._grid
        stored = grid.values[np.add.outer(grid.starts[LANES:-LANES], np.arange(grid.side))]
        return carried(stored, self._chemistry, self._phase - self._stencil.stride // 2)
