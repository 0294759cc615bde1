"""Measures the service and prints Markdown tables. It needs Linux and two idle cores.

python -m benchmarks.service [--size 0.1] [SECTION ...]
"""

import argparse
import os
import random
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from benchmarks import service_probes as probes
from benchmarks.markdown import table
from sweepspec.spec import Limits, parse_spec
from workers.pool.actor import RunActor

WORKERS = 2
SCAN = {
    "model": "lattice",
    "params": {"L": 100, "N": 120},
    "sweep": {"beta": {"log": [1, 1e4], "num": 9}},
}


def points_of(spec):
    parsed = parse_spec(spec, Limits())
    return [parsed.point(index) for index in range(parsed.count)]


@cache
def real_tallies():
    """Tallies of each length at the scan's β = 100, for the stand-in actors to answer with."""
    [point] = points_of(SCAN | {"sweep": {"beta": [100]}})
    return {
        length: [point.series(length)[0].run(number).tally for number in range(count)]
        for length, count in [("scout", 1), ("short", 15), ("full", 4)]
    }


def grid(points, chunks, seed=0):
    axes = {"l_p": {"linear": [1, 9], "num": 10}, "beta": {"log": [1, 100], "num": points // 10}}
    return SCAN | {"sweep": axes, "stop": {"chunks": chunks}, "seed": seed}


def finish(client, spec, meanwhile=lambda route: None):
    """The sweep's route, and the seconds until it was accepted and until it was done."""
    start = time.perf_counter()
    route = client.post("/v1/sweeps", json=spec).headers["Location"]
    accepted = time.perf_counter() - start
    while (sweep := client.get(route).json())["state"] != "done":
        assert sweep["state"] != "failed", sweep["error"]
        meanwhile(route)
        time.sleep(0.2)
    return route, accepted, time.perf_counter() - start


def databases(folder, stack):
    """For each kind of database, its name and a function that makes an empty one."""
    yield "SQLite", lambda: f"sqlite:///{tempfile.mkdtemp(dir=folder)}/chemosweep.db"
    if find_spec("psycopg") and find_spec("pytest"):
        from tests.support import postgres

        if postgres.find_programs():
            server = stack.enter_context(postgres.postgres_server(durable=True))
            yield "PostgreSQL", server.create_database
            return
    print("\nPostgreSQL is left out: it needs initdb and the extra [test].")


def throughput(folder, size):
    shapes = [(4000, 16), (4000, 16), (4000, 1), (100, 256)]
    counts = [10 * max(round(points * size / 10), 2) for points, _ in shapes]
    specs = [grid(counts[seed], chunks, seed) for seed, (_, chunks) in enumerate(shapes)]
    # Real runs meet the default precision at the first stop, so these points take 16 chunks too.
    specs[0]["stop"] = {}
    stops = ["1%, met at 16 chunks", *(f"`chunks: {chunks}`" for _, chunks in shapes[1:])]
    rows = []
    with ExitStack() as stack:
        for name, new_database in databases(folder, stack):
            with probes.idle_service(new_database(), real_tallies()) as (client, *_):
                found = [finish(client, spec) for spec in specs]
                work = [client.get(route).json()["progress"] for route, *_ in found]
            assert [each["chunks"] / each["points"] for each in work] == [n for _, n in shapes]
            for stop, progress, (*_, seconds) in zip(stops, work, found, strict=True):
                points = progress["points"]
                rows.append([name, f"{points:,}", stop, f"{points / seconds:,.0f}"])
    header = ["Database", "Points", "Stop", "Points/s (target 500 at 16 chunks)"]
    title = (
        f"Scheduler, formulas and store, with {probes.STAND_IN_ACTORS} stand-ins for Ray's actors"
    )
    table(title, header, rows)


def one_large_sweep(url, points):
    waits, chance = [], random.Random(0)

    def read_page(route):
        after, start = chance.randrange(max(points - 500, 1)), time.perf_counter()
        client.get(f"{route}/results", params={"after": after})
        waits.append(1000 * (time.perf_counter() - start))

    with probes.idle_service(url, real_tallies()) as (client, api, scheduler):
        route, accepted, seconds = finish(client, grid(points, 1), read_page)
        for heavy in ("series", "optimum?by=l_p", "results?format=csv"):
            client.get(f"{route}/{heavy}")
        memory = [f"{probes.peak_megabytes(pid):.0f}" for pid in (api, scheduler)]
    pages = f"{statistics.median(waits):.0f} / {max(waits):.0f}"
    return [f"{points:,}", f"{accepted:.2f}", pages, f"{seconds:.1f}", *memory]


def scale(folder, size):
    counts = [10 * round(points * size / 10) for points in (10_000, 100_000)]
    header = ["Points", "Accepted (s; target 2)", "Page of 500, median / slowest (ms; target 100)"]
    header += ["Done (s)", "API peak (MB; target 500)", "Scheduler peak (MB; target 500)"]
    rows = [one_large_sweep(f"sqlite:///{folder}/{count}.db", count) for count in counts]
    table("Large sweeps on SQLite, one chunk that does no work per point", header, rows)


def reading(folder, size):
    rows = []
    for points in (10 * round(each * size / 10) for each in (100_000, 1_000_000)):
        with ProcessPoolExecutor(1, mp_context=probes.SPAWN) as pool:
            job = pool.submit(probes.read_whole, folder / f"{points}.db", grid(points, 1))
            count, seconds, megabytes = job.result()
        assert count == points
        rows.append([f"{points:,}", f"{seconds:.1f}", f"{megabytes:.0f}"])
    header = ["Points", "Seconds", "Peak of the client and its service (MB)"]
    table("`Client.results` of a sweep that has not run, with a long axis", header, rows)


def actor(folder, size):
    side = round(1000 * size**0.5)
    spec = {"model": "lattice", "params": {"L": side, "density": 0.012, "beta": 100}}
    run = probes.run_command(folder, spec | {"stop": {"chunks": 1}}, workers=1, watch_memory=True)
    title = f"ray::{RunActor.__name__}"
    peak = max(megabytes for name, megabytes in run.peaks.items() if name.startswith(title))
    header = ["Lattice at density 0.012", "Peak (MB; target 500)"]
    table("An actor's memory", header, [[f"L = {side}", f"{peak:.0f}"]])


def start(folder, size):
    for _ in range(2):
        with ProcessPoolExecutor(1, mp_context=probes.SPAWN) as pool:
            compiled = pool.submit(probes.count_compilations).result()
    probes.run_command(folder, SCAN)
    watched = probes.run_command(folder, SCAN, watch_memory=True)
    seconds = statistics.median(probes.run_command(folder, SCAN).seconds for _ in range(3))
    rows = [
        ["Functions compiled at a second start of every model", compiled, 0],
        ["`chemosweep run` of the stored coupling scan (s)", f"{seconds:.2f}", 3],
        ["It starts Ray", "yes" if {"raylet", "gcs_server"} & set(watched.peaks) else "no", "no"],
    ]
    table("Starting again", ["Measure", "Found", "Target"], rows)


def goal(folder, size):
    count, least = max(round(10 * size**0.5), 3), 16
    axes = {
        "D_c": {"log": [0.001, 0.5], "num": count},
        "alpha_c": {"log": [0.001, 0.1], "num": count},
    }
    base = {"model": "lattice", "params": {"L": 16, "N": 3, "beta": 10}, "sweep": axes}
    pilot = probes.run_command(folder, base | {"stop": {"chunks": least}}).results["points"]
    found = [point["estimates"]["mfpt"] for point in pilot]
    variance = statistics.mean((each["stderr"] / each["value"]) ** 2 for each in found)
    # The schedule overshoots by an eighth on average, so this gives ten times min_chunks.
    stop = {"rel_error": float(f"{(variance / 9) ** 0.5:.2g}"), "min_chunks": least}
    rows, seconds = [], []
    for name, extra in [("With a goal", {"goal": {"minimize": "search_cost"}}), ("Plain", {})]:
        points = probes.run_command(folder, base | {"stop": stop} | extra).results["points"]
        chunks, cpu_seconds = probes.stored(folder)
        plain = [point for point in points if not point["estimates"]["search_cost"]["bound"]]
        best = min(plain, key=lambda point: point["estimates"]["search_cost"]["value"])
        where = ", ".join(f"{axis} = {value:.3g}" for axis, value in best["coords"].items())
        seconds.append(cpu_seconds)
        rows.append(
            [
                name,
                f"{chunks / len(points):.0f}",
                f"{cpu_seconds:.1f}",
                f"{where} ({best['chunks']} chunks)",
            ]
        )
    rows.append(["Saving (target 3)", "", f"{seconds[1] / seconds[0]:.1f}×", ""])
    title = (
        f"A goal on {count} × {count} (D_c, α_c) at L = 16, N = 3, β = 10, to {stop['rel_error']}"
    )
    table(title, ["Sweep", "Chunks per point", "CPU (s)", "Optimum"], rows)


SECTIONS = {each.__name__: each for each in (throughput, scale, reading, actor, start, goal)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--size", type=float, default=1.0, help="share of the full workloads")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {min(unknown)!r}")
    for name in ("CHEMOSWEEP_URL", "CHEMOSWEEP_RAY", "CHEMOSWEEP_TOKEN", "CHEMOSWEEP_HOST"):
        os.environ.pop(name, None)
    for name in arguments.sections or SECTIONS:
        with tempfile.TemporaryDirectory() as folder:
            SECTIONS[name](Path(folder), arguments.size)


if __name__ == "__main__":
    main()
