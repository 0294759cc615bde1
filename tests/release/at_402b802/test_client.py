"""A program written against what the release added to `chemosweep`."""

import pytest
from matplotlib.figure import Figure

import chemosweep
from chemosweep import Client, InputError
from tests.release.at_402b802 import RELEASE, assert_as_released, stored
from tests.release.at_402b802.plugins.notebook import Excess, Leaping


def pin(name, value):
    assert_as_released("client", name, value)


def test_reading(client, ids):
    scan = client.sweep(ids["scan"])
    pin("sweep", scan)
    assert client.sweep("scan") == scan
    brief = client.sweeps(brief=True)[-1]
    assert (brief.id, brief.spec, brief.axes) == (scan.id, {}, ())
    pin("point", client.point(scan, 3))
    curve = client.curve(scan, 1, "profile")
    pin("curve", curve)
    assert client.curve(sweep=scan, index=1, name="profile") == curve
    assert chemosweep.Curve.from_json(curve.to_json()) == curve
    assert client.results(scan, curves=True)[1].curves["profile"] == curve
    assert client.results(scan, curves=False)[1].curves == {}
    pin("methods", client.methods(ids["short"]))
    assert client.methods(sweep=scan) == client.methods(scan)
    pin("always measured", set(client.models()["walls"].always_measured))


def test_preview(client):
    preview = client.preview(stored.SCAN)
    pin("preview", [preview.count, preview.distinct, preview.roundings, preview.repeats])
    assert "density" in preview.warnings[0]
    assert preview.cost.cpu_seconds == preview.cpu_seconds
    pin("first round", client.preview(stored.SEARCH).points)


@pytest.mark.parametrize("suffix", ["json", "csv", "parquet", "nc"])
def test_exports_load(suffix, client, ids, tmp_path):
    results, path = client.results(ids["scan"]), tmp_path / f"scan.{suffix}"
    results.save(path)
    for loaded in (chemosweep.load(path), chemosweep.load(path=str(path))):
        assert [point.estimates for point in loaded] == [point.estimates for point in results]
    table, grid = results.to_pandas(), results.to_xarray()
    pin("tables", [set(table.columns), set(table.attrs), set(grid.variables), grid.profile.dims])


def test_plots(client, ids, tmp_path):
    scan, search = client.results(ids["scan"]), client.results(ids["search"])
    drawings = [
        lambda ax: scan.plot(y="profile", ax=ax),
        lambda ax: chemosweep.plot(results=[scan, scan], path=None, x="speedup", ax=ax),
        lambda ax: client.optimum(search.sweep).plot(ax=ax),
        lambda ax: scan[0].curves["msd"].plot(log_x=True, log_y=True, label="mine", ax=ax),
        lambda ax: client.survival(scan.sweep, 0).plot(ax=ax),
        lambda ax: client.snapshot(scan.sweep, 0).plot(ax=ax),
    ]
    for draw in drawings:
        ax = Figure().subplots()
        assert draw(ax) is ax
        assert ax.has_data()
    chemosweep.plot(search, tmp_path / "a.svg")
    assert "<svg" in (tmp_path / "a.svg").read_text()


def test_a_renamed_sweep_goes_on(client, service):
    spec = stored.CURVES | {"name": "before"}
    sweep = client.submit(spec, reuse=True)
    assert client.rename(sweep, "between").name == "between"
    assert client.rename(sweep=sweep, name="after").name == "after"
    options = {"url": service.url, "token": service.token, "progress": False}
    assert chemosweep.run(spec, plugins=stored.PLUGIN_FILES, **options).sweep.id == sweep.id


def test_an_embedded_service(service, ids, tmp_path):
    with pytest.raises(InputError):
        Client(db=tmp_path / "missing.db", create=False)
    db = RELEASE.restore(tmp_path / "own.db")
    with Client(db=db, compute=False, expect_work=False, plugins=[Excess]) as client:
        # It lacks the code of this sweep.
        pin("curve", client.curve(ids["scan"], 1, "profile"))
        sweep = client.submit({"model": Leaping, "measure": ["excess"]})
    pin("classes", [[each.kind, each.name] for each in sweep.sources])
