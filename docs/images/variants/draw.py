"""Run the example variants and draw their pictures: `python docs/images/variants/draw.py`.

Name some examples to draw only those.
"""

import io
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import yaml
from PIL import Image

import chemosweep
import simcore

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples" / "variants"
# The point of each sweep that is shown beside it.
SHOWN = {
    "two_species": {"share_b": 0.5, "beta_b": 0},
    "attractant": {"beta": 100, "uptake": 1},
    "walls": {"beta": 30, "filling": 0.2},
    "resetting": {"rate": 0.05},
    "beacon": {"beta": 3, "emission": 1},
    "chemokinetic_disks": {"kappa": 40, "beta": 0},
    "two_species_disks": {"share_b": 0.5, "beta_b": 0},
}


def draw(name: str, db: Path) -> None:
    plugin, spec = EXAMPLES / f"{name}.py", yaml.safe_load((EXAMPLES / f"{name}.yaml").read_text())
    results = chemosweep.run(spec, db=db, plugins=plugin)
    figure, (left, right) = plt.subplots(1, 2, figsize=(8.6, 3.5), layout="constrained")
    if name in SHOWN:
        params = spec["params"] | SHOWN[name]
        trail = 2 if name.endswith("_disks") else 60 if name in ("resetting", "beacon") else 20
        state = simcore.snapshot(name, params, trail=trail, plugins=plugin)
        state.plot(ax=left)
        left.set_title(", ".join(f"{key} = {value}" for key, value in SHOWN[name].items()))
        if name.startswith("two_species"):
            of_b = state.positions[: round(params["share_b"] * params["N"])]
            left.scatter(
                *of_b.T,
                s=45 if state.on_lattice else 220,
                facecolor="none",
                edgecolor="black",
                zorder=5,
            )
        results.plot(ax=right, title="")
    else:
        results.plot(ax=left, y="search_cost", title="")
        results.plot(ax=right, y=name, title="")
    picture = io.BytesIO()
    figure.savefig(picture, dpi=100)
    small = Image.open(picture).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    small.save(HERE / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or sorted(file.stem for file in EXAMPLES.glob("*.py")):
            draw(name, Path(folder) / "variants.db")
