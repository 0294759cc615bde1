"""Diffusion and decay among solid sites, which no chemical enters.

The Laplacian has no bond to a solid site: ∇²c_i = Σ_j (c_j − c_i) over the open neighbours j. Its
propagator is not separable, so it is summed as a series of Chebyshev polynomials T_k,

    exp(D∇² − α) = e^(−α)·Σ_k a_k·T_k(A),    A = 1 + ∇²/4,    a_k = (2 − δ_k0)·e^(−4D)·I_k(4D).

The eigenvalues of A lie within ±1, where no T_k exceeds 1. So the series is stable at any D, and
errs by no more than the coefficients left out. It conserves the chemical since they add up to 1.
"""

import math
from typing import NamedTuple

import numpy as np

from simcore.interface.search import Mask
from simcore.kernels import LANES
from simcore.kernels.compiler import linked
from simcore.kernels.vectors import at, load, put, store
from simcore.models.lattice.field.accuracy import exact_reach
from simcore.models.lattice.field.propagator import TRACE, FlatArray, aligned_copy, ring_taps
from simcore.models.lattice.terrain import neighbours_among


class Walls(NamedTuple):
    """Each table has site (x, y) at (1 + x)·pitch + 1 + y, within a margin of periodic images."""

    #: e^(−α)·a_k
    weights: FlatArray
    #: A·c is `own` times c, plus `bond` times its sum over the neighbours. Both are 0 if solid.
    own: FlatArray
    bond: FlatArray
    #: Room for the two latest terms of the sum.
    first: FlatArray
    second: FlatArray


def pitch_for(side: int) -> int:
    """Rows start on cache lines, which hold 8 doubles."""
    return 8 * math.ceil((side + 2) / 8)


def make_walls(solid: Mask, diffusion: float, decay: float) -> Walls:
    side, terms = len(solid), exact_reach(2 * diffusion) + 1
    weights = ring_taps(2 * diffusion, 4 * terms)[:terms] * np.where(np.arange(terms), 2, 1)
    barred = (neighbours_among(solid) == np.arange(solid.size)[:, None]).sum(axis=1)

    def padded(grid: FlatArray) -> FlatArray:
        rows = np.pad(grid, [(1, 1), (1, pitch_for(side) - side - 1)])
        return aligned_copy(np.pad(rows.ravel(), (0, 2 * LANES)), single=False)

    return Walls(
        weights=weights / weights.sum() * math.exp(-decay),
        own=padded(barred.reshape(solid.shape) * ~solid / 4),
        bond=padded(~solid / 4),
        first=padded(np.zeros(solid.shape)),
        second=padded(np.zeros(solid.shape)),
    )


@linked
def diffuse_among(walls: Walls, values: FlatArray, side: int, pitch: int) -> None:
    """Clenshaw's recurrence: b_k = a_k·c + 2A·b_(k+1) − b_(k+2), with A for 2A in the last."""
    last, before = walls.first, walls.second
    for i in range(len(values)):
        put(last, i, 0.0)
        put(before, i, 0.0)
    for k in range(len(walls.weights) - 1, -1, -1):
        weight, factor = at(walls.weights, k), 2.0 if k else 1.0
        target = before if k else values
        for n in range(1, side + 1):
            put(last, n, at(last, side * pitch + n))
            put(last, (side + 1) * pitch + n, at(last, pitch + n))
            put(last, n * pitch, at(last, n * pitch + side))
            put(last, n * pitch + side + 1, at(last, n * pitch + 1))
        for i in range(pitch, (side + 1) * pitch, LANES):
            around = load(last, i - pitch) + load(last, i + pitch) + TRACE
            around = around + (load(last, i - 1) + load(last, i + 1))
            mixed = load(walls.own, i) * load(last, i) + load(walls.bond, i) * around
            store(target, i, load(values, i) * weight + mixed * factor - load(before, i))
        last, before = before, last
