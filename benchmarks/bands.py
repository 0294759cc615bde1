"""Where bands form late, and whether such points warn: `python -m benchmarks.bands`.

Default runs are compared with runs that warm up for 60,000 steps. Name `limits` for the random
lattices behind `may_line_up`, or `scan` for lines across the onset, to get only that table.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import simcore
from benchmarks.markdown import table
from simcore.models.registry import get_model

LONG_WARMUP, LONG_SEED = 60_000, 10**9
# Near the onset, 1% would take hundreds of chunks.
STOP = {"rel_error": 0.01, "max_chunks": 128}
LEAST_CHANGE = 0.05
ANYWHERE, NEAR_THE_LIMITS = 200, 100

TRAIL = {"D_c": 0.5, "alpha_c": 0.02, "update": "sequential"}
SCAN_SEEDS = 3
SCANS = [
    ({"L": 50, "N": 250, **TRAIL}, "beta", range(26, 55, 4)),
    ({"L": 50, "N": 250, **TRAIL, "update": "parallel"}, "beta", range(20, 42, 3)),
    ({"L": 100, "N": 500, **TRAIL}, "beta", range(30, 71, 8)),
    ({"L": 48, "N": 140, **TRAIL, "beta": 300}, "alpha_c", (0.08, 0.06, 0.045, 0.035, 0.027, 0.02)),
    ({"L": 56, **TRAIL, "beta": 100}, "N", (60, 90, 130, 180, 250, 350)),
]


class Verdict(NamedTuple):
    """`differs` if the default MFPT is not the long run's, and is not marked as a bound."""

    differs: bool
    warned: bool


def verdicts(params, *, seeds, long_chunks):
    simulate = partial(simcore.simulate, "lattice")
    long = simulate(params | {"warmup": LONG_WARMUP}, stop={"chunks": long_chunks}, seed=LONG_SEED)
    found = []
    for result in (simulate(params, stop=STOP, seed=seed) for seed in range(seeds)):
        mfpt = result.estimates["mfpt"]
        # The long run's own error is large if only some of its chunks have a band.
        error = mfpt.stderr * np.sqrt(1 + result.chunks / long_chunks)
        change = abs(long.estimates["mfpt"].value - mfpt.value)
        differs = not mfpt.bound and change > max(LEAST_CHANGE * mfpt.value, 3 * error)
        found.append(Verdict(differs, any("warmup" in each for each in result.warnings)))
    return found


def counts(found):
    differing = [each.warned for each in found if each.differs]
    agreeing = [each.warned for each in found if not each.differs]
    return len(differing), len(differing) - sum(differing), len(agreeing), sum(agreeing)


COUNTS = ["Differ from the long run", "Missed", "Agree", "Warned needlessly"]


def crowding(params):
    """Walkers per squared decay length."""
    return params["N"] / params["L"] ** 2 * params["D_c"] / params["alpha_c"]


def trail_length(params):
    """In distances between walkers."""
    return np.sqrt(params["N"]) / params["L"] / params["alpha_c"]


def random_lattices():
    rng, drawn = np.random.default_rng(0), 0
    ranges = np.log([(0.005, 0.4), (10, 1e4), (0.01, 10), (0.002, 1)])
    while drawn < ANYWHERE + NEAR_THE_LIMITS:
        density, beta, diffusion, decay = (
            float(f"{x:.2g}") for x in np.exp(rng.uniform(*ranges.T))
        )
        params = {"L": 64, "N": round(density * 64**2), "beta": beta, "D_c": diffusion}
        params |= {"alpha_c": decay, "update": str(rng.choice(["parallel", "sequential"]))}
        if drawn < ANYWHERE or (0.1 < crowding(params) < 1 and trail_length(params) > 1):
            drawn += 1
            yield params


def limits(pool):
    model, lattices = get_model("lattice"), list(random_lattices())
    found = [one for [one] in pool.map(partial(verdicts, seeds=1, long_chunks=2), lattices)]
    is_inside = [model.onset_runs(model.resolve(each)) is not None for each in lattices]
    rows = (
        (
            name,
            *counts([each for each, side in zip(found, is_inside, strict=True) if side == inside]),
        )
        for name, inside in [("Where bands may form", True), ("Elsewhere", False)]
    )
    table("Random lattices at L=64", ["Region", *COUNTS], rows)
    rows = (
        (*params.values(), f"{crowding(params):.2f}", f"{trail_length(params):.1f}", each.warned)
        for params, each in zip(lattices, found, strict=True)
        if each.differs
    )
    table("Those that differ", [*lattices[0], "Crowding", "Trail length", "Warned"], rows)


def scan(pool):
    def row(fixed, name, values):
        points = [fixed | {name: value} for value in values]
        found = list(pool.map(partial(verdicts, seeds=SCAN_SEEDS, long_chunks=8), points))
        each_value = (
            f"{value}: {'/'.join(str(sum(column)) for column in zip(*seeds, strict=True))}"
            for value, seeds in zip(values, found, strict=True)
        )
        others = ", ".join(f"{key}={value}" for key, value in fixed.items() if key != name)
        return (
            others,
            name,
            *counts([each for seeds in found for each in seeds]),
            ", ".join(each_value),
        )

    header = ["At", "Over", *COUNTS, "Seeds that differ/warn"]
    table(f"Across the onset, {SCAN_SEEDS} seeds", header, (row(*each) for each in SCANS))


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for part in (scan, limits):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part(pool)
