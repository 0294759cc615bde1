"""The pool on a real, embedded Ray."""

import json
import signal
import socket
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from dataclasses import replace

import psutil
import pytest

from simcore.models.registry import get_model
from simcore.sampling.series import RunResult, Series
from simcore.version import code_version
from tests.support.dice import CRASHES, EXITS, HANGS, INTERRUPTS, LEAK_BYTES, LEAKS, RAISES, Dice
from tests.support.sites import open_site, send, wait_until
from tests.support.stage import order
from workers.orders import RunFailure, RunOrder
from workers.pool.ray_pool import RayPool


@pytest.fixture(scope="module")
def site():
    with open_site() as site, pytest.MonkeyPatch.context() as patch:
        for name, value in site.variables.items():
            patch.setenv(name, value)
        patch.setattr(tempfile, "tempdir", str(site.folder))
        # Actors take this folder, and the site knows its processes by it.
        patch.chdir(site.folder)
        yield site


@pytest.fixture(scope="module")
def pool(site):
    with closing(RayPool(address=None, workers=2)) as pool:
        yield pool
    assert (site.processes(), site.ray_directories()) == ([], [])


def outcomes_of(pool, count):
    outcomes = []
    wait_until(lambda: outcomes.extend(pool.collect(1)) or len(outcomes) >= count)
    assert len(outcomes) == count
    return dict(outcomes)


def settle(pool, orders):
    """Final outcomes, with lost orders submitted again as a scheduler would."""
    settled = {}
    while pending := [each for each in orders if each not in settled]:
        pool.submit(pending)
        for each, outcome in outcomes_of(pool, len(pending)).items():
            if getattr(outcome, "kind", None) != "lost":
                settled[each] = outcome
    return settled


def held_actor(site, pool, held):
    before = len(site.runs())
    pool.submit([held])
    return psutil.Process(wait_until(lambda: site.runs()[before:])[0].pid)


def test_a_real_chunk_has_the_same_bits_as_in_this_process(pool):
    model = get_model("lattice")
    series = Series(model.name, model.version, model.resolve({"L": 12, "N": 3, "beta": 5}))
    finished = settle(pool, [RunOrder(series, 7, 600)])[RunOrder(series, 7, 600)]
    assert finished.tally == series.run(7).tally
    assert finished.host == socket.gethostname()
    assert finished.cpu_seconds > 0
    software = json.loads(finished.software)
    assert {"chemosweep", "numba", "numpy", "python", "ray"} <= software.keys()
    assert software["chemosweep"] == code_version()


def test_many_cheap_orders_each_get_their_own_outcome(pool, monkeypatch):
    orders = [order(index, L=side) for side in range(1, 101) for index in range(20)]
    pool.submit(orders)
    assert Counter(pool.orders()) == Counter(orders)
    outcomes = outcomes_of(pool, len(orders))
    assert pool.orders() == []
    monkeypatch.delenv("DICE_FOLDER")
    monkeypatch.setattr(Series, "installed_model", lambda _series: Dice())
    assert all(outcomes[each].tally == each.series.run(each.number).tally for each in orders)
    wait_until(lambda: pool.status().slots == 2)
    assert [(node.cpus, node.actors) for node in pool.status().nodes] == [(2, 2)]


def test_faults_among_cheap_orders_are_blamed_on_the_right_ones(site, pool):
    innocent = [order(index, timeout=3) for index in range(60)]
    raising, crashing = order(0, fault=RAISES), order(0, fault=CRASHES)
    hanging = order(0, fault=HANGS, timeout=1)
    orders = [*innocent[:10], raising, crashing, *innocent[10:50], hanging, *innocent[50:]]
    with site.dice("broken"):
        outcomes = settle(pool, orders)
    assert all(isinstance(outcomes[each], RunResult) for each in innocent)
    kinds = [outcomes[each].kind for each in (raising, crashing, hanging)]
    assert kinds == ["raised", "crashed", "hung"]
    assert "ArithmeticError: the dice fell off the table" in outcomes[raising].cause
    hung = {run.pid for run in site.runs() if run.fault == HANGS}
    wait_until(lambda: not hung & {process.pid for process in site.processes()})


def test_no_way_to_end_a_run_touches_another_sweep(site, pool):
    others = [replace(order(index), sweep_id="other") for index in range(60)]
    exiting, interrupted = order(0, fault=EXITS), order(0, fault=INTERRUPTS)
    with site.dice("broken"):
        outcomes = settle(pool, [*others[:20], interrupted, exiting, *others[20:]])
    assert all(isinstance(outcomes[each], RunResult) for each in others)
    assert outcomes[exiting].kind == "crashed"
    assert "KeyboardInterrupt: the dice were snatched" in outcomes[interrupted].cause


