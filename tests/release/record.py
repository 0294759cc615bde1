"""Writes a release's `recorded/`. Copy this folder into a checkout of that release, and there run

    python -m tests.release.record

A new release needs its place in `COMMITS`, and a folder like the last one's. `test_surface.py` then
lists the calls, flags and routes that no program uses yet. The database is made only if it is
missing, since its ids and times stand in the other files.
"""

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
from tests.release import surface
from tests.release.comparing import INSTALLED, releases


def save_database(release):
    stored = import_module(f"tests.release.{release.folder.name}.stored")
    os.environ["PYTHONPATH"] = str(INSTALLED)
    with tempfile.TemporaryDirectory() as folder:
        db = f"sqlite:///{folder}/saved.db"
        with chemosweep.Client(db=db, workers=1, **stored.CLIENT_OPTIONS) as client:
            for spec in stored.SWEEPS:
                assert client.wait(client.submit(spec)).state == "done"
        with closing(sqlite3.connect(f"{folder}/saved.db")) as connection:
            connection.execute("UPDATE chunks SET host = 'here'")
            dump = "\n".join(connection.iterdump()) + "\n"
    # A sweep records its plug-ins' paths.
    release.dump.write_text(dump.replace(f"{release.folder}/", ""), "utf-8")


def main():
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
    main()
