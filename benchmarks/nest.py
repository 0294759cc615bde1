"""A search from a nest against the direct method in C: `python -m benchmarks.nest`."""

import tempfile

import numpy as np

from benchmarks.lattice import UPDATES, compiled, given, run_direct
from benchmarks.markdown import table
from benchmarks.timing import today

WORKLOAD = (100, 120, 100, 4 / 3, 2.5, 0.1)
SEEDS, DIRECT_SECONDS = 6, 4


def row(program, update):
    """The rivals take turns, since a machine's speed wanders."""
    params, direct, ours = given(WORKLOAD, start="nest", update=update), [], []
    for seed in range(SEEDS):
        values = (*WORKLOAD, int(update == "sequential"), seed)
        direct.append(run_direct(program, values, DIRECT_SECONDS))
        ours.append(today("lattice", params, seed=seed))
    mfpt, cost = (np.mean([each[key] for each in direct]) for key in ("mfpt", "cost"))
    (seconds, errors), rival = np.transpose(ours), cost / 0.01**2
    to_one_percent = np.mean(seconds * errors**2) / 0.01**2
    return (
        f"`{update}`",
        f"{mfpt:.0f}",
        f"{rival:.3g}",
        f"{to_one_percent:.2g}",
        f"{rival / to_one_percent:.0f}×",
        f"{seconds.mean():.2g}",
        f"{errors.mean():.2%}",
        f"{rival / seconds.mean():.0f}×",
    )


if __name__ == "__main__":
    header = ["Update", "MFPT in C", "C to 1%", "Ours to 1%", "Gain", "Default stop", "Its error"]
    with tempfile.TemporaryDirectory() as folder:
        program = compiled("direct_nest.c", folder)
        table("CPU seconds from a nest", [*header, "Gain"], (row(program, u) for u in UPDATES))
