"""What the scheduler does when runs, models and the database fail, or a plug-in is edited."""

import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import event

from chemosweep.plots.labels import label
from simcore import InputError
from simcore.sampling.series import VersionMismatch
from sweepspec.replies import Sweep
from tests.release.at_a255bef import RELEASE, stored
from tests.release.comparing import INSTALLED
from tests.support.plugins import FLAT, FORMULA, WATCHER, flipped, package_installed, serving, write
from tests.support.postgres import postgres_server
from tests.support.rig import Rig, assert_as_simulated, bowl, numbers
from tests.support.service import Bowl, InlinePool, compute
from workers.orders import RunFailure

SPEC = bowl(sweep={"x": [0, 1, 2]}, stop={"chunks": 8})


def failing(kind, *, index):
    def run(order):
        strikes = order.series.params["x"] == 1 and order.number == index
        return RunFailure(kind, "bad\0luck") if strikes else compute(order)

    return run


@pytest.mark.parametrize(
    ("kind", "attempts"), [("raised", 3), ("hung", 3), ("crashed", 6), ("lost", 30)]
)
def test_each_kind_of_failure_has_its_own_number_of_attempts(lite, kind, attempts):
    pool = InlinePool(run=failing(kind, index=0))
    (point,) = lite.points(lite.run(bowl(params={"x": 1}, stop={"chunks": 1}), pool))
    assert point["error"].startswith(f"chunk 0 ({kind}, after {attempts} attempts)")
    assert len(pool.submitted) == attempts


def test_a_bad_chunk_fails_only_its_point_and_resume_retries_only_that(rig):
    pool = InlinePool(run=failing("raised", index=5))
    sweep, scheduler = rig.submit(SPEC), rig.scheduler(pool)
    points = rig.finish(scheduler, sweep)
    assert [point["state"] for point in points] == ["done", "failed", "done"]
    assert points[1]["error"] == "chunk 5 (raised, after 3 attempts): bad\\x00luck"
    assert max(Counter(order.id for order in pool.submitted).values()) == 3
    status = rig.get(sweep)
    assert (status["state"], status["progress"]["failed"]) == ("failed", 1)
    assert status["error"] == f"1 of 3 points failed; point 1: {points[1]['error']}"
    pool.run, pool.submitted = compute, []
    assert rig.act(sweep, "resume").json()["error"] is None
    assert_as_simulated(rig.finish(scheduler, sweep), SPEC)
    assert [(order.series.params["x"], order.number) for order in pool.submitted] == [(1, 5)]


def test_lost_workers_do_not_use_up_a_chunks_attempts(lite):
    mishaps = ["raised", *["lost"] * 10, "raised", "crashed"]
    pool = InlinePool(slots=1)
    pool.run = lambda order: RunFailure(mishaps.pop(), "") if mishaps else compute(order)
    assert lite.state(lite.run(bowl(stop={"chunks": 1}), pool)) == "done"


@pytest.mark.parametrize(("needed", "state"), [(False, "done"), (True, "failed")])
def test_a_chunk_run_ahead_fails_its_point_only_if_it_is_needed(lite, needed, state):
    """The first 16 chunks forecast about 100. If later ones do not scatter, 40 are enough."""

    def run(order):
        if order.number == 60:
            return RunFailure("raised", "ahead")
        if order.number >= 16 and sum(each.number == 60 for each in pool.submitted) < 3:
            return None
        excess = 60 * (order.number % 2) if needed or order.number < 16 else 30
        series = replace(order.series, params=order.series.params | {"noise": 0, "x": excess**0.5})
        return compute(replace(order, series=series))

    pool = InlinePool(slots=200, run=run)
    (point,) = lite.points(lite.run(bowl(stop={"rel_error": 0.025}), pool))
    assert sum(order.number == 60 for order in pool.submitted) == 3
    assert point["state"] == state


def test_an_unreadable_tally_fails_its_point(lite):
    def run(order):
        return compute(order)._replace(tally="{}") if order.series.params["x"] else compute(order)

    points = lite.points(lite.run(bowl(sweep={"x": [0, 1]}), InlinePool(run=run)))
    assert [point["state"] for point in points] == ["done", "failed"]
    assert "give no estimate" in points[1]["error"]


