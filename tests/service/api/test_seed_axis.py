import csv
import io

import pytest
import xarray
from pyarrow import parquet

import simcore
from simcore import Parameter
from simcore.models.registry import get_model
from tests.support.rig import bowl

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
