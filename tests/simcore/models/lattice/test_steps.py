"""Walkers that jump in turn, and the sharing of sites that tells the two updates apart."""

from functools import cache

import numpy as np
import pytest

from simcore import simulate
from simcore.models.lattice import LATTICE, chemotactic
from simcore.models.lattice.chemotactic import chemistry_of
from simcore.models.lattice.field.plan import grid_plans, history_plans, profile_plans
from tests.support.lattice import ChemotacticReplicas, deviation, one_target_searches

SEQUENTIAL = {"update": "sequential"}
CROWDS = {
    "slow field": {"L": 17, "N": 60, "beta": 2, "D_c": 0.01, "alpha_c": 0.2},
    "no diffusion": {"L": 7, "N": 12, "beta": 30, "l_p": 3, "D_c": 0, "alpha_c": 0.1},
    "attraction": {"L": 9, "N": 20, "beta": -0.4, "D_c": 0.4, "alpha_c": 0.3},
    "instant decay": {"L": 4, "N": 20, "beta": 1e6, "D_c": 1, "alpha_c": 100},
}


@cache
def plain(crowd):
    params = LATTICE.resolve({**CROWDS[crowd], **SEQUENTIAL})
    return one_target_searches(ChemotacticReplicas, params, count=1500, warmup=50)


def assert_agrees_with_plain(crowd):
    estimates = simulate("lattice", {**CROWDS[crowd], **SEQUENTIAL}, stop={"chunks": 12}).estimates
    for name in ("mfpt", "l_p_eff", "shared_sites"):
        assert deviation(estimates[name], *plain(crowd)[name]) < 4, name


@pytest.mark.parametrize("crowd", CROWDS)
def test_turns_agree_with_a_plain_implementation(crowd):
    assert_agrees_with_plain(crowd)


@pytest.mark.parametrize(
    ("crowd", "plans", "is_wanted"),
    [
        ("slow field", grid_plans, lambda plan: plan.stride == 1),
        ("slow field", grid_plans, lambda plan: plan.radius > 0),
        ("no diffusion", grid_plans, lambda plan: plan.stride > 1 and plan.radius == 0),
        ("attraction", history_plans, lambda plan: plan.modes == 1),
        ("attraction", history_plans, lambda plan: plan.modes > 1 and plan.ages > 0),
        ("attraction", history_plans, lambda plan: plan.ages == 0),
        ("slow field", profile_plans, lambda plan: True),
    ],
    ids=["grid", "patches", "strided grid", "history", "history and modes", "modes", "profiles"],
)
def test_turns_work_with_every_field_method(monkeypatch, crowd, plans, is_wanted):
    chemistry = chemistry_of(LATTICE.resolve({**CROWDS[crowd], **SEQUENTIAL}))
    plan, asked = next(filter(is_wanted, plans(chemistry))), []
    monkeypatch.setattr(chemotactic, "cheapest_plan", lambda each: asked.append(each) or plan)
    assert_agrees_with_plain(crowd)
    assert asked


def test_one_walker_moves_the_same_under_both_updates():
    paths = np.zeros((2, 500, 1), np.int32)
    for path, update in zip(paths, ("parallel", "sequential"), strict=True):
        params = LATTICE.resolve({"L": 9, "beta": 20, "update": update})
        LATTICE.start(params, np.random.default_rng(0))(path)
    np.testing.assert_array_equal(*paths)
    assert len(np.unique(paths)) > 40
