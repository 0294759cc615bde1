import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.sampling.series import RunResult
from tests.support.stage import Stage, greeting, order
from workers.cluster.memory import ACTOR_BYTES
from workers.orders import RunFailure
from workers.pool.cluster_state import LEAKED_BYTES
from workers.pool.messages import NODE_GONE, ClusterNode, Died, Greeted, Heartbeat
from workers.pool.placement import RESERVED_SECONDS, SETTLING_SECONDS, UNWANTED_SECONDS


def staged(actors=1, *, seconds=None):
    stage = Stage(cpus={"a": actors}, embedded=True)
    if seconds is not None:
        stage.learn(seconds)
    return stage


def verdicts(stage):
    return [(order.number, getattr(end, "kind", "finished")) for order, end in stage.outcomes()]


@pytest.mark.parametrize(
    ("seconds", "sizes"), [(None, [1]), (5.0, [1]), (0.2, [1, 1]), (0.002, [12, 12])]
)
def test_only_short_orders_are_sent_ahead_and_only_very_short_ones_batched(seconds, sizes):
    stage = staged(seconds=seconds)
    stage.submit([order(index) for index in range(100)])
    assert [len(batch) for batch in stage.batches] == sizes
    assert [each for batch in stage.batches for each in batch] == list(range(sum(sizes)))


def play(stage, seconds_of):
    """Answer each batch when it is due, until no actor has work."""
    while busy := stage.busy():
        due = [each.running_since + sum(map(seconds_of, each.running)) for each in busy]
        stage.now, actor = min(due), busy[due.index(min(due))]
        stage.answer(actor, seconds=seconds_of(actor.running[0]))


@pytest.mark.parametrize("actors", [2, 16])
def test_batches_are_long_while_much_waits_and_short_at_both_ends(actors):
    stage, count = staged(actors, seconds=0.01), 1000 * actors
    stage.submit([order(index) for index in range(count)])
    play(stage, lambda _order: 0.01)
    assert len(stage.outcomes()) == count
    assert len(stage.batches) < count / 15
    assert max(map(len, stage.batches[:actors] + stage.batches[-actors:])) <= 2
    assert stage.now < 10.05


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
    stage.step(1)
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
    stage.keep_only([])
    quick, slow = stage.busy()
    stage.step(UNWANTED_SECONDS / 2)
    stage.answer(quick)
    stage.step(UNWANTED_SECONDS)
    assert stage.killed == [slow.number]
    assert (verdicts(stage), stage.batches) == ([(0, "finished")], [[0], [1]])
    assert stage.placement.unfinished() == []


def test_a_wanted_order_behind_an_unwanted_one_runs_elsewhere():
    stage = staged(seconds=0.1)
    stage.submit([replace(order(index, L=1 + index), expected_seconds=0.1) for index in (0, 1)])
    stage.keep_only([order(1, L=2)])
    stage.step(2 * UNWANTED_SECONDS)
    assert (verdicts(stage), stage.killed, stage.batches) == ([], [0], [[0], [1], [1]])


def test_an_order_that_is_wanted_again_just_keeps_running():
    stage = staged()
    stage.submit([order(0)])
    stage.keep_only([])
    stage.step(UNWANTED_SECONDS / 2)
    stage.keep_only([order(0)])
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


def of_sweep(sweep, numbers, seconds, priority=0):
    """Each sweep has a series of its own."""
    made = (order(number, N=sweep) for number in numbers)
    changes = {"sweep_id": sweep, "expected_seconds": seconds, "priority": priority}
    return [replace(each, **changes) for each in made]


def expected_seconds(order):
    return order.expected_seconds


def after_a_look(others_seconds, *, urgent_runs=10):
    """An actor has just computed all that an urgent sweep asked for, and another sweep waits."""
    stage = staged()
    stage.submit(of_sweep("large", range(100), others_seconds))
    stage.submit(of_sweep("urgent", range(urgent_runs), 0.01, priority=1))
    ended = []
    while len(ended) <= urgent_runs:
        (actor,) = stage.busy()
        stage.answer(actor, seconds=actor.running[0].expected_seconds)
        ended += [each.sweep_id for each, _ in stage.outcomes()]
    assert ended == ["large", *["urgent"] * urgent_runs]
    return stage


