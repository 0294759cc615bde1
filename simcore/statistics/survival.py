"""A point's survival curve, with its errors and its fit."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from simcore.display.curves import SURVIVAL, Drawable, Drawing
from simcore.statistics.curves import CurveEstimate
from simcore.statistics.pooling import ALL, Pooled, curve_errors
from simcore.time_grid import FIT_SHARES, NODES, Floats, falls_below, interpolate

HIGHEST_FITTED, LOWEST_FITTED = 0.9, 0.01
# Below this exponent the curve is flat, and its scale would overflow.
_LEAST_EXPONENT = 0.01


class StretchedExponential(NamedTuple):
    """S = exp(−(t/scale)^exponent), with t in ticks and an exponent for each jackknife variant."""

    exponent: Floats
    scale: float


# The curve and its exponent ask for the same fit, one after the other.
@lru_cache(maxsize=1)
def fit_stretched_exponential(run: Pooled, *, discrete: bool) -> StretchedExponential | None:
    """A straight line through ln(−ln S) against ln t, or against ln(t + 1) if `discrete`.

    The times that enter are chosen once, on the curve of all chunks.
    """
    if run["censored"][ALL] > LOWEST_FITTED:
        return None
    return _fit(run.survival, *_fitted_span(run.survival[ALL], discrete), discrete)


def largest_jump(run: Pooled, errors: float) -> float:
    """How far the exponent moves if S, off by so many errors, gives the fit other whole times."""
    survival = run.survival[ALL]
    own = _fitted_span(survival, discrete=True)
    if own[1] - own[0] >= len(FIT_SHARES) or (stderr := curve_errors(run.survival)) is None:
        return 0.0
    spans = {_fitted_span(survival + sign * errors * stderr, True) for sign in (-1, 1)} - {own}
    if not spans:
        return 0.0
    fits = (_fit(survival[None], *span, discrete=True) for span in (own, *spans))
    exponent, *others = (float(fit.exponent[ALL]) for fit in fits if fit)
    return max((abs(other - exponent) for other in others), default=0.0)


def _fitted_span(survival: Floats, discrete: bool) -> tuple[float, float]:
    first, last = falls_below(survival, HIGHEST_FITTED), falls_below(survival, LOWEST_FITTED)
    return (math.ceil(first), math.floor(last)) if discrete else (first, last)


def _fit(curves: Floats, first: float, last: float, discrete: bool) -> StretchedExponential | None:
    if discrete and last - first < len(FIT_SHARES):
        ticks = np.arange(first, last + 1, dtype=np.float64)
    else:
        ticks = first + (last - first) * FIT_SHARES
    if len(ticks) < 3 or last <= first:
        return None
    x = np.log(ticks + discrete)
    y = np.log(-np.log(interpolate(curves, ticks).clip(1e-12, 1 - 1e-12)))
    centre = x.sum() / len(x)
    x -= centre
    slope: Floats = (y * x).sum(axis=1) / (x * x).sum()
    if slope[ALL] < _LEAST_EXPONENT:
        return None
    return StretchedExponential(slope, math.exp(centre - y[ALL].sum() / len(x) / slope[ALL]))


@dataclass(frozen=True, kw_only=True, eq=False)
class SurvivalCurve(Drawable):
    """S(t) = P(T > t) at the times `t`. Neighbouring values are strongly correlated.

    `fit` holds the `xi`, `scale` and `offset` of S = exp(−((t + offset)/scale)^xi).
    """

    tick: float
    survival: Floats
    stderr: Floats | None
    fit: dict[str, float] | None

    @classmethod
    def of(cls, curve: CurveEstimate) -> "SurvivalCurve":
        # A curve that ends at t = 0 has no use for its tick.
        tick = float(curve.x[1]) if len(curve.x) > 1 else 1.0
        return cls(tick=tick, survival=curve.value, stderr=curve.stderr, fit=curve.fit)

    @property
    def t(self) -> Floats:
        return self.tick * NODES[: len(self.survival)]

    def _drawing(self) -> Drawing:
        return Drawing(SURVIVAL, self.t, self.survival, self.stderr, self.fit)

    def to_json(self) -> dict[str, Any]:
        return {
            "t": self.t.tolist(),
            "survival": self.survival.tolist(),
            "stderr": None if self.stderr is None else self.stderr.tolist(),
            "fit": self.fit,
        }
