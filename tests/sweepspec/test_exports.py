import csv
import io
import json
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from simcore.models.registry import get_model
from simcore.observables import reported
from sweepspec import exports, reply_base
from sweepspec.exports import columns
from sweepspec.replies import PointResult, Sweep
from tests.support.replies import sweep_reply
from tests.support.sweep_files import lattice, read_csv

GRID = {"params": {"L": 20}, "sweep": {"density": [0.01, 0.02], "beta": [1, 10, 0.1]}}


def results(name="scan", **sections):
    """Records in the routes' shape, with floats that need all their digits."""
    spec = lattice(name=name, seed=2**63 - 1, **sections)
    observables = reported(get_model("lattice"), spec.measure)
    rng = np.random.default_rng(1)
    sweep = sweep_reply() | {
        "id": "7f3a",
        "name": name,
        "model": "lattice",
        "model_version": 3,
        "state": "running",
        "spec": spec.to_json(),
        "axes": [axis.to_json() for axis in spec.axes],
        "observables": list(observables),
        "versions": {"chemosweep": "1.2"},
    }
    points = [
        {
            "index": index,
            "params": spec.point(index).params,
            "coords": spec.coords(index),
            "state": "done",
            "chunks": 16 + index,
            "cpu_seconds": rng.random(),
            "warnings": [],
            "error": None,
            "estimates": {
                name: {"value": rng.lognormal(0, 30), "stderr": rng.random(), "bound": None}
                for name in observables
            },
        }
        for index in range(spec.count)
    ]
    return sweep, points


@pytest.fixture
def mixed(monkeypatch):
    """A bound, an undefined value, a failure and a point not begun, over two batches."""
    monkeypatch.setattr(columns, "_BATCH_SIZE", 4)
    monkeypatch.setattr(reply_base, "_ITEMS_PER_PIECE", 4)
    sweep, points = results('β, "scan"', **GRID)
    points[1]["estimates"]["mfpt"]["bound"] = "lower"
    points[1]["warnings"] = ["half are censored", "ξ, too"]
    points[2]["estimates"]["xi"] = {"value": None, "stderr": None, "bound": None}
    points[4] |= {"state": "failed", "error": "it broke\ntwice", "estimates": {}}
    points[5] |= {"state": "queued", "chunks": 0, "estimates": {}}
    return sweep, points


def received(sweep, points):
    return Sweep.from_json(sweep), map(PointResult.from_json, points)


def written(format, *replies):
    return io.BytesIO(b"".join(exports.export(format, *received(*replies))))


def to_pandas(*replies):
    return exports.to_pandas(*received(*replies))


def to_xarray(*replies):
    return exports.to_xarray(*received(*replies))


def netcdf(sweep, points):
    return xr.load_dataset(written("netcdf", sweep, points), engine="h5netcdf")


def flat(dataset):
    return dataset.to_dataframe().reset_index().replace("", None)


READERS = {
    "csv": lambda *records: read_csv(written("csv", *records)),
    "parquet": lambda *records: pd.read_parquet(written("parquet", *records)),
    "netcdf": lambda *records: flat(netcdf(*records)),
    "to_pandas": to_pandas,
    "to_xarray": lambda *records: flat(to_xarray(*records)),
}


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_every_number_comes_back_with_the_same_bits(mixed, read):
    sweep, points = mixed
    frame = read(sweep, points)
    for name in sweep["observables"]:
        for part, suffix in (("value", ""), ("stderr", "_stderr"), ("bound", "_bound")):
            expected = [point["estimates"].get(name, {}).get(part) for point in points]
            assert cells(frame[name + suffix]) == expected
    for name in ("index", "state", "chunks", "cpu_seconds", "error"):
        assert cells(frame[name]) == [point[name] for point in points]
    for name in points[0]["params"]:
        assert cells(frame[name]) == [point["params"][name] for point in points]
    assert cells(frame["density"]) == [0.01] * 3 + [0.02] * 3
    assert cells(frame["warnings"])[:2] == [None, "half are censored | ξ, too"]
    assert frame["N"].dtype == np.int64


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
@pytest.mark.parametrize("typed", [[0.25, 0.5, 1], [1, 2, 3, 4, 0.5, 1e20], [1, 2]])
def test_values_that_no_model_has_resolved_are_not_cast(read, typed, monkeypatch):
    monkeypatch.setattr(columns, "_BATCH_SIZE", 4)
    sweep, points = results(points=[{"beta": 0, "D_c": 1}])
    sweep["spec"]["points"] = rows = [{"beta": 0, "D_c": value} for value in typed]
    sweep["axes"][1]["values"] = sorted(typed)
    unrun = points[0] | {"state": "queued", "chunks": 0, "estimates": {}}
    points = [unrun | {"index": i, "params": row, "coords": row} for i, row in enumerate(rows)]
    assert cells(read(sweep, points)["D_c"]) == typed


def test_a_long_whole_number_keeps_its_digits_beside_a_gap():
    sweep, points = results(**GRID)
    points[0]["params"]["label"] = 2**53 + 1
    assert str(to_pandas(sweep, points)["label"][0]) == "9007199254740993"
    assert str(netcdf(sweep, points)["label"].values.flat[0]) == "9007199254740993"


@pytest.mark.parametrize("format", ["parquet", "netcdf"])
def test_a_late_value_that_does_not_fit_its_column_is_refused(mixed, format):
    sweep, points = mixed
    points[5]["params"]["L"] = 20.5
    with pytest.raises(ValueError, match="L has values that int64 cannot hold"):
        written(format, sweep, points)