def test_an_urgent_sweep_waits_for_the_running_order_only_and_keeps_its_actor():
    stage = after_a_look(30)
    for look in range(1, 9):
        stage.step(RESERVED_SECONDS / 2)
        stage.submit(of_sweep("urgent", range(10 * look, 10 * look + 10), 0.01, priority=1))
        play(stage, expected_seconds)
        assert [each.sweep_id for each, _ in stage.outcomes()] == ["urgent"] * 10
    stage.keep_only(of_sweep("large", [0], 30))
    assert [each.sweep_id for each in stage.busy()[0].orders] == ["large"]


def test_an_actor_waits_only_a_while_and_only_if_that_matters():
    stage = after_a_look(30)
    assert not stage.busy()
    stage.step(RESERVED_SECONDS)
    assert stage.busy()
    # Brief orders hold nobody up, and 3 s are little to a sweep that has had 50.
    assert [len(actor.batches) for actor in after_a_look(0.05).busy()] == [1]
    assert after_a_look(3, urgent_runs=5000).busy()


def test_a_queued_order_has_the_priority_of_the_most_urgent_sweep_that_wants_it():
    stage = staged()
    first, second = of_sweep("a", range(3), 30), of_sweep("b", [7], 30)
    stage.submit(first + second)
    stage.keep_only([*first, *second, replace(second[0], sweep_id="urgent", priority=1)])
    stage.answer(stage.busy()[0], seconds=30)
    assert stage.batches == [[0], [7]]


def test_sweeps_share_no_batch_and_a_crash_costs_another_sweep_one_attempt_at_most():
    stage, failures = staged(), Counter()
    good, bad = of_sweep("good", range(50), 0.001), of_sweep("bad", range(50), 0.001)
    stage.submit([each for pair in zip(good, bad, strict=True) for each in pair])
    while busy := stage.busy():
        assert all(len({o.sweep_id for o in each}) == 1 for each in busy[0].batches.values())
        if busy[0].running[0].sweep_id == "bad" and busy[0].running[-1].number:
            stage.die(busy[0])
        else:
            stage.answer(busy[0], seconds=0.001)
        failed = [(each, end) for each, end in stage.outcomes() if isinstance(end, RunFailure)]
        failures.update((each, end.kind) for each, end in failed)
        stage.submit([each for each, end in failed if end.kind == "lost"])
    assert {(kind, n) for (each, kind), n in failures.items() if each in good} == {("lost", 1)}
    assert {each for each, kind in failures if kind == "crashed"} == set(bad[1:])


def test_a_batch_behind_one_that_is_late_goes_to_another_actor():
    stage = staged(2, seconds=0.1)
    stage.submit([order(index) for index in range(4)])
    quick, late = stage.busy()
    stage.answer(quick, seconds=0.1)
    stage.answer(quick, seconds=0.1)
    stage.step(2)
    assert [[each.number for each in actor.orders] for actor in (quick, late)] == [[3], [1]]


@pytest.mark.parametrize(
    ("held", "forecast", "is_leak"),
    [
        (lambda runs: runs * LEAKED_BYTES / 10, 0, True),
        (lambda _runs: 8 * LEAKED_BYTES, 0, False),
        (lambda runs: (runs > 1) * 8 * LEAKED_BYTES, 8 * LEAKED_BYTES, False),
    ],
    ids=["leak", "table read once", "freed but not returned"],
)
def test_an_actor_is_replaced_only_if_it_leaks_and_nothing_is_lost(held, forecast, is_leak):
    stage, runs = staged(), Counter()
    stage.submit([replace(order(index), memory_bytes=forecast) for index in range(60)])
    while busy := stage.busy():
        runs[busy[0].number] += len(busy[0].running)
        stage.answer(busy[0], seconds=0.2, resident_bytes=int(held(runs[busy[0].number])))
        stage.step()
    assert sorted(verdicts(stage)) == [(index, "finished") for index in range(60)]
    assert max(runs.values()) <= 12 if is_leak else not stage.killed


GIB = 1 << 30


class Nodes(Stage):
    """Nodes of (CPUs, GiB for chunks). As in Ray, an actor takes the first free CPU that it may."""

    def __init__(self, sizes, **options):
        self.sizes = sizes
        super().__init__(cpus={}, **options)
        for name, (cpus, room) in sizes.items():
            self.nodes[name] = ClusterNode(name, cpus, room * GIB + cpus * ACTOR_BYTES)

    def step(self, seconds=0.0):
        self.now += seconds
        self.reply(Heartbeat(self.now, dict(self.nodes)))
        for actor in [each for each in self.cluster.actors.values() if not each.greeting]:
            taken = [each.node for each in self.cluster.ready()]
            for name, node in self.nodes.items():
                if taken.count(name) < node.cpus and name not in self.avoided[actor.number]:
                    self.reply(Greeted(actor.number, greeting(name)))
                    break

    def gib_in_use(self, name):
        peaks = [
            max((j.memory_bytes for j in a.orders), default=0)
            for a in self.busy()
            if a.node == name
        ]
        return sum(peaks) / GIB


