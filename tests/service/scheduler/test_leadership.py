"""One scheduler works at a time, and another takes over."""

import subprocess
import sys
import threading

import pytest

from service.errors import Unavailable
from service.scheduler.leadership import LeaseLost
from service.store import schedulers
from service.store.schedulers import PoolReport
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.service import InlinePool

SPEC = bowl(sweep={"x": [0, 1, 2]}, stop={"chunks": 16})


def test_a_standby_stays_idle_while_the_leader_lives(rig):
    pool = InlinePool()
    leader, standby = rig.scheduler(), rig.scheduler(pool)
    sweep = rig.submit(SPEC)
    for _ in range(40):
        rig.time += 1
        rig.turn(leader)
        rig.turn(standby)
    assert (rig.state(sweep), pool.submitted) == ("done", [])
    leader.close()
    rig.turn(standby, 9)
    assert standby.leadership.leads


def test_a_frozen_leader_is_replaced_within_15_seconds_and_does_no_harm_on_waking(rig):
    frozen_pool = InlinePool()
    frozen, standby = rig.scheduler(frozen_pool), rig.scheduler()
    sweep = rig.submit(SPEC)
    rig.turn(frozen, 5)
    froze_at = rig.time
    rig.turn_until(standby, lambda: standby.leadership.leads)
    assert 9 < rig.time - froze_at < 15
    rig.turn(standby, 6)
    before = rig.get(sweep)["revision"]
    rig.turn(frozen, 2)
    assert rig.get(sweep)["revision"] == before
    assert (frozen.leadership.leads, frozen_pool.queue) == (False, [])
    assert_as_simulated(rig.finish(standby, sweep), SPEC)
    assert rig.get(sweep)["progress"]["chunks"] == rig.count("chunks") == 48


def test_a_former_leader_cannot_write_even_when_the_lease_is_free_again(rig):
    former, other = rig.scheduler(), rig.scheduler()
    rig.turn(former)
    rig.time += 11
    rig.turn(other)
    other.close()
    with pytest.raises(LeaseLost), former.leadership.fenced():
        pass


def test_of_many_contenders_one_wins(rig):
    contenders = [rig.scheduler().leadership for _ in range(6)]
    start = threading.Barrier(len(contenders))

    def contend(leadership):
        start.wait()
        leadership.heartbeat(None, PoolReport())

    threads = [threading.Thread(target=contend, args=[each]) for each in contenders]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sum(each.leads for each in contenders) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="process ids are compared on Linux only")
@pytest.mark.parametrize("same_machine", [True, False])
def test_a_dead_process_is_replaced_at_once_if_it_was_on_this_machine(rig, same_machine):
    dead, standby = rig.scheduler(), rig.scheduler()
    rig.turn(dead)
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as process:
        rig.sql("UPDATE schedulers SET pid = :pid", pid=process.pid)
    if not same_machine:
        rig.sql("UPDATE schedulers SET pid_space = 'another container'")
    rig.turn(standby)
    assert standby.leadership.leads == same_machine


def test_a_killed_job_of_another_host_holds_nobody_up_whatever_its_clock(lite):
    for ahead in (3600, 5, 0):
        lite.time += ahead
        lite.turn(lite.scheduler())
        lite.sql("UPDATE schedulers SET host = 'node7', pid_space = 'its kernel'")
        lite.time -= ahead
        sweep = lite.submit(SPEC)
        assert "no scheduler" in lite.get(sweep)["waiting_reason"]
        lite.turn(next_job := lite.scheduler(wanted=[sweep]))
        assert next_job.leadership.leads
        next_job.close()


@pytest.mark.parametrize("set_back", [3600, 8, 0])
def test_a_clock_that_is_set_back_prolongs_no_lease_and_the_wait_is_explained(rig, set_back):
    rig.turn(rig.scheduler())
    rig.time -= set_back
    sweep, began, reasons = rig.submit(SPEC), rig.time, []
    standby = rig.scheduler(wanted=[sweep])
    rig.turn(standby)
    while not standby.leadership.leads:
        assert rig.time - began < 2 * rig.settings.lease_seconds
        reasons.append(rig.get(sweep)["waiting_reason"])
        rig.time += 1
        rig.turn(standby)
    assert (reasons == []) if set_back == 3600 else ("its lease runs out" in reasons[-1])
    assert rig.count("schedulers") == 1


def test_a_leader_frozen_inside_a_transaction_blocks_nobody(postgres, bowl_model):
    with Rig(postgres.create_database(), db_timeout=1) as rig:
        frozen, standby = rig.scheduler(), rig.scheduler()
        rig.turn(frozen)
        transaction = frozen.leadership.fenced()
        transaction.__enter__()
        rig.time += 11
        rig.turn(standby)
        assert standby.leadership.leads
        with pytest.raises(Unavailable):
            transaction.__exit__(None, None, None)


def test_the_leader_works_on_what_any_living_scheduler_wants(rig):
    own, others, nobodys = (rig.submit(bowl(params={"x": x})) for x in range(3))
    leader, standby = rig.scheduler(wanted=[own]), rig.scheduler(wanted=[])
    rig.finish(leader, own)
    standby.attend(others)
    rig.turn(standby)
    rig.finish(leader, others)
    assert rig.get(nobodys)["progress"]["chunks"] == 0
    assert "no scheduler" in rig.get(nobodys)["waiting_reason"]
    standby.attend(nobodys)
    rig.turn(standby)
    rig.time += 11
    rig.turn(leader, 10)
    assert rig.state(nobodys) == "queued"
    with rig.database.read() as connection:
        assert len(schedulers.present(connection)) == 1
