"""The long-time slope of the mean square displacement, over 4.

The slope is taken between a lag and its double. It gets noisier with the lag, so the lag is the
first at which the curve is straight, with a margin.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.interface.model import traits_of
from simcore.interface.observable import Observable, PointData, Undefined
from simcore.observables.msd import LAGS_PER_DOUBLING
from simcore.statistics.estimate import Estimate, Quantity, Unfinished
from simcore.statistics.pooling import ALL, curve_errors
from simcore.time_grid import Floats

# On the line 4D·(t − τ), the chord from the origin is within a quarter of the slope from t = 4τ on.
_STRAIGHT = 0.25
# The standard errors within which the slopes at the next and at later doublings must agree. A
# false alarm at the next one costs some precision, but one at a later doubling rejects every lag.
_NEXT_ERRORS, _LATER_ERRORS = 2.0, 3.5
# The slope is taken two doublings later. That quarters a bias ∝ 1/t, and doubles the error.
_MARGIN = 2 * LAGS_PER_DOUBLING


class Slope(NamedTuple):
    """D between `lag` and twice that. `change` is its clear change from half that lag, if any."""

    variants: Floats
    lag: float
    problem: str | None = None
    change: float = 0.0


class Diffusivity(Observable):
    name = "diffusivity"
    description = "Long-time diffusion coefficient"
    symbol = "D"
    unit = "area/time"
    needs = ("msd",)

    def formula(self, data: PointData) -> Quantity:
        slope = _slope(data)
        return Unfinished(slope.variants, rise=max(slope.change, 0), fall=max(-slope.change, 0))

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        slope = _slope(data)
        if slope.problem:
            effect = f"{'a lower' if estimate.bound == 'lower' else 'an upper'} bound"
            yield (
                f"msd {slope.problem} at the longest lag, {2 * slope.lag:.3g}: diffusivity is "
                f"{effect if estimate.bound else 'its slope there, and may not be the final one'}. "
                "Lags are longer in full chunks, as under `stop: {chunks: 16}`, and at low density"
            )


def _slope(data: PointData) -> Slope:
    lags, squares = data["msd"]
    # From its fourth lag on, the curve has as many in each doubling.
    lags, squares = lags[LAGS_PER_DOUBLING - 1 :], squares[:, LAGS_PER_DOUBLING - 1 :]
    if len(lags) <= LAGS_PER_DOUBLING:
        raise Undefined("the runs are too short for a slope of msd")
    lags, chords = lags[:-LAGS_PER_DOUBLING], (squares / (4 * lags))[:, :-LAGS_PER_DOUBLING]
    slopes = squares[:, LAGS_PER_DOUBLING:] / (4 * lags) - chords
    is_straight = abs(slopes - chords)[ALL] <= _STRAIGHT * slopes[ALL]
    comparable = np.flatnonzero(is_straight[:-LAGS_PER_DOUBLING]).tolist()
    settled = next((first for first in comparable if _stays(slopes, lags, first)), None)
    if settled is None:
        change = slopes[:, -1:] - slopes[:, -LAGS_PER_DOUBLING - 1 :][:, :1]
        if abs(change[ALL]) > _LATER_ERRORS * _errors(change):
            return Slope(slopes[:, -1], lags[-1], "is still bending", change[ALL].item())
        return Slope(slopes[:, -1], lags[-1], "is not seen to be linear")
    # While the model remembers, the slope may change too slowly to be noticed.
    remembered = int(lags.searchsorted(_memory_time(data)))
    chosen = min(max(settled + _MARGIN, remembered), len(lags) - 1)
    problem = "is still within the model's memory time" if remembered > chosen else None
    return Slope(slopes[:, chosen], lags[chosen], problem)


def _stays(slopes: Floats, lags: Floats, first: int) -> bool:
    """Whether the slopes at all later doublings agree with that at `first`."""
    doublings, ratios = slopes[:, first::LAGS_PER_DOUBLING], lags[first::LAGS_PER_DOUBLING]
    changes = doublings[:, 1:] - doublings[:, :1]
    # A late slope that is low by chance has a small error too, so let errors grow at least as √lag.
    usual = _errors(doublings[:, :1]) * np.sqrt(ratios[1:] / ratios[0])
    allowed = np.maximum(_errors(changes), usual) * _LATER_ERRORS
    allowed[0] *= _NEXT_ERRORS / _LATER_ERRORS
    return bool((abs(changes[ALL]) <= allowed).all())


def _errors(curves: Floats) -> Floats:
    """NaN for a single chunk, so that every comparison with its errors fails."""
    errors = curve_errors(curves)
    return np.full(curves.shape[1], np.nan) if errors is None else errors


def _memory_time(data: PointData) -> float:
    model, params = data.model, data.params
    # A variant may have further couplings.
    is_variant = model.on_lattice or (model.shows_steps and traits_of(model).has_own_step)
    senses_nothing = model.starts_steady(params) if is_variant else params.get("beta") == 0
    return 0.0 if senses_nothing else model.memory_time(params)
