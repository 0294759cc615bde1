from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.sampling.series import RunResult
from tests.support.stage import Stage, order
from workers.orders import RunFailure
from workers.pool.messages import NODE_GONE, Heartbeat
from workers.pool.placement import UNWANTED_SECONDS


def staged(actors=1, *, seconds=None):
    stage = Stage(cpus={"a": actors}, embedded=True)
    if seconds is not None:
        stage.learn(seconds)
    return stage


def verdicts(stage):
    return [(order.number, getattr(end, "kind", "finished")) for order, end in stage.outcomes()]


@pytest.mark.parametrize(
    ("seconds", "sizes"), [(None, [1]), (5.0, [1]), (0.1, [1, 1]), (0.002, [12, 12])]
)
def test_only_short_orders_are_sent_ahead_and_only_very_short_ones_batched(seconds, sizes):
    stage = staged(seconds=seconds)
    stage.submit([order(index) for index in range(100)])
    assert [len(batch) for batch in stage.batches] == sizes
    assert [each for batch in stage.batches for each in batch] == list(range(sum(sizes)))


def test_batches_grow_with_the_actors_that_share_the_driver():
    stage = staged(100, seconds=0.03)
    stage.submit([order(index) for index in range(2000)])
    # With one order a call, the driver would have to make over three calls in a millisecond.
    assert {len(batch) for batch in stage.batches} == {6}


def test_few_cheap_orders_are_shared_between_the_actors():
    stage = staged(4, seconds=1e-4)
    stage.submit([order(index) for index in range(8)])
    assert [len(actor.running) for actor in stage.busy()] == [2, 2, 2, 2]


def test_the_rest_of_a_batch_that_was_cut_short_goes_first():
    stage = staged(seconds=0.005)
    stage.submit([order(index) for index in range(20)])
    first = stage.batches[0]
    stage.answer(stage.busy()[0], count=2, seconds=0.005)
    stage.step()
    assert verdicts(stage) == [(0, "finished"), (1, "finished")]
    assert stage.batches[-1][0] == first[2]


def test_the_timeout_starts_when_the_order_does():
    stage = staged(seconds=0.1)
    stage.submit([order(0, timeout=10), order(1, timeout=10)])
    stage.step(9)
    stage.answer(stage.busy()[0])
    stage.step(9.9)
    assert (verdicts(stage), stage.killed) == ([(0, "finished")], [])
    stage.step(0.2)
    assert (verdicts(stage), stage.killed) == ([(1, "hung")], [0])


def test_an_answer_that_waited_to_be_read_was_still_in_time():
    stage = staged()
    stage.submit([order(0, timeout=10)])
    stage.now = 1000
    stage.reply(Heartbeat(1, stage.nodes))
    stage.answer(stage.busy()[0])
    assert (verdicts(stage), stage.killed) == ([(0, "finished")], [])


def test_answers_may_overtake_each_other():
    stage = staged(seconds=0.1)
    stage.submit([order(0), order(1)])
    (actor,) = stage.busy()
    stage.answer(actor, place=1)
    stage.answer(actor)
    assert [(each, result.tally) for each, result in stage.outcomes()] == [
        (order(index), str(order(index).id)) for index in (1, 0)
    ]


def test_an_unwanted_order_never_starts_and_is_killed_only_if_it_goes_on():
    stage = staged(2)
    stage.submit([order(0), order(1), order(2)])
    stage.placement.keep_only([])
    quick, slow = stage.busy()
    stage.step(UNWANTED_SECONDS / 2)
    stage.answer(quick)
    stage.step(UNWANTED_SECONDS)
    assert stage.killed == [slow.number]
    assert (verdicts(stage), stage.batches) == ([(0, "finished")], [[0], [1]])
    assert stage.placement.unfinished() == []


