"""What the scheduler does when chunks, models and the database fail."""

import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import event

from simcore import InputError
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
def test_a_bad_chunk_fails_only_its_point_and_resume_retries_only_that(rig, kind, attempts):
    pool = InlinePool(run=failing(kind, index=5))
    sweep, scheduler = rig.submit(SPEC), rig.scheduler(pool)
    points = rig.finish(scheduler, sweep)
    assert [point["state"] for point in points] == ["done", "failed", "done"]
    assert points[1]["error"] == f"chunk 5 ({kind}, after {attempts} attempts): bad\\x00luck"
    assert max(Counter(order.id for order in pool.submitted).values()) == attempts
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
