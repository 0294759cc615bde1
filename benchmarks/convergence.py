"""How far the off-lattice MFPT moves when the time step, grid and probe spacing are halved.

`python -m benchmarks.convergence [ROW ...]` prints the tables of the model pages. All rows take
about five CPU minutes.
"""

import argparse
import math

import simcore
from benchmarks.disk_variants import plugin_for

RESOLUTIONS = ("time_step", "grid_spacing", "probe_spacing")
CASES = [
    ("yukawa", {"L": 100, "N": 32, "l_p": 5, "epsilon": 0}),
    ("yukawa", {"L": 100, "N": 32, "l_p": 5, "epsilon": 20}),
    ("yukawa", {"L": 100, "N": 32, "l_p": 5, "epsilon": 500}),
    ("yukawa", {"L": 100, "N": 32, "l_p": 20, "epsilon": 100}),
    ("yukawa", {"L": 40, "N": 16, "l_p": 1, "epsilon": 10}),
    ("yukawa", {"L": 30, "N": 86, "l_p": 5, "epsilon": 0}),
    ("abp", {"L": 100, "N": 32, "beta": 1000, "D_c": 10, "alpha_c": 1}),
    ("abp", {"L": 40, "N": 8, "beta": 2500, "D_c": 10, "alpha_c": 1}),
    ("abp", {"L": 40, "N": 8, "beta": 100000, "D_c": 1000, "alpha_c": 1}),
    ("abp", {"L": 40, "N": 8, "beta": 300, "D_c": 0.1, "alpha_c": 0.1}),
    ("abp", {"L": 30, "N": 1, "beta": 300, "D_c": 1, "alpha_c": 1}),
    ("abp", {"L": 30, "N": 1, "beta": 300, "D_c": 0.01, "alpha_c": 0}),
    ("chemokinetic_disks", {"L": 40, "N": 8, "kappa": 40, "D_c": 0.3, "alpha_c": 0.3}),
    ("chemokinetic_disks", {"L": 16, "N": 1, "kappa": 100, "D_c": 0.1, "alpha_c": 1}),
]


def table_row(model: str, given: dict[str, float], rel_error: float) -> str:
    stop = {"rel_error": rel_error, "max_chunks": 10_000}
    default = simcore.simulate(model, given, stop=stop, plugins=plugin_for(model))
    chosen = {name: default.params[name] for name in RESOLUTIONS if name in default.params}
    halves = {name: value / 2 for name, value in chosen.items()}
    halved = simcore.simulate(model, given | halves, stop=stop, plugins=plugin_for(model))
    coarse, fine = default.estimates["mfpt"], halved.estimates["mfpt"]
    change = 100 * (fine.value / coarse.value - 1)
    error = 100 * math.hypot(coarse.stderr, fine.stderr) / coarse.value
    cells = [
        f"`{model}`",
        ", ".join(f"{name}={value:g}" for name, value in given.items()),
        " / ".join(f"{value:g}" for value in chosen.values()),
        f"{coarse.value:#.4g} ± {coarse.stderr:.1g}",
        f"{fine.value:#.4g} ± {fine.stderr:.1g}",
        f"{change:+.2f} ± {error:.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, help=f"0 to {len(CASES) - 1}; default all")
    parser.add_argument("--rel-error", type=float, default=0.0025, help="of each run's MFPT")
    options = parser.parse_args()
    print("| Model | Parameters | Step / grid / probes | MFPT | All halved | Change (%) |")
    print("|---|---|---|---|---|---|")
    for row in options.rows or range(len(CASES)):
        print(table_row(*CASES[row], options.rel_error), flush=True)


if __name__ == "__main__":
    main()
