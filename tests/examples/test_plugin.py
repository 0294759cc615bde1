"""The example package. tests/deployment installs it with pip, and sweeps it."""

import shutil
import tomllib

import numpy as np

import simcore
from tests.support.manual import ROOT
from tests.support.plugins import package_installed

FOLDER = ROOT / "examples" / "plugin"


def test_its_model_is_found_and_gives_the_exact_search_time(tmp_path):
    project = tomllib.loads((FOLDER / "pyproject.toml").read_text("utf-8"))["project"]
    ((group, entries),) = project["entry-points"].items()
    shutil.copytree(FOLDER / "leaping", tmp_path / "leaping")
    cosines = np.cos(2 * np.pi * np.arange(16) / 16)
    walk_eigenvalues = np.add.outer(cosines, cosines).ravel()[1:] / 2
    with package_installed(tmp_path, f"[{group}]\nleaping = {entries['leaping']}\n"):
        for leap in (0, 0.2, 1):
            exact = (1 / (1 - (1 - leap) * walk_eigenvalues)).sum()
            mfpt = simcore.simulate("leaping", {"L": 16, "leap": leap}).estimates["mfpt"]
            assert abs(mfpt.value - exact) < 4 * mfpt.stderr < 0.04 * exact
