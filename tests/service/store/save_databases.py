"""Saves a database of the present schema, for later releases to upgrade and use.

Run `python -m tests.service.store.save_databases` once for each new revision. The files of a
released revision must never be made again.
"""

import json
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from sqlalchemy import make_url

from service.store.schema import REVISIONS
from tests.support.postgres import postgres_server
from tests.support.rig import Rig, bowl
from tests.support.service import InlinePool, bowl_installed, compute
from workers.jobs import Failed

SAVED = Path(__file__).with_name("saved")
FINISHED = {
    "name": "finished",
    "model": "lattice",
    "params": {"L": 8, "N": 3},
    "sweep": {"beta": [0, 5]},
    "measure": ["speedup", "order"],
    "stop": {"chunks": 4},
}
PAUSED = bowl(
    name="paused",
    sweep={"x": [0, 1, 6]},
    stop={"rel_error": 0.008, "min_chunks": 8},
    goal={"minimize": "mfpt"},
)
FAILED = bowl(name="failed", sweep={"y": [1, 2]})


def fill(url):
    """Leave sweeps in three states, and give their points as the API shows them."""

    def run(job):
        if job.series.params.get("y") == 2 and job.index == 2:
            return Failed(job, "raised", "ArithmeticError: as planned")
        return replace(compute(job), cpu_seconds=0.25)

    with bowl_installed(), Rig(url) as rig:
        sweeps = [rig.run(spec, InlinePool(run=run)) for spec in (FINISHED, FAILED)]
        paused, scheduler = rig.submit(PAUSED), rig.scheduler(InlinePool(run=run))
        rig.turn_until(scheduler, lambda: rig.points(paused)[0]["chunks"] == 10)
        rig.act(paused, "pause").raise_for_status()
        return {rig.get(sweep)["name"]: rig.points(sweep) for sweep in [*sweeps, paused]}


def restore(folder, url, request):
    """Fill the empty database at `url` from a saved one."""
    backend, name = make_url(url).get_backend_name(), make_url(url).database
    script = (folder / f"{backend}.sql").read_text("utf-8")
    if backend == "sqlite":
        with closing(sqlite3.connect(name)) as connection:
            connection.executescript(script)
    else:
        with request.getfixturevalue("postgres").connect(name) as connection:
            connection.execute(script)


def main():
    folder = SAVED / REVISIONS[-1]
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        points = fill(f"sqlite:///{scratch}/saved.db")
        with closing(sqlite3.connect(f"{scratch}/saved.db")) as connection:
            (folder / "sqlite.sql").write_text("\n".join(connection.iterdump()) + "\n", "utf-8")
    with postgres_server() as server:
        url = server.create_database()
        assert fill(url) == points
        options = ["--column-inserts", "--no-owner", url.replace("+psycopg", "")]
        dump = subprocess.check_output([server.programs / "pg_dump", *options], text=True)
    # Commands for psql and settings of one server version are left out.
    lines = [
        line for line in dump.splitlines() if line and not line.startswith(("\\", "--", "SET "))
    ]
    (folder / "postgresql.sql").write_text("\n".join(lines) + "\n", "utf-8")
    (folder / "points.json").write_text(json.dumps(points) + "\n", "utf-8")


if __name__ == "__main__":
    main()
