"""Submitting a sweep, taking it up again, and changing its state."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import chemosweep
from service.api import sweep_routes
from service.store import sweeps
from simcore import plugins
from simcore.models.registry import get_model
from sweepspec import reply_base
from sweepspec.spec import screening
from tests.support.rig import assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, compute
from workers.orders import RunFailure

SPEC = bowl(name="scan", sweep={"x": [0, 1], "y": [2, 3]}, stop={"rel_error": 0.01})


def reuse(rig, spec=SPEC):
    reply = rig.api.post("/v1/sweeps?reuse=true", json=spec)
    assert reply.status_code == 201, reply.text
    return reply


def reused_id(rig, spec=SPEC):
    return reuse(rig, spec).json()["id"]


def finish(rig, sweep, pool=None):
    scheduler = rig.scheduler(pool or InlinePool(slots=16), wanted=[sweep])
    points = rig.finish(scheduler, sweep)
    scheduler.close()
    return points


def loosened(rig, sweep):
    rig.patch(sweep, stop={"rel_error": 0.05}, priority=3, name="other")
    finish(rig, sweep)


LEFT = {
    "queued": lambda rig, sweep: None,
    "done": finish,
    "paused": lambda rig, sweep: rig.act(sweep, "pause"),
    "interrupted": lambda rig, sweep: rig.act(sweep, "pause?interrupted=true"),
    "cancelled": lambda rig, sweep: rig.act(sweep, "cancel"),
    "failed": lambda rig, sweep: finish(
        rig, sweep, InlinePool(run=lambda order: RunFailure("raised", "no"))
    ),
    "loosened": loosened,
    "loosened and paused": lambda rig, sweep: (
        rig.patch(sweep, stop={"rel_error": 0.05}),
        rig.act(sweep, "pause"),
    ),
}


@pytest.mark.parametrize("left", LEFT)
def test_the_same_sweep_goes_on_to_the_bits_of_a_fresh_one(lite, left):
    sweep = reused_id(lite)
    LEFT[left](lite, sweep)
    again = reuse(lite)
    assert (again.json()["id"], again.json()["priority"]) == (sweep, 0)
    assert "Requested-Stop" not in again.headers
    assert_as_simulated(finish(lite, sweep), SPEC)
    assert lite.count("sweeps") == 1


@pytest.mark.parametrize(
    ("filed", "refined", "stays"),
    [
        ({}, {"rel_error": 0.002}, True),
        ({}, {"rel_error": 0.05, "abs_error": {"mfpt": 0.1}}, True),
        ({}, {"min_chunks": 32}, True),
        ({}, {"max_chunks": 9000}, True),
        # These chunks have full length, and the file's first ones do not.
        ({}, {"chunks": 16}, True),
        ({}, {"max_chunks": 20}, True),
        ({"chunks": 4}, {"chunks": 5}, True),
        ({"chunks": 40}, {"rel_error": 0.002}, True),
        ({"chunks": 4}, {"chunks": 3}, False),
        ({"min_chunks": 64}, {"chunks": 20}, False),
        ({"abs_error": {"mfpt": 0.1}}, {"abs_error": {"mfpt": 0.2}}, False),
        ({}, {"max_chunks": 100}, False),
    ],
)
def test_a_refinement_stays_unless_it_only_loosened(lite, filed, refined, stays):
    first = reuse(lite, SPEC | {"stop": filed}).json()
    changed = lite.patch(first["id"], stop=refined).json()
    again = reuse(lite, SPEC | {"stop": filed})
    assert again.json()["id"] == first["id"]
    assert again.json()["spec"] == (changed if stays else first)["spec"]
    requested = json.loads(again.headers.get("Requested-Stop", "null"))
    assert requested == (first["spec"]["stop"] if stays else None)


def test_another_spec_or_other_code_gets_another_sweep(lite, monkeypatch):
    ids = [reused_id(lite)]
    assert reused_id(lite, SPEC | {"priority": 2, "sweep": {"X": ["0", 1.0], "y": [2, 3]}}) in ids
    for change in (
        {"seed": 1},
        {"name": "scan 2"},
        {"params": {"noise": 4}},
        {"sweep": {"y": [2, 3], "x": [0, 1]}},
        {"stop": {"rel_error": 0.02}},
        {"goal": {"minimize": "mfpt"}},
    ):
        ids.append(reused_id(lite, SPEC | change))
    lite.time += 1
    ids.append(lite.submit(SPEC))
    assert [reused_id(lite), reused_id(lite)] == [ids[0], ids[0]]
    with monkeypatch.context() as patch:
        patch.setattr(type(get_model("bowl")), "version", 2)
        ids.append(reused_id(lite))
    with monkeypatch.context() as patch:
        patch.setattr(sweeps, "_software_versions", lambda: {"chemosweep": "99"})
        ids.append(reused_id(lite))
    for sweep in (ids[0], ids[-3]):
        lite.api.delete(f"/v1/sweeps/{sweep}")
    ids.append(reused_id(lite))
    assert len(set(ids)) == len(ids)


@pytest.mark.parametrize("earlier", ["0.1.0", "0.1.0+g0123456789ab.edited.src01234567"])
def test_another_commit_makes_its_own_estimates_from_the_stored_chunks(lite, monkeypatch, earlier):
    versions = sweeps._software_versions()
    assert versions["chemosweep"] == chemosweep.__version__ != earlier
    with monkeypatch.context() as patch:
        patch.setattr(sweeps, "_software_versions", lambda: versions | {"chemosweep": earlier})
        lite.finish(scheduler := lite.scheduler(pool := InlinePool()), first := reused_id(lite))
    computed, second = len(pool.submitted), reused_id(lite)
    assert second != first
    assert numbers(lite.finish(scheduler, second)) == numbers(lite.points(first))
    assert len(pool.submitted) == computed > 0


def test_of_the_sweeps_that_the_release_made_from_a_file_the_furthest_goes_on(rig):
    ids = [rig.submit(SPEC) for _ in range(3)]
    rig.sql("UPDATE sweeps SET bundled = true, versions = '{}'")
    rig.sql(f"UPDATE sweeps SET chunks = 5 WHERE id = '{ids[1]}'")
    assert reused_id(rig) == ids[1]
    fresh = rig.submit(SPEC)
    assert reused_id(rig) == fresh


def test_runs_that_start_together_share_one_sweep(rig):
    with ThreadPoolExecutor(6) as threads:
        for seed in range(4):
            specs = [SPEC | {"seed": seed}] * 6
            assert len(set(threads.map(lambda spec: reused_id(rig, spec), specs))) == 1
    assert rig.count("sweeps") == 4


def test_a_later_service_leaves_an_interrupted_sweep_alone(lite):
    sweep, other = reused_id(lite), lite.submit(bowl())
    assert lite.get(sweep)["attended"] is False
    command = lite.scheduler(InlinePool(slots=0), wanted=[sweep])
    lite.turn(command)
    assert [lite.get(each)["attended"] for each in (sweep, other)] == [True, False]
    left = lite.act(sweep, "pause?interrupted=true").json()
    command.close()
    assert (left["state"], left["attended"]) == ("paused", False)
    assert "interrupted" in left["waiting_reason"]

    service = lite.scheduler()
    lite.finish(service, other)
    assert lite.get(sweep)["progress"]["chunks"] == 0
    assert 'chemosweep_sweeps{state="paused"} 1.0' in lite.api.get("/metrics").text
    # A service that is running already keeps its work.
    lite.act(sweep, "resume")
    assert lite.act(sweep, "pause?interrupted=true").json()["state"] == "queued"
    assert_as_simulated(lite.finish(service, sweep), SPEC)


def test_a_users_pause_is_no_interruption(lite):
    sweep = reused_id(lite)
    for action in ("pause?interrupted=true", "pause", "pause?interrupted=true"):
        reply = lite.act(sweep, action).json()
    assert (reply["state"], reply["attended"], reply["waiting_reason"]) == ("paused", True, None)


def test_renaming(rig):
    sweep = rig.run(SPEC)
    for name in ("β'; DROP TABLE sweeps", "", "scan"):
        assert rig.patch(sweep, name=name).json()["name"] == name
        status = rig.get(sweep)
        assert (status["name"], status["spec"]["name"], status["state"]) == (name, name, "done")
        assert rig.sql("SELECT name FROM sweeps") == [(name,)]
    for name in (None, ["a"], "a\0", "a" * 1001):
        assert rig.patch(sweep, name=name).json()["field"] == "name"


PLUGIN = """
from tests.support.dice import Dice

