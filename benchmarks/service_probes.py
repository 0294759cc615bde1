"""The processes that the service benchmark starts and watches."""

import gc
import json
import multiprocessing
import re
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import psutil

from service.scheduler.loop import Scheduler
from service.settings import Settings
from service.store.schema import open_database
from simcore.chunks import Point, run_chunk
from simcore.registry import all_models
from workers.jobs import Finished, PoolStatus

CHEMOSWEEP = (sys.executable, "-m", "chemosweep")
SPAWN = multiprocessing.get_context("spawn")


class IdlePool:
    """Answers each job at once with a real tally, so that only scheduler and store are timed."""

    def __init__(self, tallies):
        self.tallies = tallies
        self.jobs = []

    def submit(self, jobs):
        self.jobs += jobs

    def collect(self, timeout):
        jobs, self.jobs = self.jobs, []
        time.sleep(0 if jobs else timeout)
        software = {"chemosweep": "benchmark"}
        return [
            Finished(job, self.tallies[job.index % len(self.tallies)], 0.0, "here", software)
            for job in jobs
        ]

    def status(self):
        return PoolStatus(slots=2)

    def withdraw(self, ids=None):
        """Nothing is ever running."""

    expect = close = withdraw


def _schedule(url, tallies, leading, stopping):
    settings = Settings(db=url)
    open_database(settings).close()
    scheduler = Scheduler(settings, IdlePool(tallies))
    scheduler.turn()
    gc.freeze()  # As in the scheduler of `serve`.
    leading.set()
    scheduler.run(stopping)


@contextmanager
def idle_service(url, tallies):
    """A client, and the process ids of an API and a scheduler whose chunks do no work.

    The API is `chemosweep serve`. Its own scheduler comes second, and so stands by.
    """
    leading, stopping = SPAWN.Event(), SPAWN.Event()
    scheduler = SPAWN.Process(target=_schedule, args=(url, tallies, leading, stopping))
    with ExitStack() as stack:
        scheduler.start()
        stack.callback(scheduler.join)
        stack.callback(stopping.set)
        assert leading.wait(120), "the scheduler did not start"
        command = [*CHEMOSWEEP, "serve", "--port", "0", "--db", url]
        api = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        stack.callback(api.terminate)
        address = next(found for line in api.stderr if (found := re.search(r"http://\S+", line)))
        hooks = {"response": [httpx.Response.raise_for_status]}
        client = httpx.Client(base_url=address[0], timeout=600, trust_env=False, event_hooks=hooks)
        stack.enter_context(client).get("/healthz")
        time.sleep(2)  # The standby is still loading its modules.
        yield client, api.pid, scheduler.pid


def peak_megabytes(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    found = re.search(r"VmHWM:\s*(\d+)", status)
    return int(found[1]) * 1024 / 1e6 if found else 0.0


@dataclass
class Run:
    """One `chemosweep run`. `peaks` is in megabytes, by process name."""

    seconds: float = 0.0
    first_chunk_seconds: float | None = None
    peaks: dict = field(default_factory=dict)
    results: dict = field(default_factory=dict)


def run_command(folder, spec, *, workers=2, watch_memory=False):
    (folder / "sweep.json").write_text(json.dumps(spec))
    options = ["--out", "out.json", "--workers", str(workers), "--db", "sqlite:///chemosweep.db"]
    command = [*CHEMOSWEEP, "run", "sweep.json", *options]
    run, ended, start = Run(), threading.Event(), time.perf_counter()

    def watch():
        while not ended.wait(0.1):
            if run.first_chunk_seconds is None and stored(folder)[0]:
                run.first_chunk_seconds = time.perf_counter() - start
            for child in psutil.Process().children(recursive=True) if watch_memory else ():
                with suppress(psutil.Error, OSError):
                    name = child.name()
                    run.peaks[name] = max(run.peaks.get(name, 0), peak_megabytes(child.pid))

    watcher = threading.Thread(target=watch)
    watcher.start()
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    run.seconds = time.perf_counter() - start
    ended.set()
    watcher.join()
    if finished.returncode:
        sys.exit(finished.stderr)
    run.results = json.loads((folder / "out.json").read_text())
    return run


def stored(folder):
    """The number and CPU time of all chunks that were computed, whether they count or not."""
    address = f"{(folder / 'chemosweep.db').as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True)) as connection:
        return connection.execute("SELECT count(*), total(cpu_seconds) FROM chunks").fetchone()
    return 0, 0.0


def count_compilations():
    """Run a chunk of each model, and count the functions that numba compiles for them."""
    from numba.core import event

    with event.install_recorder("numba:compile") as recorder:
        for model in all_models().values():
            run_chunk(Point.of(model, {"L": 12}), 0)
    return sum(record.is_start for _, record in recorder.buffer)
