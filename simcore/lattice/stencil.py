"""One pass of diffusion and decay over a periodic grid."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, kernel
from simcore.lattice.plan import LANES, Chemistry, Grid, whole_vectors
from simcore.lattice.propagator import Floats, ring_taps, table
from simcore.lattice.simd import at, load, store

_BAND = 4


class Stencil(NamedTuple):
    side: int
    #: Site (x, y) is values[rows[margin + x] + y]. Rows wrap through the table, and columns
    #: through copies in the margins.
    values: Floats
    scratch: Floats
    rows: NDArray[np.int64]
    margin: int
    #: Taps by distance, with half of the decay in each of the two directions.
    taps: Floats
    #: Taken from every site in each pass. It holds the mean at zero, which keeps the precision of
    #: a field that grows for ever, and keeps a decaying one away from denormal numbers.
    drain: float


def make_stencil(chemistry: Chemistry, plan: Grid, *, mean_added: float) -> Stencil:
    side = chemistry.side
    margin = LANES * max(2, whole_vectors(plan.reach + _BAND))
    pitch = LANES * whole_vectors(side) + 2 * margin
    taps = ring_taps(chemistry.diffusion * plan.stride, side)[: plan.reach + 1]
    # The cut tails go to the outermost taps, so that nothing is lost.
    taps[-1] += (1 + taps[0] - 2 * taps.sum()) / (2 if plan.reach else 1)
    survival = math.exp(-chemistry.decay * plan.stride)
    return Stencil(
        side=side,
        values=table(np.zeros(side * pitch), single=plan.single),
        scratch=table(np.zeros(side * pitch), single=plan.single),
        rows=np.arange(-margin, side + margin) % side * pitch + margin,
        margin=margin,
        taps=table(taps * math.sqrt(survival), single=plan.single),
        drain=mean_added * survival,
    )


@inlined
def _fill_margins(grid: Stencil, values: Floats, width: int) -> None:
    for x in range(grid.side):
        row = at(grid.rows, grid.margin + x)
        for done in range(0, width, LANES):
            store(values, row + grid.side + done, load(values, row + done))
            store(values, row - LANES - done, load(values, row + grid.side - LANES - done))


@inlined
def _spread_across_rows(grid: Stencil, band: int, y: int) -> None:
    """Two windows of four rows slide apart, so each tap needs only two new loads."""
    values, rows, tap = grid.values, grid.rows, grid.taps[0]
    up0 = down0 = load(values, at(rows, band) + y)
    up1 = down1 = load(values, at(rows, band + 1) + y)
    up2 = down2 = load(values, at(rows, band + 2) + y)
    up3 = down3 = load(values, at(rows, band + 3) + y)
    sum0, sum1, sum2, sum3 = up0 * tap, up1 * tap, up2 * tap, up3 * tap
    for n in range(1, len(grid.taps)):
        up0, up1, up2, up3 = load(values, at(rows, band - n) + y), up0, up1, up2
        down0, down1, down2, down3 = down1, down2, down3, load(values, at(rows, band + 3 + n) + y)
        tap = at(grid.taps, n)
        sum0, sum1 = sum0 + (up0 + down0) * tap, sum1 + (up1 + down1) * tap
        sum2, sum3 = sum2 + (up2 + down2) * tap, sum3 + (up3 + down3) * tap
    store(grid.scratch, at(rows, band) + y, sum0)
    store(grid.scratch, at(rows, band + 1) + y, sum1)
    store(grid.scratch, at(rows, band + 2) + y, sum2)
    store(grid.scratch, at(rows, band + 3) + y, sum3)


@inlined
def _spread_along_rows(grid: Stencil, band: int, y: int) -> None:
    source, rows, tap, drain = grid.scratch, grid.rows, grid.taps[0], grid.drain
    row0, row1 = at(rows, band) + y, at(rows, band + 1) + y
    row2, row3 = at(rows, band + 2) + y, at(rows, band + 3) + y
    sum0, sum1 = load(source, row0) * tap - drain, load(source, row1) * tap - drain
    sum2, sum3 = load(source, row2) * tap - drain, load(source, row3) * tap - drain
    for n in range(1, len(grid.taps)):
        tap = at(grid.taps, n)
        sum0 = sum0 + (load(source, row0 - n) + load(source, row0 + n)) * tap
        sum1 = sum1 + (load(source, row1 - n) + load(source, row1 + n)) * tap
        sum2 = sum2 + (load(source, row2 - n) + load(source, row2 + n)) * tap
        sum3 = sum3 + (load(source, row3 - n) + load(source, row3 + n)) * tap
    store(grid.values, row0, sum0)
    store(grid.values, row1, sum1)
    store(grid.values, row2, sum2)
    store(grid.values, row3, sum3)


@kernel
def sweep(grid: Stencil, keep_margins: bool) -> None:
    for band in range(grid.margin, grid.margin + grid.side, _BAND):
        for y in range(0, grid.side, LANES):
            _spread_across_rows(grid, band, y)
    _fill_margins(grid, grid.scratch, len(grid.taps) - 1)
    for band in range(grid.margin, grid.margin + grid.side, _BAND):
        for y in range(0, grid.side, LANES):
            _spread_along_rows(grid, band, y)
    if keep_margins:
        _fill_margins(grid, grid.values, LANES)
