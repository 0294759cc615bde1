"""Whole simulations against exact results, reference values and plain one-target searches."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from simcore import simulate
from simcore.theory import persistent_walk_mfpt
from tests.support.lattice import (
    ChemotacticReplicas,
    ObstacleReplicas,
    SnakeReplicas,
    deviation,
    lone_survival,
    one_target_searches,
)

REFERENCE = [
    case
    for file in ("values.json", "sequential.json")
    for case in json.loads((Path(__file__).parents[2] / "reference" / file).read_text())
    if case["model"] in ("lattice", "snake")
]
PLAIN = {"lattice": ChemotacticReplicas, "snake": SnakeReplicas, "obstacles": ObstacleReplicas}


@pytest.mark.parametrize(
    ("side", "l_p", "mfpt"),
    [
        (32, 4, 1331.198),
        (100, 4 / 3, 31267.93),
        (3, 4 / 3, 9 * 8 / 9),
        (5, 4 / 3, 31.6667 * 24 / 25),
        (7, 4 / 3, 71.6154 * 48 / 49),
        (9, 4 / 3, 130.6045 * 80 / 81),
    ],
)
def test_free_walker_meets_the_exact_mfpt_and_run_length(side, l_p, mfpt):
    estimates = simulate("lattice", {"L": side, "l_p": l_p}, stop={"chunks": 32}).estimates
    assert deviation(estimates["mfpt"], mfpt) < 4
    assert deviation(estimates["l_p_eff"], l_p) < 4


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("snake", {"l_snake": 0}),
        ("snake", {"l_snake": 50, "beta": 0}),
        ("obstacles", {"blocked_fraction": 0}),
        ("lattice", {"beta": 1e3, "D_c": 1e4}),
    ],
)
def test_models_reduce_to_the_plain_random_walk(model, params):
    estimates = simulate(model, {"L": 12, **params}, stop={"chunks": 32}).estimates
    assert deviation(estimates["mfpt"], persistent_walk_mfpt(12, 4 / 3)) < 4


def test_free_walkers_are_independent_in_every_observable():
    extras = ["speedup", "mfpt_split", "crossing_reduction", "polarization"]
    params = {"L": 20, "N": 2, "l_p": 3}
    estimates = simulate("lattice", params, measure=extras, stop={"chunks": 48}).estimates
    expected = {
        "mfpt": np.sum(lone_survival(20, 3) ** 2),
        "mfpt_independent": np.sum(lone_survival(20, 3) ** 2),
        "speedup": 0,
        "crossing_reduction": 0,
        "mfpt_split": persistent_walk_mfpt(14, 3) * 200 / 14**2,
        "polarization": (1 + np.sqrt(2)) / 4,
    }
    for name, value in expected.items():
        assert deviation(estimates[name], value) < 4, name


def test_many_free_walkers_have_no_speedup_and_no_order():
    params = {"L": 200, "N": 400}
    estimates = simulate("lattice", params, measure=["speedup", "order"]).estimates
    assert deviation(estimates["speedup"], 0) < 4
    # The variance of 0.28 is for infinitely many points off the lattice.
    assert abs(estimates["order"].value) < 0.03


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: str([*case["params"].values()]))
@pytest.mark.slow
def test_reference_values(case):
    estimates = simulate(case["model"], case["params"], measure=case["estimates"]).estimates
    for name, reference in case["estimates"].items():
        allowed = 4 * np.hypot(estimates[name].stderr, reference["stderr"])
        assert abs(estimates[name].value - reference["value"]) <= allowed, name


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("lattice", {"L": 8, "N": 4, "beta": 20, "D_c": 0.5, "alpha_c": 0.1}),
        ("lattice", {"L": 7, "N": 1, "beta": 5, "l_p": 1, "D_c": 0.02, "alpha_c": 0.05}),
        ("lattice", {"L": 6, "N": 3, "beta": -2, "l_p": 3, "D_c": 1, "alpha_c": 0.3}),
        ("lattice", {"L": 8, "N": 2, "beta": 3, "D_c": 0.2, "alpha_c": 0}),
        ("snake", {"L": 6, "l_snake": 1, "beta": 10}),
        ("snake", {"L": 7, "l_snake": 25, "beta": 2}),
        ("obstacles", {"L": 6, "N": 2, "blocked_fraction": 0.4, "blocked_time": 15}),
        ("obstacles", {"L": 5, "N": 3, "blocked_fraction": 0.8, "blocked_time": 4}),
        ("obstacles", {"L": 5, "N": 2, "blocked_fraction": 0.4, "blocked_time": 1}),
    ],
    ids=str,
)
@pytest.mark.slow
def test_agreement_with_plain_one_target_searches(model, params):
    extras = ["polarization"] if params.get("N", 1) > 1 else []
    result = simulate(model, params, measure=extras, stop={"chunks": 48})
    plain = one_target_searches(PLAIN[model], result.params, count=8000, warmup=120)
    for name in ("mfpt", "l_p_eff", *extras, *["shared_sites"] * bool(extras)):
        value, stderr = plain[name]
        assert abs(result.estimates[name].value - value) <= 4 * np.hypot(
            result.estimates[name].stderr, stderr
        ), name


def assert_covered(cases, *, rel_error):
    assert len(cases) == 200
    errors, chunks = [], []
    for params, exact in cases:
        result = simulate("lattice", params, stop={"rel_error": rel_error})
        errors.append(deviation(result.estimates["mfpt"], exact))
        chunks.append(result.chunks)
    assert np.mean(np.array(chunks) > 16) > 0.2, "precision stopped too few"
    assert np.mean(np.array(errors) < 2) >= 0.9
    assert np.mean(np.array(errors) < 1) < 0.8, "the error bars are too wide"


@pytest.mark.slow
def test_error_bars_cover_exact_answers_when_stopping_by_precision():
    points = product(range(3, 13), np.geomspace(1, 10, 20))
    cases = [({"L": side, "l_p": l_p}, persistent_walk_mfpt(side, l_p)) for side, l_p in points]
    assert_covered(cases, rel_error=0.002)


@pytest.mark.soak
def test_error_bars_stay_honest_with_the_sublattice_split_taken_out():
    cases = []
    for side, l_p in product((4, 6, 8, 10), np.geomspace(1.2, 6, 10)):
        survival = lone_survival(side, l_p)
        cases += [
            ({"L": side, "N": count, "l_p": l_p}, np.sum(survival**count))
            for count in (2, 3, 5, 8, 20)
        ]
    assert_covered(cases, rel_error=0.002)


def test_a_ballistic_walker_ends_as_a_lower_bound():
    result = simulate("lattice", {"L": 30, "beta": 1e6}, measure=["crossing_reduction"])
    assert result.chunks == 16
    assert result.estimates["mfpt"].bound == "lower"
    assert result.estimates["censored"].value == pytest.approx(1 - 1 / 30)
    assert any("lower bound" in warning for warning in result.warnings)
