"""The lattice plans' prices beside their times: `python -m benchmarks.prices`.

The rows of a pair differ in the count that one price multiplies, which gives that price.
"""

import time
from dataclasses import asdict

import numpy as np

from benchmarks.markdown import table
from simcore.models.lattice.chemotaxis import ChemotacticWalk
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.plan import field_plans

#: L, N, β, D_c and α_c, and what picks the plan. Profiles, the last plan, leave no choice.
CASES = {
    "one jump": ((100, 1, 5, 0, 0.01), {"stride": 256}),
    "many jumps": ((100, 100, 5, 0, 0.01), {"stride": 256}),
    "few taps": ((100, 1, 5, 0.01, 0.1), {"stride": 1}),
    "many taps": ((100, 1, 100, 2.5, 0.1), {"stride": 1}),
    "small box": ((20, 1, 100, 2.5, 0.1), {"stride": 1}),
    "patches, few taps": ((100, 1, 5, 1e-3, 0.1), {"stride": 4}),
    "patches, many taps": ((100, 1, 5, 0.1, 0.1), {"stride": 4}),
    "small patches": ((100, 100, 5, 1e-5, 0.01), {"stride": 64}),
    "large patches": ((100, 100, 50, 0.005, 0.01), {"stride": 64}),
    "short trail": ((100, 4, 30, 0.5, 2), {"modes": 1}),
    "long trail": ((100, 4, 30, 0.5, 0.1), {"modes": 1}),
    "few modes": ((15, 1, 5, 0.5, 0.1), {"modes": 15}),
    "many modes": ((47, 1, 5, 0.5, 0.1), {"modes": 47}),
    "few modes, many walkers": ((15, 20, 5, 0.5, 0.1), {"modes": 15}),
    "many modes, many walkers": ((47, 20, 5, 0.5, 0.1), {"modes": 47}),
    "profiles, few taps": ((96, 1, 5, 0.01, 0.1), {}),
    "profiles, many taps": ((96, 1, 100, 2.5, 0.1), {}),
    "few profiles, many walkers": ((96, 100, 100, 30, 0.1), {}),
    "many profiles, many walkers": ((96, 100, 100, 2.5, 0.1), {}),
}


def nanoseconds_per_step(chemistry, plan):
    """The best of several runs of about 5 ms, since other load only ever adds time."""
    walk = ChemotacticWalk(chemistry, plan, 4 / 3, np.random.default_rng(0))
    sites = np.zeros((int(5e6 / plan.cost), chemistry.walkers), np.int32)
    times = []
    for _ in range(20):
        start = time.thread_time_ns()
        walk.advance(sites)
        times.append(time.thread_time_ns() - start)
    return min(times) / len(sites)


def rows():
    for name, (values, wanted) in CASES.items():
        chemistry = Chemistry(*values)
        plans = field_plans(chemistry)
        plan = (
            next(each for each in plans if wanted.items() <= asdict(each).items())
            if wanted
            else plans[-1]
        )
        counts = ", ".join(f"{key}={value}" for key, value in list(asdict(plan).items())[2:])
        yield name, counts, f"{plan.cost:,.0f}", f"{nanoseconds_per_step(chemistry, plan):,.0f}"


if __name__ == "__main__":
    table("Nanoseconds per step", ["Case", "Plan", "Price", "Time"], rows())