class Mine(Dice):
    name = "mine"
    fudge = {}
"""


def test_an_edited_plugin_gets_another_sweep(lite, tmp_path):
    ids = []
    for fudge in (1, 1, 2, 1):
        (tmp_path / "mine.py").write_text(PLUGIN.format(fudge))
        with plugins.using(plugins.load([tmp_path / "mine.py"])):
            ids.append(reused_id(lite, {"model": "mine"}))
    assert ids[0] == ids[1] == ids[3] != ids[2]


def test_a_sweep_that_goes_on_leads_the_list_until_another_is_made(rig):
    first, second = reused_id(rig), rig.submit(bowl())
    assert reused_id(rig) == first
    third = rig.submit(bowl())
    listed = rig.api.get("/v1/sweeps").json()["sweeps"]
    assert [each["id"] for each in listed] == [third, first, second]


JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ('{"model": "latice"}', "model"),
        ('{"model": "lattice", "params": {"L": 2}}', "params.L"),
        ('{"model": "lattice", "params": {"beta": NaN}}', "params.beta"),
        ('{"model": "lattice", "params": {"N": 2, "density": 0.1}}', "params.density"),
        ('{"model": "lattice", "sweep": {"beta": []}}', "sweep.beta"),
        ('{"model": "lattice", "points": "cases.csv"}', "points"),
        ('{"model": "bowl", "seed": 1' + "0" * 400 + "}", "seed"),
        ('{"model": "bowl\\u0000\\ud800"}', "model"),
        ("{", None),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(lite, body, field):
    for route in ("/v1/sweeps", "/v1/sweeps/preview"):
        refusal = lite.api.post(route, content=body, headers=JSON)
        assert (refusal.status_code, refusal.json()["field"]) == (422, field)
    assert lite.count("sweeps") == 0


@pytest.mark.parametrize(("query", "shown"), [("", 41), ("?limit=21", 21), ("?limit=0", 0)])
def test_a_preview_lists_the_points(lite, monkeypatch, query, shown):
    monkeypatch.setattr(sweep_routes, "_PREVIEWED_AT_ONCE", 20)
    monkeypatch.setattr(reply_base, "_ITEMS_PER_PIECE", 20)
    monkeypatch.setattr(screening, "SAMPLE_SIZE", 20)
    spec = bowl(sweep={"x": {"range": [1, 41], "step": 1}})
    preview = lite.api.post(f"/v1/sweeps/preview{query}", json=spec).json()
    assert (preview["count"], preview["cost"]["cpu_seconds"]) == (41, 4 * 41)
    assert [point["x"] for point in preview["points"]] == list(range(1, shown + 1))


@pytest.mark.parametrize(
    ("start", "after_pause", "after_resume", "after_cancel", "after_refine"),
    [
        ("queued", "paused", "queued", "cancelled", "queued"),
        ("running", "paused", "running", "cancelled", "running"),
        ("paused", "paused", "queued", "cancelled", "paused"),
        ("cancelled", 409, "queued", "cancelled", "queued"),
        ("done", 409, "done", 409, "queued"),
        ("failed", 409, "queued", 409, "queued"),
    ],
)
def test_each_action_from_each_state(
    lite, start, after_pause, after_resume, after_cancel, after_refine
):
    found = []
    for action in ("pause", "resume", "cancel", None):
        sweep = lite.submit(bowl())
        lite.sql("UPDATE sweeps SET state = :state WHERE id = :id", state=start, id=sweep)
        reply = lite.act(sweep, action) if action else lite.patch(sweep, stop={"chunks": 5})
        found.append(reply.json().get("state", reply.status_code))
    assert found == [after_pause, after_resume, after_cancel, after_refine]


@pytest.mark.parametrize("action", ["pause", "cancel"])
def test_a_stopped_sweep_stands_still_and_resumes_where_it_was(rig, action):
    spec = bowl(sweep={"x": [0, 1]}, stop={"chunks": 16})
    computed = []
    pool = InlinePool(run=lambda order: computed.append(order) or compute(order))
    sweep, scheduler = rig.submit(spec), rig.scheduler(pool)
    rig.turn(scheduler, 5)
    stopped = rig.act(sweep, action).json()
    for _ in range(3):
        scheduler.turn()
    rig.turn(scheduler, 10)
    assert rig.get(sweep) == stopped
    rig.act(sweep, "resume")
    assert_as_simulated(rig.finish(scheduler, sweep), spec)
    assert len(computed) == 32


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, None),
        ({"seed": 1}, "seed"),
        ({"priority": "high"}, "priority"),
        ({"priority": 1, "stop": None}, "stop"),
        ({"priority": 1, "stop": {"rel_error": -1}}, "stop.rel_error"),
    ],
)
def test_a_bad_change_changes_nothing(lite, body, field):
    sweep = lite.submit(bowl())
    before, refusal = lite.get(sweep), lite.patch(sweep, **body)
    assert (refusal.status_code, refusal.json()["field"]) == (422, field)
    assert lite.get(sweep) == before