def sized(index, gib):
    return replace(order(index, timeout=1e9), memory_bytes=gib * GIB)


@pytest.mark.parametrize("seed", range(40))
def test_every_order_that_fits_runs_and_no_node_is_overfilled(seed):
    dice = random.Random(seed)
    sizes = {name: (dice.randint(1, 6), dice.choice([2, 3, 8])) for name in "abc"[: 1 + seed % 3]}
    stage = Nodes(sizes, most_actors=dice.choice([None, None, 1, 6]))
    if stage.cluster._most_actors == 1:
        sizes = {n: (c, room + (c - 1) * ACTOR_BYTES / GIB) for n, (c, room) in sizes.items()}
    orders = [sized(index, dice.choice([0.125, 0.125, 1, 2, 4, 16])) for index in range(40)]
    waiting, outcomes = list(orders), []
    for _ in range(1000):
        stage.submit([waiting.pop() for _ in range(min(len(waiting), dice.randint(0, 3)))])
        if busy := stage.busy():
            stage.answer(dice.choice(busy), count=dice.randint(1, 3))
        stage.step(1)
        assert all(stage.gib_in_use(name) <= room for name, (_, room) in sizes.items())
        if len(outcomes := outcomes + stage.outcomes()) == len(orders):
            break
    largest = max(room for _, room in sizes.values()) * GIB
    assert {each.number: isinstance(end, RunResult) for each, end in outcomes} == {
        each.number: each.memory_bytes <= largest for each in orders
    }


def test_a_node_runs_as_many_as_fit_and_small_orders_do_not_starve_a_large_one():
    stage = Nodes({"a": (4, 6)})
    stage.submit([sized(0, 2), sized(1, 2), sized(2, 2), sized(3, 5), sized(4, 2)])
    assert stage.batches == [[0], [1], [2]]
    for actor in stage.busy():
        assert len(stage.batches) == 3
        stage.answer(actor, seconds=100)
    assert stage.batches[3:] == [[3]]


def test_pools_that_share_a_node_share_its_memory():
    stage = Nodes({"a": (8, 8)}, most_actors=4)
    stage.nodes["a"] = stage.nodes["a"]._replace(cpus_in_use=8)
    stage.submit([sized(index, 2) for index in range(4)])
    assert stage.gib_in_use("a") == 4


def test_an_order_that_fits_nowhere_says_so_and_waits_a_while_for_a_larger_node():
    stage = Nodes({"a": (1, 2)})
    stage.submit([sized(0, 3), sized(1, 5)])
    stage.step(SETTLING_SECONDS - 1)
    assert "needs about 3,072 MiB" in stage.placement.shortage
    assert "more than 2,048 MiB" in stage.placement.shortage
    stage.nodes["b"] = ClusterNode("b", 1, 4 * GIB)
    stage.step()
    assert (stage.batches, stage.outcomes()) == ([[0]], [])
    stage.step(SETTLING_SECONDS)
    assert [(each.number, end.kind) for each, end in stage.outcomes()] == [(1, "oversized")]


@pytest.mark.parametrize(
    ("held_gib", "forecast_gib", "is_to_blame"), [(1, 0, False), (5, 0, True), (5, 5, False)]
)
def test_a_full_node_is_blamed_only_on_a_run_beyond_its_part(held_gib, forecast_gib, is_to_blame):
    stage = Stage(cpus={"a": 1}, embedded=True)
    stage.nodes["a"] = stage.nodes["a"]._replace(memory=8 << 30)
    stage.step()
    stage.submit([wanted := replace(order(0), memory_bytes=forecast_gib << 30)])
    for _ in range(1 if is_to_blame else 20):
        [actor] = stage.busy()
        stage.reply(Died(actor.number, "low on memory", held_gib << 30))
        if not is_to_blame:
            stage.step(1)
            status = stage.cluster.status(has_work=True)
            assert ("memory" in status.waiting_reason, status.needs_user) == (True, False)
            stage.step(10)
    assert stage.outcomes() == [(wanted, RunFailure("lost", "low on memory"))] * is_to_blame
