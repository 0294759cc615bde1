"""Least-squares fits to pooled curves. Each returns one value per jackknife variant.

The times that enter a fit are chosen once, on the curve of all chunks.
"""

import math

import numpy as np

from simcore.jackknife import ALL
from simcore.time_grid import NODES, PADDING, Floats, interpolate

HIGHEST_SURVIVAL, LOWEST_SURVIVAL = 0.9, 0.01
_SAMPLES = 192
_MIDPOINTS = (np.arange(_SAMPLES) + 0.5) / _SAMPLES


def stretched_exponential(survival: Floats, *, discrete: bool) -> tuple[Floats, float] | None:
    """ξ, and the scale in ticks, of S = exp(−(t/scale)^ξ), with t + 1 for t if `discrete`."""
    first = _crossing(survival[ALL], HIGHEST_SURVIVAL)
    last = _crossing(survival[ALL], LOWEST_SURVIVAL)
    if discrete:
        first, last = math.ceil(first), math.floor(last)
    if discrete and last - first < _SAMPLES:
        ticks = np.arange(first, last + 1, dtype=np.float64)
    else:
        ticks = first + (last - first) * _MIDPOINTS
    if len(ticks) < 3 or last <= first:
        return None
    x = np.log(ticks + discrete)
    y = np.log(-np.log(interpolate(survival, ticks).clip(1e-12, 1 - 1e-12)))
    centre = x.sum() / len(x)
    x -= centre
    xi: Floats = (y * x).sum(axis=1) / (x * x).sum()
    if xi[ALL] < 0.01:
        return None
    return xi, math.exp(centre - y[ALL].sum() / len(x) / xi[ALL])


def decay_rate(correlation: Floats) -> Floats | None:
    """The rate per tick of exp(−rate·t), fitted to the curve until it first falls to 1/e."""
    ticks = _crossing(correlation[ALL], 1 / math.e) * _MIDPOINTS
    if ticks[-1] <= 0:
        return None
    logarithm = np.log(interpolate(correlation, ticks).clip(1e-12))
    rate: Floats = -(logarithm * ticks).sum(axis=1) / (ticks * ticks).sum()
    return rate if rate[ALL] > 0 else None


def _crossing(curve: Floats, level: float) -> float:
    """When a padded curve first falls below `level`, or its end if it never does."""
    after = int((curve < level).argmax())
    if curve[after] >= level:
        return float(NODES[len(curve) - PADDING - 1])
    if after == 0:
        return 0.0
    share = (curve[after - 1] - level) / (curve[after - 1] - curve[after])
    return float(NODES[after - 1] + share * (NODES[after] - NODES[after - 1]))