def test_a_point_that_its_model_refuses_fails_alone(rig, monkeypatch):
    def complete(self, params):
        if params["x"] == 1:
            raise InputError("is unstable", "x")
        return params

    sweep, scheduler = rig.submit(SPEC), rig.scheduler()
    with monkeypatch.context() as patch:
        patch.setattr(Bowl, "complete", complete)
        points = rig.finish(scheduler, sweep)
    assert [point["error"] for point in points] == [None, "InputError: x: is unstable", None]
    rig.act(sweep, "resume")
    assert_as_simulated(rig.finish(scheduler, sweep), SPEC)


def test_a_sweep_of_another_model_version_stays_readable_but_cannot_go_on(rig, monkeypatch):
    finished, waiting = rig.run(SPEC), rig.submit(bowl(params={"x": 7}))
    before = numbers(rig.points(finished))
    monkeypatch.setattr(Bowl, "version", 2)
    assert numbers(rig.points(finished)) == before
    assert rig.get(finished, "/points/0/survival")["chunks"] == 8
    refusal = rig.patch(finished, stop={"chunks": 9})
    assert refusal.status_code == 409
    assert "version 1 of the model 'bowl', but version 2" in refusal.json()["detail"]
    pool = InlinePool()
    scheduler = rig.scheduler(pool)
    assert rig.finish(scheduler, waiting)[0]["params"] == {"x": 7}
    assert rig.get(waiting)["error"] == refusal.json()["detail"]
    assert rig.act(waiting, "resume").status_code == 409
    rig.finish(scheduler, rig.submit(SPEC))
    assert len(pool.submitted) == 24


def outlast(rig, begin_outage, end_outage, caplog):
    """No chunk that was computed during an outage is lost or computed again."""
    pool = InlinePool()
    sweep, scheduler = rig.submit(SPEC), rig.scheduler(pool)
    rig.turn(scheduler, 4)
    begin_outage(scheduler)
    rig.turn_until(scheduler, lambda: "chunks in memory" in caplog.text)
    rig.turn(scheduler, 4)
    assert not pool.queue
    assert caplog.text.count("chunks in memory") == 1
    end_outage(scheduler)
    assert_as_simulated(rig.finish(scheduler, sweep), SPEC)
    assert len(pool.submitted) == rig.count("chunks") == 24


def test_it_outlasts_a_locked_database(sqlite_url, bowl_model, caplog):
    with Rig(sqlite_url, db_timeout=0.01) as rig:
        other = sqlite3.connect(rig.database.url.database, isolation_level=None)

        def lock(_):
            other.execute("BEGIN IMMEDIATE")
            assert rig.api.get("/v1/sweeps").status_code == 200
            refusal = rig.api.post("/v1/sweeps", json=SPEC)
            assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "1")

        with closing(other):
            outlast(rig, lock, lambda _: other.rollback(), caplog)


def test_it_outlasts_a_full_database(lite, caplog):
    pages = [2**30]

    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count = {pages[0]}")

    def fill(scheduler):
        pages[0] = 1
        event.listen(scheduler.leadership.database._engine.pool, "checkout", limit)

    outlast(lite, fill, lambda _: pages.insert(0, 2**30), caplog)
    assert "full" in caplog.text


def test_it_outlasts_a_crash_of_postgresql(bowl_model, caplog):
    with postgres_server() as server, Rig(server.create_database()) as rig:

        def crash(_):
            server.stop("immediate")
            assert rig.api.get("/healthz").status_code == 503
            assert "chemosweep_database_up 0" in rig.api.get("/metrics").text

        outlast(rig, crash, lambda _: server.start(), caplog)
        assert server.password not in caplog.text


def test_the_log_and_the_metrics_show_a_stuck_sweep(lite, caplog):
    sweep, scheduler = lite.submit(SPEC), lite.scheduler(InlinePool(slots=0))
    lite.turn(scheduler)
    lite.time += 100
    lite.turn(scheduler, 2)
    assert f"sweep {sweep}: 0 of 3 points done" in caplog.text
    assert "no new estimate for a minute: no node has a free CPU" in caplog.text
    metrics = lite.api.get("/metrics").text
    assert f'chemosweep_sweep_seconds_since_progress{{sweep="{sweep}"}} 100.' in metrics
    assert "chemosweep_waiting_for_workers 1.0" in metrics


