"""The example disks at neutral settings, beside `abp`: `python -m benchmarks.disk_variants`."""

from pathlib import Path

import numpy as np

import simcore
from benchmarks.markdown import table

EXAMPLES = Path(__file__).parents[1] / "examples" / "variants"
FIELDS = {
    "None": {"beta": 0},
    "Wide": {"beta": 1000, "D_c": 10, "alpha_c": 1},
    "Narrow": {"beta": 100, "D_c": 0.1, "alpha_c": 0.1},
}
BOXES = ({"L": 30, "N": 1}, {"L": 40, "N": 4}, {"L": 100, "N": 32}, {"L": 100, "N": 300})
ROUNDS = 5


def plugin_for(model):
    """None for a built-in model."""
    return EXAMPLES / f"{model}.py" if model.endswith("_disks") else None


def seconds(name, given):
    """Of the first 16 chunks under the default stop rule. Most points need no more."""
    stop = {"rel_error": 0.5}
    return simcore.simulate(name, given, plugins=plugin_for(name), stop=stop).cpu_seconds


def rows():
    for field, values in FIELDS.items():
        for box in BOXES:
            given = box | values
            cases = [
                ("abp", given),
                ("chemokinetic_disks", given),
                ("two_species_disks", given | {"beta_b": given["beta"]}),
            ]
            # The models take turns, since a machine's speed wanders.
            times = [[seconds(*case) for case in cases] for _ in range(ROUNDS)]
            built_in, *others = np.min(times, axis=0)
            ratios = (f"{each / built_in:.2f}×" for each in others)
            yield field, box["L"], box["N"], f"{built_in:.3f}", *ratios


if __name__ == "__main__":
    header = ["Field", "L", "N", "`abp` (s)", "`chemokinetic_disks`", "`two_species_disks`"]
    table("A point of the example disks, at neutral settings", header, rows())
