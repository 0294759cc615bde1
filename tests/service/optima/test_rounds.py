"""A goal saves work, finds the same optimum, and keeps results deterministic."""

import random

import pytest

from service.optima import rounds
from service.scheduler import active_sweep
from tests.support.rig import Rig, assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, bowl_installed, compute
from workers.orders import RunFailure

STOP = {"rel_error": 0.009, "min_chunks": 8}
PLAIN = bowl(sweep={"y": [0, 3], "x": [-5, -3, -2, 0, 2, 3, 5]}, stop=STOP)
AIMED = PLAIN | {"goal": {"minimize": "mfpt", "by": ["y"]}}


def is_beaten(point):
    return any("clearly beaten" in warning for warning in point["warnings"])


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    with bowl_installed(), Rig(f"sqlite:///{tmp_path_factory.mktemp('goal')}/a.db") as rig:
        return numbers(rig.points(rig.run(AIMED)))


def test_a_goal_finds_the_same_optimum_for_a_third_of_the_chunks(lite):
    axis = {"linear": [-4, 5], "num": 6}
    spec = bowl(sweep={"x": axis, "y": axis}, stop={"rel_error": 0.0056, "min_chunks": 8})
    pool = InlinePool(slots=32)
    aimed = lite.run(spec | {"goal": {"minimize": "mfpt"}}, pool)
    plain = lite.run(spec, InlinePool(slots=256))
    assert 3 * len(pool.submitted) < lite.get(plain)["progress"]["chunks"]
    winners = [lite.get(sweep, "/optimum")["optima"][0]["point"] for sweep in (aimed, plain)]
    assert numbers(winners[:1]) == numbers(winners[1:])


def test_each_group_keeps_its_contenders_to_full_precision(lite):
    points = lite.points(lite.run(AIMED))
    contenders = [point for point in points if not is_beaten(point)]
    assert {(0, 0), (3, 0)} <= {tuple(point["coords"].values()) for point in contenders}
    assert_as_simulated(contenders, AIMED)
    assert all(is_beaten(point) for point in points if abs(point["coords"]["x"]) == 5)


def test_maximizing_stops_the_low_points(lite):
    spec = bowl(sweep={"x": [0, 6]}, stop=STOP, goal={"maximize": "mfpt"})
    assert [is_beaten(point) for point in lite.points(lite.run(spec))] == [True, False]


def test_a_bound_beats_nobody_and_never_wins(lite):
    cases = [{"x": 0, "censored": 0.2}, {"x": 6}]
    sweep = lite.run(bowl(points=cases, stop=STOP, goal={"minimize": "mfpt"}))
    bound, plain = lite.points(sweep)
    assert (bound["estimates"]["mfpt"]["bound"], bound["chunks"]) == ("lower", 8)
    assert not is_beaten(plain)
    (optimum,) = lite.get(sweep, "/optimum")["optima"]
    assert optimum["point"]["index"] == 1
    assert "known only by a bound may be better: 0" in optimum["warnings"][-1]


def test_order_crashes_and_earlier_sweeps_change_no_verdict(rig, undisturbed, monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 4)
    monkeypatch.setattr(rounds, "PAGE", 5)
    chance = random.Random(rig.database.is_sqlite)
    rig.run(bowl(params={"y": 0}, sweep={"x": [3, 5]}, stop={"chunks": 30}))
    sweep = rig.submit(AIMED)
    while rig.state(sweep) != "done":
        scheduler = rig.scheduler(InlinePool(slots=chance.choice([2, 3, 30]), shuffle=chance))
        rig.turn(scheduler, chance.randint(4, 25))
        scheduler.close()
    assert numbers(rig.points(sweep)) == undisturbed


def test_refining_replays_the_rounds(lite, undisturbed):
    sweep = lite.run(AIMED | {"stop": {"rel_error": 0.015, "min_chunks": 5}})
    lite.patch(sweep, stop=STOP)
    assert numbers(lite.finish(lite.scheduler(InlinePool(slots=8)), sweep)) == undisturbed


def test_resuming_after_the_best_point_failed_replays_the_rounds(lite, undisturbed):
    def run(order):
        return compute(order) if order.series.params["x"] else RunFailure("raised", "")

    sweep = lite.run(AIMED, InlinePool(slots=8, run=run))
    assert lite.state(sweep) == "failed"
    lite.act(sweep, "resume")
    assert numbers(lite.finish(lite.scheduler(InlinePool(slots=8)), sweep)) == undisturbed


def test_a_stored_goal_asks_nothing_of_the_pool(lite):
    first, pool = lite.run(AIMED), InlinePool(slots=50)
    assert numbers(lite.points(lite.run(AIMED, pool))) == numbers(lite.points(first))
    assert pool.submitted == []
