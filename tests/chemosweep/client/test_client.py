import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import simcore
from chemosweep import Client, InputError, ServiceError
from chemosweep.client import client as client_module
from sweepspec.replies import RangeSearch
from tests.support.sites import PATIENCE
from tests.support.sweep_files import read_csv


def test_results_are_the_bits_of_simulate_however_they_are_paged(client, finished, monkeypatch):
    monkeypatch.setattr(client_module, "POINTS_PER_PAGE", 4)
    results = client.results(finished)
    assert [point.index for point in results] == list(range(6))
    alone = simcore.simulate("lattice", {"L": 12, "N": 3, "l_p": 4, "beta": 10}, stop={"chunks": 4})
    assert results[4].coords == {"l_p": 4, "beta": 10}
    assert (results[4].params, results[4].estimates) == (alone.params, alone.estimates)
    assert client.point(finished, 4) == results[4]
    curve = client.survival(finished, 4)
    np.testing.assert_allclose(curve.survival, alone.survival.survival, rtol=1e-6)
    assert curve.fit.xi == alone.estimates["xi"].value
    assert client.curve(finished, 4, "survival") == results[4].curves["survival"]
    assert results[4].curves["survival"].value == curve.survival
    assert not client.results(finished, curves=False)[4].curves


def test_chunk_values_are_those_of_simulate_however_they_are_paged(client, finished, monkeypatch):
    alone = simcore.simulate("lattice", {"L": 12, "N": 3, "l_p": 4, "beta": 10}, stop={"chunks": 4})
    results = client.results(finished)
    assert results.chunk_values(4) == alone.chunk_values()
    pages = client._pages
    monkeypatch.setattr(client, "_pages", lambda path: pages(path, limit=3))
    assert client.chunk_values(finished, 4) == alone.chunk_values()
    pickled = pickle.dumps(results)
    assert results._new_client.keywords["token"].encode() not in pickled
    with pytest.raises(InputError, match=f"chunk_values\\('{finished.id}', 4"):
        pickle.loads(pickled).chunk_values(4)


def test_chunk_values_are_read_again_if_the_point_moves_on(client, dice, monkeypatch):
    sweep, pages, refinements = client.wait(client.submit(dice)), client._pages, [{"chunks": 6}]

    def refining(path):
        for page in pages(path, limit=3):
            yield page
            if refinements:
                client.wait(client.refine(sweep, stop=refinements.pop()), timeout=PATIENCE)

    monkeypatch.setattr(client, "_pages", refining)
    values = client.chunk_values(sweep, 0)
    assert values.number == tuple(range(6))
    assert np.mean(values.values["mfpt"]) == pytest.approx(values.estimates["mfpt"].value)


def test_results_are_frozen_and_can_be_pickled(client, finished):
    results = client.results(finished)
    assert pickle.loads(pickle.dumps(results)) == results
    with pytest.raises(dataclasses.FrozenInstanceError):
        results[0].chunks = 0


def test_pickles_that_name_the_modules_of_an_earlier_release_load(client, finished):
    results, optima = client.results(finished), client.optimum(finished)
    kept = (results, optima, RangeSearch(points=(), outcomes=(), is_over=True))
    pickled = pickle.dumps(kept, protocol=0)
    for present, earlier in (
        (b"sweepspec.replies", b"simcore.sweeps.replies"),
        (b"\nRangeSearch", b"\nSearch"),
        (b"client.results\nOptima", b"client.optima\nOptima"),
    ):
        assert present in pickled
        pickled = pickled.replace(present, earlier)
    assert pickle.loads(pickled) == kept


def test_pickles_that_lack_a_newer_field_load(client, finished):
    results, earlier = client.results(finished), client.results(finished)
    for point in earlier:
        del vars(point)["derived"]
    assert pickle.loads(pickle.dumps(earlier)).points == results.points


