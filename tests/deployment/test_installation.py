"""The project as a user gets it: built, installed elsewhere, and extended by another package."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest
import yaml

ROOT = Path(__file__).parents[2]
PACKAGES = ("chemosweep", "migrations", "service", "simcore", "sweepspec", "workers")
PIP_INSTALL = ("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "-q")


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(folder, *requirements):
    """A new environment that borrows our dependencies, but cannot see the checkout."""
    venv.create(folder / "env")
    python = folder / "env/bin/python"
    own = run(python, "-c", "import site; print(site.getsitepackages()[0])", cwd=folder).strip()
    Path(own, "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(python, *PIP_INSTALL, "--ignore-installed", *requirements, cwd=folder)
    for package in PACKAGES:
        origin = run(python, "-c", f"import {package}; print({package}.__file__)", cwd=folder)
        assert origin.startswith(own)
    return folder / "env/bin"


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as a fresh repository, without what git ignores."""
    copy = tmp_path_factory.mktemp("source") / "chemosweep"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".git", ".venv", "*_cache", "__pycache__")
    )
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (("init",), ("add", "."), (*identity, "commit", "--no-gpg-sign", "-m", "copy")):
        run("git", *step, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built from the source distribution, so it holds only what that holds too."""
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, cwd=repository)
    (wheel,) = folder.glob("*.whl")
    return wheel


@pytest.fixture(scope="module")
def from_wheel(wheel, repository):
    return install(wheel.parent, wheel, repository / "examples/plugin")


def sweep(commands, file, folder):
    run(commands / "chemosweep", "run", file, "--out", "results.json", cwd=folder)
    return json.loads((folder / "results.json").read_text())["points"]


@pytest.mark.soak
def test_wheel_and_git_installs_run_the_example_to_the_same_bits(from_wheel, repository, tmp_path):
    example = repository / "examples/coupling_scan.yaml"
    points = sweep(from_wheel, example, tmp_path)
    assert len(points) == 9
    (reference,) = (point for point in points if point["params"]["beta"] == 100)
    mfpt = reference["estimates"]["mfpt"]
    assert abs(mfpt["value"] - 124.55) < 4 * np.hypot(mfpt["stderr"], 0.083)

    # One point of it, in a database of its own, tries the same code in a ninth of the time.
    (folder := tmp_path / "git").mkdir()
    from_git = install(folder, f"git+{repository.as_uri()}")
    one_point = yaml.safe_load(example.read_text()) | {"sweep": {"beta": [100]}}
    (folder / "point.json").write_text(json.dumps(one_point))
    assert sweep(from_git, "point.json", folder)[0]["estimates"] == reference["estimates"]

    version = "0.1.0+g" + run("git", "rev-parse", "HEAD", cwd=repository)[:12]
    for commands, place in ((from_wheel, tmp_path), (from_git, folder)):
        assert run(commands / "chemosweep", "--version", cwd=place).split()[-1] == version
        sweep_id = json.loads((place / "results.json").read_text())["sweep"]["id"]
        methods = run(commands / "chemosweep", "methods", sweep_id, cwd=place)
        assert version in methods


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_packages(wheel, repository):
    tracked = run("git", "ls-files", *PACKAGES, cwd=repository).splitlines()
    assert any(name.endswith(".html") for name in tracked)
    with zipfile.ZipFile(wheel) as archive:
        assert set(tracked) - set(archive.namelist()) == set()


@pytest.mark.soak
def test_a_model_from_another_package_is_swept_like_the_rest(from_wheel, tmp_path):
    spec = {"model": "leaping", "params": {"L": 16}, "sweep": {"leap": [0, 0.2, 1]}}
    (tmp_path / "leaps.json").write_text(json.dumps(spec))
    points = sweep(from_wheel, "leaps.json", tmp_path)
    cosines = np.cos(2 * np.pi * np.arange(16) / 16)
    walk_eigenvalues = np.add.outer(cosines, cosines).ravel()[1:] / 2
    for point, leap in zip(points, spec["sweep"]["leap"], strict=True):
        exact = (1 / (1 - (1 - leap) * walk_eigenvalues)).sum()
        mfpt = point["estimates"]["mfpt"]
        assert abs(mfpt["value"] - exact) < 4 * mfpt["stderr"] < 0.04 * exact

    listing = json.loads(run(from_wheel / "chemosweep", "models", "--json", cwd=tmp_path))
    (model,) = (model for model in listing["models"] if model["name"] == "leaping")
    assert model["parameters"]["properties"]["leap"]["maximum"] == 1
