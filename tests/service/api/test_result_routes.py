"""Estimates and curves, from the scheduler to each route and export."""

import csv
import io
import json
from email.message import Message

import numpy as np
import pandas as pd
import pytest
import xarray
import xarray as xr
from pyarrow import parquet

import simcore
from service.api import result_routes
from service.api.result_routes import content_disposition
from service.store import sweeps
from simcore import Parameter
from simcore.models.registry import get_model
from simcore.observables import BUILT_IN
from sweepspec.replies import Sweep
from sweepspec.spec import screening
from tests.support.gaits import GAITS, gaits, gaits_installed, mean_of
from tests.support.plugins import serving, write
from tests.support.replies import sweep_reply
from tests.support.rig import bowl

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
    [stored] = lite.sql("SELECT curves FROM points")
    curves = json.loads(stored.curves)["curves"]
    assert list(curves) == NAMES
    assert {type(each[part]) for each in curves.values() for part in ("value", "stderr")} == {str}


def test_points_with_other_times_keep_their_own_in_xarray(lite):
    axes = {"params": {"L": 8}, "sweep": {"time_step": [0.05, 0.03]}}
    grid = grid_of(
        lite, lite.run({"model": "yukawa", "measure": "msd", "stop": {"chunks": 1}} | axes)
    )
    assert grid.msd.dims == grid.lag.dims == ("time_step", "lag_index")
    assert grid.lag[:, 0].values.tolist() == [0.05, 0.03]
    assert grid.msd[:, 0].values == pytest.approx([(5 * 0.05) ** 2, (5 * 0.03) ** 2])
    assert grid.msd_stderr.isnull().all()


def test_which_curves_come_with_the_results(lite, monkeypatch):
    def names(**query):
        return list(lite.get(sweep, "/results", **query)["points"][0]["curves"])

    sweep = lite.run(SPEC)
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


def test_a_curve_is_refused_where_a_number_is_needed(lite):
    stop, sweep = {"abs_error": {"msd": 1}}, lite.submit(SPEC)
    for reply in (
        lite.api.post("/v1/sweeps", json=SPEC | {"stop": stop}),
        lite.api.post("/v1/sweeps", json=SPEC | {"goal": {"maximize": "msd"}}),
        lite.patch(sweep, stop=stop),
        lite.api.get(f"/v1/sweeps/{sweep}/optimum?observable=msd"),
    ):
        assert "msd is a curve, but this needs one number" in reply.json()["detail"]
    with pytest.raises(simcore.InputError, match=r"stop.abs_error.msd: .* such as diffusivity"):
        simcore.simulate("lattice", measure="msd", stop=stop)


def test_a_huge_sweep_is_stored_and_paged_without_being_expanded(rig, monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 20)
    axis = {"range": [0, 999], "step": 1}
    sweep = rig.submit(bowl(sweep={"x": axis, "y": axis}))
    page = rig.get(sweep, "/results", after=999_990, limit=5)
    assert [point["params"]["y"] for point in page["points"]] == [991, 992, 993, 994, 995]
    assert (page["points"][0]["state"], page["points"][0]["estimates"]) == ("queued", {})
    last = rig.get(sweep, "/results", after=page["next"], limit=4)
    assert (last["points"][-1]["index"], last["next"]) == (999_999, None)
    assert rig.get(sweep, "/results", after=999_999)["points"] == []
    assert rig.count("points") == 0


def test_every_form_of_the_results_agrees(rig):
    sweep = rig.run(bowl(sweep={"x": [0, 1, 2]}))
    points = rig.points(sweep)
    values = [point["estimates"]["mfpt"]["value"] for point in points]
    assert rig.get(sweep, "/results", format="json", limit=1, curves="none")["points"] == points
    assert rig.get(sweep, "/points/2") == points[2]
    assert rig.get(sweep, "/series")["value"] == values
    download = rig.api.get(f"/v1/sweeps/{sweep}/results?format=csv")
    assert "attachment" in download.headers["Content-Disposition"]
    assert [float(row["mfpt"]) for row in csv.DictReader(io.StringIO(download.text))] == values


def test_the_survival_curve_is_that_of_simulate(lite):
    spec = {"model": "lattice", "params": {"L": 8}, "stop": {"chunks": 4}}
    assert lite.get(lite.submit(spec), "/points/0/survival")["t"] == []
    sweep = lite.run(spec)
    curve = lite.get(sweep, "/points/0/survival")
    expected = simcore.simulate("lattice", {"L": 8}, stop={"chunks": 4}).survival.to_json()
    for key in ("t", "survival", "stderr", "fit"):
        assert curve[key] == pytest.approx(expected[key], rel=1e-6)
    assert lite.api.get(f"/v1/sweeps/{sweep}/points/1/survival").status_code == 404


SEEDS = [1, 2**63 - 2, 2**63 - 1]


def export(rig, sweep, format):
    return io.BytesIO(rig.api.get(f"/v1/sweeps/{sweep}/results?format={format}").content)


