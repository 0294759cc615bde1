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
from benchmarks.tables import table
from simcore.chunks import Point, run_chunk
from simcore.lattice import LATTICE
from simcore.lattice.models import Chemotactic, chemistry_of
from simcore.lattice.plan import Grid, cheapest_plan
from simcore.lattice.trajectory import Trajectory

CHUNKS = 64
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


def resolved(values):
    return LATTICE.resolve(dict(zip(NAMES, values, strict=True)))


def method(params):
    plan = cheapest_plan(chemistry_of(params))
    if isinstance(plan, Grid):
        return f"grid, stride {plan.stride}"
    return f"{plan.ages} ages" + (f", {plan.modes}² modes" if plan.modes > 1 else "")


def nanoseconds_per_step(params):
    """Field and jumps alone, so the measuring counts against the estimator."""
    walk = Trajectory(LATTICE.start(params, np.random.default_rng(0)), params["L"], params["N"])
    steps = 3_000_000 // params["N"]
    walk.skip(steps // 10)
    start = time.process_time()
    walk.skip(steps)
    return 1e9 * (time.process_time() - start) / steps


def run_direct(program, values, seconds):
    return json.loads(subprocess.check_output([program, *map(str, (*values, seconds))]))


def step_times(program, values):
    """The C's and ours. They take turns, since a shared machine's speed wanders."""
    pairs = [
        (run_direct(program, values, 0.3)["ns_per_step"], nanoseconds_per_step(resolved(values)))
        for _ in range(5 if values[1] > 10 else 1)
    ]
    return np.median(pairs, axis=0)


def compare(program, title, cases):
    rows, gains = [], []
    for name, values in cases.items():
        params = resolved(values)
        # The C finishes few searches with a lone walker, and its cost is then noisy.
        seconds = 4 if params["N"] > 10 else 15
        direct = run_direct(program, values, seconds)
        result = simcore.simulate("lattice", params, stop={"chunks": CHUNKS})
        mfpt, (direct_step, step) = result.estimates["mfpt"], step_times(program, values)
        cost = (mfpt.stderr / mfpt.value) ** 2 * result.cpu_seconds
        gain, kernel_gain = direct["cost"] / cost, direct_step / step
        gains.append(gain)
        rows.append(
            [
                name,
                method(params),
                f"{direct['mfpt']:.1f} ± {direct['mfpt_se']:.1f}",
                f"{mfpt.value:.2f} ± {mfpt.stderr:.2f}",
                *(f"{value:.2g}" for value in (direct["cost"], cost)),
                *(f"{value:,.0f}" for value in (direct_step, step)),
                f"{kernel_gain:.1f}×",
                f"{gain / kernel_gain:,.0f}×",
                f"**{gain:,.0f}×**",
            ]
        )
    header = ["Workload", "Method", "MFPT, C", "MFPT", "Cost, C", "Cost", "ns/step, C", "ns/step"]
    table(title, [*header, "Kernel gain", "Estimator gain", "Total gain"], rows)
    print(f"\nGeometric mean of the total gain: {statistics.geometric_mean(gains):,.0f}×")


def share_of_order():
    for name, values in WORKLOADS.items():
        points = [Point.of(LATTICE, resolved(values), measure) for measure in ([], ["order"])]
        # Each pair runs the same trajectory back to back, so other load affects both alike.
        plain, ordered = np.array(
            [[run_chunk(point, index).cpu_seconds for point in points] for index in range(7)]
        ).T
        yield name, f"{1e3 * np.median(plain):.0f}", f"{np.median(ordered / plain) - 1:+.0%}"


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
        program, source = Path(folder) / "direct", Path(__file__).with_name("direct.c")
        flags = ["-O3", "-march=native", "-ffast-math"]
        subprocess.run(["cc", *flags, source, "-lm", "-o", program], check=True)
        compare(program, f"Lattice against the direct method, {CHUNKS} chunks", WORKLOADS)
        compare(program, "Nearby parameters", NEIGHBOURS)
    table("What `order` adds on the lattice", ["Workload", "ms/chunk", "Added"], share_of_order())
    rows = zip(LARGE_BOXES, peaks, strict=True)
    table("Peak memory of a process at L=1000", ["Parameters", "MB"], rows)


if __name__ == "__main__":
    main()
