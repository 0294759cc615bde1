"""The mean first-passage time, over all targets and all searches."""

import math
from collections.abc import Iterator, Mapping

from simcore.display.numbers import percent
from simcore.interface.model import Model, begins_with_run, traits_of
from simcore.interface.observable import Observable, PointData, Reference
from simcore.interface.parameters import Params, rounded
from simcore.interface.search import BRIEF, COVER, MEAN_SQUARE, SEARCHES, Request
from simcore.statistics.estimate import Estimate, Quantity
from simcore.statistics.pooling import ALL, FEW_CHUNKS, Pooled, clear_drift

_BEFORE, _AFTER = "before the onset", "after the onset"
# Chunks of one steady state differ by less than this share, and a band changes the MFPT by more.
_LEAST_CHANGE = 0.06
# Each of the two runs is brief, and so has up to twice a chunk's scatter.
_CLEAR_SCATTERS = 4
# The advised warm-up over the spot check's. It is longer, since the point's own trail is weaker.
_ADVISED_WARMUPS = 3
# The longest search is an outlier if it lies so many standard deviations above the mean, which is
# too far for an exponential tail, and if it alone makes this share of the variance.
_OUTLIER_DEVIATIONS, _OUTLIERS_SHARE = 15, 0.03


class MeanFirstPassageTime(Observable):
    name = "mfpt"
    description = "Mean first-passage time"
    symbol = r"\bar{T}"
    unit = "time"
    always = True

    def spot_checks(self, model: Model, params: Params) -> Mapping[str, Reference]:
        runs = None if begins_with_run(model, params) else model.onset_runs(params)
        if not runs or params["warmup"] >= runs[1]["warmup"]:
            return {}
        before, after = (Reference(model, each, Request(power=BRIEF)) for each in runs)
        return {_BEFORE: before, _AFTER: after}

    def formula(self, data: PointData) -> Quantity:
        return data.main.search_time()

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        run, model, params = data.main, data.model, data.params
        is_steady = not begins_with_run(model, params)
        is_unwarmed = is_steady and params.get("warmup") == 0 and not model.starts_steady(params)
        if is_unwarmed and model.shows_steps and traits_of(model).has_own_step:
            yield (
                "warmup: 0 does not give the search from your start. Searches begin at every time "
                "of a long window, so mfpt is nearly that of the steady state. For searches from "
                "t = 0, use `start: own`, with simcore.OWN_START among the model's parameters, or "
                "`start: uniform` or `nest`, with simcore.START"
            )
        if share := run["censored"][ALL]:
            effect = "is a lower bound" if estimate.bound else "counts them up to then"
            yield (
                f"{100 * share:.3g}% of the searches were unfinished at t = {run.cap:.6g}: "
                f"mfpt {effect}"
            )
        if not estimate.bound and (sign := _undersampled_tail(run)):
            yield f"{sign}. Rarer and slower ones may be missing, and the errors far too small"
        if estimate.bound or not is_steady:
            return
        # The disks' default is planned from their speed, but a variant may search far more slowly.
        is_variant = model.shows_steps and traits_of(model).has_own_step
        mfpt = estimate.value or 0
        if is_variant and not model.on_lattice and 0 < params.get("warmup", 0) < mfpt:
            yield (
                "the warm-up is shorter than one search, so the state may not be steady: "
                f"compare with warmup: {rounded(COVER * mfpt, 1):.0f}"
            )
        if drift := clear_drift(run):
            yield (
                f"mfpt drifts by {percent(drift)} between the window's halves, "
                "so the state may not be steady: raise warmup"
            )
        if run.chunks >= FEW_CHUNKS and (runs := model.onset_runs(params)):
            advised = rounded(_ADVISED_WARMUPS * runs[1]["warmup"], 1)
            if params["warmup"] < advised and (sign := _sign_of_bands(data, estimate)):
                yield (
                    f"the state may change long after the warmup, as when a band forms: {sign}. "
                    f"Compare with warmup: {advised:.0f}"
                )


def _undersampled_tail(run: Pooled) -> str | None:
    """Beside a nest, nearly all searches end at once, and a few take as long as any."""
    if SEARCHES not in run or run.chunks < FEW_CHUNKS:
        return None
    mean, searches = run["mean"][ALL], run[SEARCHES][ALL] * run.chunks
    variance = run[MEAN_SQUARE][ALL] - mean**2
    if variance <= 1e-12 * mean**2:
        return f"all {searches:,.0f} searches took the same time" if mean else None
    outlier = (run.cap - mean) ** 2 / variance
    if outlier > max(_OUTLIER_DEVIATIONS**2, _OUTLIERS_SHARE * searches):
        longest = f"a few that took up to t = {run.cap:g}"
        return f"the scatter of {searches:,.0f} searches rests on {longest}"
    return None


def _sign_of_bands(data: PointData, estimate: Estimate) -> str | None:
    if not (estimate.value and estimate.stderr):
        return None
    scatter = estimate.stderr / estimate.value * math.sqrt(data.main.chunks)
    if scatter > _LEAST_CHANGE:
        return f"chunks differ by {scatter:.0%} (see `chunk_values`, or the point's page)"
    if _AFTER not in data.references:
        return None
    before, after = (data.references[role].constant("mean") for role in (_BEFORE, _AFTER))
    change = (after - before) / (before or estimate.value)
    if abs(change) > max(_LEAST_CHANGE, _CLEAR_SCATTERS * scatter):
        return f"with a slightly stronger trail, a long warmup changes mfpt by {percent(change)}"
    return None
