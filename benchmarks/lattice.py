"""The lattice model against the direct method in C: `python -m benchmarks.lattice`.

Cost is (stderr / mfpt)² × CPU seconds. Ours counts warm-up and closing runs; the C's does not.
"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import simcore
from benchmarks.markdown import table
from benchmarks.release import release_simulator
from benchmarks.timing import cost_of_order, default_seconds, today
from simcore.models.lattice import LATTICE
from simcore.models.lattice.dynamics import LatticeDynamics
from simcore.models.lattice.models import Chemotactic

CHUNKS = 64
UPDATES = ("parallel", "sequential")
NAMES = ("L", "N", "beta", "l_p", "D_c", "alpha_c")
WORKLOADS = {
    "weak memory, wide field": (100, 120, 100, 4 / 3, 2.5, 0.1),
    "weak memory, narrow field": (100, 120, 30, 4 / 3, 0.5, 0.1),
    "strong memory, many": (100, 50, 50, 4 / 3, 0.01, 0.001),
    "strong memory, one": (100, 1, 50, 4 / 3, 1e-4, 1e-4),
    "weak memory, one": (100, 1, 30, 4 / 3, 0.5, 0.1),
}
NEIGHBOURS = {
    "L=90, N=80, β=200, D=1.5, α=0.07": (90, 80, 200, 4 / 3, 1.5, 0.07),
    "L=101, N=30, β=80, D=0.003, α=0.002": (101, 30, 80, 4 / 3, 0.003, 0.002),
    "L=80, N=2, β=20, D=0.001, α=0.0003": (80, 2, 20, 4 / 3, 1e-3, 3e-4),
    "L=100, N=3, β=50, l_p=2, D=1, α=0.05": (100, 3, 50, 2, 1, 0.05),
}
LARGE_BOXES = {
    "N=12000, D=2.5, α=0.1": (1000, 12000, 100, 4 / 3, 2.5, 0.1),
    "N=1, D=0.1, α=0": (1000, 1, 50, 4 / 3, 0.1, 0),
    "N=1, D=α=0.0001": (1000, 1, 50, 4 / 3, 1e-4, 1e-4),
}


def given(values, **more):
    return dict(zip(NAMES, values, strict=True), **more)


def resolved(values, update="sequential"):
    return LATTICE.resolve(given(values, update=update))


def nanoseconds_per_step(params):
    """Field and jumps alone, so the measuring counts against the estimator."""
    walk = LatticeDynamics(LATTICE.start(params, np.random.default_rng(0)), params)
    steps = 1_000_000 // params["N"]
    walk.skip(steps // 10, walk.block)
    start = time.process_time()
    walk.skip(steps, walk.block)
    return 1e9 * (time.process_time() - start) / steps


def compiled(source, folder):
    program, flags = Path(folder) / "direct", ["-O3", "-march=native", "-ffast-math"]
    subprocess.run(
        ["cc", *flags, Path(__file__).with_name(source), "-lm", "-o", program], check=True
    )
    return program


def run_direct(program, values, seconds):
    return json.loads(subprocess.check_output([program, *map(str, (*values, seconds))]))


def step_times(program, values):
    """The C's, and ours under each update. They take turns, since a machine's speed wanders."""
    rounds = [
        (
            run_direct(program, values, 0.2)["ns_per_step"],
            *(nanoseconds_per_step(resolved(values, update)) for update in UPDATES),
        )
        for _ in range(7 if values[1] > 10 else 1)
    ]
    return np.median(rounds, axis=0)


def long_run_cost(simulate, params):
    seconds, error = simulate("lattice", params, stop={"chunks": CHUNKS})
    return seconds * error**2


def measure(program, release, values):
    """For each measure: the C's, the release's, and ours under each update."""

    def rivals():
        # The C finishes few searches with a lone walker, and its cost is then noisy.
        direct = run_direct(program, values, 4 if values[1] > 10 else 12)["cost"]
        return direct, release("lattice", given(values))[0]

    # One walker moves the same under both updates, so it is run once.
    variants = [given(values, update=each) for each in UPDATES[: 2 if values[1] > 1 else 1]]
    (direct, released), seconds = default_seconds("lattice", variants, rival=rivals)
    costs = [long_run_cost(today, params) for params in variants]
    return {
        "seconds": [direct / 0.01**2, released, seconds[0], seconds[-1]],
        "cost": [direct, long_run_cost(release, given(values)), costs[0], costs[-1]],
    }


def gain_table(title, measured, key):
    def gains(figures):
        return [figures[key][0] / ours for ours in figures[key][1:]]

    rows = [
        [name, *(f"{each:.3g}" for each in figures[key]), *(f"{g:,.0f}×" for g in gains(figures))]
        for name, figures in measured.items()
    ]
    means = map(statistics.geometric_mean, zip(*map(gains, measured.values()), strict=True))
    rows.append(["Geometric mean", *[""] * 4, *(f"**{mean:,.0f}×**" for mean in means)])
    ours = ["Release", *UPDATES]
    table(title, ["Workload", "C", *ours, *(f"Gain, {each}" for each in ours)], rows)


def step_rows(program):
    for name, values in (WORKLOADS | NEIGHBOURS).items():
        direct, *ours = step_times(program, values)
        times = (f"{each / 1e3:.3g}" for each in (direct, *ours))
        yield name, *times, *(f"{each / direct:.2g}" for each in ours)


def compare(program, release):
    measured = {name: measure(program, release, values) for name, values in WORKLOADS.items()}
    gain_table("CPU seconds to the default 1%", measured, "seconds")
    gain_table(f"Long-run cost in seconds, from {CHUNKS} chunks", measured, "cost")
    header = ["Workload", "C", *UPDATES, *(f"{each} over C" for each in UPDATES)]
    table("Microseconds per step", header, step_rows(program))


def share_of_order():
    for name, values in WORKLOADS.items():
        yield name, *cost_of_order(LATTICE, resolved(values), chunks=7)


class Hurried(Chemotactic):
    """Memory does not grow with a run's length, so a short run shows the peak."""

    def cover_time(self, params):
        return 50


def peak_megabytes(values):
    request = simcore.Request(persistence=True, order=True, polarization=True, crossings=True)
    Hurried().search({**resolved(values), "warmup": 0}, np.random.default_rng(0), request)
    unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)


def main():
    # This goes first because a child inherits its parent's peak.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        peaks = list(pool.map(peak_megabytes, LARGE_BOXES.values()))
    with tempfile.TemporaryDirectory() as folder:
        program = compiled("direct.c", folder)
        with release_simulator() as release:
            compare(program, release)
    table("What `order` adds on the lattice", ["Workload", "ms/chunk", "Added"], share_of_order())
    rows = zip(LARGE_BOXES, peaks, strict=True)
    table("Peak memory of a process at L=1000", ["Parameters", "MB"], rows)


if __name__ == "__main__":
    main()
