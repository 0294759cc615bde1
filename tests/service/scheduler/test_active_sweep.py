"""Results depend on the spec alone, and only missing chunks are computed."""

import random

import pytest

from service.scheduler import active_sweep
from tests.support.rig import assert_as_simulated, bowl, numbers
from tests.support.service import InlinePool, compute

PRECISE = bowl(sweep={"noise": [0, 5, 9]}, stop={"rel_error": 0.012, "min_chunks": 6}, seed=3)


@pytest.fixture
def few_open_points(monkeypatch):
    monkeypatch.setattr(active_sweep, "FEWEST_OPEN_POINTS", 8)


def test_results_equal_simulate_and_the_totals_add_up(rig):
    sweep = rig.run(PRECISE)
    points, progress = rig.points(sweep), rig.get(sweep)["progress"]
    assert_as_simulated(points, PRECISE)
    assert len({point["chunks"] for point in points}) == 3
    assert progress["chunks"] == sum(point["chunks"] for point in points)
    assert progress["cpu_seconds"] == pytest.approx(sum(point["cpu_seconds"] for point in points))
    assert (progress["done"], progress["fraction"]) == (3, 1)


def test_a_point_that_max_chunks_ends_says_so(lite):
    spec = bowl(stop={"rel_error": 1e-6, "max_chunks": 23})
    (point,) = lite.points(lite.run(spec))
    assert_as_simulated([point], spec)
    assert "max_chunks" in point["warnings"][-1]


@pytest.mark.parametrize("seed", range(2))
def test_order_restarts_and_pauses_change_nothing(rig, few_open_points, seed):
    chance = random.Random(seed)
    spec = PRECISE | {"sweep": {"noise": [2, 5], "tag": list(range(6))}}
    sweep = rig.submit(spec)
    while rig.state(sweep) != "done":
        scheduler = rig.scheduler(InlinePool(slots=chance.choice([1, 2, 9]), shuffle=chance))
        rig.turn(scheduler, chance.randint(1, 15))
        if chance.random() < 0.3 and rig.act(sweep, "pause").is_success:
            rig.turn(scheduler, chance.randint(0, 2))
            rig.act(sweep, "resume")
            rig.turn(scheduler, 3)
        rig.time += 11  # The scheduler is dropped as by kill -9, and its lease runs out.
    points = rig.points(sweep)
    assert_as_simulated(points, spec)
    assert rig.get(sweep)["progress"]["chunks"] == sum(point["chunks"] for point in points)


@pytest.mark.parametrize("stop", [{"rel_error": 0.008}, {"rel_error": 0.05}, {"chunks": 3}])
def test_a_refined_sweep_equals_a_fresh_one(rig, stop):
    sweep = rig.run(PRECISE)
    stored = set(map(tuple, rig.sql("SELECT series_key, chunk_index FROM chunks")))
    before = rig.points(sweep)
    assert rig.patch(sweep, stop=stop).json()["state"] == "queued"
    meanwhile = rig.points(sweep)
    assert [point["estimates"] for point in meanwhile] == [point["estimates"] for point in before]
    assert {point["state"] for point in meanwhile} == {"running"}
    pool = InlinePool(slots=8)
    points = rig.finish(rig.scheduler(pool), sweep)
    assert_as_simulated(points, PRECISE | {"stop": stop})
    assert not stored & {order.id for order in pool.submitted}
    assert rig.get(sweep)["progress"]["chunks"] == sum(point["chunks"] for point in points)


def test_refining_in_mid_run_discards_the_schedulers_stale_work(rig, few_open_points):
    spec = bowl(sweep={"tag": list(range(12))}, stop={"chunks": 9})
    sweep, scheduler = rig.submit(spec), rig.scheduler()
    rig.turn(scheduler, 12)
    rig.patch(sweep, stop={"chunks": 2})
    for _ in range(5):
        scheduler.turn()  # No time passes, so it writes before it has polled.
    assert_as_simulated(rig.finish(scheduler, sweep), spec | {"stop": {"chunks": 2}})


