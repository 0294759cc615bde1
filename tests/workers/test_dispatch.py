from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.stage import Stage, job
from workers.dispatch import WITHDRAWN_SECONDS
from workers.jobs import Failed, Finished


def staged(actors=1, *, seconds=None):
    stage = Stage(cpus={"a": actors}, embedded=True)
    if seconds is not None:
        stage.learn(seconds)
    return stage


def verdicts(stage):
    return [(o.job.index, getattr(o, "kind", "finished")) for o in stage.dispatcher.take_outcomes()]


@pytest.mark.parametrize(
    ("seconds", "sizes"), [(None, [1]), (5.0, [1]), (0.1, [1, 1]), (0.002, [12, 12])]
)
def test_only_short_jobs_are_sent_ahead_and_only_very_short_ones_batched(seconds, sizes):
    stage = staged(seconds=seconds)
    jobs = [job(index) for index in range(100)]
    stage.submit(jobs)
    assert [len(batch) for batch in stage.batches] == sizes
    assert [each for batch in stage.batches for each in batch] == jobs[: sum(sizes)]


def test_few_cheap_jobs_are_shared_between_the_actors():
    stage = staged(4, seconds=1e-4)
    stage.submit([job(index) for index in range(8)])
    assert [len(member.batches[0]) for member in stage.busy()] == [2, 2, 2, 2]


def test_the_rest_of_a_batch_that_was_cut_short_goes_first():
    stage = staged(seconds=0.005)
    stage.submit([job(index) for index in range(20)])
    first = stage.batches[0]
    stage.answer(stage.busy()[0], count=2, seconds=0.005)
    stage.step()
    assert verdicts(stage) == [(0, "finished"), (1, "finished")]
    assert stage.batches[-1][0] == first[2]


def test_the_timeout_starts_when_the_job_does():
    stage = staged(seconds=0.1)
    stage.submit([job(0, timeout=10), job(1, timeout=10)])
    stage.step(9)
    stage.answer(stage.busy()[0])
    stage.step(9.9)
    assert (verdicts(stage), stage.killed) == ([(0, "finished")], [])
    stage.step(0.2)
    assert (verdicts(stage), stage.killed) == ([(1, "hung")], [0])


def test_a_withdrawn_job_is_killed_only_if_it_goes_on():
    stage = staged(2)
    stage.submit([job(0), job(1), job(2)])
    stage.dispatcher.withdraw([job(index).id for index in range(3)], stage.now)
    quick, slow = stage.busy()
    stage.step(WITHDRAWN_SECONDS / 2)
    stage.answer(quick)
    stage.step(WITHDRAWN_SECONDS)
    assert stage.killed == [slow.number]
    assert (verdicts(stage), stage.dispatcher.open_jobs, len(stage.batches)) == ([], 0, 2)


def test_a_job_that_is_wanted_again_just_keeps_running():
    stage = staged()
    stage.submit([job(0)])
    stage.dispatcher.withdraw([job(0).id], stage.now)
    stage.submit([job(0)])
    stage.step(10 * WITHDRAWN_SECONDS)
    stage.answer(stage.busy()[0])
    assert (verdicts(stage), len(stage.batches)) == ([(0, "finished")], 1)


def test_a_job_is_never_blamed_for_its_node():
    stage = staged()
    for with_its_node in (True, False, True, True):
        stage.submit([job(0)])
        stage.dispatcher.died(stage.busy()[0], "gone", with_its_node=with_its_node)
        assert verdicts(stage) == [(0, "lost")]


@given(
    faults=st.lists(st.sampled_from([None] * 6 + ["hung", "crashed"]), min_size=1, max_size=40),
    actors=st.integers(1, 3),
    seconds=st.sampled_from([1e-4, 0.004, 0.1, 3.0]),
    random=st.randoms(),
)
def test_exactly_the_guilty_are_blamed_in_any_order_of_events(faults, actors, seconds, random):
    stage = staged(actors, seconds=seconds)
    stage.submit([job(index) for index in range(len(faults))])
    ends = []
    for _ in range(1000):
        if not stage.busy():
            break
        first_faults = {
            member.number: next(filter(None, (faults[j.index] for j in member.batches[0])), None)
            for member in stage.busy()
        }
        awake = [member for member in stage.busy() if first_faults[member.number] != "hung"]
        if awake:
            member = random.choice(awake)
            # A crash in the next batch can swallow the answer to this one.
            next_crashes = any(faults[j.index] == "crashed" for j in member.batches[-1])
            if first_faults[member.number] or (next_crashes and random.random() < 0.5):
                stage.dispatcher.died(member, "killed", with_its_node=False)
            else:
                count = random.randint(1, len(member.batches[0]))
                stage.answer(member, seconds=seconds, count=count)
        stage.step(0 if awake else 61)
        for outcome in stage.dispatcher.take_outcomes():
            if isinstance(outcome, Failed) and outcome.kind == "lost":
                stage.submit([outcome.job])
            else:
                assert not isinstance(outcome, Finished) or outcome.tally == str(outcome.job.id)
                ends.append((outcome.job.index, getattr(outcome, "kind", None)))
    assert Counter(ends) == Counter(enumerate(faults))
    assert stage.dispatcher.open_jobs == 0