def test_every_form_of_the_results_holds_the_same_numbers(client, finished, tmp_path):
    results = client.results(finished)
    mfpt = [point.estimates["mfpt"].value for point in results]
    for suffix in ("csv", "parquet", "nc"):
        results.save(tmp_path / f"saved.{suffix}")
    client.download(finished, tmp_path / "served.csv")
    assert results.to_pandas().mfpt.tolist() == mfpt
    assert read_csv(tmp_path / "saved.csv").mfpt.tolist() == mfpt
    assert pd.read_parquet(tmp_path / "saved.parquet").mfpt.tolist() == mfpt
    assert results.to_xarray().mfpt.sel(l_p=4, beta=10).item() == mfpt[4]
    assert xr.load_dataset(tmp_path / "saved.nc").mfpt.values.ravel().tolist() == mfpt
    assert (tmp_path / "served.csv").read_bytes() == (tmp_path / "saved.csv").read_bytes()
    assert client.series(finished)["value"] == mfpt


def test_the_optimum_is_given_for_each_group(client, finished):
    mfpt = client.results(finished).to_xarray().mfpt
    for maximize, best in ((False, mfpt.idxmin("beta")), (True, mfpt.idxmax("beta"))):
        optima = client.optimum(finished, by="l_p", maximize=maximize).optima
        assert [optimum.group for optimum in optima] == [{"l_p": 2}, {"l_p": 4}]
        assert [optimum.point.coords["beta"] for optimum in optima] == best.values.tolist()


def test_a_spec_may_hold_what_a_notebook_has(client):
    spec = {
        "model": "lattice",
        "params": {"L": np.int64(10)},
        "sweep": {"N": range(1, 3), "beta": np.array([0.5, 1.5])},
        "points": pd.DataFrame({"l_p": [2, 3]}),
    }
    preview = client.preview(spec, limit=2)
    assert (preview.count, [params["beta"] for params in preview.points]) == (8, [0.5, 1.5])


@pytest.mark.parametrize("value", [float("nan"), object(), "many"])
def test_bad_input_names_its_field_and_stores_nothing(client, value):
    before = [sweep.id for sweep in client.sweeps()]
    with pytest.raises(InputError, match=r"^params\.beta: must be") as refusal:
        client.submit({"model": "lattice", "params": {"beta": value}})
    assert refusal.value.field == "params.beta"
    assert [sweep.id for sweep in client.sweeps()] == before


def test_a_key_gives_one_sweep_and_cannot_be_reused_for_another(client, scan, finished):
    first = client.submit(scan, idempotency_key="once")
    assert client.submit(scan, idempotency_key="once").id == first.id
    with pytest.raises(ServiceError) as refusal:
        client.submit(scan | {"name": "other"}, idempotency_key="once")
    assert refusal.value.status == 409


def test_a_sweeps_life(client, service, dice):
    with service.site.dice("hold"):
        sweep = client.submit(dice)
        with pytest.raises(TimeoutError):
            client.wait(sweep, timeout=0.2)
        assert client.pause(sweep.id[:-1]).state == "paused"
    client.resume(sweep)
    events = list(client.events(sweep, timeout=PATIENCE))
    latest = {event.point.index: event.point for event in events if event.point}
    assert events[-1].sweep.state == "done"
    assert latest == dict(enumerate(client.results(sweep)))

    refined = client.wait(client.refine(sweep, stop={"chunks": 6}, priority=3), timeout=PATIENCE)
    assert (refined.progress.chunks, refined.priority) == (12, 3)
    assert refined.finished_at >= refined.created_at
    assert client.sweeps(limit=1)[0].id == sweep.id
    client.delete(sweep)
    with pytest.raises(InputError, match=sweep.id):
        client.sweep(sweep)


def test_the_routes_about_the_service(client, finished):
    assert client.models()["lattice"].parameters["properties"]["L"]["default"] == 100
    assert "model" in client.schema()["properties"]
    assert client.cluster()["scheduler"]
    assert client.health()
    assert "chemosweep_" in client.metrics()
    assert len(client.snapshot(finished, 0)["positions"]) == 3


def test_a_wrong_token_is_explained_and_not_repeated(service):
    with Client(service.url, token="guess") as client:
        with pytest.raises(ServiceError, match="CHEMOSWEEP_TOKEN") as refusal:
            client.sweeps()
        assert "guess" not in str(refusal.value)
    with pytest.raises(ServiceError, match="closed"):
        client.sweeps()
