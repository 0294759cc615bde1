"""The field on every site, for slow diffusion: the grid is diffused only once per stride.

The stored values are the field carried to the middle of the stride. At j steps from there, the
field is exp(j·(D∇² − α)) of them, and a deposit enters through the inverse of that. Both are
small patches. The grid is stored row by row, so that a row of a patch is one vector.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.vectors import at, load, put, store, zeros
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.interface import Coordinates
from simcore.models.lattice.field.plan import PATCH_RADIUS, STRIP, GridPlan, vectors_for
from simcore.models.lattice.field.propagator import (
    FlatArray,
    Stencil,
    aligned_copy,
    convolve,
    convolve_strip,
    field_at_phase,
    make_stencil,
    ring_taps,
    stride_offsets,
    totals,
)
from simcore.time_grid import Floats

# The lane of a patch that holds the walker's own column.
_CENTRE = PATCH_RADIUS + 1
# Beside each row: a vector of periodic images, and room for the images of patches to overhang it.
_SPARE_COLUMNS = 2 * LANES


class Patches(NamedTuple):
    stencil: Stencil
    #: One number: the steps since the last pass.
    phase: NDArray[np.int64]
    #: Site (x, y) is values[starts[LANES + x] + y]. So x wraps through the table, and y through
    #: the images beside each row.
    values: FlatArray
    scratch: FlatArray
    starts: NDArray[np.int64]
    side: int
    pitch: int
    radius: int
    #: Vector j + 1 holds the taps for phase j of the stride, centred on lane _CENTRE. A spare
    #: vector on either side lets them be read shifted by a lane.
    taps: FlatArray
    #: The deposits that are not yet on the grid, and their number.
    waiting_x: Coordinates
    waiting_y: Coordinates
    waiting: NDArray[np.int64]

    def diffuse_and_decay(self) -> None:
        phase = at(self.phase, 0) + 1
        # A lone walker's newest deposit is the same on its four neighbours, so it sways no jump.
        # It is added after sensing, so that the processor's loads need not wait for its stores.
        if len(self.waiting_x) > 1 or phase == self.stencil.stride:
            _lay_down(self, phase - 1)
        if phase == self.stencil.stride:
            _convolve_rows(self)
            phase = 0
        put(self.phase, 0, phase)

    def concentrations_around(self, x: int, y: int) -> Any:
        """A site (x, y) has the concentration fading·Σ g_i·g_j·c(x + i, y + j).

        The sum over i comes first, for the walker's row and the two beside it, with j in the lanes.
        """
        taps, phase = self.taps, at(self.phase, 0)
        first, fading = (phase + 1) * LANES, at(self.stencil.fading, phase)
        right = centre = left = zeros(taps)
        for i in range(-self.radius - 1, self.radius + 2):
            values = load(self.values, at(self.starts, LANES + x + i) + y - _CENTRE)
            right = right + values * at(taps, first + _CENTRE + i - 1)
            centre = centre + values * at(taps, first + _CENTRE + i)
            left = left + values * at(taps, first + _CENTRE + i + 1)
        along = load(taps, first) * fading
        above, below = load(taps, first - 1) * fading, load(taps, first + 1) * fading
        sensed = totals(right * along, centre * above, left * along, centre * below)
        if at(self.waiting, 0):
            _lay_down(self, phase - 1)
        return sensed

    def add_deposit(self, x: int, y: int) -> None:
        waiting = at(self.waiting, 0)
        put(self.waiting_x, waiting, x)
        put(self.waiting_y, waiting, y)
        put(self.waiting, 0, waiting + 1)

    def picture(self, x: Coordinates, y: Coordinates) -> Floats:
        stored = self.values[np.add.outer(self.starts[LANES:-LANES], np.arange(self.side))]
        return field_at_phase(stored, self.stencil, int(self.phase[0]))


@linked
def _lay_down(grid: Patches, phase: int) -> None:
    """c(x + i, y + j) += unfading·g_i·g_j around each waiting deposit, made in this phase."""
    # The inverse patch is that of the phase as far on the other side of the middle.
    taps, first, side = grid.taps, (grid.stencil.stride - phase + 1) * LANES, grid.side
    along = load(taps, first) * at(grid.stencil.unfading, phase)
    for deposit in range(len(grid.waiting_x)):
        x, y = LANES + at(grid.waiting_x, deposit), at(grid.waiting_y, deposit)
        # Near an edge the patch also goes to its periodic images.
        image = y - side * (y >= side - 2 * _CENTRE)
        while image < side + 2 * _CENTRE:
            for i in range(-grid.radius, grid.radius + 1):
                start = at(grid.starts, x + i) + image - _CENTRE
                added = along * at(taps, first + _CENTRE + i)
                store(grid.values, start, load(grid.values, start) + added)
            image += side
    put(grid.waiting, 0, 0)


@inlined
def _copy_images(grid: Patches, values: FlatArray) -> None:
    for x in range(grid.side):
        row = at(grid.starts, LANES + x)
        store(values, row + grid.side, load(values, row))
        store(values, row - LANES, load(values, row + grid.side - LANES))


@linked
def _convolve_rows(grid: Patches) -> None:
    """Copies the rows that wrap around, and convolves across the rows and then along them."""
    values, scratch, taps = grid.values, grid.scratch, grid.stencil.taps
    side, pitch, origin = grid.side, grid.pitch, at(grid.starts, LANES)
    for y in range(origin, origin + side, LANES):
        for x in range(len(taps) - 1):
            store(values, y + (side + x) * pitch, load(values, y + x * pitch))
            store(values, y - (1 + x) * pitch, load(values, y + (side - 1 - x) * pitch))
    for row in range(origin, origin + side * pitch, STRIP * pitch):
        for place in range(row, row + side, LANES):
            convolve_strip(taps, 0.0, values, place, pitch, scratch, place, pitch)
    _copy_images(grid, scratch)
    for row in range(origin, origin + side * pitch, pitch):
        for place in range(row, row + side, LANES):
            store(values, place, convolve(taps, grid.stencil.drain, scratch, place, 1))
    _copy_images(grid, values)


def make_patches(chemistry: Chemistry, plan: GridPlan, x: Coordinates, y: Coordinates) -> Patches:
    side, distances = chemistry.side, np.abs(np.arange(-PATCH_RADIUS, PATCH_RADIUS + 1))
    # An odd number of cache lines per row spreads a column over the cache.
    pitch = LANES * (vectors_for(side + 2 * _SPARE_COLUMNS) | 1)
    blank = np.zeros((side + 2 * plan.reach + STRIP) * pitch)
    taps = ring_taps(chemistry.diffusion * stride_offsets(plan), 2 * LANES)[:, distances]
    return Patches(
        stencil=make_stencil(chemistry, plan),
        phase=np.zeros(1, np.int64),
        values=aligned_copy(blank, single=plan.single),
        scratch=aligned_copy(blank, single=plan.single),
        starts=(np.arange(-LANES, side + LANES) % side + plan.reach) * pitch + _SPARE_COLUMNS,
        side=side,
        pitch=pitch,
        radius=plan.radius,
        taps=aligned_copy(np.pad(taps, [(1, 1), (1, 2)]), single=plan.single),
        waiting_x=x.copy(),
        waiting_y=y.copy(),
        waiting=np.full(1, len(x)),
    )
