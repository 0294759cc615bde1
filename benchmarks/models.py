"""Each model's CPU time to the default 1%, beside the release: `python -m benchmarks.models`."""

from functools import partial

from benchmarks.markdown import table
from benchmarks.release import release_simulator
from benchmarks.timing import default_seconds

DISKS = {"L": 100, "N": 32, "l_p": 5}
YUKAWA = {**DISKS, "epsilon": 20}
ABP = {**DISKS, "beta": 1000, "D_c": 10, "alpha_c": 1}
CROWD = {"L": 100, "N": 120, "beta": 100}
BOTH = ("order", "speedup")
CASES = [
    ("yukawa", YUKAWA, ()),
    ("yukawa", YUKAWA, BOTH),
    ("abp", ABP, ()),
    ("abp", ABP, BOTH),
    ("snake", {"L": 100, "memory": 0.5}, ()),
    ("lattice", CROWD, ("order",)),
    ("lattice", CROWD, BOTH),
]


def rows(release):
    for model, params, measure in CASES:
        rival = partial(release, model, params, measure=measure)
        (then, _), [now] = default_seconds(model, [params], measure, rival=rival)
        yield f"`{model}`", ", ".join(measure), f"{then:.2f}", f"{now:.2f}", f"{then / now:.1f}×"


if __name__ == "__main__":
    with release_simulator() as release:
        header = ["Model", "With", "Release", "Now", "Gain"]
        table("CPU seconds to the default 1%", header, rows(release))
