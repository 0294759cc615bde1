"""A database of each schema revision, as SQLite's and PostgreSQL's dumps, and the sweeps in them.

Each folder's `points.json` holds the points of each sweep, as the API showed them at the time.
`0001_unfinished` has lattice sweeps in every state, which release a255bef computed and left.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import make_url

FOLDER = Path(__file__).parent

#: The sweeps in the database of each revision, by their state.
FINISHED = {
    "name": "finished",
    "model": "lattice",
    "params": {"L": 8, "N": 3},
    "sweep": {"beta": [0, 5]},
    "measure": ["speedup", "order"],
    "stop": {"chunks": 4},
}
PAUSED = {
    "name": "paused",
    "model": "bowl",
    "sweep": {"x": [0, 1, 6]},
    "stop": {"rel_error": 0.008, "min_chunks": 8},
    "goal": {"minimize": "mfpt"},
}
FAILED = {"name": "failed", "model": "bowl", "sweep": {"y": [1, 2]}, "stop": {"chunks": 4}}


def restore_dump(dump, url):
    """Fill the empty database at `url` from a file of SQL."""
    script, url = dump.read_text("utf-8"), make_url(url)
    if url.get_backend_name() == "sqlite":
        with closing(sqlite3.connect(url.database)) as connection:
            connection.executescript(script)
    else:
        import psycopg

        address = url.set(drivername="postgresql").render_as_string(hide_password=False)
        with psycopg.connect(address, autocommit=True) as connection:
            connection.execute(script)


def restore(name, url):
    """Fill the empty database at `url` from the saved one in the folder `name`."""
    restore_dump(FOLDER / name / f"{make_url(url).get_backend_name()}.sql", url)


def saved_points(name):
    return json.loads((FOLDER / name / "points.json").read_text("utf-8"))
