import json
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import simcore
from simcore import InputError, Request
from simcore.models.disks import ABP, YUKAWA
from simcore.sampling.points import Point
from simcore.sampling.series import PROCESS_BYTES
from simcore.time_grid import NODES

REFERENCE = json.loads((Path(__file__).parents[2] / "reference" / "values.json").read_text())
EXTRAS = ["order", "speedup", "mfpt_split", "polarization"]


def agrees(estimate, value, stderr=0.0, *, slack=0.0):
    return abs(estimate.value - value) <= 4 * np.hypot(estimate.stderr, stderr) + slack * abs(value)


@pytest.mark.parametrize(
    "case",
    [case for case in REFERENCE if case["model"] in ("abp", "yukawa")],
    ids=lambda case: str(case["params"]),
)
@pytest.mark.slow
def test_reference_values(case):
    stop = {"rel_error": 0.003}
    result = simcore.simulate(case["model"], case["params"], measure=case["estimates"], stop=stop)
    assert not result.warnings
    for name, expected in case["estimates"].items():
        assert agrees(result.estimates[name], **expected, slack=0.015), name


def test_a_free_disk_forgets_its_heading_exponentially():
    params, request = ABP.resolve({"L": 40}), Request(persistence=True)
    runs = [ABP.search(params, np.random.default_rng(seed), request) for seed in range(40)]
    curves = np.array([run.orientation[1:40] for run in runs])
    expected = np.exp(-runs[0].orientation_tick * NODES[1:40])
    assert (abs(curves.mean(axis=0) - expected) < 4 * curves.std(axis=0) / np.sqrt(39)).all()


@pytest.mark.parametrize("l_p", [0.3, 40])
@pytest.mark.slow
def test_disks_that_do_not_interact_give_the_exact_values(l_p):
    given = {"L": 24, "N": 9, "l_p": l_p, "stiffness": 0}
    result = simcore.simulate("yukawa", given, measure=EXTRAS, stop={"chunks": 32})
    assert agrees(result.estimates["speedup"], 0)
    assert agrees(result.estimates["l_p_eff"], l_p)
    assert agrees(result.estimates["mfpt_split"], *lone_mfpt({"L": 8, "l_p": l_p}))
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (200_000, 9))
    assert agrees(result.estimates["polarization"], abs(np.exp(1j * angles).mean(1)).mean(), 4e-4)
    uncovered = (1 - np.pi / 24**2) ** 9
    assert result.survival.to_json()["survival"][0] == pytest.approx(uncovered, abs=1e-3)


def lone_mfpt(given):
    mfpt = simcore.simulate("yukawa", given).estimates["mfpt"]
    return mfpt.value, mfpt.stderr


def test_the_short_reference_run_gives_what_a_full_lone_run_does():
    given = {"L": 30, "beta": 300, "D_c": 1}
    many = simcore.simulate("abp", {**given, "N": 6}, measure=["speedup"])
    curve = simcore.simulate("abp", given, stop={"chunks": 32}).survival.to_json()
    full = np.trapezoid(np.array(curve["survival"]) ** 6, curve["t"])
    independent = many.estimates["mfpt_independent"]
    assert independent.bound is None
    assert agrees(independent, full, independent.stderr)


def test_persistence_peaks_at_intermediate_diffusion():
    slow, middling, fast = (
        simcore.simulate("abp", {"L": 30, "beta": 300, "D_c": D_c}).estimates["l_p_eff"].value
        for D_c in (0.1, 1, 100)
    )
    assert (slow, middling, fast) == pytest.approx((6.2, 6.9, 5.0), rel=0.04)


@pytest.mark.parametrize(("model", "coupling"), [("abp", "beta"), ("yukawa", "epsilon")])
def test_measuring_more_leaves_the_search_as_it_is(model, coupling):
    given, stop = {"L": 20, "N": 4, coupling: 50}, {"chunks": 3}
    plain = simcore.simulate(model, given, stop=stop)
    watched = simcore.simulate(model, given, measure=EXTRAS, stop=stop)
    assert plain.estimates == {name: watched.estimates[name] for name in plain.estimates}


