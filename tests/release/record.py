"""Writes `recorded/`. Copy this folder into a checkout of the release, and there run

    python -m tests.release.record

The database is made only if it is missing, since its ids and times stand in the other files.
"""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

import chemosweep
from tests.release import comparing, stored, surface

RELEASE = "a255bef"


def write(file, entries):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    (comparing.RECORDED / f"{file}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def save_database():
    os.environ["PYTHONPATH"] = str(comparing.PLUGINS)
    with tempfile.TemporaryDirectory() as folder:
        with chemosweep.Client(db=f"sqlite:///{folder}/saved.db", workers=1) as client:
            for spec in (stored.SCAN, *stored.POINTS.values()):
                assert client.wait(client.submit(spec)).state == "done"
        with closing(sqlite3.connect(f"{folder}/saved.db")) as connection:
            connection.execute("UPDATE chunks SET host = 'here'")
            stored.DUMP.write_text("\n".join(connection.iterdump()) + "\n", "utf-8")


def main():
    checkout = Path(chemosweep.__file__).parent
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=checkout, text=True)
    if not commit.startswith(RELEASE):
        sys.exit(f"Only the release {RELEASE} may be recorded.")
    if not stored.DUMP.exists():
        save_database()
    calls = {name: surface.arguments(each) for name, each in surface.callables().items()}
    write("calls", {name: arguments for name, arguments in calls.items() if arguments})
    write("flags", {name: sorted(flags) for name, flags in surface.flags().items()})
    comparing.recording = {}
    # That test reads the list of routes, which is not written yet.
    status = pytest.main([str(Path(__file__).parent), "-k", "not test_every_route_is_used"])
    for file, entries in comparing.recording.items():
        write(file, entries)
    sys.exit(status)


if __name__ == "__main__":
    main()
