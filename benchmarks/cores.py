"""What a sweep spends outside its chunks, with real Ray and real chunks. It needs idle cores.

python -m benchmarks.cores [--size 0.1]

A machine with fewer than 16 cores then runs each sweep again on 16 actors that wait instead of
computing (`waiting_actors.py`). That shows whether the rest could keep 16 cores busy.
"""

import argparse
import json
import os
import sqlite3
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.markdown import table
from benchmarks.service_probes import CHEMOSWEEP, stored

NODE_CORES = 16
# L, N, the largest β and D_c, and the number of points.
SWEEPS = [(100, 120, 1000, 2.5, 600), (20, 5, 100, 10, 3000)]
ROLES = {
    "chemosweep.client.host": "Scheduler and API",
    "service.children": "Formulas",
    "workers.pool.driver": "Driver",
    "ray::": "Actors",
}
_SAMPLE_SECONDS, _SAMPLES_PER_LISTING = 0.1, 5


@dataclass
class Usage:
    """`outside` is the CPU time of each kind of process, less that of the chunks."""

    outside: Counter
    chunk_seconds: float
    busy_share: float
    database_bytes: int


def spec_of(side, walkers, beta, diffusion, points):
    axes = {"beta": {"log": [1, beta], "num": points // 10}}
    axes["D_c"] = {"log": [0.01, diffusion], "num": 10}
    params = {"L": side, "N": walkers, "update": "sequential"}
    return {"model": "lattice", "params": params, "sweep": axes}


def role_of(process):
    words = " ".join(process.cmdline())
    return next((role for word, role in ROLES.items() if word in words), "Rest")


def last_row(database):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as db,
    ):
        return db.execute("SELECT max(rowid) FROM chunks").fetchone()[0]


def needed_seconds(folder):
    """The CPU time of the chunks that the results rest on. Others were computed ahead in vain."""
    with closing(sqlite3.connect(folder / "chemosweep.db")) as database:
        return database.execute("SELECT cpu_seconds FROM sweeps").fetchone()[0]


def measure(folder, spec, workers, *options, **variables):
    """Run `chemosweep run` on a new database, and sample all its processes until it ends."""
    folder.mkdir()
    (folder / "sweep.json").write_text(json.dumps(spec))
    database = folder / "chemosweep.db"
    command = psutil.Popen(
        [*CHEMOSWEEP, "run", "sweep.json", "--workers", str(workers), *options],
        cwd=folder,
        env={name: value for name, value in os.environ.items() if "CHEMOSWEEP" not in name}
        | variables,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    roles, seconds, arrivals, samples = {}, {}, {}, 0
    while command.poll() is None:
        with suppress(psutil.Error):
            if (samples := samples + 1) % _SAMPLES_PER_LISTING == 0:
                for process in (command, *command.children(recursive=True)):
                    # An actor takes its name only once it runs.
                    if roles.get(process, "Rest") == "Rest":
                        roles[process] = role_of(process)
        for process in roles:
            with suppress(psutil.Error):
                seconds[process] = sum(process.cpu_times()[:2])
        if row := last_row(database):
            if not arrivals:
                early_seconds = stored(folder)[1]
            arrivals.setdefault(row, time.perf_counter())
        time.sleep(_SAMPLE_SECONDS)
    assert command.returncode == 0, f"the sweep in {folder} failed"
    chunk_seconds, span = stored(folder)[1], max(arrivals.values()) - min(arrivals.values())
    outside = Counter({"Actors": -chunk_seconds})
    for process, used in seconds.items():
        outside[roles[process]] += used
    busy_share = (chunk_seconds - early_seconds) / (workers * span) if span else 0
    return Usage(outside, chunk_seconds, busy_share, database.stat().st_size)


def figures(folder, shape, cores):
    *physics, points = shape
    spec = spec_of(*shape)
    # The first of these compiles the kernels. The second gives the cost of starting.
    measure(folder / "compiling", spec_of(*physics, 50), cores)
    start = measure(folder / "start", spec_of(*physics, 20), cores)
    whole = measure(folder / "whole", spec, cores)
    chunk_seconds = whole.chunk_seconds - start.chunk_seconds
    outside = {
        role: whole.outside[role] - start.outside[role] for role in (*ROLES.values(), "Rest")
    }
    rows = {
        "Points": f"{points:,}",
        "Chunks' CPU time for a point (ms)": f"{1000 * whole.chunk_seconds / points:.0f}",
        "Of that, chunks that no point needed": (
            f"{max(1 - needed_seconds(folder / 'whole') / whole.chunk_seconds, 0):.1%}"
        ),
        "CPU time outside chunks, over theirs (target 7%; 15%)": (
            f"{sum(outside.values()) / chunk_seconds:.1%}"
        ),
        **{
            f"Of that, for a point: {role} (ms)": f"{1000 * each / (points - 20):.1f}"
            for role, each in outside.items()
        },
        f"Time of {cores} cores on chunks (target with 16: 90%; 80%)": f"{whole.busy_share:.0%}",
        "Database for a point (kB; target 12; none)": f"{whole.database_bytes / points / 1e3:.1f}",
    }
    if cores < NODE_CORES:
        plugin = "--plugin", Path(__file__).with_name("waiting_actors.py")
        recorded = folder / "whole" / "chemosweep.db"
        variables = {"RECORDED_RUNS": str(recorded), "WAITING_ACTORS": str(NODE_CORES)}
        waiting = measure(folder / "waiting", spec, NODE_CORES, *plugin, **variables)
        rows[f"Time of {NODE_CORES} waiting actors on chunks"] = f"{waiting.busy_share:.0%}"
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=1.0, help="share of the points, from 0.1")
    size, columns = parser.parse_args().size, {}
    for *physics, points in SWEEPS:
        with tempfile.TemporaryDirectory() as folder:
            shape = *physics, 10 * round(size * points / 10)
            cores = len(os.sched_getaffinity(0))
            columns["L = {}, N = {}".format(*physics)] = figures(Path(folder), shape, cores)
    names = next(iter(columns.values()))
    rows = [[name, *(column[name] for column in columns.values())] for name in names]
    table("Sweeps over (β, D_c), `sequential`, at the default stop", ["", *columns], rows)


if __name__ == "__main__":
    main()
