"""Sweeps with long axes: brief replies, and the memory that their specs take."""

import gc
import tracemalloc

import pytest

from service.store import sweeps
from tests.support.rig import bowl

COUNT = 1500
LONG = {
    "list": {"sweep": {"x": [index / 7 for index in range(COUNT)]}},
    "spaced": {"sweep": {"x": {"linear": [0.1, 1], "num": COUNT}}},
    "rows": {"points": [{"x": index / 7, "y": index / 3} for index in range(COUNT // 2)]},
}


@pytest.mark.parametrize("form", LONG)
def test_a_brief_reply_is_small_and_lacks_only_spec_and_axes(lite, form):
    spec = bowl(params={"noise": 2}, seed=3, **LONG[form])
    submitted = lite.api.post("/v1/sweeps?brief=true", json=spec)
    path = submitted.headers["Location"]
    replies = [submitted, lite.api.patch(f"{path}?brief=true", json={"priority": 2})]
    replies += [lite.api.post(f"{path}/{act}?brief=true") for act in ("pause", "resume", "cancel")]
    replies += [lite.api.get(f"{route}?brief=true") for route in (path, "/v1/sweeps")]
    replies += [lite.api.get(f"{path}/results?brief=true&limit=1")]
    assert all(reply.is_success and len(reply.content) < 3000 for reply in replies)
    status, listing, page = (reply.json() for reply in replies[-3:])
    whole = lite.api.get(f"{path}/results?limit=1").json()
    assert status == listing["sweeps"][0] == page["sweep"]
    assert (page["points"], page["next"]) == (whole["points"], whole["next"])
    axes, document = whole["sweep"].pop("axes"), whole["sweep"].pop("spec")
    assert status.pop("outline") == {
        **{key: document[key] for key in ("params", "seed", "stop")},
        "axes": [
            {"name": axis["name"], "count": len(values), "values": [values[0], values[-1]]}
            for axis in axes
            for values in [axis["values"]]
        ],
    }
    assert status == whole["sweep"]


def test_polling_the_list_expands_no_axis_even_if_the_specs_do_not_fit(lite, monkeypatch):
    monkeypatch.setattr(sweeps, "CACHE_BYTES", 250_000)
    for _ in range(3):
        lite.submit(bowl(**LONG["spaced"]))
    first = lite.api.get("/v1/sweeps?brief=true").json()
    monkeypatch.delattr("sweepspec.spec.sweep.axis_values")
    assert lite.api.get("/v1/sweeps?brief=true").json() == first


def test_a_download_keeps_its_spec(lite):
    download = lite.get(lite.submit(bowl(sweep={"x": [1, 2]})), "/results", format="json", brief=1)
    assert download["sweep"]["spec"]["sweep"] == {"x": [1, 2]}


def held_after(work):
    """The bytes that go when the cache goes."""
    sweeps._specs = sweeps._Cache()
    tracemalloc.start()
    try:
        work()
        gc.collect()
        before = tracemalloc.get_traced_memory()[0]
        sweeps._specs = sweeps._Cache()
        gc.collect()
        return before - tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.parametrize("form", LONG)
def test_the_cache_keeps_to_its_bytes(lite, form, monkeypatch):
    monkeypatch.setattr(sweeps, "CACHE_BYTES", 400_000)
    ids = [lite.submit(bowl(**LONG[form])) for _ in range(5)]
    assert 120_000 < held_after(lambda: [lite.get(each)["id"] for each in ids]) < 400_000


@pytest.mark.slow
def test_changes_of_priority_do_not_grow_the_cache(lite):
    sweep = lite.submit(bowl(**LONG["list"]))

    def change(times):
        for priority in range(times):
            assert lite.patch(sweep, priority=priority).json()["spec"]["priority"] == priority

    assert held_after(lambda: change(4)) < 1.1 * held_after(lambda: change(1))
