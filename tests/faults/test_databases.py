"""Faults of the database, and two services on one."""

import errno
import signal
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.support.faults import Service, dice_sweep
from tests.support.postgres import postgres_server
from tests.support.sites import open_site, wait_until

OUTAGE = r"the database is unavailable.*keeping \d+ chunks"


@pytest.fixture(scope="module")
def postgres():
    with postgres_server() as server:
        yield server


@pytest.fixture(scope="module")
def service(postgres):
    with open_site() as site:
        site.secrets.append(postgres.password)
        db = postgres.create_database()
        yield Service(site, "--workers", 1, db=db, CHEMOSWEEP_DB_TIMEOUT="2").start()
        site.shut_down()


def outages(service):
    return service.command.err.count("the database is back")


@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_postgresql_is_restarted(service, postgres, mode):
    with service.mid_sweep() as sweep_id:
        before = outages(service)
        postgres.stop(mode)
        service.command.says(OUTAGE, times=before + 1)
        for path in ("/healthz", f"/v1/sweeps/{sweep_id}"):
            answer = service.request("GET", path)
            assert answer.status_code == 503
            assert postgres.password not in answer.text
        postgres.start()


def test_postgresql_is_locked_for_a_while(service, postgres):
    database = service.db.rpartition("/")[2]
    with service.mid_sweep(), postgres.connect(database) as other, other.transaction():
        before = outages(service)
        other.execute("LOCK TABLE lease, chunks IN EXCLUSIVE MODE")
        service.command.says(OUTAGE, times=before + 1)


def test_one_of_two_services_is_frozen_past_its_lease_and_woken(service):
    second = Service(service.site, "--workers", 1, db=service.db).start()
    leader, standby = service, second
    with standby.mid_sweep():
        if standby.scheduler() not in leader.command.family():
            leader, standby = standby, leader
        losses = leader.command.err.count("lost the lease")
        leader.command.signal_all(signal.SIGSTOP)
        try:
            # Only an unfrozen service can answer.
            wait_until(lambda: standby.cluster()["actors"] and leads(standby))
        finally:
            leader.command.signal_all(signal.SIGCONT)
        leader.command.says("lost the lease", times=losses + 1)
    second.command.stop()


def leads(service):
    return service.scheduler() in service.command.family()


@pytest.mark.soak
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_sweep_goes_on_from_a_backup_made_while_it_ran(postgres, kind):
    with open_site() as site:
        files = [f"sqlite:///{site.folder}/{name}.db" for name in ("live", "copy")]
        live, copy = files if kind == "sqlite" else [postgres.create_database() for _ in files]
        service, spec = Service(site, db=live).start(), dice_sweep()
        with site.dice("hold", after=55):
            sweep_id = service.submit(spec)
            wait_until(lambda: len(site.runs()) >= 30)
            if kind == "sqlite":
                with closing(sqlite3.connect(site.folder / "live.db")) as connection:
                    connection.execute(f"VACUUM INTO '{site.folder}/copy.db'")
            else:
                source, target = (url.replace("+psycopg", "") for url in (live, copy))
                dump = site.folder / "backup.dump"
                for program, *words in (
                    ("pg_dump", "--format=custom", f"--file={dump}", source),
                    ("pg_restore", f"--dbname={target}", dump),
                ):
                    subprocess.run([postgres.programs / program, *words], check=True)
            service.command.stop()
        Service(site, db=copy).start().assert_undisturbed(sweep_id, spec)
        site.shut_down()


def test_the_disk_is_full_for_a_while(small_disk):
    ballast = small_disk / "ballast"
    with open_site() as site:
        service = Service(site, "--workers", 1, db=f"sqlite:///{small_disk}/sweeps.db").start()
        # A log that has grown is written over, which needs no free space.
        with closing(sqlite3.connect(small_disk / "sweeps.db")) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        with service.mid_sweep() as sweep_id:
            before = outages(service)
            with pytest.raises(OSError, match=f"Errno {errno.ENOSPC}"):
                ballast.write_bytes(bytes(32 << 20))
            service.command.says("disk is full.*keeping", times=before + 1)
            assert service.get(f"/v1/sweeps/{sweep_id}")["state"] in ("queued", "running")
            assert service.request("POST", "/v1/sweeps", dice_sweep()).status_code == 503
            ballast.unlink()
        site.shut_down()