def test_an_actor_that_leaks_is_replaced_and_no_run_fails(site, pool, monkeypatch):
    monkeypatch.setattr("workers.pool.cluster_state.LEAKED_BYTES", 3 * LEAK_BYTES)
    orders, before = [order(index, fault=LEAKS, seconds=0.2) for index in range(13)], site.runs()
    with site.dice("broken"):
        pool.submit(orders)
        assert all(isinstance(each, RunResult) for each in outcomes_of(pool, len(orders)).values())
    # The first run counts as set-up, and the next may have begun when the leak is found.
    assert max(Counter(run.pid for run in site.runs()[len(before) :]).values()) <= 1 + 4 + 1


def test_an_unwanted_order_is_killed_and_gives_no_outcome(site, pool, monkeypatch):
    monkeypatch.setattr("workers.pool.placement.UNWANTED_SECONDS", 1)
    with site.dice("hold"):
        actor = held_actor(site, pool, order(0))
        pool.keep_only({}, {})
        wait_until(lambda: actor not in site.processes())
    assert list(settle(pool, [order(1)])) == [order(1)]


@pytest.mark.parametrize("victim", ["workers.pool.driver", "gcs_server"])
def test_ray_is_cleared_away_and_started_again(site, pool, victim):
    with site.dice("hold"):
        held_actor(site, pool, order(0))
        old_processes, old_directories = site.processes(), site.ray_directories()
        # "workers.pool.driver" hits the reaper too, which leaves the clearing up to the pool.
        send([p for p in old_processes if victim in (p.name(), *p.cmdline())], signal.SIGKILL)
        outcome = outcomes_of(pool, 1)[order(0)]
    assert isinstance(outcome, RunFailure)
    assert outcome.kind == "lost"
    assert isinstance(settle(pool, [order(0)])[order(0)], RunResult)
    assert not set(old_processes) & set(site.processes())
    assert not any(directory.exists() for directory in old_directories)


def test_a_stuck_driver_is_replaced(site, pool):
    with site.dice("hold"):
        held_actor(site, pool, order(0))
        pool._driver.channel.socket.settimeout(3)
        # The limit holds from the next pulse on.
        time.sleep(1)
        (reaper,) = [p for p in site.processes() if "workers.cluster.reaper" in p.cmdline()]
        send(reaper.children(), signal.SIGSTOP)
        assert "silent for" in outcomes_of(pool, 1)[order(0)].cause
    assert isinstance(settle(pool, [order(0)])[order(0)], RunResult)


def test_an_unused_pool_starts_nothing(site):
    before = site.ray_directories()
    with closing(RayPool(address=None, workers=None)) as unused:
        unused.expect(100)
        assert unused.collect(0.2) == []
        assert (site.ray_directories(), unused.status().waiting_reason) == (before, None)


SCRIPT = """
import os, signal, sys, time
# The namesakes are hidden from this process only: Ray must avoid them by itself.
here = sys.path.pop(0)
from simcore.sampling.series import Series
from workers.orders import RunOrder
from workers.pool.ray_pool import RayPool
sys.path.insert(0, here)

def order(fault):
    return RunOrder(Series("dice", 1, {"L": 10, "N": 1, "seconds": 0, "fault": fault}), 0, 3600)

def once():
    pool.submit([order(0)])
    print(type(pool.collect(180)[0][1]).__name__, flush=True)

signal.signal(signal.SIGINT, lambda *_: None)
pool = RayPool(address=None, workers=1)
once()
os.killpg(0, signal.SIGINT)
once()
print("ray" in sys.modules, signal.getsignal(signal.SIGTERM) == signal.SIG_DFL, flush=True)
pool.submit([order(2)])
time.sleep(3600)
"""


def test_a_users_script_is_untouched_by_ray_and_leaves_nothing_even_when_killed():
    with open_site() as site, site.dice("broken"):
        (site.folder / "script.py").write_text(SCRIPT)
        for namesake in ("workers", "service", "simcore", "sweepspec", "ray"):
            (site.folder / f"{namesake}.py").write_text("raise SystemExit('shadowed')")
        script = site.start("script.py", program=[sys.executable])
        wait_until(lambda: len(site.runs()) == 3 or script.popen.poll() is not None)
        assert (script.out, script.err) == ("RunResult\nRunResult\nFalse True\n", "")
        assert len({run.pid for run in site.runs()}) == 1, "Ctrl-C reached the actor"
        script.popen.kill()
        site.assert_nothing_left()