def test_each_point_is_what_its_seed_gives_alone(lite):
    goal = {"minimize": "mfpt", "by": ["seed"]}
    sweep = lite.run(bowl(sweep={"seed": SEEDS, "x": [-9, 0, 9]}, goal=goal))
    points = lite.points(sweep)
    assert len({point["estimates"]["mfpt"]["value"] for point in points}) == 9
    for point in points:
        x, seed = point["coords"]["x"], point["coords"]["seed"]
        alone = simcore.simulate("bowl", {"x": x}, stop={"chunks": 4}, seed=seed)
        assert point["estimates"]["mfpt"] == vars(alone.estimates["mfpt"])
    optima = lite.get(sweep, "/optimum")["optima"]
    assert [each["group"] for each in optima] == [{"seed": seed} for seed in SEEDS]
    assert lite.get(sweep, "/view")["x"] == "x"


def test_seeds_have_no_edge_and_no_logarithm(lite):
    sweep = lite.run(bowl(sweep={"seed": [1, 10**6]}))
    assert lite.get(sweep, "/optimum")["optima"][0]["warnings"] == []
    [axis] = lite.get(sweep)["axes"]
    assert axis == {"name": "seed", "values": [1, 10**6], "log": False, "is_range": False}


@pytest.mark.parametrize(
    "sections",
    [
        {"sweep": {"seed": SEEDS}},
        {"points": [{"seed": seed} for seed in SEEDS]},
        {"points": [{"x": 1}, *({"seed": seed} for seed in SEEDS[1:])], "seed": SEEDS[0]},
    ],
)
def test_exports_hold_each_points_seed_once(lite, sections):
    sweep = lite.run(bowl(**sections))
    rows = list(csv.DictReader(io.TextIOWrapper(export(lite, sweep, "csv"), "utf-8-sig")))
    assert [int(row["seed"]) for row in rows] == SEEDS
    assert "param_seed" not in rows[0]
    assert parquet.read_table(export(lite, sweep, "parquet"))["seed"].to_pylist() == SEEDS
    with xarray.open_dataset(export(lite, sweep, "netcdf"), engine="h5netcdf") as dataset:
        assert dataset["seed"].values.tolist() == SEEDS
        assert "seed" not in dataset.attrs


def test_a_models_own_parameter_called_seed_stays_a_parameter(lite, monkeypatch):
    model = get_model("bowl")
    own = Parameter(name="seed", description="Size of the nucleus", default=1)
    monkeypatch.setitem(vars(model), "parameters", (*model.parameters, own))
    for cached in ("_by_name", "_defaults"):
        monkeypatch.setitem(vars(model), cached, None)
        del vars(model)[cached]
    sweep = lite.run(bowl(sweep={"seed": [0.5, 2]}, seed=7))
    rows = list(csv.DictReader(io.TextIOWrapper(export(lite, sweep, "csv"), "utf-8-sig")))
    assert [(row["param_seed"], row["seed"]) for row in rows] == [("0.5", "7"), ("2.0", "7")]


@pytest.mark.parametrize(
    ("name", "file_name"),
    [
        ("coupling scan 0.5", "coupling-scan-0.5.nc"),
        ('../../a"; b=\r\nc: d', "a-b-c-d.nc"),
        ("\u202egnp.exe", "gnp-exe.nc"),
        ("...", "sweep-7f3a.nc"),
        ("é" * 300, "é" * 50 + ".nc"),
    ],
)
def test_a_name_stays_text_in_a_file_name(name, file_name):
    header = content_disposition(Sweep.from_json(sweep_reply(id="7f3a", name=name)), ".nc")
    assert header.isascii()
    assert header.isprintable()
    message = Message()
    message["Content-Disposition"] = header
    # Browsers take the last form that they understand.
    key, offered = message.get_params(header="Content-Disposition")[-1]
    text = offered if isinstance(offered, str) else offered[2].encode("latin-1").decode()
    assert (key, text) == ("filename", file_name)


PLATEAU = gaits(params={"L": 10}, sweep={"density": [0.001, 0.004, 0.0101, 0.02]})


@pytest.fixture
def model():
    with gaits_installed():
        yield


def download(rig, sweep, format, tmp_path=None):
    content = rig.api.get(f"/v1/sweeps/{sweep}/results?format={format}").raise_for_status().content
    if format != "netcdf":
        return getattr(pd, f"read_{format}")(io.BytesIO(content))
    (tmp_path / "results.nc").write_bytes(content)
    return xr.load_dataset(tmp_path / "results.nc")


def stored_work(rig):
    return tuple(rig.sql("SELECT count(*), sum(cpu_seconds) FROM chunks")[0])


def counted_work(rig, sweep):
    progress = rig.get(sweep)["progress"]
    return progress["chunks"], pytest.approx(progress["cpu_seconds"])


