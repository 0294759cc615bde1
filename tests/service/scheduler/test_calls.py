"""Users' code fails only its own points, and the order in which calls end changes nothing."""

import random
import signal
import threading
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from service import planning
from service.children import CHILDREN
from service.errors import Unavailable
from service.scheduler import active_sweep, calls, loop
from sweepspec.spec import screening
from tests.support.plugins import FLAT, flipped, serving, write
from tests.support.rig import assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, wait_until, with_children

UNRULY = """
import os, sys, time

def misbehave(how):
    if how == 1:
        sys.exit("the fit failed")
    if how == 2:
        os._exit(7)
    while how == 3:
        time.sleep(1)

class Unruly(Flat):
    name = "unruly"
    parameters = (
        *Flat.parameters,
        simcore.Parameter(name="early", description="How the check fails", default=0),
        simcore.Parameter(name="late", description="How the formula fails", default=0),
    )

    def complete(self, params):
        misbehave(params["early"])
        return params

class Quits(simcore.Observable):
    name, description, needs = "quits", "A fit that gives up", ("mfpt",)

    def formula(self, data):
        misbehave(data.params["late"])
        return data["mfpt"]
"""
SPEC = {"model": "unruly", "measure": ["quits"], "stop": {"chunks": 1}}
IN_THREAD = calls.in_thread


@pytest.fixture
def unruly(lite, tmp_path):
    """A rig with real children."""
    with serving(write(tmp_path / "unruly.py", FLAT + UNRULY)), with_children():
        yield lite


def submit_unchecked(rig, spec, monkeypatch):
    """As in a large sweep, whose bad points the check's sample has missed."""
    with monkeypatch.context() as patch:
        patch.setattr(planning, "any_present", lambda: False)
        patch.setattr(screening, "_check_costs", lambda *_: None)
        return rig.submit(spec)


def test_code_that_exits_or_crashes_fails_only_its_own_points(unruly, monkeypatch):
    points = [{"early": 0}, {"early": 1}, {"late": 1}, {"early": 2}, {"late": 2}, {"late": 4}]
    rows = [{"early": 0, "late": 0} | each for each in points]
    sweep = submit_unchecked(unruly, SPEC | {"points": rows}, monkeypatch)
    assert [point["params"]["early"] for point in unruly.points(sweep)] == [0, 1, 0, 2, 0, 0]
    errors = [point["error"] for point in unruly.finish(unruly.scheduler(), sweep)]
    assert [error and error.partition(" (")[0] for error in errors] == [
        None,
        "SystemExit: the fit failed",
        "its chunks give no estimate: SystemExit: the fit failed",
        "its process ended with status 7",
        "its chunks give no estimate: its process ended with status 7",
        None,
    ]
    assert "in formula" in errors[2]


@pytest.mark.parametrize(
    ("how", "cause"), [(1, "SystemExit: the fit failed"), (2, "status 7"), (3, "endless loop")]
)
def test_a_check_that_exits_crashes_or_loops_refuses_the_sweep(unruly, monkeypatch, how, cause):
    unruly.submit(SPEC)
    monkeypatch.setattr(planning, "CHECK_SECONDS", 0.5 if how == 3 else 60)
    reply = unruly.api.post("/v1/sweeps", json=SPEC | {"params": {"early": how}})
    assert (reply.status_code, reply.json()["field"]) == (422, "plugin")
    assert cause in reply.json()["detail"]


def test_a_check_that_loops_does_not_hold_up_the_services_end(unruly):
    threading.Timer(0.1, unruly.app.state.stopping.set).start()
    reply = unruly.api.post("/v1/sweeps", json=SPEC | {"params": {"early": 3}})
    assert reply.status_code == 503
    assert "the service stopped" in reply.json()["detail"]


def test_a_formula_that_loops_runs_out_of_time(unruly, monkeypatch):
    monkeypatch.setattr(loop, "SHORTEST_CALL_SECONDS", 0)
    monkeypatch.setattr(loop, "CALL_SECONDS", 2)
    [point] = unruly.points(unruly.run(SPEC | {"params": {"late": 3}}))
    assert point["error"] == "its chunks give no estimate: still running after 2 s"


