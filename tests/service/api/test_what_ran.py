"""Words, rounded values and repeated points, from the sweep to its replies and exports."""

import io
import json

import pandas as pd
import pytest
import xarray as xr

from service.scheduler import active_sweep
from service.store import sweeps
from tests.support.gaits import GAITS, gaits, gaits_installed, mean_of
from tests.support.rig import bowl
from tests.support.service import InlinePool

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


def test_work_is_counted_once_at_every_turn_and_after_a_refinement(rig, monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 8)
    sweep = rig.submit(bowl(sweep={"y": [7, 7, 7], "x": [0, 1, 2, 1, 3]}))
    for chunks in (4, 9):
        rig.patch(sweep, stop={"chunks": chunks})
        while rig.state(sweep) != "done":
            scheduler = rig.scheduler()
            for _ in range(7):
                rig.turn(scheduler)
                originals = [point for point in rig.points(sweep) if point["same_as"] is None]
                assert counted_work(rig, sweep)[0] == sum(point["chunks"] for point in originals)
            scheduler.close()
        assert counted_work(rig, sweep) == stored_work(rig)
        assert stored_work(rig)[0] == 4 * chunks


def test_a_repeat_that_outlasts_its_original_under_a_goal_is_counted(lite, model):
    rows = [{"x": 9, "density": 0.01}, {"x": 0, "density": 0.01}, {"x": 9, "density": 0.011}]
    goal, stop = {"minimize": "mfpt", "by": "density"}, {"rel_error": 1e-4, "max_chunks": 20}
    sweep = lite.run(gaits(params={}, points=rows, goal=goal, stop=stop))
    assert [point["chunks"] for point in lite.points(sweep)] == [16, 20, 20]
    assert lite.get(sweep)["progress"]["chunks"] == 40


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


def test_a_sweep_keeps_the_observables_it_was_made_with(lite):
    sweep = lite.submit(bowl())
    lite.sql("""UPDATE sweeps SET observables = '["mfpt"]'""")
    lite.finish(lite.scheduler(InlinePool()), sweep)
    assert lite.sql("SELECT observable FROM results") == [("mfpt",)]
    assert lite.patch(sweep, stop={"abs_error": {"xi": 0.1}}).status_code == 422


def test_stored_totals_that_count_every_repeat_are_settled_by_a_refinement(rig):
    sweep = rig.run(bowl(sweep={"x": [7, 7, 7]}))
    rig.sql("UPDATE sweeps SET chunks = 3 * chunks, cpu_seconds = 3 * cpu_seconds")
    rig.patch(sweep, stop={"chunks": 6})
    rig.finish(rig.scheduler(), sweep)
    assert counted_work(rig, sweep) == stored_work(rig)
