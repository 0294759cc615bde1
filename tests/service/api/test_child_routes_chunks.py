"""The route gives exactly the chunks behind a point's present estimates."""

import signal

import numpy as np
import pytest
import schemathesis

import simcore
from service.api import child_routes
from service.children import CHILDREN
from service.settings import Settings
from service.store import merging
from simcore.models.registry import get_model
from simcore.sampling.tallies import decode_chunk
from sweepspec.replies import ChunksPage
from tests.release.schemas import FINISHED, restore
from tests.support.plugins import PHASES, serving, write
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, with_children

CROWD = {"model": "lattice", "params": {"L": 7, "N": 3, "beta": 5}, "stop": {"chunks": 4}}
#: It misbehaves once the file `broken` exists, so that its sweep can finish first.
UNRULY = """
import os, pathlib, sys, time

class Unruly(simcore.Observable):
    name, needs = "unruly", ["mfpt"]

    def formula(self, data):
        print("a stray line")
        if (file := pathlib.Path({folder!r}, "broken")).exists():
            exec(file.read_text())
        return -data["mfpt"]
"""


@pytest.fixture
def phases(tmp_path):
    with serving(write(tmp_path / "phases.py", PHASES + UNRULY.format(folder=str(tmp_path)))):
        yield


def chunks_of(rig, sweep, index=0, **query):
    return ChunksPage.from_json(rig.get(sweep, f"/points/{index}/chunks", **query))


def simulated(spec):
    options = {name: spec[name] for name in ("stop", "measure") if name in spec}
    return simcore.simulate(spec["model"], spec.get("params"), **options).chunk_values()


def assert_behind_the_estimate(rig, sweep, index=0):
    point, page = rig.get(sweep, f"/points/{index}"), chunks_of(rig, sweep, index)
    assert page.number == tuple(range(point["chunks"]))
    mean = np.average(page.values["mfpt"], weights=page.weight)
    assert mean == pytest.approx(point["estimates"]["mfpt"]["value"], rel=1e-12)
    return page


def test_reused_runs_give_the_values_of_simulate_in_any_pages(rig):
    rig.run(CROWD | {"measure": ["order", "shared_sites"], "stop": {"chunks": 9}})
    spec = CROWD | {"measure": ["order", "speedup"], "stop": {"chunks": 12}}
    sweep = rig.run(spec)
    assert rig.get(sweep)["progress"]["reused_chunks"] == 9
    pages = [chunks_of(rig, sweep, after=after, limit=5) for after in (-1, 4, 9, 11)]
    assert [(page.chunks, page.next) for page in pages] == [(12, 4), (12, 9), *[(12, None)] * 2]
    assert ChunksPage.joined(pages[:3]) == simulated(spec)
    assert (pages[3].number, pages[3].estimates) == ((), pages[0].estimates)


@pytest.mark.parametrize("params", [{"share": 0, "late": 1}, {"share": 0, "warmup": 50}])
def test_the_chunks_follow_the_estimate_through_a_run_and_new_stop_rules(lite, phases, params):
    sweep = lite.submit({"model": "phases", "params": params, "stop": {"rel_error": 0.004}})
    assert chunks_of(lite, sweep).number == ()
    scheduler, seen = lite.scheduler(InlinePool(slots=6)), set()
    for stop in (None, {"chunks": 10}, {"rel_error": 0.5}):
        if stop:
            lite.patch(sweep, stop=stop).raise_for_status()
        while True:
            if lite.get(sweep, "/points/0")["chunks"]:
                page = assert_behind_the_estimate(lite, sweep)
                seen.add((page.chunks, page.length[0], page.weight[0]))
            if lite.state(sweep) == "done":
                break
            lite.turn(scheduler)
    assert len(seen) > 6
    assert (10, "full", 1) in seen
    assert ((50, "short", 0) in seen) == ("late" in params)