def test_a_formula_that_loops_stops_no_other_sweep_and_ends_with_its_own(unruly, monkeypatch):
    monkeypatch.setattr(calls, "in_thread", IN_THREAD)
    stuck, scheduler = unruly.submit(SPEC | {"params": {"late": 3}}), unruly.scheduler()
    [child] = CHILDREN._idle

    def turn_until(condition):
        wait_until(lambda: unruly.turn(scheduler) or condition())

    turn_until(lambda: unruly.count("chunks"))
    other = unruly.submit(SPEC | {"params": {"late": 4}})
    turn_until(lambda: unruly.state(other) == "done")
    assert unruly.state(stuck) == "running"
    monkeypatch.setattr(calls, "SLOW_SECONDS", 0)
    turn_until(lambda: "applying the formulas" in (unruly.get(stuck)["waiting_reason"] or ""))
    unruly.api.delete(f"/v1/sweeps/{stuck}")
    turn_until(lambda: child._process.returncode == -signal.SIGKILL)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"goal": {"minimize": "mfpt"}},
        {"goal": {"minimize": "mfpt"}, "sweep": {"x": {"linear": [-3, 5]}}, "stop": {}},
    ],
    ids=["grid", "goal", "search"],
)
def test_calls_that_end_late_and_in_any_order_change_nothing(lite, monkeypatch, more):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 6)
    monkeypatch.setattr(active_sweep, "POINTS_PER_SLOT", 0)
    monkeypatch.setattr(active_sweep, "CHUNKS_PER_BATCH", 30)
    stop = {"rel_error": 0.01, "min_chunks": 6}
    spec = bowl(sweep={"x": [0, 1, 1, 4], "noise": [2, 5, 7]}, stop=stop) | more
    expected = lite.points(first := lite.run(spec))
    total = lite.get(first)["progress"]["chunks"]
    lite.api.delete(f"/v1/sweeps/{first}")
    chance, pending = random.Random(0), []

    def later(work):
        pending.append((future := Future(), work()))
        return future

    monkeypatch.setattr(calls, "in_thread", later)
    monkeypatch.setattr(loop, "SLOTS_PER_CHILD", 4)
    sweep, scheduler = lite.submit(spec), lite.scheduler(InlinePool(slots=24, shuffle=chance))

    def has_ended():
        if pending and chance.random() < 0.6:
            future, outcomes = pending.pop(chance.randrange(len(pending)))
            future.set_result(outcomes)
        return lite.state(sweep) == "done"

    lite.turn_until(scheduler, has_ended)
    assert numbers(lite.points(sweep)) == numbers(expected)
    assert lite.get(sweep)["progress"]["chunks"] == total
    if not more:
        assert_as_simulated(expected, spec)


@pytest.mark.parametrize("lacking", ["process", "thread"])
def test_a_sweep_waits_and_says_so_while_no_child_can_start(lite, monkeypatch, caplog, lacking):
    def refuse(*_, **__):
        raise Unavailable("cannot start a process") if lacking == "process" else RuntimeError

    sweep, scheduler = lite.submit(spec := bowl()), lite.scheduler()
    with monkeypatch.context() as patch:
        patch.setattr(calls, "in_thread", IN_THREAD)
        patch.setattr(CHILDREN, "call_each", refuse)
        if lacking == "thread":
            patch.setattr(calls, "threading", SimpleNamespace(Thread=refuse, Event=threading.Event))
        lite.turn_until(scheduler, lambda: "start a" in (lite.get(sweep)["waiting_reason"] or ""))
    assert_as_simulated(lite.finish(scheduler, sweep), spec)
    assert "in memory" not in caplog.text


def test_running_chunks_stay_wanted_while_a_refined_sweep_reopens_its_points(lite, monkeypatch):
    sweep, scheduler = lite.submit(bowl()), lite.scheduler(pool := InlinePool(run=lambda _: None))
    lite.turn(scheduler, 3)
    running, pending = pool.orders(), []
    with monkeypatch.context() as patch:
        patch.setattr(calls, "in_thread", lambda work: pending.append(work) or Future())
        lite.patch(sweep, stop={"chunks": 8})
        lite.turn(scheduler, 3)
    assert running
    assert pending
    assert pool.orders() == running


def test_reading_a_sweep_runs_no_check_of_its_edited_model(lite, tmp_path):
    with serving(file := write(tmp_path / "unruly.py", FLAT + UNRULY)):
        before = lite.points(sweep := lite.run(SPEC))
    with serving(
        write(file, FLAT + UNRULY.replace('misbehave(params["early"])', "params['typo']"))
    ):
        assert lite.api.get("/v1/sweeps").status_code == 200
        assert lite.points(sweep) == before


def test_a_child_with_other_code_than_the_schedulers_opens_no_point(lite, tmp_path):
    with serving(file := write(tmp_path / "flat.py", FLAT)):
        sweep, scheduler = lite.submit({"model": "flat"}), lite.scheduler(pool := InlinePool())
        scheduler._heartbeat()
        scheduler._poll()
    with serving(write(file, flipped(FLAT))):
        [point] = lite.finish(scheduler, sweep)
    assert "whose code has changed since" in point["error"]
    assert not pool.submitted
