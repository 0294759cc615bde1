"""SQL errors that cannot heal name their cause and end the work. test_databases.py has outages."""

import json
import sqlite3
from contextlib import closing

import pytest

from service.errors import Fatal, Rejected
from tests.support.faults import dice_sweep
from tests.support.postgres import USER
from tests.support.rig import Rig, assert_as_simulated, bowl
from tests.support.sites import open_site, wait_until

pytestmark = pytest.mark.usefixtures("bowl_model")

HANG_UP = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE usename = '{0}'"
FAULTS = {
    'relation "chunks" does not exist': (
        "ALTER TABLE chunks RENAME TO gone",
        "ALTER TABLE gone RENAME TO chunks",
    ),
    "permission denied for table sweeps": (
        "REVOKE ALL ON sweeps FROM {0}",
        "GRANT ALL ON sweeps TO {0}",
    ),
    "password authentication failed": (
        "ALTER ROLE {0} PASSWORD 'other'",
        "ALTER ROLE {0} PASSWORD 'hunter2hunter2'",
    ),
    "not permitted to log in": ("ALTER ROLE {0} NOLOGIN", "ALTER ROLE {0} LOGIN"),
    "read-only transaction": (
        "ALTER ROLE {0} SET default_transaction_read_only = on",
        "ALTER ROLE {0} RESET ALL",
    ),
}


def test_faults_of_postgresql_end_the_scheduler_and_lose_nothing(postgres):
    url = postgres.create_database()
    name = url.rpartition("/")[2]
    url = url.replace(f"{USER}:{postgres.password}", f"{name}:hunter2hunter2")
    with postgres.connect(name) as owner:
        owner.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'hunter2hunter2'")
        owner.execute(f"GRANT ALL ON SCHEMA public TO {name}")
        with Rig(url) as rig:
            for seed, (cause, (harm, mend)) in enumerate(FAULTS.items()):
                spec = bowl(seed=seed)
                sweep, scheduler = rig.submit(spec), rig.scheduler()
                for statement in (harm, HANG_UP):
                    owner.execute(statement.format(name))
                with pytest.raises(Fatal, match=cause):
                    rig.turn(scheduler, 20)
                owner.execute(mend.format(name))
                owner.execute(HANG_UP.format(name))
                scheduler.close()
                assert_as_simulated(rig.finish(scheduler := rig.scheduler(), sweep), spec)
                scheduler.close()


def test_a_corrupt_file_is_named_but_not_to_strangers(tmp_path):
    with Rig(str(file := tmp_path / "a.db")) as rig:
        rig.submit(bowl())
        pages = rig.sql("SELECT rootpage FROM sqlite_master WHERE tbl_name IN ('sweeps', 'lease')")
        [(size,)] = rig.sql("SELECT * FROM pragma_page_size")
    with file.open("r+b") as damaged:
        for (page,) in pages:
            damaged.seek((page - 1) * size)
            damaged.write(b"\xff" * size)
    with Rig(str(file)) as rig:
        with pytest.raises(Fatal, match="malformed"):
            rig.turn(rig.scheduler())
        listing, health = rig.api.get("/v1/sweeps"), rig.api.get("/healthz")
        assert (listing.status_code, "malformed" in listing.text) == (500, True)
        assert (health.status_code, "malformed" in health.text) == (503, False)
        assert "chemosweep_database_up 0" in rig.api.get("/metrics").text


def test_a_rejected_value_fails_only_its_own_sweep(tmp_path):
    with Rig(str(tmp_path / "a.db")) as rig:
        with pytest.raises(Rejected, match="NOT NULL"):
            rig.sql("UPDATE lease SET expires_at = NULL")
        bad, good, scheduler = rig.submit(bowl()), rig.submit(bowl(seed=5)), rig.scheduler()
        rig.sql(
            f"CREATE TRIGGER picky BEFORE INSERT ON estimates WHEN new.sweep_id = '{bad}'"
            " BEGIN SELECT raise(ABORT, 'not this one'); END"
        )
        rig.finish(scheduler, bad)
        assert "not this one" in rig.get(bad)["error"]
        assert_as_simulated(rig.finish(scheduler, good), bowl(seed=5))


@pytest.mark.parametrize("words", [("serve", "--port", 0), ("run", "sweep.json", "--workers", 1)])
def test_a_missing_table_ends_the_command(words):
    with open_site() as site:
        (site.folder / "sweep.json").write_text(json.dumps(dice_sweep(stop={"chunks": 10_000})))
        command = site.start(*words)
        command.says("leads") if "serve" in words else wait_until(site.runs)
        with closing(sqlite3.connect(site.folder / "chemosweep.db", timeout=60)) as other:
            other.execute("DROP TABLE lease")
        assert command.wait() == 1
        [error] = [line for line in command.err.splitlines() if line.startswith("Error: ")]
        assert "no such table: lease" in error
        assert "Traceback" not in command.err
        site.shut_down()
