"""Every export, also the release's, comes back as the results that it was made from."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chemosweep
from simcore.usercode import checks
from sweepspec.exports import writers
from tests.release.at_a255bef import RELEASE
from tests.support.plugins import FLAT, serving, write
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, bowl_installed, compute
from workers.orders import RunFailure

FORMATS = {"json": "json", "csv": "csv", "parquet": "parquet", "nc": "netcdf"}
BOX = {"model": "lattice", "params": {"L": 8, "D_c": 2}, "stop": {"chunks": 3}}
SWEEPS = {
    "rounded": BOX
    | {"name": "-1;=β, '2'", "measure": ["speedup"]}
    | {"sweep": {"density": [0.047, 0.051, 0.125], "l_p": {"log": [1, 10], "num": 4}}},
    "words and rows": BOX
    | {"params": {"density": 0.05}, "sweep": {"update": ["sequential", "parallel"]}}
    | {"points": [{"L": 8, "l_p": 2}, {"L": 10, "l_p": 3}, {"L": 12, "l_p": 2}]},
    "bounds and a failure": bowl(
        sweep={"seed": [2**63 - 1, 2**53 + 1], "x": [0.25, 0.5, 7], "censored": [0, 0.5]}
    ),
    "derived": BOX
    | {"sweep": {"L": [8, 12, 16], "beta": [0, 5]}, "params": {"l_p": 2}}
    | {"derive": {"N": "max(2, round(L^2 / 50))", "alpha_c": "l_p / L^2", "D_c": "1 / alpha_c"}},
    "derived and rounded": BOX
    | {"params": {}, "sweep": {"L": [8, 9]}, "derive": {"density": "3 / L^3"}},
    "derived without the model": bowl(
        points=[{"x": 1}, {"x": 2, "y": 1}, {"x": 3}], derive={"tag": "-x / 2 + y", "L": "5"}
    ),
    "one point": bowl(params={"x": 1 / 3}, stop={"chunks": 1}),
}


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with Rig(f"sqlite:///{tmp_path_factory.mktemp('service')}/a.db") as rig:
        yield rig


@pytest.fixture(scope="module")
def exports(rig, tmp_path_factory):
    def run(order):
        return RunFailure("raised", "a, b") if order.series.params.get("x") == 7 else compute(order)

    folder = tmp_path_factory.mktemp("exports")
    with bowl_installed():
        for name, spec in SWEEPS.items():
            sweep = rig.run(spec, InlinePool(slots=16, run=run))
            for suffix, format in FORMATS.items():
                reply = rig.api.get(f"/v1/sweeps/{sweep}/results", params={"format": format})
                (folder / f"{name}.{suffix}").write_bytes(reply.raise_for_status().content)
    return folder


def drawn(results, **options):
    """All that a plot shows."""
    shown = []
    for axes in results.plot(**options).axes:
        shown += [axes.get_xscale(), axes.get_yscale(), axes.get_xlabel(), axes.get_ylabel()]
        shown += [axes.get_title(side) for side in ("left", "center", "right")]
        shown += [(line.get_marker(), line.get_xydata().tolist()) for line in axes.lines]
        shown += [path.vertices.tolist() for each in axes.collections for path in each.get_paths()]
        shown += axes.get_legend_handles_labels()[1]
    return repr(shown)


@pytest.mark.parametrize("suffix", ["csv", "parquet", "nc"])
@pytest.mark.parametrize("name", SWEEPS)
def test_each_format_gives_the_same_points_and_plot(exports, name, suffix):
    """The model `bowl` is no longer installed."""
    reply = json.loads((exports / f"{name}.json").read_bytes())
    whole, loaded = (chemosweep.load(exports / f"{name}.{each}") for each in ("json", suffix))
    assert whole.to_json() == reply
    assert loaded.points == whole.points
    assert loaded.sweep.axes == whole.sweep.axes
    # A CSV file does not say which parameters were given, and only the model knows its defaults.
    title = {"title": ""} if suffix == "csv" and whole.sweep.model == "bowl" else {}
    if name != "one point":
        assert drawn(loaded, **title) == drawn(whole, **title)
    if suffix == "csv":
        facts = ("name", "model", "model_version", "state", "observables", "rounded")
        assert all(getattr(loaded.sweep, each) == getattr(whole.sweep, each) for each in facts)
    else:
        assert (loaded.sweep, str(loaded)) == (whole.sweep, str(whole))
    if suffix == "nc":
        assert any(point.curves for point in whole)
        assert [point.curves for point in loaded] == [point.curves for point in whole]


def test_the_sweeps_have_what_could_get_lost(exports):
    points = [point for name in SWEEPS for point in chemosweep.load(exports / f"{name}.json")]
    assert any(point.error for point in points)
    assert any(point.same_as and len(point.warnings) > 1 for point in points)
    assert any(each.bound for point in points for each in point.estimates.values())
    assert any(each.fit for point in points for each in point.curves.values())


@pytest.mark.parametrize("suffix", FORMATS)
def test_an_export_of_the_release_is_shown_as_its_sweep_would_be_today(exports, suffix, tmp_path):
    loaded = chemosweep.load(RELEASE.exports / f"scan.{suffix}")
    written = json.loads((RELEASE.exports / "scan.json").read_bytes())["points"]
    today = chemosweep.load(exports / "rounded.json")
    for point, then, now in zip(loaded, written, today, strict=True):
        assert point.to_json()["estimates"] == then["estimates"]
        assert point.params == then["params"] | {"update": "parallel", "start": "steady"}
        assert (point.coords, point.ran, point.same_as) == (now.coords, now.ran, now.same_as)
        assert set(then["warnings"]) <= set(point.warnings)
    assert (loaded.sweep.name, loaded.sweep.axes) == ("=old scan", today.sweep.axes)
    assert drawn(loaded) == drawn(chemosweep.load(RELEASE.exports / "scan.json"))
    loaded.save(tmp_path / "again.parquet")
    assert chemosweep.load(tmp_path / "again.parquet").points == loaded.points


@pytest.mark.parametrize("suffix", ["csv", "parquet", "nc"])
def test_a_table_may_have_been_cut_sorted_and_added_to(exports, tmp_path, suffix):
    whole, file = chemosweep.load(exports / "rounded.json"), tmp_path / f"some.{suffix}"
    table = whole.to_pandas().query("density > 0.05 and l_p < 9").sort_values("mfpt")
    table = table.assign(own=table.mfpt / 64)
    if suffix == "csv":
        # With a row counter that was read back, a second one, and the gaps of R.
        table.reset_index(names="Unnamed: 0").to_csv(file, na_rep="NA")
    elif suffix == "parquet":
        table.to_parquet(file)
    else:
        grid = whole.to_xarray().isel(density=[2, 1], l_p=[0, 1, 2])
        grid.assign(own=grid.mfpt / 64).to_netcdf(file, engine="h5netcdf")
    some = chemosweep.load(file)
    assert [len(axis.values) for axis in some.sweep.axes] == [2, 3]
    assert [(p.index, p.same_as) for p in some] == [(index, None) for index in range(6)]
    assert (some.sweep.progress.points, some.sweep.progress.chunks) == (6, 18)
    for point, index in zip(some, (4, 5, 6, 8, 9, 10), strict=True):
        then = whole[index]
        assert replace(point, index=index, same_as=then.same_as) == then
        if suffix == "nc":
            assert point.curves["survival"].value == then.curves["survival"].value
    assert some.to_xarray().mfpt.shape == (2, 3)


def test_repeats_stay_marked_without_their_original_and_in_joined_tables(exports, tmp_path):
    table = chemosweep.load(exports / "rounded.csv").to_pandas()[1:4].assign(same_as=0)
    pd.concat([table, table.assign(seed=1)]).to_csv(tmp_path / "two.csv", index=False)
    assert [p.same_as for p in chemosweep.load(tmp_path / "two.csv")] == [None, 0, 0, None, 3, 3]


def test_a_csv_file_keeps_the_hashes_of_its_code(exports, tmp_path):
    table = chemosweep.load(exports / "one point.csv").to_pandas()
    table.assign(code_sha256="bowl=0a1 own=2b").to_csv(tmp_path / "own.csv", index=False)
    assert [*chemosweep.load(tmp_path / "own.csv").to_pandas().code_sha256] == ["bowl=0a1 own=2b"]


@given(st.text("';=-\"\t\n a1", min_size=1))
def test_text_comes_back_from_a_cell(text):
    assert writers.from_text(writers._as_text(text)) == text


@pytest.mark.parametrize("suffix", FORMATS)
def test_another_file_is_refused_by_name(exports, tmp_path, suffix):
    file, whole = tmp_path / f"odd.{suffix}", (exports / f"rounded.{suffix}").read_bytes()
    with pytest.raises(chemosweep.InputError, match="there is no file"):
        chemosweep.load(file)
    for content in (b"", b"L,N\n10,2\n", b"[1]", b'{"model": "lattice"}', whole[:700]):
        file.write_bytes(content)
        with pytest.raises(chemosweep.InputError, match=r"odd\..* as an export of chemosweep"):
            chemosweep.load(file)


OWN_NAMES = """
class Number(simcore.Observable):
    name, needs = {number!r}, ["mfpt"]

    def formula(self, data):
        return 2 * data["mfpt"]

