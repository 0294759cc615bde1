"""The example variants' time per step, beside the built-in's: `python -m benchmarks.variants`."""

import runpy
import time
from pathlib import Path

import numpy as np

from benchmarks.markdown import table
from simcore.models.lattice import LATTICE
from simcore.models.lattice.dynamics import LatticeDynamics

EXAMPLES = Path(__file__).parents[1] / "examples" / "variants"
BOX = {"L": 100, "N": 120}
MEMORIES = {
    "weak": {"beta": 100, "D_c": 2.5, "alpha_c": 0.1},
    "strong": {"beta": 50, "D_c": 0.01, "alpha_c": 0.001},
}
ROUNDS, STEPS = 7, 1000


def example(file, name):
    return runpy.run_path(str(EXAMPLES / f"{file}.py"))[name]()


def microseconds_per_step(*cases):
    """The models take turns, since a machine's speed wanders."""
    walks = [
        LatticeDynamics(model.start(model.resolve(given), np.random.default_rng(0)), BOX)
        for model, given in cases
    ]

    def timed(walk):
        start = time.process_time()
        walk.skip(STEPS, walk.block)
        return 1e6 * (time.process_time() - start) / STEPS

    # The first round compiles.
    return np.median([[timed(walk) for walk in walks] for _ in range(1 + ROUNDS)][1:], axis=0)


def rows():
    species, walls = example("two_species", "TwoSpecies"), example("walls", "Walls")
    attractant = example("attractant", "Attractant")
    for memory, values in MEMORIES.items():
        for update in ("parallel", "sequential"):
            given = {**BOX, **values, "update": update}
            built_in, *others = microseconds_per_step(
                (LATTICE, given),
                (species, {**given, "beta_b": values["beta"]}),
                (species, {**given, "beta_b": 0}),
                (walls, {**given, "filling": 0.2}),
                *[(attractant, BOX | values)] * (update == "sequential"),
            )
            ratios = [f"{each / built_in:.2f}×" for each in others]
            yield memory, update, f"{built_in:.1f}", *ratios, *[""] * (4 - len(ratios))


if __name__ == "__main__":
    variants = ["`two_species`, equal", "`two_species`, β_B = 0", "`walls`", "`attractant`"]
    table(
        "Time per step at L=100, N=120", ["Memory", "Update", "`lattice` (µs)", *variants], rows()
    )
