"""The exact propagator along one axis, and diffusion of a grid by convolving with it.

A stride of diffusion and decay, c ← exp(stride·(D∇² − α))·c, is one convolution along each axis:

    c(x) ← g_0·c(x) + Σ_n g_n·(c(x − n) + c(x + n)),    n = 1 … reach.

∇² is the five-point Laplacian, so the taps are g_n = e^(−α·stride/2)·e^(−2s)·I_n(2s), with
s = D·stride, wrapped round the box. The second convolution also subtracts the new deposits' mean.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined, linked
from simcore.kernels.doubles import aligned_zeros
from simcore.kernels.vectors import at, load, load_register, register_lanes, shuffler, store
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.plan import STRIP, GridPlan, vectors_for
from simcore.time_grid import Floats

#: A flat array in single or double precision, as the plan says.
FlatArray = NDArray[np.floating[Any]]

# Smaller entries cannot matter, and their products would be denormal in single precision.
NEGLIGIBLE = 1e-17
#: Added to a decaying field of doubles, to keep it away from the slow denormal numbers.
TRACE = 1e-100


def mode_rates(side: int) -> NDArray[np.float64]:
    """The eigenvalues of −∇² on a ring, for wavenumbers 0 to side // 2."""
    return np.asarray(4 * np.sin(np.pi * np.arange(side // 2 + 1) / side) ** 2)


def ring_taps(spreads: ArrayLike, side: int) -> NDArray[np.float64]:
    """Rows of exp(spread·∇²) on a ring, by distance. A negative spread undoes diffusion.

    >>> ring_taps(0.5, 100)[:3].round(4)
    array([0.4658, 0.2079, 0.0499])
    """
    change = np.expm1(-np.multiply.outer(spreads, mode_rates(side)))
    taps: NDArray[np.float64] = np.fft.irfft(change, side)
    taps[..., 0] += 1
    return taps


def cut_taps(spread: float, side: int, reach: int) -> NDArray[np.float64]:
    """The taps out to `reach`. The cut tails go to the outermost ones, so that nothing is lost."""
    taps = ring_taps(spread, side)[: reach + 1]
    taps[-1] += (1 + taps[0] - 2 * taps.sum()) / (2 if reach else 1)
    return taps


def hartley_modes(side: int, count: int, diffusion: float) -> tuple[Floats, Floats]:
    """The slowest orthonormal modes at the coordinates −1 … side, and the rates at which they fade.

    Hartley's modes cos + sin are real, and each has a single rate. Zeros fill up whole vectors.
    """
    order, pitch = np.arange(count), LANES * vectors_for(count)
    wavenumbers = (order + 1) // 2 * (-1) ** order
    angles = 2 * np.pi / side * (np.outer(np.arange(-1, side + 1), wavenumbers) % side)
    basis, rates = np.zeros((side + 2, pitch)), np.full(pitch, np.inf)
    basis[:, order] = np.round(np.cos(angles) + np.sin(angles), 15) / np.sqrt(side)
    rates[order] = diffusion * mode_rates(side)[abs(wavenumbers)]
    return basis, rates


def aligned_copy(values: ArrayLike, *, single: bool) -> FlatArray:
    """A flat copy that starts on a cache line, with negligible entries set to zero."""
    flat = np.ravel(values)
    aligned = aligned_zeros(flat.size, dtype=np.float32 if single else np.float64)
    np.copyto(aligned, flat, where=np.abs(flat) > NEGLIGIBLE)
    return aligned


_front8, _back8 = shuffler(*range(8)), shuffler(*range(8, 16))
_front4, _back4 = shuffler(0, 1, 2, 3), shuffler(4, 5, 6, 7)
# These take from two vectors of four in turn: single lanes, or pairs of lanes.
_front_lanes, _back_lanes = shuffler(0, 4, 1, 5), shuffler(2, 6, 3, 7)
_front_pairs, _back_pairs = shuffler(0, 1, 4, 5), shuffler(2, 3, 6, 7)


@linked
def _fold_to_four(vector: Any) -> Any:
    half = _front8(vector, vector) + _back8(vector, vector)
    return _front4(half, half) + _back4(half, half)


@inlined
def totals(first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """The sums over the lanes of four vectors, as one vector of four.

    Each addition halves the lanes that a sum is spread over. Adding neighbouring lanes would take
    fewer operations, but far slower ones.
    """
    a, b = _fold_to_four(first), _fold_to_four(second)
    c, d = _fold_to_four(third), _fold_to_four(fourth)
    front, back = _front_lanes(a, b) + _back_lanes(a, b), _front_lanes(c, d) + _back_lanes(c, d)
    return _front_pairs(front, back) + _back_pairs(front, back)


class Stencil(NamedTuple):
    #: g by distance, with half of the decay for each of the two axes.
    taps: FlatArray
    #: Taken from every site in each pass. It holds the mean at zero, which keeps the precision of
    #: a field that grows for ever, and keeps a decaying one away from denormal numbers.
    drain: float
    #: The stored field is that at the middle of the stride. For each step of the stride (its
    #: phase), `fading` is the decay since the middle, and `unfading` what a deposit is stored as.
    fading: NDArray[np.float64]
    unfading: NDArray[np.float64]
    stride: int
    diffusion: float
    decay: float


def stride_offsets(plan: GridPlan) -> NDArray[np.int64]:
    """The steps from the middle of the stride to each of its steps."""
    return np.arange(-(plan.stride // 2), plan.stride // 2 + 1)


# Short runs and separate boxes set up the same field many times.
@lru_cache(maxsize=4)
def make_stencil(chemistry: Chemistry, plan: GridPlan) -> Stencil:
    taps = cut_taps(chemistry.diffusion * plan.stride, chemistry.side, plan.reach)
    undecayed = math.exp(-chemistry.decay * plan.stride)
    fading = np.exp(-chemistry.decay * stride_offsets(plan))
    deposited = chemistry.walkers * np.sum(1 / fading[: plan.stride])
    return Stencil(
        taps=aligned_copy(taps * math.sqrt(undecayed), single=plan.single),
        drain=deposited / chemistry.side**2 * undecayed,
        fading=fading,
        unfading=fading[::-1].copy(),
        stride=plan.stride,
        diffusion=chemistry.diffusion,
        decay=chemistry.decay,
    )


def field_at_phase(stored: FlatArray, stencil: Stencil, phase: int) -> NDArray[np.float64]:
    """An (L, L) field, carried from the middle of the stride to this phase of it."""
    sites, steps = np.arange(len(stored)), phase - stencil.stride // 2
    if not steps:
        return np.asarray(stored, np.float64)
    taps = ring_taps(stencil.diffusion * steps, len(stored))[np.subtract.outer(sites, sites)]
    return np.asarray(taps @ stored @ taps * math.exp(-stencil.decay * steps))


@inlined
def convolve(taps: FlatArray, drain: float, source: FlatArray, centre: int, spacing: int) -> Any:
    """The convolution at one vector, whose neighbours along the axis are `spacing` apart."""
    total = load(source, centre) * at(taps, 0) - drain
    for n in range(1, len(taps)):
        pair = load(source, centre - n * spacing) + load(source, centre + n * spacing)
        total = total + pair * at(taps, n)
    return total


@linked
def convolve_five(
    taps: FlatArray, drain: float, source: FlatArray, first: int, spacing: int
) -> Any:
    """As `convolve`, at five neighbours, and on as many lanes as a register holds.

    At tap n, `back` holds the five vectors n places before ours. Four of them are known from the
    tap before. Those ahead are loaded anew: AVX2 has too few registers to keep them too, and
    what the compiler then puts on the stack is slow to come back.
    """
    back0, back1 = load_register(source, first), load_register(source, first + spacing)
    back2 = load_register(source, first + 2 * spacing)
    back3 = load_register(source, first + 3 * spacing)
    back4 = load_register(source, first + 4 * spacing)
    tap = at(taps, 0)
    sum0, sum1, sum2 = back0 * tap - drain, back1 * tap - drain, back2 * tap - drain
    sum3, sum4 = back3 * tap - drain, back4 * tap - drain
    for n in range(1, len(taps)):
        tap, ahead = at(taps, n), first + n * spacing
        back1, back2, back3, back4 = back0, back1, back2, back3
        back0 = load_register(source, first - n * spacing)
        sum0 = sum0 + (back0 + load_register(source, ahead)) * tap
        sum1 = sum1 + (back1 + load_register(source, ahead + spacing)) * tap
        sum2 = sum2 + (back2 + load_register(source, ahead + 2 * spacing)) * tap
        sum3 = sum3 + (back3 + load_register(source, ahead + 3 * spacing)) * tap
        sum4 = sum4 + (back4 + load_register(source, ahead + 4 * spacing)) * tap
    return sum0, sum1, sum2, sum3, sum4


@inlined
def convolve_strip(
    taps: FlatArray,
    drain: float,
    source: FlatArray,
    start: int,
    spacing: int,
    target: FlatArray,
    place: int,
    target_spacing: int,
) -> None:
    """Writes the convolution at STRIP neighbouring vectors to `target`."""
    for lane in range(0, LANES, register_lanes(source)):
        sums = convolve_five(taps, drain, source, start + lane, spacing)
        for i in range(STRIP):
            store(target, place + lane + i * target_spacing, sums[i])
