"""One pass of diffusion and decay over a periodic grid."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import inlined, lean_kernel
from simcore.lattice.plan import LANES, Chemistry, Grid, whole_vectors
from simcore.lattice.propagator import Floats, ring_taps, table
from simcore.lattice.simd import at, load, shuffler, store

_BAND = 4
# Room for the periodic images of patches.
_SPARE_COLUMNS = 2 * LANES


def _within_quarters(*lanes: int) -> Any:
    return shuffler(*(quarter + lane for quarter in range(0, LANES, 4) for lane in lanes))


_low_singles = _within_quarters(0, LANES, 1, LANES + 1)
_high_singles = _within_quarters(2, LANES + 2, 3, LANES + 3)
_low_pairs = _within_quarters(0, 1, LANES, LANES + 1)
_high_pairs = _within_quarters(2, 3, LANES + 2, LANES + 3)
_quarter0, _quarter1, _quarter2, _quarter3 = (
    shuffler(*range(first, first + 4)) for first in range(0, LANES, 4)
)


class Stencil(NamedTuple):
    side: int
    #: Site (x, y) is values[rows[margin + x] + y]. Rows wrap through the table, and columns
    #: through copies in the margins.
    values: Floats
    scratch: Floats
    rows: NDArray[np.int64]
    margin: int
    pitch: int
    #: Taps by distance, with half of the decay in each of the two directions.
    taps: Floats
    #: Taken from every site in each pass. It holds the mean at zero, which keeps the precision of
    #: a field that grows for ever, and keeps a decaying one away from denormal numbers.
    drain: float


def make_stencil(chemistry: Chemistry, plan: Grid, *, mean_added: float) -> Stencil:
    side = chemistry.side
    margin = max(plan.reach + _BAND, LANES)
    # An odd number of cache lines per row spreads a column over the cache.
    pitch = LANES * (whole_vectors(side + 2 * _SPARE_COLUMNS) | 1)
    blank = np.zeros((side + LANES) * pitch)
    taps = ring_taps(chemistry.diffusion * plan.stride, side)[: plan.reach + 1]
    # The cut tails go to the outermost taps, so that nothing is lost.
    taps[-1] += (1 + taps[0] - 2 * taps.sum()) / (2 if plan.reach else 1)
    survival = math.exp(-chemistry.decay * plan.stride)
    return Stencil(
        side=side,
        values=table(blank, single=plan.single),
        scratch=table(blank, single=plan.single),
        rows=np.arange(-margin, side + margin) % side * pitch + _SPARE_COLUMNS,
        margin=margin,
        pitch=pitch,
        taps=table(taps * math.sqrt(survival), single=plan.single),
        drain=mean_added * survival,
    )


@inlined
def _store_columns(target: Floats, start: int, pitch: int, first: Any, second: Any) -> None:
    """Writes the eight columns of four that two vectors hold, as rows."""
    for columns in first, second:
        store(target, start, _quarter0(columns, columns))
        store(target, start + 4 * pitch, _quarter1(columns, columns))
        store(target, start + 8 * pitch, _quarter2(columns, columns))
        store(target, start + 12 * pitch, _quarter3(columns, columns))
        start += pitch


@lean_kernel
def _spread_and_transpose(grid: Stencil, source: Floats, target: Floats, drain: float) -> None:
    """Convolves across rows, where loads are aligned. Transposing makes that do for both axes."""
    rows, taps, pitch = grid.rows, grid.taps, grid.pitch
    for y in range(0, grid.side, LANES):
        for x in range(grid.margin, grid.margin + grid.side, _BAND):
            # Two windows of four rows slide apart, so each tap needs only two new loads.
            up0 = down0 = load(source, at(rows, x) + y)
            up1 = down1 = load(source, at(rows, x + 1) + y)
            up2 = down2 = load(source, at(rows, x + 2) + y)
            up3 = down3 = load(source, at(rows, x + 3) + y)
            tap = taps[0]
            sum0, sum1 = up0 * tap - drain, up1 * tap - drain
            sum2, sum3 = up2 * tap - drain, up3 * tap - drain
            for n in range(1, len(taps)):
                up0, up1, up2, up3 = load(source, at(rows, x - n) + y), up0, up1, up2
                down0, down1, down2 = down1, down2, down3
                down3, tap = load(source, at(rows, x + 3 + n) + y), at(taps, n)
                sum0, sum1 = sum0 + (up0 + down0) * tap, sum1 + (up1 + down1) * tap
                sum2, sum3 = sum2 + (up2 + down2) * tap, sum3 + (up3 + down3) * tap
            start = at(rows, grid.margin + y) + x - grid.margin
            front, back = _low_singles(sum0, sum1), _low_singles(sum2, sum3)
            _store_columns(target, start, pitch, _low_pairs(front, back), _high_pairs(front, back))
            start += 2 * pitch
            front, back = _high_singles(sum0, sum1), _high_singles(sum2, sum3)
            _store_columns(target, start, pitch, _low_pairs(front, back), _high_pairs(front, back))


@inlined
def sweep(grid: Stencil, keep_margins: bool) -> None:
    values, side = grid.values, grid.side
    _spread_and_transpose(grid, values, grid.scratch, 0.0)
    _spread_and_transpose(grid, grid.scratch, values, grid.drain)
    if keep_margins:
        for x in range(side):
            row = at(grid.rows, grid.margin + x)
            store(values, row + side, load(values, row))
            store(values, row - LANES, load(values, row + side - LANES))