class Line(simcore.CurveObservable):
    name, x_name, needs = {curve!r}, {x!r}, ["mfpt"]

    def formula(self, data):
        return np.arange(3), data["mfpt"][:, None] * np.arange(3)

    def fit(self, data):
        return {{"k/m": 1.0}}
"""


@pytest.mark.parametrize(
    "names",
    [
        *({"parameter": name} for name in ("k/m", "κ", "survival", "line_stderr", "point")),
        *({"x": name} for name in ("line", "line_stderr", "number", "w")),
        {"curve": "t"},
        {"number": "line_fit_slope"},
    ],
    ids=str,
)
def test_no_name_costs_a_netcdf_file_a_value(names, rig, tmp_path, monkeypatch):
    # The releases let any name of a parameter into a database.
    monkeypatch.setattr(checks, "_check_words", lambda *_: None)
    names = {"parameter": "w", "number": "number", "curve": "line", "x": "x"} | names
    code = FLAT.replace('"w"', repr(names["parameter"])) + OWN_NAMES.format(**names)
    spec = {"model": "flat", "measure": [names["number"], names["curve"]], "stop": {"chunks": 2}}
    layouts = [{"sweep": {names["parameter"]: [1, 2]}}, {"points": [{"L": 5}, {}]}]
    with serving(write(tmp_path / "own.py", code)):
        sweeps = [rig.run(spec | layout) for layout in layouts]
    for sweep in sweeps:
        for suffix in ("json", "nc"):
            reply = rig.api.get(f"/v1/sweeps/{sweep}/results?format={FORMATS[suffix]}")
            (tmp_path / f"r.{suffix}").write_bytes(reply.raise_for_status().content)
        whole, loaded = (chemosweep.load(tmp_path / f"r.{each}") for each in ("json", "nc"))
        assert loaded.points == whole.points


def test_a_file_out_of_reach_is_not_said_to_be_missing(tmp_path):
    with pytest.raises(chemosweep.InputError, match="name too long"):
        chemosweep.load(tmp_path / f"{'x' * 300}.csv")