def test_disks_trapped_by_their_own_attractant_give_a_lower_bound():
    given = {"L": 12, "l_p": 3, "beta": -1000, "D_c": 0.5, "alpha_c": 0.1}
    result = simcore.simulate("abp", given, stop={"chunks": 2})
    assert result.estimates["mfpt"].bound == "lower"


@pytest.mark.parametrize(
    ("model", "given", "field", "words"),
    [
        (YUKAWA, {"time_step": 0.3}, "time_step", "at most 0.2"),
        (YUKAWA, {"l_p": 100, "time_step": 0.05}, "time_step", "past targets"),
        (YUKAWA, {"N": 500, "epsilon": 1e4, "time_step": 0.01}, "time_step", "repulsion"),
        (ABP, {"beta": 1e4, "time_step": 0.05}, "time_step", "turning"),
        (ABP, {"time_step": 0}, "time_step", "got 0"),
        (ABP, {"D_c": 0, "grid_spacing": 2}, "grid_spacing", "at most 0.8"),
        (ABP, {"D_c": 100, "grid_spacing": 20}, "grid_spacing", "resolve the field"),
        (ABP, {"L": 10, "N": 40}, "N", "at most 32"),
        (ABP, {"L": 3, "N": 2}, "L", "at least 4"),
        (ABP, {"D_c": -1}, "D_c", "got -1"),
        (YUKAWA, {"beta": 1}, "beta", "unknown"),
    ],
)
def test_refusals_name_the_field_and_the_limit(model, given, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        model.resolve(given)
    assert refusal.value.field == field


def test_crossings_are_refused_off_the_lattice():
    with pytest.raises(InputError, match="no meaning for abp"):
        simcore.simulate("abp", measure=["crossing_reduction"])


@pytest.mark.parametrize("model", [ABP, YUKAWA], ids=["abp", "yukawa"])
def test_any_mix_of_extreme_values_resolves_to_a_fixed_point_with_a_finite_cost(model):
    rng = np.random.default_rng(0)
    physical = [p for p in model.parameters if p.default is not None and not p.choices]
    accepted = 0
    for _ in range(1000):
        given = {p.name: rng.choice([p.minimum, p.default, p.maximum, 7]) for p in physical}
        if given["N"] > 1 and (given["N"] > given["L"] ** 2 / 4 or given["L"] < 4):
            continue
        start = str(rng.choice(simcore.START.choices))
        extras = EXTRAS if start == "steady" else ["speedup", "mfpt_split"]
        point = Point.of(model, {**given, "start": start}, extras)
        assert model.resolve(point.params) == point.params
        assert np.isfinite(point.chunk_cost(0)).all()
        accepted += 1
    assert accepted > 300


def test_default_warmup_outlasts_the_memory_and_the_search():
    assert ABP.resolve({"N": 32, "alpha_c": 1e-3})["warmup"] > 1000
    assert ABP.resolve({"N": 32, "alpha_c": 0})["warmup"] > 2 * ABP.resolve({"N": 32})["warmup"]
    assert YUKAWA.resolve({"N": 32})["warmup"] > 5 * 34.5


def test_an_ageing_field_is_pointed_out():
    given = {"L": 10, "beta": 10, "D_c": 0, "alpha_c": 0}
    assert "warmup" in simcore.simulate("abp", given, stop={"chunks": 2}).warnings[0]


def test_memory_forecast_covers_the_arrays():
    point = Point.of(ABP, {"L": 60, "N": 200, "beta": 1, "probe_spacing": 0.06, "warmup": 0})
    Point.of(ABP, {"L": 10, "beta": 1}).run_chunk(0)
    tracemalloc.start()
    point.run_chunk(0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < point.chunk_cost(0).memory_bytes - PROCESS_BYTES < 2 * peak


def test_checking_parameters_loads_no_compiler():
    code = (
        "import sys; from simcore.models.disks import ABP, YUKAWA\n"
        "from simcore import theory; from simcore.sampling import points\n"
        "for model in ABP, YUKAWA: points.Point.of(model, {'N': 9}).chunk_cost(0)\n"
        "sys.exit(bool({'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
