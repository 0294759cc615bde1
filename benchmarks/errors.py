"""Whether default runs are unbiased, and their error bars cover: `python -m benchmarks.errors`.

Each case runs with the default stop rule on the seeds 0, 1, 2, …, and is compared with a long run
of full chunks on a seed of its own. Name `bias` or `coverage` to get only that table.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple
from functools import partial

import numpy as np

import simcore
from benchmarks.disk_variants import plugin_for
from benchmarks.markdown import table

LONG_RUN_SEED = 10**9
# The long run is to add a fourteenth of one default run's error to the comparison.
LONG_RUN_SHARE, MOST_LONG_CHUNKS = 0.07, 1000


def lattice(L, N, beta, D_c, alpha_c, update="sequential"):
    field = {"D_c": D_c, "alpha_c": alpha_c}
    return "lattice", {"L": L, "N": N, "beta": beta, **field, "update": update}


BIAS_SEEDS = 200
REGIMES = {
    "weak memory": (*lattice(100, 120, 100, 2.5, 0.1), "order"),
    "weak memory, weak coupling": lattice(41, 20, 3, 2.5, 0.1),
    "weak memory, parallel": (*lattice(40, 19, 30, 0.5, 0.1, "parallel"), "crossing_reduction"),
    "strong memory": (*lattice(40, 18, 50, 0.001, 0.003), "speedup", "mfpt_split"),
    "strong memory, parallel": lattice(40, 18, 50, 0.001, 0.003, "parallel"),
    "no decay": lattice(31, 6, 50, 0.1, 0),
    "slow decay, fast diffusion": lattice(31, 1, 50, 0.1, 1e-4),
    "one walker, weak memory": lattice(30, 1, 30, 0.5, 0.1),
    "one walker, strong memory": lattice(30, 1, 50, 0.001, 0.001),
    "dense": (*lattice(30, 270, 50, 0.01, 0.05), "order"),
    "snake": ("snake", {"L": 30, "memory": 0.5}),
    "obstacles": ("obstacles", {"L": 20, "N": 4}),
    "Yukawa disks": ("yukawa", {"L": 50, "N": 8, "epsilon": 20}, "order", "speedup"),
    "Yukawa disks, ordered": ("yukawa", {"L": 50, "N": 8, "epsilon": 500}, "order"),
    "chemotactic disks": ("abp", {"L": 30, "N": 3, "beta": 1000, "D_c": 10}),
    "one disk": ("abp", {"L": 16, "beta": 300}),
    "chemokinetic disks": ("chemokinetic_disks", {"L": 20, "N": 4, "kappa": 40}, "speedup"),
    "two species of disks": ("two_species_disks", {"L": 20, "N": 4, "beta": 300}, "speedup"),
}
COVERAGE_SEEDS = 1000
FEW_WALKERS = {
    f"{walkers}, {update}": lattice(10, walkers, 50, 0.01, 0.01, update)
    for walkers in (2, 3, 4, 6, 8, 12)
    for update in ("parallel", "sequential")
}


def run(case, seed, stop=None):
    model, params, *measure = case
    options = {"measure": measure, "seed": seed, "stop": stop}
    return simcore.simulate(model, params, plugins=plugin_for(model), **options)


def long_run(case, error):
    """Enough full chunks to be far more precise than a default run with this error."""
    trial = run(case, LONG_RUN_SEED, {"chunks": 16})
    needed = trial.chunks * (trial.estimates["mfpt"].stderr / (LONG_RUN_SHARE * error)) ** 2
    return run(case, LONG_RUN_SEED + 1, {"chunks": int(np.clip(needed, 64, MOST_LONG_CHUNKS))})


def agreement(results, long, name):
    """The bias and its uncertainty, in one run's error, and the coverage by one and two errors."""
    values, errors = np.transpose([astuple(each.estimates[name])[:2] for each in results])
    truth, error = long.estimates[name], np.median(errors)
    uncertainty = np.hypot(values.std(ddof=1) / np.sqrt(len(values)), truth.stderr)
    coverage = (np.mean(abs(values - truth.value) < width * errors) for width in (1, 2))
    return (values.mean() - truth.value) / error, uncertainty / error, *coverage


def compare(case, *, seeds):
    results = [run(case, seed) for seed in range(seeds)]
    error = np.median([each.estimates["mfpt"].stderr for each in results])
    long = long_run(case, error)
    bias, uncertainty, within_one, within_two = agreement(results, long, "mfpt")
    others = {
        name: agreement(results, long, name)
        for name in ("l_p_eff", "xi", *case[2:])
        if all(each.estimates[name].stderr for each in results)
    }
    return (
        f"{error / long.estimates['mfpt'].value:.2%}",
        f"{np.mean([each.chunks for each in results]):.1f}",
        f"{bias:+.2f} ± {uncertainty:.2f}",
        f"{within_one:.1%}",
        f"{within_two:.1%}",
        ", ".join(f"`{name}` {each[0]:+.2f} ({each[3]:.0%})" for name, each in others.items()),
    )


def report(title, first_column, cases, seeds):
    header = [first_column, "Error", "Chunks", "Bias", "Within one error", "Within two"]
    with ProcessPoolExecutor() as pool:
        rows = zip(cases, pool.map(partial(compare, seeds=seeds), cases.values()), strict=True)
        rows = ((name, *row) for name, row in rows)
        table(f"{title}, {seeds} seeds", [*header, "Others: bias (within two)"], rows)


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["bias", "coverage"]
    if "bias" in wanted:
        report("Default runs against long ones", "Regime", REGIMES, BIAS_SEEDS)
    if "coverage" in wanted:
        report("Few walkers at strong memory, L=10", "Walkers", FEW_WALKERS, COVERAGE_SEEDS)
