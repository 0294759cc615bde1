"""Observables from tallies whose true values are known in closed form."""

import json

import numpy as np
import pytest

from simcore import Passage, Search
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from simcore.sampling.tallies import encode_tally
from simcore.statistics.curves import pack_curves, unpack_curves
from simcore.statistics.survival import SurvivalCurve
from simcore.time_grid import NODES, node_at_or_below


def run(scale, *, xi=1.0, cap=None, drift=0.0, **measured):
    """A lattice run with S(t) = exp(-((t + 1)/scale)^xi), cut off at `cap`."""
    last = node_at_or_below(cap or 30 * scale)
    whole = np.exp(-(((np.arange(NODES[last] + 1) + 1) / scale) ** xi))
    whole[-1] *= cap is not None
    survival = whole[NODES[: last + 1].astype(int)]
    return Search(
        passage=Passage(tick=1, survival=survival, mean=whole[:-1].sum(), drift=drift), **measured
    )


def summary_of(chunks, measure=(), **params):
    point = Point.of(get_model("lattice"), params, measure)
    return summarize(point, [[encode_tally(runs)] for runs in chunks])


@pytest.mark.parametrize(("scale", "xi"), [(8, 1), (120, 1.35), (30000, 0.8), (700, 2)])
def test_xi_recovers_the_exponent(scale, xi):
    summary = summary_of([{"main": run(scale, xi=xi)}] * 2)
    assert summary.estimates["xi"].value == pytest.approx(xi, rel=2e-4)
    fit = summary.curves["survival"].fit
    assert fit == pytest.approx({"xi": xi, "scale": scale, "offset": 1}, rel=2e-4)


@pytest.mark.parametrize("at_step_five", [0.009, 0.00998, 0.01, 0.01002, 0.012])
def test_the_error_of_xi_covers_a_time_that_noise_lets_into_its_fit(at_step_five):
    curve = np.array([0.8, 0.6, 0.4, 0.2, 0.05, at_step_five, 0.001, 0])
    fitted = curve[curve >= 0.01]
    exact = np.polyfit(np.log(np.arange(len(fitted)) + 1), np.log(-np.log(fitted)), 1)[0]
    rng, estimates = np.random.default_rng(0), []
    for _ in range(200):
        noisy = curve * rng.normal(1, 0.01, (16, len(curve)))
        passages = (Passage(tick=1, survival=each, mean=2, drift=0) for each in noisy)
        summary = summary_of([{"main": Search(passage=each)} for each in passages])
        estimates.append(summary.estimates["xi"])
        assert not any("xi" in each for each in summary.warnings)
    assert np.mean([abs(each.value - exact) < 2 * each.stderr for each in estimates]) >= 0.9
    if abs(at_step_five - 0.01) > 5e-4:
        # Far from the limit, the error bar is still that of the scatter.
        scatter = np.std([each.value for each in estimates])
        assert np.mean([each.stderr for each in estimates]) == pytest.approx(scatter, rel=0.2)


def test_runs_with_a_weight_keep_it_among_runs_without():
    chunks = [{"main": run(10, weight=0.5)}, {"main": run(20, weight=2.0)}, {"main": run(40)}]
    means = [chunk["main"].passage.mean for chunk in chunks]
    expected = np.average(means, weights=[0.5, 2, 1])
    assert summary_of(chunks).estimates["mfpt"].value == pytest.approx(expected)


def test_xi_needs_three_times():
    summary = summary_of([{"main": run(0.5)}] * 2)
    assert summary.estimates["xi"].value is None
    assert any(warning.startswith("xi is undefined") for warning in summary.warnings)


def test_independent_searchers_use_the_power_of_the_curve():
    chunks = [{"main": run(100), "lone": run(20000, xi=0.9)}] * 2
    estimates = summary_of(chunks, ["speedup"], N=120).estimates
    expected = np.exp(-120 * (np.arange(1, 10**5) / 20000) ** 0.9).sum()
    assert estimates["mfpt_independent"].value == pytest.approx(expected, rel=1e-5)
    assert estimates["speedup"].value == pytest.approx(1 - estimates["mfpt"].value / expected, 1e-3)


@pytest.mark.parametrize(
    ("main_cap", "lone_cap", "mfpt", "independent", "speedup"),
    [
        (None, 10000, None, None, None),
        (112, None, "lower", None, "upper"),
        (None, 112, None, "lower", "lower"),
    ],
)
def test_what_derives_from_a_bound_is_a_bound(main_cap, lone_cap, mfpt, independent, speedup):
    chunks = [
        {"main": run(100 + noise, cap=main_cap), "lone": run(5000 + 50 * noise, cap=lone_cap)}
        for noise in (-1, 0, 1)
    ]
    estimates = summary_of(chunks, ["speedup"], N=50).estimates
    assert estimates["mfpt"].bound == estimates["search_cost"].bound == mfpt
    assert estimates["mfpt_independent"].bound == independent
    assert estimates["speedup"].bound == speedup


def test_a_ratio_of_two_bounds_is_no_number():
    chunks = [{"main": run(100, cap=112), "lone": run(5000, cap=112)}] * 2
    assert summary_of(chunks, ["speedup"], N=50).estimates["speedup"].value is None


def test_the_curve_ends_where_any_chunk_was_cut_off():
    curve = summary_of([{"main": run(100, cap=112)}, {"main": run(100)}]).curves["survival"]
    assert curve.x[-1] == 112
    assert curve.value[-1] == pytest.approx(np.exp(-1.13))


@pytest.mark.parametrize(
    ("drift", "error", "warned"),
    [(0, 0.25, False), (5, 0.25, True), (1, 0.25, False), (20, 5, True), (20, 10, False)],
)
def test_drift_is_reported_only_when_significant(drift, error, warned):
    signs = [1, -1] * 8
    chunks = [{"main": run(100 + sign, drift=drift + sign * error * 15**0.5)} for sign in signs]
    assert any("drifts" in warning for warning in summary_of(chunks).warnings) == warned


def test_one_chunk_has_values_but_no_errors():
    summary = summary_of([{"main": run(100, turns=25, steps=100)}], N=20, alpha_c=0)
    assert (summary.estimates["l_p_eff"].value, summary.estimates["l_p_eff"].stderr) == (4, None)
    assert summary.estimates["search_cost"].value == pytest.approx(0.002 / np.expm1(0.01))
    assert summary.estimates["lambda_decay"].value is None
    assert summary.estimates["lambda_adv"].value == 5


def test_the_stored_curve_reads_back_as_strict_json():
    text = pack_curves(summary_of([{"main": run(100)}, {"main": run(110)}]).curves)
    curve = SurvivalCurve.of(unpack_curves(text)["survival"])
    stored = json.loads(json.dumps(curve.to_json(), allow_nan=False))
    t = np.array(stored["t"][:60]) + 1
    assert stored["survival"][:60] == pytest.approx((np.exp(-t / 100) + np.exp(-t / 110)) / 2)
    assert stored["stderr"][:60] == pytest.approx((np.exp(-t / 110) - np.exp(-t / 100)) / 2, 1e-3)


def test_a_model_that_returns_nan_fails_its_chunk():
    with pytest.raises(FloatingPointError, match="polarization"):
        encode_tally({"main": run(10, polarization=np.nan)})