def test_a_csv_file_begins_with_the_axes_and_names_its_origin(mixed):
    frame = read_csv(written("csv", *mixed))
    assert list(frame.columns[:3]) == ["index", "density", "beta"]
    origin = frame.loc[5, ["model", "model_version", "seed", "sweep_name"]]
    assert list(origin) == ["lattice", 3, 2**63 - 1, 'β, "scan"']


def test_json_is_the_reply_of_the_route_with_all_pages_joined(mixed):
    sweep, points = mixed
    document = json.load(written("json", sweep, points))
    assert document == {"sweep": sweep, "points": points, "next": None}
    assert pd.json_normalize(document["points"])["estimates.mfpt.bound"][1] == "lower"


@pytest.mark.parametrize("read", [READERS["parquet"], netcdf, to_pandas, to_xarray])
def test_what_is_needed_to_repeat_the_run_is_carried(mixed, read):
    sweep, points = mixed
    attributes = read(sweep, points).attrs
    again = lattice(**json.loads(attributes["spec"]))
    assert [again.point(index).params for index in range(6)] == [p["params"] for p in points]
    assert attributes["seed"] == again.seed == 2**63 - 1
    assert json.loads(attributes["versions"]) == sweep["versions"]
    assert (attributes["sweep_name"], attributes["model_version"]) == (sweep["name"], 3)


@pytest.mark.parametrize("format", ["json", "csv", "parquet"])
def test_bytes_go_out_before_the_last_point_is_read(mixed, format):
    sweep, points = mixed
    remaining = iter(points * 3)
    pieces = exports.export(format, *received(sweep, remaining))
    assert any(b"half are" in piece or format == "parquet" for piece in pieces)
    assert next(remaining, None) is not None


@pytest.mark.parametrize("read", [netcdf, to_xarray])
class TestDimensions:
    def test_axes_are_coordinates(self, read):
        sweep, points = results(**GRID)
        dataset = read(sweep, points)
        assert dataset.mfpt.dims == ("density", "beta")
        assert dataset.mfpt.sel(density=0.02, beta=10) == points[4]["estimates"]["mfpt"]["value"]
        assert (dataset.N.dims, list(dataset.N), dataset.L.dims) == (("density",), [4, 8], ())

    def test_rows_are_one_dimension_and_repeats_are_kept(self, read):
        rows = [{"L": 9, "N": 2}, {"L": 8}, {"L": 9, "N": 2}]
        sweep, points = results(points=rows, sweep={"beta": [1, 1]})
        dataset = read(sweep, points)
        assert dict(dataset.mfpt.sizes) == {"point": 3, "beta": 2}
        assert (list(dataset.L), list(dataset.N)) == ([9, 8, 9], [2, 1, 2])
        assert list(dataset.mfpt.values.flat) == [p["estimates"]["mfpt"]["value"] for p in points]

    def test_a_single_column_names_its_dimension(self, read):
        assert list(read(*results(points=[{"L": 9}, {"L": 8}])).indexes["L"]) == [9, 8]

    def test_one_unnamed_point_has_no_dimension(self, read):
        sweep, points = results("")
        dataset = read(sweep, points)
        assert dataset.mfpt.item() == points[0]["estimates"]["mfpt"]["value"]
        assert (dataset.state.item(), dict(dataset.sizes)) == ("done", {})

    def test_points_left_out_are_gaps(self, read):
        sweep, points = results(**GRID)
        assert list(read(sweep, points[4:5]).mfpt.notnull().values.flat) == [0, 0, 0, 0, 1, 0]


def test_a_parameter_cannot_take_the_place_of_a_result():
    sweep, points = results()
    points[0]["params"]["state"] = 2.5
    frame = to_pandas(sweep, points)
    assert (frame["param_state"][0], frame["state"][0]) == (2.5, "done")


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((name, f"'{name}") for name in ("=1+1", "+a", "-a", "@a", "010", "1e3", "TRUE", "NA")),
        ("a;=1+1", "a;'=1+1"),
        ("no", "no"),
        ("Marginal 3", "Marginal 3"),
        ('a "b", c\nd', 'a "b", c\nd'),
    ],
)
def test_a_name_stays_text_in_a_cell(name, cell):
    data = written("csv", *results(name))
    [row] = csv.DictReader(io.StringIO(data.getvalue().decode(), newline=""))
    assert row["sweep_name"] == read_csv(data)["sweep_name"][0] == cell


@pytest.mark.parametrize(
    ("library", "extra", "use"),
    [
        ("pyarrow", "pandas", lambda *records: exports.export("parquet", *records)),
        ("h5netcdf", "xarray", lambda *records: exports.export("netcdf", *records)),
        ("pandas", "pandas", to_pandas),
        ("xarray", "xarray", to_xarray),
    ],
)
def test_a_missing_library_names_its_extra_at_once(monkeypatch, library, extra, use):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(
        exports.MissingExtra, match=rf"{library}, from the extra chemosweep\[{extra}"
    ):
        use(*results())


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_columns_whose_names_clash_are_all_kept(read):
    sweep, points = results(sweep={"beta": [1, 2]})
    for point in points:
        point["params"] = point["params"] | {"state": 7, "param_state": 8}
    frame = read(sweep, points)
    shown = [cells(frame[name]) for name in ("state", "param_state", "param_state_")]
    assert shown == [["done"] * 2, [7] * 2, [8] * 2]
