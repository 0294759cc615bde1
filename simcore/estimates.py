"""From a point's tallies to its observables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from simcore import fits, tally
from simcore.chunks import Point
from simcore.jackknife import ALL, curve_errors, standard_error
from simcore.memory import memory_scales
from simcore.model import Model
from simcore.observables import has_field, reported
from simcore.pooling import Pooled, pool
from simcore.report import Estimate, Report
from simcore.survival import SurvivalCurve
from simcore.time_grid import PADDING, area_weights

__all__ = ["Estimate", "Summary", "summarize"]

RANDOM_AREA_VARIANCE = 0.28
FEW_CHUNKS = 8
LARGE_DRIFT = 0.1


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`halves` holds each value as the even and as the odd chunks alone give it."""

    chunks: int
    estimates: dict[str, Estimate]
    halves: dict[str, tuple[float | None, float | None]]
    warnings: tuple[str, ...]
    survival: SurvivalCurve


def summarize(point: Point, tallies: Sequence[str]) -> Summary:
    """Estimate every observable from chunks 0 to n − 1, given in that order."""
    model = point.installed_model()
    chunks = [tally.decode(text) for text in tallies]
    roles = [role for role in chunks[0] if all(role in chunk for chunk in chunks)]
    report = Report(warnings=list(model.warnings(point.params)))
    # An undefined value turns up as NaN or infinity, and is reported as such.
    with np.errstate(all="ignore"):
        runs = {role: pool([chunk[role] for chunk in chunks]) for role in roles}
        main = runs["main"]
        _add_first_passage(report, main, model, point)
        _add_persistence(report, main, point)
        curve = _add_stretching(report, main, discrete=model.on_lattice)
        _add_extras(report, runs, model, point)
        _warn_of_drift(report, main, len(chunks))
    if has_field(model):
        _add_memory_scales(report, model, point)
    if len(chunks) == 1:
        report.warnings.append("one chunk gives no error bars")
    elif len(chunks) < FEW_CHUNKS:
        report.warnings.append(f"error bars from fewer than {FEW_CHUNKS} chunks are rough")
    return Summary(
        chunks=len(chunks),
        estimates={name: report.estimates[name] for name in reported(model, point.measure)},
        halves=report.halves,
        warnings=tuple(report.warnings),
        survival=curve,
    )


def _shortfall(run: Pooled, power: int = 1) -> float:
    """What a mean misses if the unfinished searches take as long again as they have run."""
    return float(run.survival[ALL, -1]) ** power * run.cap


def _relative_shortfall(run: Pooled) -> float:
    return float(_shortfall(run) / run.means["mean"][ALL]) if _shortfall(run) else 0.0


def _add_first_passage(report: Report, main: Pooled, model: Model, point: Point) -> None:
    density = point.params.get("N", 1) * model.area_per_searcher() / point.params["L"] ** 2
    report.add("mfpt", main.means["mean"], rise=_shortfall(main))
    report.add("search_cost", main.means["mean"] * density, rise=_shortfall(main) * density)
    report.add("censored", main.means["censored"])
    if share := main.means["censored"][ALL]:
        effect = "is a lower bound" if report.estimates["mfpt"].bound else "counts them up to then"
        report.warnings.append(
            f"{100 * share:.3g}% of the searches were unfinished at t = {main.cap:.6g}: "
            f"mfpt {effect}"
        )


def _add_persistence(report: Report, main: Pooled, point: Point) -> None:
    if main.orientation is not None:
        rate = fits.decay_rate(main.orientation)
        if rate is None:
            report.omit("l_p_eff", "the headings do not decorrelate within a chunk")
            return
        report.add("l_p_eff", point.params["l_p"] * main.orientation_tick / rate)
    elif "turns" not in main.means:
        report.omit("l_p_eff", "the model does not measure it")
    elif main.means["turns"][ALL] <= 0:
        report.omit("l_p_eff", "no walker ever turned")
    else:
        report.add("l_p_eff", main.means["steps"] / main.means["turns"])