FLAT_SPEC = {"model": "flat", "stop": {"chunks": 2}}


WALKERS = {"model": "lattice", "params": {"L": 5}, "stop": {"chunks": 2}}


def value_and_runs(rig, spec, name="mfpt"):
    """As `chemosweep run`: the value, and how many runs had to be computed."""
    pool = InlinePool(slots=8)
    scheduler = rig.scheduler(pool)
    sweep = rig.api.post("/v1/sweeps?reuse=true", json=spec).raise_for_status().json()["id"]
    [point] = rig.finish(scheduler, sweep)
    scheduler.close()
    return point["estimates"][name]["value"], len(pool.submitted)


def test_a_flipped_sign_gives_the_new_answer_and_the_old_code_its_chunks(lite, tmp_path):
    found = []
    for text in (FLAT, flipped(FLAT), FLAT):
        with serving(write(tmp_path / "flat.py", text)):
            value, computed = value_and_runs(lite, FLAT_SPEC | {"name": str(len(found))})
        found.append((round(value), computed))
    # Two chunks, and the check of `rng`.
    assert found == [(600, 3), (400, 3), (600, 0)]


def test_an_edited_watcher_gets_new_runs_and_an_edited_formula_needs_none(lite, tmp_path):
    def measured(text, name):
        with serving(write(tmp_path / "own.py", text)):
            return value_and_runs(lite, WALKERS | {"measure": [name]}, name)

    column, computed = measured(WATCHER, "column")
    assert computed == 2
    assert measured(WATCHER.replace("+ 0", "+ 7"), "column") == (pytest.approx(column + 7), 2)
    mfpt, computed = value_and_runs(lite, WALKERS)
    assert computed == 0
    assert measured(FORMULA, "scaled") == (2 * mfpt, 0)
    assert measured(FORMULA.replace("2 *", "4 *"), "scaled") == (4 * mfpt, 0)


def test_a_users_observable_serves_stop_and_goal(lite, tmp_path):
    stop = {"abs_error": {"scaled": 0.01}, "min_chunks": 4}
    spec = FLAT_SPEC | {"sweep": {"w": [1, 2]}, "measure": ["scaled"], "stop": stop}
    with serving(write(tmp_path / "flat.py", FLAT + FORMULA)):
        assert_as_simulated(lite.points(lite.run(spec)), spec)
        sweep = lite.run(spec | {"goal": {"minimize": "scaled"}})
    [best] = lite.get(sweep, "/optimum")["optima"]
    assert (best["point"]["coords"], round(best["value"])) == ({"w": 2}, 600)


def test_a_sweep_goes_on_only_with_its_code_and_is_read_without(lite, tmp_path):
    file = write(tmp_path / "flat.py", FLAT + FORMULA)
    with serving(file):
        done = lite.run(FLAT_SPEC | {"measure": ["scaled"]})
        queued = lite.submit(FLAT_SPEC | {"seed": 1})
        points, exported = lite.points(done), lite.api.get(f"/v1/sweeps/{done}/results?format=csv")
    assert "with --plugin flat.py" in lite.patch(done, stop={"chunks": 4}).json()["detail"]
    assert lite.points(done) == points
    assert lite.api.get(f"/v1/sweeps/{done}/results?format=csv").text == exported.text
    sweep = Sweep.from_json(lite.get(done))
    assert [(each.name, each.origin) for each in sweep.sources] == [
        ("flat", "flat.py"),
        ("scaled", "flat.py"),
    ]
    assert (label("w", sweep), label("mfpt", sweep)) == ("$W_0$ (sites)", r"$\bar{T}$ (steps)")

    with serving(write(file, flipped(FLAT))):
        pool = InlinePool()
        scheduler = lite.scheduler(pool)
        lite.finish(scheduler, queued)
        assert "whose code has changed since" in lite.get(queued)["error"]
        assert (lite.act(queued, "resume").status_code, pool.submitted) == (409, [])
    with serving(write(file, FLAT + FORMULA)):
        lite.act(queued, "resume").raise_for_status()
        assert round(lite.finish(scheduler, queued)[0]["estimates"]["mfpt"]["value"]) == 600


