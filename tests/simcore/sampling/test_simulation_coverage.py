"""How often two errors cover the truth for searches from t = 0, and for the spread of T.

Each case runs on the seeds 0 to 199. A case's share is good to only 1.7 points, so the demand of
92% is on each observable's mean over the cases. `pytest -s -m soak` prints all the shares.
"""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pytest

from simcore import simulate
from tests.support.lattice import lone_survival
from tests.support.walks import OneTarget, moments_of, periodic_ends, survival_by_target

SEEDS, LONG_RUN_SEED = range(200), 10**9
SPREAD = ["mfpt", "fpt_std", "fpt_median"]
FROM_NEST = [*SPREAD, "cover_time", "mfpt_by_distance"]
WIDE = {"L": 100, "N": 120, "beta": 100, "start": "nest"}
TRAILS = {"beta": 50, "D_c": 0.01, "alpha_c": 0.01, "update": "sequential"}


def free_from_nest():
    by_target = survival_by_target(periodic_ends(15), 20)
    across = np.minimum(np.arange(15), 15 - np.arange(15))
    rings = np.rint(np.hypot(across[:, None], across)).ravel()
    curve = [by_target.sum(axis=0)[rings == ring].mean() for ring in range(8)]
    return moments_of(by_target.mean(axis=1)) | {"speedup": 0, "mfpt_by_distance": np.array(curve)}


# The model, its parameters, the observables, and their exact values or the chunks of a long run.
CASES = {
    "free, nest": (
        "lattice",
        {"L": 15, "N": 20, "start": "nest"},
        [*SPREAD, "speedup", "mfpt_by_distance"],
        free_from_nest,
    ),
    "free, steady": (
        "lattice",
        {"L": 21, "N": 9, "l_p": 2},
        SPREAD[1:],
        lambda: moments_of(lone_survival(21, 2) ** 9),
    ),
    "one target": (
        OneTarget,
        {"L": 12, "N": 20, "start": "nest"},
        SPREAD,
        lambda: moments_of(survival_by_target(periodic_ends(12), 20)[:, 4]),
    ),
    "weak memory, nest": ("lattice", {**WIDE, "update": "sequential"}, FROM_NEST, 2000),
    "strong memory, uniform": (
        "lattice",
        {"L": 40, "N": 18, "start": "uniform", **TRAILS},
        [*SPREAD, "cover_time"],
        2000,
    ),
    "strong memory, steady": ("lattice", {"L": 40, "N": 18, **TRAILS}, SPREAD[1:], 500),
    "disks, nest": (
        "yukawa",
        {"L": 40, "N": 8, "epsilon": 20, "start": "nest"},
        [*FROM_NEST, "speedup"],
        2000,
    ),
}
MERGING = {"weak memory, nest, parallel": ("lattice", WIDE, FROM_NEST, 600)}
KNOWN_MISS = pytest.mark.xfail(
    reason="a rare run is far slower than the others; the results carry a warning that says so",
    raises=AssertionError,
    strict=True,
)


def covered(result, truth, name):
    """For a curve, the share of its values that have an error."""
    if name in result.estimates:
        return abs(result.estimates[name].value - truth) < 2 * result.estimates[name].stderr
    curve = result.curves[name]
    # Off the lattice, a short run may have had no target in the innermost rings.
    misses = abs(curve.value - truth[-len(curve.value) :])
    return np.mean((misses < 2 * curve.stderr)[curve.stderr > 0])


def covered_in_run(model, params, names, truth, seed):
    result = simulate(model, params, measure=names, seed=seed)
    return [covered(result, truth[name], name) for name in names]


@pytest.mark.soak
@pytest.mark.parametrize(
    "cases", [CASES, pytest.param(MERGING, marks=KNOWN_MISS)], ids=["sound", "merging"]
)
def test_two_errors_cover_the_truth(cases):
    shares = defaultdict(list)
    for case, (model, params, names, truth) in cases.items():
        if callable(truth):
            truth = truth()
        else:
            long = simulate(
                model, params, measure=names, seed=LONG_RUN_SEED, stop={"chunks": truth}
            )
            truth = {name: each.value for name, each in (long.estimates | long.curves).items()}
        with ProcessPoolExecutor() as pool:
            hits = list(pool.map(partial(covered_in_run, model, params, names, truth), SEEDS))
        for name, share in zip(names, np.mean(hits, axis=0), strict=True):
            shares[name].append(share)
        print(case, {name: f"{shares[name][-1]:.1%}" for name in names}, flush=True)
    print({name: f"{np.mean(each):.1%}" for name, each in shares.items()})
    for name, each in shares.items():
        assert 0.92 <= np.mean(each) < 0.99, name
        assert min(each) >= 0.88, name
