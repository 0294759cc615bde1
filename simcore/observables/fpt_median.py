"""The median first-passage time: where S(t) falls to 1/2, on the lattice between two whole t.

The jackknife fails for a quantile, since it sees only the slope of S at one place, and S may fall
in steps. So the error is Woodruff's: two errors reach the times at which S is two of its own errors
from 1/2.
"""

import math
from collections.abc import Iterator

import numpy as np

from simcore.interface.observable import Observable, PointData
from simcore.interface.search import EARLY_SURVIVAL
from simcore.statistics.estimate import Estimate, Quantity, Unfinished
from simcore.statistics.pooling import ALL, Pooled, standard_error
from simcore.time_grid import NODES, PADDING, Floats, falls_below, interpolate, node_at_or_below

# S is read at so many times around the crossing, or on the lattice at each step if those are fewer.
_TIMES_READ = 129
# Off the lattice, a shorter median changes with the time step.
_FEWEST_STEPS = 3


class MedianSearchTime(Observable):
    name = "fpt_median"
    description = "Median first-passage time"
    symbol = r"T_{1/2}"
    unit = "time"

    def formula(self, data: PointData) -> Quantity:
        run, discrete = data.main, data.model.on_lattice
        if run.survival[ALL, -1] > 0.5:
            return Unfinished(np.full(len(run.survival), run.cap), rise=run.cap)
        median, shares = _crossing(run, 0.5, discrete)
        time_per_share = 0.0
        if (error := standard_error(shares)) > 0:
            ends = (_crossing(run, 0.5 + 2 * sign * error, discrete)[0] for sign in (-1, 1))
            time_per_share = max(abs(end - median) for end in ends) / (2 * error)
        ticks: Floats = median + time_per_share * (shares - shares[ALL])
        return ticks * run.constant("tick")

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        steps = (estimate.value or 0) / data.main.constant("tick")
        if not data.model.on_lattice and 0 < steps < _FEWEST_STEPS:
            yield "fpt_median is not resolved by the time step: give a smaller time_step"


def _crossing(run: Pooled, level: float, discrete: bool) -> tuple[float, Floats]:
    """The tick at which S falls to `level`, and S there in each jackknife variant."""
    if EARLY_SURVIVAL in run and run[EARLY_SURVIVAL][ALL, -1] <= level:
        curves = run[EARLY_SURVIVAL]
        ticks = np.arange(float(curves.shape[1]))
    else:
        last = run.survival.shape[1] - PADDING - 1
        # A level that S reaches exactly counts as crossed.
        node = node_at_or_below(falls_below(run.survival[ALL], math.nextafter(level, 2)))
        ticks = np.linspace(NODES[max(node - 1, 0)], NODES[min(node + 1, last)], _TIMES_READ)
        ticks = np.unique(ticks.round()) if discrete else ticks
        curves = interpolate(run.survival, ticks)
    crossed = np.flatnonzero(curves[ALL] <= level)
    after = crossed[0] if len(crossed) else -1
    if after <= 0:
        return float(ticks[after]), curves[:, after]
    above, below = curves[:, after - 1], curves[:, after]
    part = (above[ALL] - level) / (above[ALL] - below[ALL])
    tick = ticks[after - 1] + part * (ticks[after] - ticks[after - 1])
    return float(tick), above + part * (below - above)
