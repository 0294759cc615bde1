"""Curves from the scheduler to each route and export."""

import io
import json

import numpy as np
import pytest
import xarray as xr

import simcore
from service.api import result_routes
from simcore.observables import BUILT_IN
from tests.support.plugins import serving, write

OPTIONS = {"measure": ["diffusivity", "pair_correlation"], "stop": {"chunks": 3}}
SPEC = {"model": "lattice", "params": {"N": 40}, "sweep": {"L": [9, 12]}, **OPTIONS}
NAMES = ["survival", "msd", "pair_correlation"]
SCALED = """
import numpy as np
import simcore

SCALES = np.array([1, 4e-50, 4e40, 1e-200, 1e200, 1e-3])
OFFSETS = np.array([0, 0, 0, 0, 0, 1e6])

class Column(simcore.Observable):
    name = "column"

    def watch(self, window):
        return simcore.MeanOf("column", lambda block: block.positions(block.frames)[..., 0])

    def formula(self, data):
        return data.main["column"]

class Scaled(simcore.CurveObservable):
    name = "scaled"

    def watch(self, window):
        def samples(block):
            return OFFSETS + SCALES * block.positions(block.frames)[..., :1]

        return simcore.MeanOf("scaled", samples, curve=True)

    def formula(self, data):
        return np.arange(len(SCALES)), data.main["scaled"]
"""


def grid_of(rig, sweep):
    reply = rig.api.get(f"/v1/sweeps/{sweep}/results?format=netcdf").raise_for_status()
    return xr.load_dataset(io.BytesIO(reply.content))


def test_every_form_of_a_curve_is_that_of_simulate_and_needs_no_chunk_or_code(rig, monkeypatch):
    sweep = rig.run(SPEC)
    expected = simcore.simulate("lattice", {"L": 9, "N": 40}, **OPTIONS).curves
    rig.sql("DELETE FROM chunks")
    monkeypatch.delitem(BUILT_IN, "pair_correlation")
    assert list(rig.get(sweep)["curves"]) == NAMES
    assert not set(NAMES) & set(rig.get(sweep)["observables"])
    exported = rig.get(sweep, "/results", format="json")["points"][0]["curves"]
    grid = grid_of(rig, sweep)
    for name, x in zip(NAMES, ["t", "lag", "r"], strict=True):
        curve = rig.get(sweep, f"/points/0/curves/{name}")
        assert (curve, curve["x_name"], curve["chunks"]) == (exported[name], x, 3)
        for key in ("x", "value", "stderr"):
            assert curve[key] == pytest.approx(getattr(expected[name], key), rel=1e-6)
        assert grid[name].dims == ("L", x)
        assert grid[name].sel(L=9).dropna(x).values.tolist() == curve["value"]
        assert grid[f"{name}_stderr"].sel(L=9, **{x: curve["x"]}).values.tolist() == curve["stderr"]
    assert np.isnan(grid.pair_correlation.sel(L=9, r=6))


def test_a_curve_keeps_values_and_errors_of_any_size_and_on_any_offset(lite, tmp_path):
    spec = {"model": "lattice", "params": {"L": 9}, "measure": ["column", "scaled"]}
    with serving(write(tmp_path / "scaled.py", SCALED)):
        sweep = lite.run(spec | {"stop": {"chunks": 4}})
    [point] = lite.get(sweep, "/results", format="json")["points"]
    column, curve = point["estimates"]["column"], point["curves"]["scaled"]
    scales = np.array([1, 4e-50, 4e40, 1e-200, 1e200, 1e-3])
    unscaled = (curve["value"] - np.array([0, 0, 0, 0, 0, 1e6])) / scales
    assert unscaled == pytest.approx([column["value"]] * 6, abs=column["stderr"] / 100)
    assert curve["stderr"] / scales == pytest.approx([column["stderr"]] * 6, rel=0.01)
    grid = grid_of(lite, sweep)
    assert grid.scaled.values.tolist() == curve["value"]
    assert grid.scaled_stderr.values.tolist() == curve["stderr"]


@pytest.mark.parametrize("model", ["lattice", "yukawa"])
def test_built_in_curves_stay_in_the_compact_form_that_the_releases_read(lite, model):
    lite.run({"model": model, "params": {"L": 9, "N": 2}, **OPTIONS})
    assert {json.loads(row.tally)["format"] for row in lite.sql("SELECT tally FROM chunks")} == {1}
    [stored] = lite.sql("SELECT curves FROM points")
    curves = json.loads(stored.curves)["curves"]
    assert list(curves) == NAMES
    assert {type(each[part]) for each in curves.values() for part in ("value", "stderr")} == {str}


def test_points_with_other_times_keep_their_own_in_xarray(rig):
    axes = {"params": {"L": 8}, "sweep": {"time_step": [0.05, 0.03]}}
    grid = grid_of(
        rig, rig.run({"model": "yukawa", "measure": "msd", "stop": {"chunks": 1}} | axes)
    )
    assert grid.msd.dims == grid.lag.dims == ("time_step", "lag_index")
    assert grid.lag[:, 0].values.tolist() == [0.05, 0.03]
    assert grid.msd[:, 0].values == pytest.approx([(5 * 0.05) ** 2, (5 * 0.03) ** 2])
    assert grid.msd_stderr.isnull().all()


def test_which_curves_come_with_the_results(rig, monkeypatch):
    def names(**query):
        return list(rig.get(sweep, "/results", **query)["points"][0]["curves"])

    sweep = rig.run(SPEC)
    assert (names(), names(curves="usual")) == ([], NAMES)
    monkeypatch.setattr(result_routes, "MOST_POINTS_WITH_SURVIVAL", 1)
    assert (names(format="json"), names(curves="all")) == (NAMES[1:], NAMES)


def test_a_curve_is_empty_before_its_first_chunk_and_others_are_not_found(rig):
    sweep = rig.submit(SPEC)
    curve = rig.get(sweep, "/points/1/curves/msd")
    assert (curve["x"], curve["stderr"], curve["chunks"], curve["unit"]) == ([], None, 0, "area")
    refusal = rig.api.get(f"/v1/sweeps/{sweep}/points/1/curves/mfpt")
    assert refusal.status_code == 404
    assert ", ".join(NAMES) in refusal.json()["detail"]
    assert rig.api.get(f"/v1/sweeps/{sweep}/points/2/curves/msd").status_code == 404


def test_a_curve_is_refused_where_a_number_is_needed(rig):
    stop, sweep = {"abs_error": {"msd": 1}}, rig.submit(SPEC)
    for reply in (
        rig.api.post("/v1/sweeps", json=SPEC | {"stop": stop}),
        rig.api.post("/v1/sweeps", json=SPEC | {"goal": {"maximize": "msd"}}),
        rig.patch(sweep, stop=stop),
        rig.api.get(f"/v1/sweeps/{sweep}/optimum?observable=msd"),
    ):
        assert "msd is a curve, but this needs one number" in reply.json()["detail"]
    with pytest.raises(simcore.InputError, match=r"stop.abs_error.msd: .* such as diffusivity"):
        simcore.simulate("lattice", measure="msd", stop=stop)
