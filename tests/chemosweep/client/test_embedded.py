"""The embedded service, as a user's shell, script or notebook meets it."""

import json
import os
import signal
import sqlite3
import sys
import time
from contextlib import closing

import psutil
import pytest

from simcore.sampling.tallies import decode_chunk
from tests.support.sites import wait_until

PYTHON = (sys.executable,)


def test_signals_halt_or_end_every_process_and_lose_no_chunk(site, dice):
    main_runs = "SELECT series_key, chunk_index, cpu_seconds FROM chunks WHERE main(binary_tally)"

    def stored(query=main_runs):
        with closing(sqlite3.connect(site.folder / "chemosweep.db")) as database:
            database.create_function("main", 1, lambda tally: "main" in decode_chunk([tally]))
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
        # A batch system signals every process, and may reach the service first.
        (service,) = running.descendants("chemosweep.client.host")
        service.terminate()
        time.sleep(0.5)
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


@pytest.mark.parametrize(
    "number", [signal.SIGKILL, pytest.param(signal.SIGTERM, marks=pytest.mark.soak)]
)
def test_a_service_that_alone_is_signalled_ends_its_command(site, dice, number):
    (site.folder / "dice.json").write_text(json.dumps(dice))
    with site.dice("hold"):
        running = site.start("run", "dice.json")
        running.says("Sweep")
        running.descendants("chemosweep.client.host")[0].send_signal(number)
        assert running.wait() == 1
    assert "Error: the embedded service has ended" in running.err


@pytest.fixture
def stocked(site, service, finished, scan):
    """A site with `scan.json`, whose default database holds that sweep's chunks."""
    with (
        closing(sqlite3.connect(service.site.folder / "chemosweep.db")) as source,
        closing(sqlite3.connect(site.folder / "chemosweep.db")) as copy,
    ):
        source.backup(copy)
        # The copy has no live scheduler, so nobody should wait for its lease.
        with copy:
            copy.execute("UPDATE lease SET expires_at = 0")
    (site.folder / "scan.json").write_text(json.dumps(scan))
    return site


def test_a_stored_sweep_needs_no_ray_numba_or_matplotlib(stocked):
    ran = stocked.start("run", "scan.json", PYTHONPROFILEIMPORTTIME="1")
    assert ran.wait() == 0, ran.err
    assert "done, 6/6 points" in ran.out
    imported = {line.rpartition("|")[2].strip() for line in ran.err.splitlines()}
    assert {"httpx", "sqlalchemy"} <= imported
    assert not imported & {"ray", "numba", "matplotlib", "scipy", "pandas"}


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
assert results.plot()._repr_png_()
assert not {"ray", "fastapi", "sqlalchemy", "matplotlib.pyplot"} & set(sys.modules)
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


@pytest.mark.ray
def test_ray_that_was_started_early_ends_if_the_service_cannot_start(site, dice):
    (site.folder / "dice.json").write_text(json.dumps(dice))
    ran = site.start("run", "dice.json", "--db", "sqlite:///missing/folder.db")
    assert ran.wait() == 1
    assert "unable to open the database: No such file or directory" in ran.err
    site.assert_nothing_left()
