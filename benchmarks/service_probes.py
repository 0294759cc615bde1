"""The processes that the service benchmark starts and watches."""

import json
import multiprocessing
import pickle
import re
import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace

import httpx
import psutil

from chemosweep import Client
from service.scheduler.loop import Scheduler, tune_garbage_collector
from service.settings import Settings
from service.store.schema import open_database
from simcore.models.registry import all_models
from simcore.sampling.points import Point
from workers.cluster.channel import Channel
from workers.pool.actor import software_versions
from workers.pool.messages import BatchDone, ClusterNode, Greeted, Heartbeat, RunBatch, Start
from workers.pool.ray_pool import RayPool

CHEMOSWEEP = (sys.executable, "-m", "chemosweep")
SPAWN = multiprocessing.get_context("spawn")
# So many cores, at this time for a short chunk, finish 500 points of 16 chunks in a second.
STAND_IN_ACTORS, STAND_IN_SECONDS = 200, 0.025


class StandInDriver:
    """Plays Ray: its actors answer at once with real tallies, and claim `STAND_IN_SECONDS`."""

    def __init__(self, end, tallies):
        self.channel, self.tallies = Channel(end), tallies

    def serve(self):
        threading.Thread(target=self.heartbeat, daemon=True).start()
        software, host = software_versions(), "stand-in"
        greeting = {
            "node": "n",
            "host": host,
            "software": software,
            "models": {},
            "hashes": {},
            "problem": None,
        }
        while command := self.channel.receive():
            match command:
                case Start(actor):
                    self.channel.send(Greeted(actor, greeting))
                case RunBatch(actor, batch, runs):
                    results = [self.answer(*run) for run in pickle.loads(runs)]
                    self.channel.send(BatchDone(actor, batch, pickle.dumps((results, 0))))

    def heartbeat(self):
        while True:
            self.channel.send(
                Heartbeat(time.monotonic(), {"n": ClusterNode("stand-in", STAND_IN_ACTORS)})
            )
            time.sleep(0.5)

    def answer(self, series, number):
        tallies, seconds = self.tallies[series.length], STAND_IN_SECONDS
        tally = tallies[number % len(tallies)]
        return tally, seconds, seconds


def _drive(end, tallies):
    StandInDriver(end, tallies).serve()


class StandInPool(RayPool):
    """The real pool, whose driver process is a stand-in. `tallies` go by the runs' length."""

    def __init__(self, tallies):
        super().__init__(address=None, workers=None)
        ours, theirs = socket.socketpair()
        SPAWN.Process(target=_drive, args=(theirs, tallies), daemon=True).start()
        self._driver = SimpleNamespace(channel=Channel(ours))

    def _run_driver(self):
        while message := self._driver.channel.receive():
            self._receive(message)


def _schedule(url, tallies, leading, stopping):
    settings = Settings(db=url)
    open_database(settings).close()
    pool = StandInPool(tallies)
    pool.start()
    while not pool.status().nodes:
        time.sleep(0.1)
    scheduler = Scheduler(settings, pool, wanted=None)
    scheduler.turn()
    tune_garbage_collector()  # As in the scheduler of `serve`.
    leading.set()
    scheduler.run(stopping)


@contextmanager
def idle_service(url, tallies):
    """A client, and the process ids of an API and a scheduler with stand-in actors.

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


def read_whole(database, spec):
    """The number of points read, the seconds that took, and the peak megabytes."""
    with Client(db=database, compute=False) as client:
        sweep = client.submit(spec)
        start = time.perf_counter()
        results = client.results(sweep)
        seconds, this = time.perf_counter() - start, psutil.Process()
        peaks = [peak_megabytes(each.pid) for each in (this, *this.children(recursive=True))]
    return len(results.points), seconds, sum(peaks)


@dataclass
class Command:
    """One `chemosweep run`. `peaks` is in megabytes, by process name."""

    seconds: float = 0.0
    peaks: dict = field(default_factory=dict)
    results: dict = field(default_factory=dict)


def run_command(folder, spec, *, workers=2, watch_memory=False):
    (folder / "sweep.json").write_text(json.dumps(spec))
    options = ["--out", "out.json", "--workers", str(workers), "--db", "sqlite:///chemosweep.db"]
    command = [*CHEMOSWEEP, "run", "sweep.json", *options]
    run, ended, start = Command(), threading.Event(), time.perf_counter()

    def watch():
        while not ended.wait(0.1):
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
            Point.of(model, {"L": 12}).run_chunk(0)
    return sum(record.is_start for _, record in recorder.buffer)
