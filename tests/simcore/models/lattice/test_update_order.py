"""Walkers that jump in turn, and the sharing of sites that tells the two updates apart."""

import json
from functools import cache

import numpy as np
import pytest

from simcore import ChemotacticModel, InputError, Parameter, simulate
from simcore.models.lattice import LATTICE, chemotaxis
from simcore.models.lattice.chemotactic import chemistry_of
from simcore.models.lattice.plan import grid_plans, history_plans
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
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
    ],
    ids=["grid", "patches", "strided grid", "history", "history and modes", "modes"],
)
def test_turns_work_with_every_field_method(monkeypatch, crowd, plans, is_wanted):
    chemistry = chemistry_of(LATTICE.resolve({**CROWDS[crowd], **SEQUENTIAL}))
    plan, asked = next(filter(is_wanted, plans(chemistry))), []
    monkeypatch.setattr(chemotaxis, "cheapest_plan", lambda each: asked.append(each) or plan)
    assert_agrees_with_plain(crowd)
    assert asked


def test_one_walker_moves_the_same_under_both_updates():
    paths = np.zeros((2, 500, 1), np.int32)
    for path, update in zip(paths, ("parallel", "sequential"), strict=True):
        params = LATTICE.resolve({"L": 9, "beta": 20, "update": update})
        LATTICE.start(params, np.random.default_rng(0))(path)
    np.testing.assert_array_equal(*paths)
    assert len(np.unique(paths)) > 40


def test_only_the_sequential_update_names_a_new_point():
    unsaid, parallel, sequential = (
        Point.of(LATTICE, {"N": 5, **given}) for given in ({}, {"update": "parallel"}, SEQUENTIAL)
    )
    assert unsaid.params["update"] == "parallel"
    assert unsaid.key == parallel.key != sequential.key


@pytest.mark.parametrize(
    ("typed", "ending"), [("sequental", "did you mean 'sequential'?"), (1, "got 1")]
)
def test_another_update_is_refused(typed, ending):
    with pytest.raises(InputError, match="update: must be parallel or sequential") as refusal:
        simulate("lattice", {"update": typed})
    assert str(refusal.value).endswith(ending)


@pytest.mark.parametrize(("side", "walkers"), [(5, 2), (6, 7), (9, 200)])
def test_free_walkers_share_sites_by_chance(side, walkers):
    shared = simulate("lattice", {"L": side, "N": walkers}).estimates["shared_sites"]
    assert deviation(shared, 1 - (1 - (1 - side**-2) ** walkers) * side**2 / walkers) < 4


@pytest.mark.parametrize(
    ("given", "warns"),
    [
        ({"N": 40, "beta": 50}, True),
        ({"N": 6, "beta": 50}, True),
        ({"N": 40, "beta": 50, **SEQUENTIAL}, False),
        ({"N": 800, "beta": 0}, False),
        ({"N": 800, "beta": 1e-3}, False),
        ({"N": 40, "beta": -0.05}, False),
        ({"N": 5, "beta": 100, "D_c": 2.5, "alpha_c": 0.1}, False),
    ],
)
def test_only_repelled_walkers_that_merge_warn(given, warns):
    result = simulate("lattice", {"L": 21, "D_c": 0.001, "alpha_c": 0.01, **given})
    assert any("update: sequential" in warning for warning in result.warnings) == warns


def test_a_variants_own_words_for_update_reach_its_references():
    class Timed(ChemotacticModel):
        name = "timed"
        parameters = (
            *ChemotacticModel.parameters,
            Parameter(name="update", description="", choices=("sync", "async"), default="sync"),
        )

    assert Timed().lone(Timed().resolve({"N": 3, "update": "async"}))["update"] == "async"


class Strip(ChemotacticModel):
    name = "strip"

    def targets(self, params):
        return np.indices((params["L"],) * 2)[0] < 5


class StripWithOwnStart(Strip):
    def start(self, params, rng):
        return super().start(params, rng)


@pytest.mark.parametrize(("model", "warns"), [(Strip, True), (StripWithOwnStart, False)])
def test_a_variant_without_update_is_told_to_add_it_unless_the_step_is_its_own(model, warns):
    given = {"L": 15, "N": 22, "beta": 50, "D_c": 0.001, "alpha_c": 0.01}
    result = simulate(model, given, stop={"chunks": 2})
    assert result.estimates["shared_sites"].value > 0.5
    assert any("add simcore.UPDATE" in warning for warning in result.warnings) == warns


def test_shared_sites_is_reported_wherever_a_lattice_can_hold_several_walkers():
    def shared(model, **given):
        return simulate(model, {"L": 6, **given}, stop={"chunks": 2}).estimates.get("shared_sites")

    assert shared("lattice").value == 0
    assert shared("obstacles", N=9).value > 0.05
    assert shared("snake") is shared("yukawa", N=2) is None


def test_chunks_stored_without_the_sum_still_give_shared_sites():
    point = Point.of(LATTICE, {"L": 21, "N": 40, "beta": 50, "D_c": 0.001, "alpha_c": 0.01})
    tallies = [point.run_chunk(index).tallies for index in range(4)]
    older = json.loads(tallies[0][0])
    del older["runs"]["main"]["shared_sites"]
    exact, mixed = summarize(point, tallies), summarize(point, [[json.dumps(older)], *tallies[1:]])
    expected = exact.estimates["shared_sites"].value
    assert mixed.estimates["shared_sites"].value == pytest.approx(expected, abs=1e-6)
    assert mixed.warnings == exact.warnings