def test_a_stored_sweep_asks_nothing_of_the_pool(lite, few_open_points):
    spec = PRECISE | {"sweep": {"noise": [1, 11], "tag": list(range(5))}}
    first, pool = lite.run(spec), InlinePool()
    assert numbers(lite.points(lite.run(spec, pool))) == numbers(lite.points(first))
    assert (pool.submitted, pool.backlog) == ([], 0)


def test_an_overlapping_sweep_computes_only_what_is_missing(lite):
    lite.run(bowl(sweep={"x": [1, 2]}))
    pool = InlinePool()
    lite.run(bowl(sweep={"x": [2, 3]}, stop={"chunks": 5}), pool)
    computed = sorted((order.series.params["x"], order.number) for order in pool.submitted)
    assert computed == [(2, 4), *((3, index) for index in range(5))]


def test_a_chunk_wanted_twice_at_once_runs_once(lite):
    spec = bowl(points=[{"x": 1}, {"x": 1}, {"x": 2}])
    sweeps, pool = [lite.submit(spec), lite.submit(spec)], InlinePool()
    scheduler = lite.scheduler(pool)
    for sweep in sweeps:
        assert_as_simulated(lite.finish(scheduler, sweep), spec)
    assert len(pool.submitted) == 8


def test_the_backlog_falls_as_chunks_come_in(lite):
    lite.submit(bowl(sweep={"tag": list(range(200))}))
    scheduler, backlogs = lite.scheduler(pool := InlinePool()), set()
    for _ in range(4):
        lite.turn(scheduler)
        assert pool.backlog == 200 * 4 - len(pool.submitted)
        backlogs.add(pool.backlog)
    assert len(backlogs) > 1


def test_every_point_gets_a_first_estimate_before_any_gets_a_second(rig, few_open_points):
    sweep, pool = rig.submit(bowl(sweep={"tag": list(range(30))})), InlinePool()
    scheduler = rig.scheduler(pool)
    rig.turn(scheduler)
    assert rig.count("points") == 8
    assert len(rig.points(sweep)) == 30
    assert pool.backlog > 30
    rig.finish(scheduler, sweep)
    assert [order.number for order in pool.submitted[:30]] == [0] * 30
    assert len(pool.submitted) == 120


def test_estimates_tighten_and_progress_grows_while_it_runs(lite):
    def one_second_each(order):
        return compute(order)._replace(cpu_seconds=1.0)

    sweep = lite.submit(bowl(sweep={"tag": [0, 1]}, stop={"chunks": 40}))
    scheduler, seen = lite.scheduler(InlinePool(run=one_second_each)), []
    while lite.state(sweep) != "done":
        lite.turn(scheduler)
        seen.append((lite.time, lite.get(sweep)["progress"], lite.points(sweep)[0]["chunks"]))
    assert sorted({chunks for *_, chunks in seen}) == [0, 1, 4, 8, 16, 32, 40]
    time, halfway = next((time, each) for time, each, _ in seen if each["chunks"] == 32)
    assert halfway["fraction"] == pytest.approx(0.4)
    assert halfway["eta_seconds"] == pytest.approx(lite.time - time, rel=0.15)


def test_chunks_that_vanish_under_a_running_sweep_are_computed_again(lite):
    spec = bowl(stop={"chunks": 12})
    sweep, scheduler = lite.submit(spec), lite.scheduler()
    lite.turn_until(scheduler, lambda: lite.count("chunks") >= 5)
    lite.sql("DELETE FROM chunks WHERE chunk_index = 1")
    assert_as_simulated(lite.finish(scheduler, sweep), spec)


def test_a_real_model_gives_the_numbers_of_simulate(lite):
    spec = {
        "model": "lattice",
        "params": {"L": 8, "density": 3 / 64},
        "sweep": {"beta": [0, 5]},
        "stop": {"chunks": 4},
    }
    assert_as_simulated(lite.points(lite.run(spec)), spec)
