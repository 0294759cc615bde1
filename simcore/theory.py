"""Exact results and estimates to hold simulations against.

Off the lattice, lengths are in disk radii and times in 1/D_r, so that v_0 = l_p.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simcore.errors import InputError
from simcore.interface.parameters import SEARCHERS, Parameter
from simcore.time_grid import Floats

__all__ = [
    "MemoryScales",
    "ballistic_bound",
    "band_mfpt",
    "homogeneous_to_band_ratio",
    "mean_free_path",
    "memory_scales",
    "moving_source_far_field",
    "moving_source_profile",
    "persistent_walk_mfpt",
    "space_covering_bound",
]


class MemoryScales(NamedTuple):
    """√(D_c/α_c), 2·D_c/v_0, and `memory_number` = 2·√(D_c·α_c)/v_0.

    That is the second over the first, and far below 1 at strong memory.
    """

    lambda_decay: float
    lambda_adv: float
    memory_number: float


def memory_scales(D_c: float, alpha_c: float, *, v_0: float = 1.0) -> MemoryScales:
    """The scales of a field left by a searcher of speed `v_0`.

    Without decay, `lambda_decay` is infinite.

    >>> memory_scales(2.5, 0.1)
    MemoryScales(lambda_decay=5.0, lambda_adv=5.0, memory_number=1.0)
    """
    return MemoryScales(
        lambda_decay=math.sqrt(D_c / alpha_c) if alpha_c > 0 else math.inf,
        lambda_adv=2 * D_c / v_0,
        memory_number=2 * math.sqrt(D_c * alpha_c) / v_0,
    )


def persistent_walk_mfpt(L: int, l_p: float) -> float:
    """The exact MFPT of one lattice walker that senses nothing, over all L² targets.

    From Tejedor, Voituriez and Bénichou (2012). The starting site counts, with T = 0.

    >>> round(persistent_walk_mfpt(32, 4), 3)
    1331.198
    """
    side = int(Parameter(name="L", description="", integer=True, minimum=3).check(L))
    bias = 3 * Parameter(name="l_p", description="", minimum=1).check(l_p) - 4
    memory, forgetting = bias / (4 + bias), 4 / (4 + bias)
    # One axis' share of 1 − h(q), arranged so that nothing cancels at small q or large l_p.
    versine = 2 * np.sin(np.pi * np.arange(side) / side) ** 2
    share = (1 + memory**2) * versine / (2 * (forgetting**2 + 2 * memory * versine))
    modes = (1 / share[1:]).sum() + sum((1 / (row + share)).sum() for row in share[1:])
    spread = (1 + memory**2) / (1 + memory)
    return float((spread * modes - memory * (side**2 - 1)) / forgetting)


def moving_source_profile(
    x: ArrayLike, y: ArrayLike, *, D_c: float, alpha_c: float, v_0: float
) -> Floats:
    """The steady field at (x, y) from a unit point source at the origin that moves along +x.

    c = exp(−x/λ_adv)·K_0(κr)/(2π·D_c), with κ² = 1/λ_adv² + 1/λ_decay².

    >>> moving_source_profile([-2, 2], 0, D_c=10, alpha_c=1, v_0=5).round(4).tolist()
    [0.0147, 0.0054]
    """
    from scipy.special import k0e

    kappa_r, exponential = _profile_factors(x, y, D_c, alpha_c, v_0)
    return np.asarray(exponential * k0e(kappa_r) / (2 * np.pi * D_c))


def moving_source_far_field(
    x: ArrayLike, y: ArrayLike, *, D_c: float, alpha_c: float, v_0: float
) -> Floats:
    """The profile for κr ≫ 1: exp(−x/λ_adv − κr)/(D_c·√(8πκr)).

    The 8π holds at v_0 = 0 too, where the paper prints 4π.

    >>> at_rest = {"D_c": 1, "alpha_c": 1, "v_0": 0}
    >>> ratio = moving_source_far_field(50, 0, **at_rest) / moving_source_profile(50, 0, **at_rest)
    >>> round(float(ratio), 2)
    1.0
    """
    kappa_r, exponential = _profile_factors(x, y, D_c, alpha_c, v_0)
    return np.asarray(exponential / (D_c * np.sqrt(8 * np.pi * kappa_r)))


def _profile_factors(
    x: ArrayLike, y: ArrayLike, D_c: float, alpha_c: float, v_0: float
) -> tuple[Floats, Floats]:
    """κr, and both exponentials as one, since each alone overflows along a narrow trail."""
    _require_positive(D_c=D_c)
    for name, value in {"alpha_c": alpha_c, "v_0": v_0}.items():
        Parameter(name=name, description="", minimum=0).check(value)
    if alpha_c == v_0 == 0:
        raise InputError("must be positive if v_0 is 0, or there is no steady state", "alpha_c")
    advection = v_0 / (2 * D_c)
    kappa_r = math.sqrt(advection**2 + alpha_c / D_c) * np.hypot(x, y)
    return kappa_r, np.exp(-advection * np.asarray(x) - kappa_r)


def space_covering_bound(L: float, N: int = 1) -> float:
    """L²/(2N): the lattice MFPT if no site were visited twice, for L² ≫ N.

    >>> space_covering_bound(100)
    5000.0
    """
    _require_positive(L=L)
    return L**2 / (2 * int(SEARCHERS.check(N)))


def ballistic_bound(L: float, l_p: float, N: int = 1) -> float:
    """L²/(4·N·l_p): the MFPT of disks whose swept strips, 2 wide, never overlap.

    Many straight paths that cross at random take twice as long.

    >>> ballistic_bound(100, 5)
    500.0
    """
    _require_positive(l_p=l_p)
    return space_covering_bound(L, N) / (2 * l_p)


def mean_free_path(density: float, *, D_c: float, alpha_c: float) -> float:
    """1/(√8·φ·d) with d = λ_decay/3: the paper's estimate of the run between collisions.

    At large β the measured `l_p_eff` follows its 1/φ, at about a quarter of its size.

    >>> round(mean_free_path(0.012, D_c=2.5, alpha_c=0.1), 1)
    17.7
    """
    _require_positive(density=density, D_c=D_c, alpha_c=alpha_c)
    diameter = memory_scales(D_c, alpha_c).lambda_decay / 3
    return 1 / (math.sqrt(8) * density * diameter)


def band_mfpt(L: float, *, v_0: float = 1.0) -> float:
    """L/(2·v_0): the MFPT of one band that spans the box, however many searchers it holds.

    >>> band_mfpt(100)
    50.0
    """
    _require_positive(L=L, v_0=v_0)
    return L / (2 * v_0)


def homogeneous_to_band_ratio(L: float, N: int) -> float:
    """L/(2N): the ballistic bound over a band's MFPT. Below 1, forming a band is a loss.

    >>> homogeneous_to_band_ratio(100, 500)
    0.1
    """
    return ballistic_bound(L, 1.0, N) / band_mfpt(L)


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        Parameter(name=name, description="", positive=True).check(value)
