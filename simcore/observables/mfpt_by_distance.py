"""The MFPT of the targets in each ring around the nest, with the rings of `pair_correlation`.

Beside the nest, nearly all searches end at once. The rare one that is missed then takes as long as
any, and a point's few runs may not hold it. So a ring's error allows for one more search of the
usual length. That matters only in the innermost rings.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.interface.observable import CurveObservable, PointData
from simcore.interface.parameters import NEST
from simcore.interface.search import RUNS, PassageTimes, Sums
from simcore.interface.watching import FromTimes, Watcher, Window
from simcore.observables.pair_correlation import rings_in
from simcore.statistics.estimate import Estimate
from simcore.statistics.pooling import ALL, curve_errors, standard_error
from simcore.time_grid import Floats


class SearchTimeByDistance(CurveObservable):
    name = "mfpt_by_distance"
    description = "MFPT by distance from the nest"
    symbol = r"\bar{T}(r)"
    unit = "time"
    x_name = x_symbol = "r"
    x_unit = "length"
    suited_starts = (NEST,)

    def watch(self, window: Window) -> Watcher:
        box, rings = window.box, rings_in(window.box, on_lattice=window.on_lattice)
        r = np.hypot(*((window.target_positions() + box / 2) % box - box / 2).T)
        strips = (r / rings.width + rings.offset).astype(np.int64)
        is_inside = (r < box / 2 + 1e-9) & (strips < rings.strips)
        ring = rings.firsts.searchsorted(strips[is_inside], "right") - 1

        def total(values: NDArray[Any]) -> Floats:
            return np.bincount(ring, values[is_inside], len(rings.r)).astype(np.float64)

        def sums(passage: PassageTimes) -> Sums:
            return {
                # Off the lattice, a ring holds other targets in each run.
                "targets by distance": total(np.ones_like(r)),
                "times by distance": total(passage.times),
                "unfound by distance": total(~passage.found),
            }

        return FromTimes(sums)

    def formula(self, data: PointData) -> tuple[Floats, Floats]:
        rings = rings_in(data.params["L"], on_lattice=data.model.on_lattice)
        run, targets = data.main, data.main["targets by distance"]
        times = run["times by distance"] / targets
        searches = run.chunks * run[RUNS][ALL] * targets[ALL]
        # The nest itself is found at once, for certain.
        allowance = (times[ALL] > 0) * run["mean"][ALL] / searches
        return rings.r, _with_allowance(times, allowance, like=run["mean"])

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        rings = rings_in(data.params["L"], on_lattice=data.model.on_lattice)
        if len(cut_off := rings.r[data.main["unfound by distance"][ALL] > 0]):
            yield f"{self.name} is only a lower bound from r = {cut_off[0]:g} on"


def _with_allowance(curves: Floats, allowance: Floats, *, like: Floats) -> Floats:
    """Stretch the jackknife variants, so that `allowance` adds to each error in quadrature.

    A ring whose variants are all equal has nothing to stretch, and borrows the scatter of `like`.
    """
    errors, scale = curve_errors(curves), standard_error(like)
    if errors is None or not scale:
        return curves
    scatter = np.where(
        errors > 0, (curves - curves[ALL]) / errors, (like - like[ALL])[:, None] / scale
    )
    return np.asarray(curves[ALL] + scatter * np.hypot(errors, allowance))
