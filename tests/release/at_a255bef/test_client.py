"""A program written against the release's `chemosweep`."""

import json
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import numpy as np
import pytest

import chemosweep
import simcore
from chemosweep import Client, Event, InputError, Results, ServiceError
from tests.release.at_a255bef import RELEASE, assert_as_released, stored
from tests.support.sites import PATIENCE


def pin(name, value):
    assert_as_released("client", name, value)


def test_reading(client, ids):
    scan = client.sweep(ids["scan"][:8])
    pin("sweep", scan)
    assert client.sweep(sweep=scan) == client.sweeps()[-1] == scan
    assert len(client.sweeps(limit=2)) == 2
    pin("point", client.point(scan, 1))
    assert client.point(sweep=scan, index=1) == client.results(sweep=scan)[1]
    pin("survival", client.survival(scan, 1))
    assert client.survival(sweep=scan, index=1) == client.survival(scan, 1)
    pin("series", client.series(scan, "xi"))
    assert client.series(sweep=scan, observable="mfpt") == client.series(scan)
    picture = client.snapshot(ids["hooked"], 0)
    assert picture["field_name"] == "stripes"
    assert client.snapshot(sweep=ids["hooked"], index=0) == picture


def test_optima(client, ids):
    optima = client.optimum(ids["scan"], "xi", by="beta", maximize=True)
    assert client.optimum(sweep=ids["scan"], observable="xi", by=["beta"], maximize=True) == optima
    assert len(client.optimum(ids["scan"], by=()).optima) == 1
    assert all(isinstance(each.warnings, tuple) for each in optima.optima)
    reply = json.loads(json.dumps(optima.to_json()))
    for each in reply["optima"]:
        each["warnings"] = []
    pin("optima", chemosweep.Optima.from_json(reply))


def test_records(client, ids, http):
    scan = client.sweep(ids["scan"])
    records = {
        chemosweep.Sweep: (scan, ""),
        chemosweep.PointResult: (client.point(scan, 0), "/points/0"),
        chemosweep.Survival: (client.survival(scan, 0), "/points/0/survival"),
        chemosweep.Optima: (client.optimum(scan), "/optimum"),
    }
    for kind, (record, route) in records.items():
        reply = http(f"GET /v1/sweeps/{scan.id}{route}").json()
        assert isinstance(record, kind)
        assert record.to_json() == reply
        assert kind.from_json(reply=reply) == record
        assert kind.from_json(reply | {"newer": 1}).to_json()["newer"] == 1
    assert isinstance(client.point(scan, 0).estimates["mfpt"], simcore.Estimate)
    assert scan.progress.to_json() == scan.to_json()["progress"]
    assert scan.updated({"state": "paused"}) == scan.updated(changes={"state": "paused"})
    assert scan.updated({"state": "paused"}) == replace(scan, state="paused")
    with pytest.raises(FrozenInstanceError):
        scan.state = "paused"


def test_events(client, ids):
    events = list(client.events(ids["scan"]))
    pin("events", [event.point and event.point.index for event in events])
    ended = Event(sweep=client.sweep(ids["scan"]), point=None)
    assert list(client.events(sweep=ids["scan"], after=ended.sweep.revision, timeout=60)) == [ended]


def test_results(client, ids, tmp_path):
    results = client.results(ids["scan"])
    assert Results(sweep=results.sweep, points=results.points) == results
    assert (len(results), tuple(results), results[-1].index) == (4, results.points, 3)
    assert "mfpt" in str(results)
    assert "mfpt" in repr(results)
    assert_as_released("replies", "results", results.to_json())
    table, grid = results.to_pandas(), results.to_xarray()
    pin("pandas", [set(table.columns), set(table.attrs), table.xi_stderr.tolist()])
    pin("xarray", [set(grid.variables), set(grid.attrs), grid.xi.sel(l_p=4).values])
    results.save(tmp_path / "a.csv")
    client.download(ids["scan"], tmp_path / "b.csv")
    exported = b"".join(results.export("csv"))
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes() == exported
    results.save(path=str(tmp_path / "a.json"))
    client.download(sweep=ids["scan"], path=str(tmp_path / "b.json"))
    for text in (
        b"".join(results.export(format="json")),
        *map(Path.read_text, tmp_path.glob("*.json")),
    ):
        assert json.loads(text) == results.to_json()


