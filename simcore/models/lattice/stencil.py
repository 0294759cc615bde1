"""Diffusion and decay of a grid, c ← exp(stride·(D∇² − α))·c, as one convolution along each axis:

c(x) ← g_0·c(x) + Σ_n g_n·(c(x − n) + c(x + n)),    n = 1 … reach.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.vectors import at, load, load_register, register_lanes, store
from simcore.models.lattice.accuracy import Chemistry
from simcore.models.lattice.plan import BAND, GridPlan
from simcore.models.lattice.propagator import Table, ring_taps, table


class Stencil(NamedTuple):
    #: g by distance, with half of the decay for each of the two axes.
    taps: Table
    #: Taken from every site in each pass. It holds the mean at zero, which keeps the precision of
    #: a field that grows for ever, and keeps a decaying one away from denormal numbers.
    drain: float
    #: The stored field belongs to the middle of the stride. For each phase of the stride, the
    #: decay from there, and its inverse, with which a deposit is stored.
    fading: NDArray[np.float64]
    unfading: NDArray[np.float64]
    stride: int


def stride_offsets(plan: GridPlan) -> NDArray[np.int64]:
    """The steps from the middle of the stride to each of its steps."""
    return np.arange(-(plan.stride // 2), plan.stride // 2 + 1)


def make_stencil(chemistry: Chemistry, plan: GridPlan) -> Stencil:
    taps = ring_taps(chemistry.diffusion * plan.stride, chemistry.side)[: plan.reach + 1]
    # The cut tails go to the outermost taps, so that nothing is lost.
    taps[-1] += (1 + taps[0] - 2 * taps.sum()) / (2 if plan.reach else 1)
    survival = math.exp(-chemistry.decay * plan.stride)
    fading = np.exp(-chemistry.decay * stride_offsets(plan))
    deposited = chemistry.walkers * np.sum(1 / fading[: plan.stride])
    return Stencil(
        taps=table(taps * math.sqrt(survival), single=plan.single),
        drain=deposited / chemistry.side**2 * survival,
        fading=fading,
        unfading=fading[::-1].copy(),
        stride=plan.stride,
    )


def carried(stored: Table, chemistry: Chemistry, steps: int) -> NDArray[np.float64]:
    """An (L, L) field after this many steps without deposits. They may be negative."""
    sites = np.arange(chemistry.side)
    taps = ring_taps(chemistry.diffusion * steps, chemistry.side)[np.subtract.outer(sites, sites)]
    return np.asarray(taps @ stored @ taps * math.exp(-chemistry.decay * steps))


@inlined
def convolve(taps: Table, drain: float, source: Table, centre: int, spacing: int) -> Any:
    """The convolution at one vector, whose neighbours along the axis are `spacing` apart."""
    total = load(source, centre) * at(taps, 0) - drain
    for n in range(1, len(taps)):
        pair = load(source, centre - n * spacing) + load(source, centre + n * spacing)
        total = total + pair * at(taps, n)
    return total


@linked
def _convolve_five(taps: Table, drain: float, source: Table, first: int, spacing: int) -> Any:
    """As `convolve`, at five neighbours, and on as many lanes as a register holds.

    At tap n, `back` holds the five vectors n places before ours, and `ahead` those n places after.
    Four of each are known from the tap before, so a tap needs two loads instead of ten.
    """
    back0 = ahead0 = load_register(source, first)
    back1 = ahead1 = load_register(source, first + spacing)
    back2 = ahead2 = load_register(source, first + 2 * spacing)
    back3 = ahead3 = load_register(source, first + 3 * spacing)
    back4 = ahead4 = load_register(source, first + 4 * spacing)
    tap, n = at(taps, 0), 0
    sum0, sum1, sum2 = back0 * tap - drain, back1 * tap - drain, back2 * tap - drain
    sum3, sum4 = back3 * tap - drain, back4 * tap - drain
    while True:
        # The compiler unrolls this loop, and then slides the windows by renaming registers.
        for _ in range(BAND):
            n += 1
            if n == len(taps):
                return sum0, sum1, sum2, sum3, sum4
            back1, back2, back3, back4 = back0, back1, back2, back3
            ahead0, ahead1, ahead2, ahead3 = ahead1, ahead2, ahead3, ahead4
            back0 = load_register(source, first - n * spacing)
            ahead4 = load_register(source, first + (4 + n) * spacing)
            tap = at(taps, n)
            sum0 = sum0 + (back0 + ahead0) * tap
            sum1 = sum1 + (back1 + ahead1) * tap
            sum2 = sum2 + (back2 + ahead2) * tap
            sum3 = sum3 + (back3 + ahead3) * tap
            sum4 = sum4 + (back4 + ahead4) * tap


@inlined
def convolve_band(
    taps: Table,
    drain: float,
    source: Table,
    start: int,
    spacing: int,
    target: Table,
    place: int,
    target_spacing: int,
) -> None:
    """Writes the convolution at BAND neighbouring vectors to `target`."""
    for lane in range(0, LANES, register_lanes(source)):
        sums = _convolve_five(taps, drain, source, start + lane, spacing)
        for i in range(BAND):
            store(target, place + lane + i * target_spacing, sums[i])
