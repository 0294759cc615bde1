"""The embedded service, as a user's shell, script or notebook meets it."""

import json
import os
import pty
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest

from tests.support.sites import CHEMOSWEEP, wait_until

PYTHON = (sys.executable,)


def test_signals_halt_or_end_every_process_and_lose_no_chunk(site, dice):
    main_runs = """SELECT series_key, chunk_index, cpu_seconds FROM chunks
                   WHERE tally LIKE '%"main"%'"""

    def stored(query=main_runs):
        with closing(sqlite3.connect(site.folder / "chemosweep.db")) as database:
            return set(database.execute(query))

    def stop(running, send, number):
        before = stored()
        send(running.popen.pid, number)
        assert running.wait() == 128 + number
        assert site.processes() == []
        assert "chemosweep resume" in running.err
        assert not any(word in running.err for word in ("Traceback", "lease", "lost", "hung"))
        assert stored("SELECT state FROM sweeps") == {("interrupted",)}
        assert stored() >= before
        return stored()

    # Such chunks travel one by one.
    spec = dice | {"params": {"seconds": 0.05}, "stop": {"chunks": 8}}
    (site.folder / "dice.json").write_text(json.dumps(spec))
    submitted = site.start("submit", "dice.json")
    assert submitted.wait() == 0
    sweep_id = submitted.out.strip()
    assert f"chemosweep watch {sweep_id}" in submitted.err
    assert site.runs() == []

    with site.dice("hold", after=3):
        running = site.start("run", "dice.json", "--workers", 1)
        wait_until(lambda: len(site.runs()) == 4, what="a chunk that is held")
        actor = psutil.Process(site.runs()[-1].pid)
        # Without a shell that could continue it, a process ignores the SIGTSTP of Ctrl-Z.
        running.popen.send_signal(signal.SIGSTOP)
        wait_until(lambda: actor.status() == psutil.STATUS_STOPPED, what="the actor to halt")
        wait_until(lambda: stored("SELECT holder FROM lease") == {(None,)}, what="a free lease")
    with site.dice("hold", after=2):
        running.popen.send_signal(signal.SIGCONT)
        wait_until(lambda: len(site.runs()) == 7, what="the work to go on")
        assert {run.pid for run in site.runs()} == {actor.pid}
        wait_until(lambda: len(stored()) >= 4, what="stored chunks")
        # A terminal sends Ctrl-C to the whole process group, and `kill` signals one process.
        kept = stop(running, os.killpg, signal.SIGINT)
    with site.dice("hold", after=3):
        running = site.start("watch", sweep_id, "--workers", 1)
        wait_until(lambda: stored() > kept, what="another stored chunk")
        kept = stop(running, os.kill, signal.SIGTERM)

    begun = len(site.runs())
    resumed = site.start("resume", sweep_id, "--workers", 1)
    assert resumed.wait() == 0, resumed.err
    assert "done, 2/2 points, 16 chunks" in resumed.out
    assert len(site.runs()) - begun == 16 - len(kept)


def test_a_killed_owner_takes_its_service_along(site):
    script = (
        "import chemosweep, signal, sys\n"
        "client = chemosweep.Client(); print('up', file=sys.stderr); signal.pause()"
    )
    owner = site.start("-c", script, program=PYTHON)
    owner.says("up")
    assert len(site.processes()) == 2
    owner.popen.kill()
    site.assert_nothing_left()


def test_a_killed_service_is_reported_at_once(site, dice):
    (site.folder / "dice.json").write_text(json.dumps(dice))
    running = site.start("run", "dice.json")
    running.says("Sweep")
    running.descendants("chemosweep.client.host")[0].kill()
    assert running.wait() == 1
    assert "Error: the embedded service has ended" in running.err


def test_a_stored_sweep_needs_no_ray_numba_or_matplotlib(stocked):
    ran = stocked.start("run", "scan.json", PYTHONPROFILEIMPORTTIME="1")
    assert ran.wait() == 0, ran.err
    assert "done, 6/6 points" in ran.out
    imported = {line.rpartition("|")[2].strip() for line in ran.err.splitlines()}
    assert {"httpx", "sqlalchemy"} <= imported
    assert not imported & {"ray", "numba", "matplotlib", "scipy", "pandas"}


def test_a_terminal_gets_a_bar_and_a_table_that_fits_it(stocked, scan):
    screen, terminal = pty.openpty()
    # Under another name the sweep is a new one, and so has progress to show.
    (stocked.folder / "scan.json").write_text(json.dumps(scan | {"name": "shown"}))
    ran = subprocess.Popen(
        [*CHEMOSWEEP, "run", "scan.json"],
        cwd=stocked.folder,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "60"},
        stdout=terminal,
        stderr=terminal,
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as reader:
        while part := reader.read(4096):
            shown += part
    assert ran.wait() == 0
    hide_cursor, show_cursor = b"\x1b[?25l", b"\x1b[?25h"
    assert shown.count(hide_cursor) == shown.count(show_cursor) == 1
    rows = [line for line in shown.rpartition(show_cursor)[2].decode().splitlines() if "±" in line]
    assert len(rows) > 6
    assert max(map(len, rows)) <= 60


OWN_MODULES = """
import asyncio, signal, sys, threading
import workers
import chemosweep

print("the script runs")
path, handler = list(sys.path), signal.getsignal(signal.SIGTERM)

async def cell():
    spec = {"model": "dice", "sweep": {"L": [10, 20]}, "stop": {"chunks": 2}}
    return chemosweep.run(spec, workers=1, out="dice.csv", plot="dice.png")

results = asyncio.run(cell())
assert results.sweep.state == "done"
assert results.to_pandas().L.tolist() == results.to_xarray().L.values.tolist() == [10, 20]

import migrations, service.spec
assert workers.MINE and migrations.MINE and service.spec.MINE
assert (sys.path, signal.getsignal(signal.SIGTERM)) == (path, handler)
assert threading.active_count() == 1
assert not {"ray", "fastapi", "sqlalchemy"} & set(sys.modules)
"""


def test_run_works_unguarded_in_an_event_loop_beside_modules_named_like_ours(site):
    (site.folder / "service").mkdir()
    for name in ("workers.py", "migrations.py", "service/__init__.py", "service/spec.py"):
        (site.folder / name).write_text("MINE = True")
    (site.folder / "script.py").write_text(OWN_MODULES)
    # An IDE also puts the project's folder on PYTHONPATH.
    search_path = os.pathsep.join([str(site.folder), site.variables["PYTHONPATH"]])
    ran = site.start("script.py", program=PYTHON, PYTHONPATH=search_path)
    assert ran.wait() == 0, ran.err
    assert ran.out == "the script runs\n"
    assert site.processes() == []


def test_importing_the_package_imports_nothing_heavy():
    script = (
        "import sys, chemosweep\n"
        "assert not {'numpy', 'httpx', 'click'} & set(sys.modules)\n"
        "from chemosweep import *\n"
        "assert callable(run) and issubclass(InputError, ValueError) and chemosweep.__version__\n"
        "assert not {'service', 'workers', 'matplotlib', 'numba'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.ray
def test_ray_that_was_started_early_ends_if_the_service_cannot_start(site, dice):
    (site.folder / "dice.json").write_text(json.dumps(dice))
    ran = site.start("run", "dice.json", "--db", "sqlite:///missing/folder.db")
    assert ran.wait() == 1
    assert "unable to open the database: No such file or directory" in ran.err
    site.assert_nothing_left()