def test_words_reach_the_model_the_view_and_the_optimum(rig, model):
    spec = gaits(sweep={"gait": GAITS, "x": [-1, 0, 1]}, goal={"minimize": "mfpt", "by": "gait"})
    sweep = rig.run(spec)
    optima = rig.get(sweep, "/optimum")["optima"]
    assert [(each["group"], each["value"], each["warnings"]) for each in optima] == [
        ({"gait": gait}, pytest.approx(mean_of(gait)), []) for gait in GAITS
    ]
    [best] = rig.get(sweep, "/optimum", by="")["optima"]
    assert (best["point"]["coords"], best["warnings"]) == ({"gait": "walk", "x": 0}, [])
    word = "json_extract(params, '$.gait')" if rig.database.is_sqlite else "params ->> 'gait'"
    query = f"SELECT min(value) FROM results WHERE observable = 'mfpt' AND {word} = :gait"
    for gait in GAITS:
        assert rig.sql(query, gait=gait)[0][0] == pytest.approx(mean_of(gait))


@pytest.mark.parametrize(
    "sections", [{"sweep": {"gait": GAITS}}, {"points": [{"gait": gait} for gait in GAITS]}]
)
def test_words_are_exported_as_text(lite, model, sections, tmp_path):
    sweep = lite.run(gaits(**sections))
    assert list(download(lite, sweep, "parquet").gait) == list(GAITS)
    cells = download(lite, sweep, "csv").gait
    assert list(cells[:7]) == ["walk", "no", "on", "'1", "'=x", "'<b>", "hop, skip"]
    grid = download(lite, sweep, "netcdf", tmp_path)
    assert grid["edge"].item() == "open"
    for gait in GAITS:
        assert grid.mfpt.sel(gait=gait).item() == pytest.approx(mean_of(gait))


def test_points_say_what_ran_and_which_are_the_same(rig, model):
    sweep = rig.run(PLATEAU)
    points = rig.points(sweep)
    assert [point["coords"]["density"] for point in points] == PLATEAU["sweep"]["density"]
    assert [point["ran"] for point in points] == [
        {"density": n / 100, "N": n} for n in (1, 1, 1, 2)
    ]
    assert [point["same_as"] for point in points] == [None, 0, 0, None]
    assert [sum("ran as 0.01" in w for w in point["warnings"]) for point in points] == [1, 1, 0, 0]
    assert rig.get(sweep, "/points/2")["same_as"] == 0
    series = rig.get(sweep, "/series")
    assert series["ran"] == {"density": [0.01, 0.01, 0.01, 0.02], "N": [1, 1, 1, 2]}
    assert series["same_as"] == [None, 0, 0, None]
    assert counted_work(rig, sweep) == stored_work(rig)
    # Another sweep's equal point is no repeat within this one.
    assert rig.points(rig.run(gaits(params={"L": 10, "N": 2})))[0]["same_as"] is None


def test_exports_hold_the_typed_value_and_the_one_that_ran(lite, model, tmp_path):
    sweep = lite.run(gaits(params={"density": 0.012}, sweep={"L": [10, 12, 10]}))
    tables = [download(lite, sweep, format, tmp_path) for format in ("csv", "parquet", "netcdf")]
    for table in tables:
        assert (table["density"] == 0.012).all()
        assert list(table["N"].values) == [1, 2, 1]
        assert list(table["density_ran"].values) == pytest.approx([1 / 100, 2 / 144, 1 / 100])
        assert list(table["same_as"].fillna(-1).values) == [-1, -1, 0]


def test_results_keep_their_warnings_and_repeats_without_the_model(lite):
    with gaits_installed():
        sweep = lite.run(PLATEAU)
        before = lite.points(sweep)
    sweeps._specs = sweeps._Cache()
    assert lite.points(sweep) == [point | {"ran": {}} for point in before]
    assert list(download(lite, sweep, "parquet").N) == [1, 1, 1, 2]
    assert lite.get(sweep, "/series")["same_as"] == [None, 0, 0, None]


def test_a_repeat_is_no_tie_and_widens_no_error(lite):
    once, thrice = (lite.run(bowl(sweep={"x": xs})) for xs in ([-9, 0, 9], [-9, 0, 0, 0, 9]))
    assert lite.get(thrice, "/optimum") == lite.get(once, "/optimum")
    assert lite.get(thrice, "/optimum")["optima"][0]["ties"] == []


def test_a_point_stored_before_a_parameter_existed_names_its_default(lite):
    spec = {"model": "lattice", "params": {"L": 6}, "points": [{}, {"update": "parallel"}]}
    sweep = lite.run(spec | {"stop": {"chunks": 2}})
    params = lite.points(sweep)[0]["params"]
    del params["update"]
    lite.sql("UPDATE points SET params = :params", params=json.dumps(params))
    assert [(point["params"]["update"], point["same_as"]) for point in lite.points(sweep)] == [
        ("parallel", None),
        ("parallel", 0),
    ]
