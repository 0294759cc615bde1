"""Searches that begin with the run, from a submission to each route and export."""

import json

import numpy as np
import pytest

import chemosweep
from chemosweep.terminal.methods_text import methods_report
from chemosweep.terminal.reports import results_table
from simcore import Observable
from sweepspec.replies import Methods
from tests.support.plugins import serving
from tests.support.rig import Rig, assert_as_simulated

SMALL = {"model": "lattice", "params": {"L": 6, "N": 3}, "stop": {"chunks": 2}}
MIXED = {**SMALL, "sweep": {"start": ["steady", "uniform", "nest"]}, "measure": ["fpt_std"]}
NEST = {**SMALL, "params": {"L": 6, "start": "nest"}, "sweep": {"N": [2, 3]}}


@pytest.fixture
def rig(tmp_path):
    with Rig(f"sqlite:///{tmp_path}/a.db") as rig:
        yield rig


def test_one_sweep_may_mix_the_starts(rig, tmp_path):
    sweep = rig.run(MIXED)
    points = rig.points(sweep)
    assert_as_simulated(points, MIXED)
    assert ["l_p_eff" in point["estimates"] for point in points] == [True, False, False]
    (tmp_path / "a.json").write_text(json.dumps(rig.get(sweep, "/results", format="json")))
    results = chemosweep.load(tmp_path / "a.json")
    table = results_table(results.sweep, results.points)
    assert [row[table.header.index("l_p_eff")] == "-" for row in table.rows] == [False, True, True]
    assert list(np.isnan(results.to_xarray().l_p_eff)) == [False, True, True]
    [best] = rig.get(sweep, "/optimum", observable="l_p_eff")["optima"]
    assert best["point"]["coords"] == {"start": "steady"}
    assert not any("unfinished" in each for each in best["warnings"])
    goal = rig.api.post("/v1/sweeps", json={**MIXED, "goal": {"maximize": "l_p_eff"}})
    assert "goal: l_p_eff describes a steady state" in goal.text
    text = " ".join(methods_report(Methods.from_json(rig.get(sweep, "/methods"))).split())
    assert "nest: searches begin at t = 0" in text
    assert "l_p_eff and shared_sites describe a steady state" in text


def test_a_nest_has_no_steady_columns_and_its_chunks_are_reused(rig):
    sweep = rig.run({**NEST, "measure": ["mfpt_by_distance"]})
    assert not {"l_p_eff", "shared_sites"} & set(rig.get(sweep)["observables"])
    assert "mfpt_by_distance" in rig.get(sweep)["curves"]
    again = rig.run({**NEST, "measure": ["fpt_median"]})
    assert rig.get(again)["progress"]["reused_chunks"] == 4


@pytest.mark.parametrize(
    "more",
    [
        {"goal": {"maximize": "l_p_eff"}},
        {"stop": {"abs_error": {"shared_sites": 0.1}}},
        {"measure": ["l_p_eff"]},
    ],
)
def test_a_goal_or_a_precision_that_no_point_can_have_is_refused(rig, more):
    response = rig.api.post("/v1/sweeps", json={**NEST, **more})
    assert response.status_code == 422
    assert "describes a steady state" in response.text


def test_a_sweep_with_our_observable_does_not_go_on_with_a_users_of_that_name(rig):
    class Theirs(Observable):
        name = "fpt_std"

        def formula(self, data):
            return 7.0

    sweep = rig.run(MIXED)
    with serving(Theirs):
        response = rig.patch(sweep, stop={"chunks": 3})
    assert "made with the built-in observable 'fpt_std'" in response.text


@pytest.mark.parametrize("is_theirs", [True, False])
def test_only_our_observable_gets_our_label(rig, tmp_path, is_theirs):
    name = "fpt_std" if is_theirs else "seven"
    theirs = type("Theirs", (Observable,), {"name": name, "formula": lambda self, data: 7.0})
    with serving(theirs):
        sweep = rig.run({**NEST, "measure": ["fpt_std", name]})
    suffix = "csv" if is_theirs else "json"
    export = rig.api.get(f"/v1/sweeps/{sweep}/results", params={"format": suffix})
    (file := tmp_path / f"a.{suffix}").write_bytes(export.content)
    attributes = chemosweep.load(file).to_xarray().fpt_std.attrs
    assert ("Standard deviation" in attributes.get("long_name", "")) != is_theirs
