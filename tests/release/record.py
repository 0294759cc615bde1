"""Saves what later releases must still run and read. What has been released is never saved again.

    python -m tests.release.record schema

writes the present revision's folder in `schemas/`. Run it once for each new migration.

    python -m tests.release.record release

writes a release's `recorded/`. Copy this folder into a checkout of that release, and run it there.
A new release needs its place in `COMMITS`, and a folder like the last one's. `test_surface.py` then
lists the calls, flags and routes that no program uses yet. The database is made only if it is
missing, since its ids and times stand in the other files.
"""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from importlib import import_module
from pathlib import Path

import pytest

import chemosweep
from service.store.schema import REVISIONS
from tests.release import schemas, surface
from tests.release.comparing import INSTALLED, releases
from tests.release.schemas import FAILED, FINISHED, PAUSED
from tests.support.postgres import postgres_server
from tests.support.rig import Rig
from tests.support.service import InlinePool, bowl_installed, compute
from workers.orders import RunFailure


def sqlite_dump(file):
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("UPDATE chunks SET host = 'here'")
        return "\n".join(connection.iterdump()) + "\n"


def postgresql_dump(server, url):
    options = ["--column-inserts", "--no-owner", url.replace("+psycopg", "")]
    lines = subprocess.check_output([server.programs / "pg_dump", *options], text=True).splitlines()
    # Commands for psql and settings of one server version are left out.
    return "".join(
        f"{line}\n" for line in lines if line and not line.startswith(("\\", "--", "SET "))
    )


def leave_sweeps(url):
    """Leave sweeps in three states, and give their points as the API shows them."""

    def run(order):
        if order.series.params.get("y") == 2 and order.number == 2:
            return RunFailure("raised", "ArithmeticError: as planned")
        return compute(order)._replace(cpu_seconds=0.25)

    with bowl_installed(), Rig(url) as rig:
        sweeps = [rig.run(spec, InlinePool(run=run)) for spec in (FINISHED, FAILED)]
        paused, scheduler = rig.submit(PAUSED), rig.scheduler(InlinePool(run=run))
        rig.turn_until(scheduler, lambda: rig.points(paused)[0]["chunks"] == 10)
        rig.act(paused, "pause").raise_for_status()
        return {rig.get(sweep)["name"]: rig.points(sweep) for sweep in [*sweeps, paused]}


def record_schema():
    folder = schemas.FOLDER / REVISIONS[-1]
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        points = leave_sweeps(f"sqlite:///{scratch}/saved.db")
        (folder / "sqlite.sql").write_text(sqlite_dump(f"{scratch}/saved.db"), "utf-8")
    with postgres_server() as server:
        url = server.create_database()
        assert leave_sweeps(url) == points
        (folder / "postgresql.sql").write_text(postgresql_dump(server, url), "utf-8")
    (folder / "points.json").write_text(json.dumps(points) + "\n", "utf-8")


def save_database(release):
    stored = import_module(f"tests.release.{release.folder.name}.stored")
    os.environ["PYTHONPATH"] = str(INSTALLED)
    with tempfile.TemporaryDirectory() as folder:
        db = f"sqlite:///{folder}/saved.db"
        with chemosweep.Client(db=db, workers=1, **stored.CLIENT_OPTIONS) as client:
            for spec in stored.SWEEPS:
                assert client.wait(client.submit(spec)).state == "done"
        dump = sqlite_dump(f"{folder}/saved.db")
    # A sweep records its plug-ins' paths.
    release.dump.write_text(dump.replace(f"{release.folder}/", ""), "utf-8")


def record_release():
    checkout = Path(chemosweep.__file__).parent
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=checkout, text=True)
    release = next((each for each in releases() if commit.startswith(each.commit)), None)
    if release is None:
        sys.exit("Only the checkout of a release may be recorded.")
    if not release.dump.exists():
        save_database(release)
    calls = {name: surface.arguments(each) for name, each in surface.callables().items()}
    release.write("calls", {name: arguments for name, arguments in calls.items() if arguments})
    release.write("flags", {name: sorted(flags) for name, flags in surface.flags().items()})
    release.recording = {}
    status = pytest.main([str(release.folder)])
    for file, entries in release.recording.items():
        release.write(file, entries)
    sys.exit(status)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["schema"]:
            record_schema()
        case ["release"]:
            record_release()
        case _:
            sys.exit(__doc__)