def test_a_wanted_order_behind_an_unwanted_one_runs_elsewhere():
    stage = staged(seconds=0.1)
    stage.submit([order(0, L=1), order(1, L=2)])
    stage.placement.keep_only([order(1, L=2).series.key])
    stage.step(2 * UNWANTED_SECONDS)
    assert (verdicts(stage), stage.killed, stage.batches) == ([], [0], [[0], [1], [1]])


def test_an_order_that_is_wanted_again_just_keeps_running():
    stage = staged()
    stage.submit([order(0)])
    stage.placement.keep_only([])
    stage.step(UNWANTED_SECONDS / 2)
    stage.placement.keep_only([order(0).series.key])
    stage.step(10 * UNWANTED_SECONDS)
    stage.answer(stage.busy()[0])
    assert (verdicts(stage), len(stage.batches)) == ([(0, "finished")], 1)


def test_an_order_is_never_blamed_for_its_node():
    stage = staged()
    for cause in (NODE_GONE, "killed", NODE_GONE, NODE_GONE):
        stage.submit([order(0)])
        stage.die(stage.busy()[0], cause)
        assert verdicts(stage) == [(0, "lost")]


def test_a_node_takes_its_busy_and_idle_actors_along():
    stage = staged(2, seconds=5)
    stage.submit([order(0)])
    stage.nodes = {}
    stage.step()
    assert (verdicts(stage), stage.cluster.actors) == ([(0, "lost")], {})


def test_only_the_orders_that_actors_held_are_lost_with_ray():
    stage = staged()
    stage.submit([order(0), order(1)])
    stage.placement.lose_ray("Ray is down")
    assert verdicts(stage) == [(0, "lost")]
    stage.step()
    stage.answer(stage.busy()[0])
    assert verdicts(stage) == [(1, "finished")]


@given(
    faults=st.lists(st.sampled_from([None] * 6 + ["hung", "crashed"]), min_size=1, max_size=40),
    actors=st.integers(1, 3),
    seconds=st.sampled_from([1e-4, 0.004, 0.1, 3.0]),
    random=st.randoms(),
)
def test_exactly_the_guilty_are_blamed_in_any_order_of_events(faults, actors, seconds, random):
    stage = staged(actors, seconds=seconds)
    stage.submit([order(index) for index in range(len(faults))])
    ends = []
    for _ in range(1000):
        if not stage.busy():
            break
        first_faults = {
            actor.number: next(filter(None, (faults[j.number] for j in actor.running)), None)
            for actor in stage.busy()
        }
        awake = [actor for actor in stage.busy() if first_faults[actor.number] != "hung"]
        if awake:
            actor = random.choice(awake)
            # A crash in the next batch can swallow the answer to this one.
            next_crashes = any(faults[j.number] == "crashed" for j in actor.orders)
            if first_faults[actor.number] or (next_crashes and random.random() < 0.5):
                stage.die(actor)
            else:
                count = random.randint(1, len(actor.running))
                stage.answer(actor, seconds=seconds, count=count)
        stage.step(0 if awake else 61)
        for each, outcome in stage.outcomes():
            if isinstance(outcome, RunFailure) and outcome.kind == "lost":
                stage.submit([each])
            else:
                assert not isinstance(outcome, RunResult) or outcome.tally == str(each.id)
                ends.append((each.number, getattr(outcome, "kind", None)))
    assert Counter(ends) == Counter(enumerate(faults))
    assert stage.placement.unfinished() == []


def test_time_on_hold_starts_no_order_and_counts_against_none():
    stage = staged(2)
    stage.submit([order(index, timeout=10) for index in range(3)])
    stage.step(9)
    stage.placement.pause(stage.now)
    stage.answer(stage.busy()[0])
    stage.step(1000)
    assert (verdicts(stage), stage.batches) == ([(0, "finished")], [[0], [1]])
    stage.placement.resume(stage.now)
    stage.step(0.9)
    assert (verdicts(stage), stage.batches) == ([], [[0], [1], [2]])
    stage.step(0.2)
    assert verdicts(stage) == [(1, "hung")]