def test_plots(client, ids, tmp_path):
    results = client.results(ids["scan"])
    figure = results.plot(
        tmp_path / "a.svg", y="xi", x="l_p", at={"beta": 1}, log_x=True, log_y=False, title="Mine"
    )
    axes = figure.axes[0]
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "linear")
    assert r"\xi" in axes.get_ylabel()
    assert "Mine" in (tmp_path / "a.svg").read_text()
    figure = results.plot(path=tmp_path / "b.png", x="l_p", by="beta", kind="heatmap")
    assert r"\beta" in figure.axes[0].get_ylabel()
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweeps_life(client, endless):
    sweep = client.submit(endless, idempotency_key="client")
    assert client.submit(spec=endless, idempotency_key="client").id == sweep.id
    with pytest.raises(TimeoutError):
        client.wait(sweep, timeout=0.01)
    changed = [
        client.pause(sweep),
        client.resume(sweep),
        client.pause(sweep=sweep),
        client.refine(sweep, priority=3),
        client.cancel(sweep),
        client.resume(sweep=sweep),
        client.cancel(sweep=sweep),
        client.refine(sweep=sweep, stop={"chunks": 3}),
        client.wait(sweep=sweep, timeout=PATIENCE, progress=True),
    ]
    pin("life", [[each.state, each.ended, each.priority] for each in changed])
    assert changed[-1].progress.chunks == 6
    with pytest.raises(ServiceError) as refusal:
        client.pause(sweep)
    assert refusal.value.status == 409
    client.delete(sweep)
    with pytest.raises(InputError):
        client.delete(sweep=sweep.id)


def test_the_service_itself(client):
    spec = {"model": "snake", "sweep": {"L": np.array([5, 6]), "l_snake": range(2)}}
    preview = client.preview(spec, limit=1)
    pin("preview", [preview.count, preview.points, set(preview.to_json())])
    assert min(preview.cpu_seconds, preview.memory_bytes) > 0
    assert len(client.preview(spec=spec).points) == 4
    model = client.models()["direct"]
    assert model.parameters["properties"]["l_p"]["default"] == 2
    pin("model", [model.name, model.version, model.summary, model.on_lattice, model.measures])
    assert model.to_json()["name"] == "direct"
    assert client.health()["status"] == "ok"
    assert "nodes" in client.cluster()
    assert "model" in client.schema()["properties"]
    assert "chemosweep_database_up 1" in client.metrics()


def test_errors(service):
    assert InputError is simcore.InputError
    assert isinstance(chemosweep.__version__, str)
    for error in (ServiceError("no", 503), ServiceError(message="no", status=503)):
        assert isinstance(error, RuntimeError)
        assert (str(error), error.status) == ("no", 503)
    client = Client(url=service.url, token="wrong")
    with pytest.raises(ServiceError) as refusal:
        client.sweeps()
    client.close()
    assert refusal.value.status == 401


def test_run_on_a_service(service, fresh, tmp_path):
    (tmp_path / "sweep.json").write_text(json.dumps(fresh))
    results = chemosweep.run(
        spec=tmp_path / "sweep.json",
        out=tmp_path / "out.json",
        plot=tmp_path / "out.pdf",
        url=service.url,
        token=service.token,
        progress=False,
    )
    assert [point.chunks for point in results] == [2, 2]
    assert json.loads((tmp_path / "out.json").read_text()) == results.to_json()
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_an_embedded_service(service, tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", service.site.token)
    db = RELEASE.restore(tmp_path / "own.db")
    results = chemosweep.run(stored.SCAN, db=db, ray=service.ray, workers=1)
    assert_as_released(
        "stored", "scan", [[p.params, p.chunks, p.cpu_seconds, p.estimates] for p in results]
    )
    with Client(db=db, ray=service.ray, workers=1, compute=False) as client:
        assert client.sweeps()[0].id == results.sweep.id
        sweep = client.submit(stored.SCAN)
        with pytest.raises(TimeoutError):
            client.wait(sweep, timeout=0.5)
