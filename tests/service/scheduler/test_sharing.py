"""Who gets the workers."""

import pytest

from tests.support.rig import assert_as_simulated, bowl
from tests.support.service import InlinePool, compute
from workers.cluster.memory import ACTOR_BYTES


def costs_x_seconds(order):
    return compute(order)._replace(cpu_seconds=order.series.params["x"])


def long_sweep(x, **spec):
    return bowl(params={"x": x}, sweep={"tag": list(range(40))}, stop={"chunks": 64}, **spec)


def seconds_of(orders, x):
    return x * sum(order.series.params["x"] == x for order in orders)


def test_equal_priorities_share_cpu_time_and_a_newcomer_does_not_take_over(lite):
    pool = InlinePool(run=costs_x_seconds)
    scheduler = lite.scheduler(pool)
    lite.submit(long_sweep(1))
    lite.turn(scheduler, 40)
    start = len(pool.submitted)
    lite.submit(long_sweep(5))
    lite.turn(scheduler, 60)
    orders = pool.submitted[start:]
    assert seconds_of(orders, 1) == pytest.approx(seconds_of(orders, 5), abs=10)
    assert seconds_of(orders, 1) > 80


def test_a_small_sweep_is_not_stuck_behind_a_large_one(lite):
    pool = InlinePool(run=costs_x_seconds)
    large, scheduler = lite.submit(long_sweep(1)), lite.scheduler(pool)
    lite.turn(scheduler, 10)
    lite.finish(scheduler, lite.submit(bowl(params={"x": 2})))
    assert lite.get(large)["progress"]["fraction"] < 0.05


def test_priority_goes_first_and_can_be_changed(lite):
    pool = InlinePool(run=costs_x_seconds)
    low, scheduler = lite.submit(long_sweep(1)), lite.scheduler(pool)
    lite.submit(long_sweep(2, priority=1))
    lite.turn(scheduler, 20)
    assert {order.series.params["x"] for order in pool.submitted} == {2}
    assert "higher priority" in lite.get(low)["waiting_reason"]
    start = len(pool.submitted)
    assert lite.patch(low, priority=2).json()["spec"]["priority"] == 2
    lite.turn(scheduler, 20)
    assert {order.series.params["x"] for order in pool.submitted[start:]} == {1}
    assert lite.get(low)["waiting_reason"] is None


def test_an_urgent_single_point_fills_the_slots_before_others_do(lite):
    pool = InlinePool(slots=8, run=costs_x_seconds)
    lite.submit(long_sweep(1))
    lite.submit(bowl(params={"x": 2}, stop={"chunks": 64}, priority=1))
    lite.turn(lite.scheduler(pool))
    assert [order.series.params["x"] for order in pool.submitted[:8]] == [2] * 8


def test_a_full_queue_lets_urgent_runs_in_and_each_sweep_says_where_it_stands(lite):
    pool = InlinePool(run=lambda order: None)
    large, scheduler = lite.submit(long_sweep(1)), lite.scheduler(pool)
    lite.turn_until(scheduler, lambda: pool.queue)
    pool.running = [(pool.queue[0].series.key, 30.0), (pool.queue[1].series.key, 12.0)]
    urgent = lite.submit(bowl(params={"x": 2}, priority=10))
    lite.turn_until(scheduler, lambda: lite.get(urgent)["waiting_reason"])
    assert 10 in {order.priority for order in pool.queue}
    assert "finishing chunks of other sweeps" in lite.get(urgent)["waiting_reason"]
    work, status = {"chunks": 2, "seconds": 42, "longest_seconds": 30}, lite.get(large)
    assert (status["progress"]["running"], status["waiting_reason"]) == (work, None)
    assert lite.patch(large, name="renamed").json()["given_up"] is None
    paused = lite.act(large, "pause").json()
    assert (paused["given_up"], paused["progress"]["running"]) == (work, None)
    assert lite.act(large, "cancel").json()["given_up"] is None


def test_idle_slots_run_ahead_without_changing_the_result(lite):
    spec = bowl(stop={"rel_error": 0.004})
    sweep, pool = lite.submit(spec), InlinePool(slots=64, run=costs_x_seconds)
    scheduler = lite.scheduler(pool)
    lite.turn(scheduler, 2)
    assert len(pool.queue) == 64
    assert_as_simulated(lite.finish(scheduler, sweep), spec)


def test_without_workers_a_sweep_waits_and_says_why(lite):
    sweep = lite.submit(bowl())
    assert "no scheduler" in lite.get(sweep)["waiting_reason"]
    pool = InlinePool(slots=0)
    scheduler = lite.scheduler(pool)
    lite.turn(scheduler, 10)
    status = lite.get(sweep)
    assert (status["state"], status["waiting_reason"]) == ("queued", "no node has a free CPU")
    assert pool.backlog + len(pool.queue) == 4
    pool.slots = 1
    lite.finish(scheduler, sweep)
    assert lite.get(sweep)["waiting_reason"] is None


@pytest.mark.parametrize("action", ["pause", "cancel"])
def test_the_orders_of_a_stopped_sweep_are_dropped(lite, action):
    pool = InlinePool(run=lambda order: None)
    sweep, scheduler = lite.submit(long_sweep(1)), lite.scheduler(pool)
    lite.turn(scheduler, 50)
    assert (lite.state(sweep), len(pool.queue), len(pool.submitted)) == ("running", 4, 4)
    lite.act(sweep, action)
    lite.turn(scheduler, 50)
    assert (pool.queue, pool.backlog) == ([], 0)


def test_the_hang_timeout_grows_with_the_measured_cost(lite):
    pool = InlinePool(slots=1, run=costs_x_seconds)
    lite.run(bowl(params={"x": 1000}), pool)
    assert (pool.submitted[0].timeout, pool.submitted[-1].timeout) == (600, 50_000)


def test_an_actors_own_memory_counts_once(lite):
    lite.run(bowl(), pool := InlinePool())
    first = pool.submitted[0]
    assert first.memory_bytes + ACTOR_BYTES == first.series.cost().memory_bytes