def _add_stretching(report: Report, main: Pooled, *, discrete: bool) -> SurvivalCurve:
    fit = None
    if main.means["censored"][ALL] > fits.LOWEST_SURVIVAL:
        report.omit("xi", "the searches were cut off before S(t) fell to 0.01")
    elif fitted := fits.stretched_exponential(main.survival, discrete=discrete):
        xi, scale = fitted
        report.add("xi", xi)
        fit = {"xi": float(xi[ALL]), "scale": scale * main.tick, "offset": discrete * main.tick}
    else:
        report.omit("xi", "fewer than three times have S(t) falling between 0.9 and 0.01")
    curves = main.survival[:, :-PADDING]
    return SurvivalCurve(tick=main.tick, survival=curves[ALL], stderr=curve_errors(curves), fit=fit)


def _add_extras(report: Report, runs: Mapping[str, Pooled], model: Model, point: Point) -> None:
    main = runs["main"]
    if "order" in point.measure:
        variance = main.means["area_variance"].clip(0)
        report.add("order", 1 - np.sqrt(variance / RANDOM_AREA_VARIANCE))
    if "polarization" in point.measure:
        report.add("polarization", main.means["polarization"])
    if "mfpt_split" in point.measure:
        split = runs.get("split", main)
        report.add("mfpt_split", split.means["mean"], rise=_shortfall(split))
    if "speedup" in point.measure:
        _add_speedup(report, runs, point.params.get("N", 1), discrete=model.on_lattice)
    if "crossing_reduction" in point.measure:
        _add_crossing_reduction(report, runs)


def _add_speedup(
    report: Report, runs: Mapping[str, Pooled], searchers: int, *, discrete: bool
) -> None:
    main = runs["main"]
    if searchers == 1:
        report.add("mfpt_independent", main.means["mean"], rise=_shortfall(main))
        report.add_exact("speedup", 0.0)
        return
    lone = runs["lone"]
    weights = area_weights(lone.survival.shape[1], discrete=discrete)
    independent = lone.tick * (lone.survival**searchers * weights).sum(axis=1)
    missing = _shortfall(lone, searchers)
    report.add("mfpt_independent", independent, rise=missing)
    ratio = main.means["mean"] / independent
    rise, fall = ratio[ALL] * missing / independent[ALL], ratio[ALL] * _relative_shortfall(main)
    report.add("speedup", 1 - ratio, rise=rise, fall=fall)


def _add_crossing_reduction(report: Report, runs: Mapping[str, Pooled]) -> None:
    if "free" not in runs:
        report.omit("crossing_reduction", "the walkers did not turn in some chunks")
        return
    main, free = runs["main"], runs["free"]
    ratio = main.means["crossings"] / free.means["crossings"]
    rise, fall = ratio[ALL] * _relative_shortfall(free), ratio[ALL] * _relative_shortfall(main)
    report.add("crossing_reduction", 1 - ratio, rise=rise, fall=fall)


def _add_memory_scales(report: Report, model: Model, point: Point) -> None:
    speed = 1.0 if model.on_lattice else point.params["l_p"]
    scales = memory_scales(point.params["D_c"], point.params["alpha_c"], v_0=speed)
    for name, value in scales._asdict().items():
        if math.isfinite(value):
            report.add_exact(name, value)
        else:
            report.omit(name, "the field does not decay")


def _warn_of_drift(report: Report, main: Pooled, chunks: int) -> None:
    if chunks < FEW_CHUNKS or report.estimates["mfpt"].bound:
        return
    drift, mfpt = main.drift, main.means["mean"]
    size = abs(drift[ALL])
    # By Student's t, one false alarm in a thousand. A large drift, as when bands form, is
    # itself erratic and too grave to miss, so there it is one in a hundred.
    margin = 2.5 + 8 / chunks if size > LARGE_DRIFT * mfpt[ALL] else 3.5 + 16 / chunks
    if size > max(margin * standard_error(drift), standard_error(mfpt) + 1e-9 * mfpt[ALL]):
        report.warnings.append(
            f"mfpt drifts by {100 * drift[ALL] / mfpt[ALL]:+.2g}% between the window's halves, "
            "so the state may not be steady: raise warmup"
        )
