"""Faults of a service on SQLite with its embedded Ray."""

import signal
import sqlite3
from contextlib import closing

import psutil
import pytest

from tests.support.faults import Service, dice_sweep
from tests.support.sites import open_site, send, wait_until


@pytest.fixture(scope="module")
def service():
    with open_site() as site:
        yield Service(site, "--workers", 2, CHEMOSWEEP_DB_TIMEOUT="2").start()
        site.shut_down()


def assert_the_bits_of_simulate(service, workers):
    spec = {
        "model": "lattice",
        "params": {"L": 12, "N": 3},
        "sweep": {"beta": [0, 5, 50]},
        "stop": {"rel_error": 0.004},
        "seed": 5,
    }
    with service.site.dice("hold"):
        warm_up = dice_sweep(stop={"chunks": 2})
        warm_up_id = service.submit(warm_up)
        wait_until(lambda: service.cluster()["actors"] == workers)
    service.assert_undisturbed(warm_up_id, warm_up)
    service.assert_undisturbed(service.submit(spec), spec)


def test_two_workers_give_the_bits_of_simulate(service):
    assert_the_bits_of_simulate(service, 2)


@pytest.mark.soak
def test_one_worker_gives_the_bits_of_simulate():
    with open_site() as site:
        assert_the_bits_of_simulate(Service(site, "--workers", 1).start(), 1)
        site.shut_down()


def test_an_actor_is_killed(service):
    with service.mid_sweep():
        psutil.Process(service.site.runs()[-1].pid).kill()


def test_the_embedded_head_is_killed(service):
    with service.mid_sweep():
        (head,) = service.command.descendants("gcs_server")
        head.kill()


def test_the_scheduler_is_killed(service):
    with service.mid_sweep():
        service.scheduler().kill()


def test_the_api_process_is_killed(service):
    with service.mid_sweep():
        service.command.popen.kill()
        service.site.assert_nothing_left()
        service.start()


def test_every_process_of_the_service_is_killed(service):
    with service.mid_sweep():
        family = service.command.family()
        send(family, signal.SIGSTOP)
        send(family, signal.SIGKILL)
        # Nobody was left to remove it. The next start does.
        (abandoned,) = service.site.ray_directories()
        wait_until(lambda: not service.site.processes())
        service.start()
    assert not abandoned.exists()


def test_the_database_is_locked_for_a_while(service):
    path = service.site.folder / "sweeps.db"
    with service.mid_sweep() as sweep_id, closing(sqlite3.connect(path, timeout=60)) as other:
        complaints = service.command.err.count("database is locked; keeping")
        other.execute("BEGIN EXCLUSIVE")
        service.command.says("database is locked; keeping", times=complaints + 1)
        assert service.get(f"/v1/sweeps/{sweep_id}")["state"] in ("queued", "running")
        assert service.request("POST", "/v1/sweeps", dice_sweep()).status_code == 503