def test_a_command_leaves_anothers_plug_in_sweep_to_it(lite, tmp_path):
    with serving(file := write(tmp_path / "flat.py", FLAT)):
        sweep = lite.submit(FLAT_SPEC)
    leader, owner = lite.scheduler(wanted=()), lite.scheduler(wanted=[sweep])
    for scheduler in (leader, owner, leader):
        lite.turn(scheduler, 2)
    assert (lite.state(sweep), leader.leadership.leads) == ("queued", False)
    with serving(file):
        assert lite.finish(owner, sweep)[0]["state"] == "done"


def test_an_idempotency_key_never_gives_the_old_codes_sweep(lite, tmp_path):
    codes = []
    for text in (FLAT, FLAT, flipped(FLAT)):
        with serving(write(tmp_path / "flat.py", text)):
            reply = lite.api.post("/v1/sweeps", json=FLAT_SPEC, headers={"Idempotency-Key": "a"})
        codes.append(reply.status_code)
    assert codes == [201, 201, 409]


def test_a_worker_with_other_code_computes_nothing(lite, tmp_path):
    with serving(file := write(tmp_path / "flat.py", FLAT)):
        lite.run(FLAT_SPEC, pool := InlinePool())
    with serving(write(file, flipped(FLAT))), pytest.raises(VersionMismatch, match="edited"):
        pool.submitted[0].series.run(0)


def test_a_mistake_in_a_formula_or_a_check_shows_its_line(lite, tmp_path):
    checking = (
        "    def complete(self, params):\n        return params if params['w'] else {}['a']\n"
    )
    with serving(write(tmp_path / "own.py", FLAT + checking + FORMULA.replace("2 *", "TWO *"))):
        [point] = lite.points(lite.run(FLAT_SPEC | {"measure": ["scaled"]}))
        refused = lite.api.post("/v1/sweeps", json=FLAT_SPEC | {"params": {"w": 0}})
    assert point["error"].endswith('in formula\n    return TWO * data["mfpt"]')
    assert refused.json()["field"] == "plugin"
    assert "KeyError: 'a' (own.py, line 31)" in refused.json()["detail"]


@pytest.mark.parametrize("key", ["model", "measure", "plugin", "plugins"])
def test_a_request_chooses_no_code(key, lite, tmp_path, monkeypatch):
    file = write(tmp_path / "own.py", f"open({str(tmp_path / 'ran')!r}, 'w').close()\n{FLAT}")
    monkeypatch.syspath_prepend(tmp_path)
    for name in (str(file), "own", "own:Flat", "own.Flat"):
        assert lite.api.post("/v1/sweeps", json=WALKERS | {key: name}).status_code == 422
    assert not (tmp_path / "ran").exists()


def test_the_releases_chunks_count_until_their_package_is_edited(tmp_path):
    spec = stored.POINTS["direct"] | {"stop": {"chunks": 3}}
    file = write(tmp_path / "own_models.py", (INSTALLED / "own_models.py").read_text())
    with (
        package_installed(tmp_path, "[chemosweep.models]\ndirect = own_models:Direct"),
        Rig(RELEASE.restore(tmp_path / "stored.db")) as rig,
    ):
        [(old,)] = rig.sql("SELECT id FROM sweeps WHERE name = 'direct'")
        rig.patch(old, stop={"chunks": 3}).raise_for_status()
        scheduler = rig.scheduler(pool := InlinePool())
        [point] = rig.finish(scheduler, old)
        scheduler.close()
        made = [order.number for order in pool.submitted if order.series.role == "main"]
        assert (point["chunks"], made) == (3, [2])
        before, computed = value_and_runs(rig, spec)
        assert computed == 0

        write(file, file.read_text().replace("mean += 0.01", "mean += 1000"))
        with serving():
            assert value_and_runs(rig, spec)[0] == pytest.approx(before + 1000, abs=0.1)
            assert "whose code has changed" in rig.patch(old, stop={"chunks": 4}).json()["detail"]
