import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.store import sweeps
from sweepspec.spec import screening
from tests.support.rig import LONG_SWEEPS, Rig, bowl


def test_one_idempotency_key_makes_one_sweep_across_api_servers(rig, url):
    def submit(api, spec=None):
        return api.post("/v1/sweeps", json=spec or bowl(), headers={"Idempotency-Key": "once"})

    with Rig(url) as other, ThreadPoolExecutor(8) as threads:
        replies = list(threads.map(submit, [rig.api, other.api] * 4))
    assert {reply.status_code for reply in replies} == {201}
    (sweep,) = {reply.json()["id"] for reply in replies}
    rig.patch(sweep, priority=3)
    assert submit(rig.api).json()["id"] == sweep
    assert submit(rig.api, bowl(seed=1)).status_code == 409
    assert rig.count("sweeps") == 1
    rig.api.delete(f"/v1/sweeps/{sweep}")
    assert submit(rig.api, bowl(seed=1)).status_code == 201


def test_sweeps_are_listed_newest_first_in_pages(rig):
    submitted = [rig.submit(bowl()) for _ in range(4)]
    first = rig.api.get("/v1/sweeps?limit=2").json()
    rig.submit(bowl())
    second = rig.api.get(f"/v1/sweeps?limit=2&after={first['next']}").json()
    assert [sweep["id"] for sweep in first["sweeps"] + second["sweeps"]] == submitted[::-1]
    assert second["next"] is None


@pytest.mark.parametrize("name", ["β scan 🐜", "'); DROP TABLE sweeps; --", "<b>%s \\ :x"])
def test_names_and_extreme_numbers_come_back_as_given(rig, name):
    spec = bowl(name=name, seed=2**63 - 1, priority=-(2**31) + 1, params={"x": 5e-324})
    stored = rig.get(rig.run(spec))["spec"]
    assert {key: stored[key] for key in spec} == spec


@pytest.fixture(autouse=True)
def few_points_are_checked(monkeypatch):
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 20)


def held_after(rig, work):
    """The bytes that go when the cache goes."""
    sweeps._specs = sweeps._Cache()
    tracemalloc.start()
    try:
        work()
        # The API's thread may still hold the last request's sweep.
        rig.api.get("/healthz")
        gc.collect()
        before = tracemalloc.get_traced_memory()[0]
        sweeps._specs = sweeps._Cache()
        gc.collect()
        return before - tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", LONG_SWEEPS)
def test_the_cache_keeps_to_its_bytes(lite, form, monkeypatch):
    monkeypatch.setattr(sweeps, "CACHE_BYTES", 400_000)
    ids = [lite.submit(bowl(**LONG_SWEEPS[form])) for _ in range(5)]
    assert 120_000 < held_after(lite, lambda: [lite.get(each)["id"] for each in ids]) < 400_000


def test_changes_of_priority_do_not_grow_the_cache(lite):
    sweep = lite.submit(bowl(**LONG_SWEEPS["list"]))
    sweeps._specs, held = sweeps._Cache(), set()
    for priority in range(4):
        assert lite.patch(sweep, priority=priority).json()["spec"]["priority"] == priority
        held.add((len(sweeps._specs._entries), sweeps._specs._bytes))
    [(entries, size)] = held
    assert entries == 1
    assert size > 0