def test_a_merged_sweep_keeps_its_chunks(lite, tmp_path):
    spec, theirs = CROWD | {"measure": ["speedup"]}, f"sqlite:///{tmp_path}/theirs.db"
    with Rig(theirs) as other:
        other.run(CROWD | {"measure": ["order"]})
        sweep = other.run(spec)
    list(merging.merge(Settings(db=lite.settings.db), [theirs]))
    assert ChunksPage.joined([chunks_of(lite, sweep)]) == simulated(spec)


@pytest.mark.parametrize("revision", ["0001", "0002"])
def test_sweeps_of_earlier_schemas_show_their_chunks(sqlite_url, revision, bowl_model, monkeypatch):
    restore(revision, sqlite_url)
    with Rig(sqlite_url) as rig:
        ids = {each["name"]: each["id"] for each in rig.api.get("/v1/sweeps").json()["sweeps"]}
        version = rig.get(ids["finished"])["model_version"]
        monkeypatch.setattr(type(get_model("lattice")), "version", version)
        assert_behind_the_estimate(rig, ids["paused"], 1)
        old = assert_behind_the_estimate(rig, ids["finished"], 1)
        assert None not in old.values["speedup"] + old.values["order"]
        # A new sweep takes these runs, with the references that are inside them.
        new = assert_behind_the_estimate(rig, rig.run(FINISHED | {"stop": {"chunks": 6}}), 1)
        assert new.values["speedup"][:4] == old.values["speedup"]


def test_runs_that_cannot_be_found_are_named(lite):
    sweep = lite.run(CROWD | {"measure": ["speedup"]})
    for (tally,) in lite.sql("SELECT binary_tally FROM chunks WHERE chunk_index = 1"):
        if "lone" in decode_chunk([tally]):
            lite.sql("DELETE FROM chunks WHERE binary_tally = :tally", tally=tally)
    page = assert_behind_the_estimate(lite, sweep)
    assert [value is None for value in page.values["speedup"]] == [False, True, False, False]
    assert "the reference 'lone' is not stored" in page.reasons["speedup"]
    lite.sql("DELETE FROM chunks WHERE chunk_index = 2")
    reply = lite.api.get(f"/v1/sweeps/{sweep}/points/0/chunks")
    assert (reply.status_code, reply.json()["detail"][:21]) == (409, "chunk 2 is not stored")


def test_bad_requests_and_a_missing_plug_in_are_explained(lite, tmp_path):
    with serving(write(tmp_path / "phases.py", PHASES)):
        sweep = lite.run(bowl(model="phases"))
    reply = lite.api.get(f"/v1/sweeps/{sweep}/points/0/chunks")
    assert reply.status_code == 409
    assert "phases.py, which is not loaded" in reply.json()["detail"]
    assert lite.api.get(f"/v1/sweeps/{sweep}/points/1/chunks").status_code == 404
    assert lite.api.get(f"/v1/sweeps/{sweep}/points/0/chunks?limit=5000").status_code == 422


def test_a_formula_runs_in_a_child_and_cannot_end_or_hang_the_api(
    lite, phases, tmp_path, monkeypatch
):
    sweep = lite.run(bowl(model="phases", measure=["unruly"]))
    route = f"/v1/sweeps/{sweep}/points/0/chunks"
    lite.enter_context(with_children())
    write(tmp_path / "broken", "sys.exit()")
    assert lite.api.get(route).json()["detail"].startswith("the chunk values failed")
    with monkeypatch.context() as impatient:
        write(tmp_path / "broken", "time.sleep(3600)")
        impatient.setattr(child_routes, "TIME_LIMIT_SECONDS", 2)
        [child] = CHILDREN._idle
        assert "no chunk values within 2 s" in lite.api.get(route).json()["detail"]
        assert child._process.returncode == -signal.SIGKILL
    (tmp_path / "broken").unlink()
    reply = lite.api.get(route).raise_for_status()
    schema = schemathesis.openapi.from_dict(lite.api.get("/openapi.json").json())
    schema["/v1/sweeps/{sweep_id}/points/{index}/chunks"]["GET"].validate_response(reply)
    values = reply.json()["values"]
    assert values["unruly"] == [-each for each in values["mfpt"]]
    assert len(set(values["mfpt"])) == 4
