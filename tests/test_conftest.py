"""What every test gets: its markers, its place in the order, working signals and seeds."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SUITE = """
import signal, subprocess
import pytest
from tests.support.seeds import next_seed

@pytest.fixture
def database():
    postgres_server()

def test_by_fixture(database): ...

def test_by_call():
    open_site()

def test_unmarked():
    subprocess.run(["./raylet", "2"], check=True)

def test_signals():
    for number in (signal.SIGINT, signal.SIGHUP):
        child = subprocess.Popen(["sleep", "5"])
        child.send_signal(number)
        assert child.wait() == -number

@pytest.mark.parametrize("name", ["a", "b"])
def test_seeds(name):
    with open("seeds", "a") as file:
        print(name, next_seed(), next_seed(), file=file)
"""
SHARING = """
import pytest

@pytest.fixture(scope="session")
def wide():
    open_site()

@pytest.fixture(scope="module")
def narrow():
    open_site()

def pytest_collection_finish(session):
    for item in session.items:
        print("in", item.path.stem[-1], *item.get_closest_marker("xdist_group").args)
"""


def run_in_the_background(folder, arguments):
    """As `nohup pytest &` in a script, which ignores SIGINT and SIGHUP."""
    pytest_ = f"{sys.executable} -m pytest -c {ROOT}/pyproject.toml --rootdir . -p tests.conftest"
    return subprocess.run(
        ["sh", "-c", f"nohup {pytest_} -q {arguments} . & wait"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    ).stdout


# The guard would take the stand-in for the real thing.
@pytest.mark.ray
def test_the_markers_the_guard_signals_and_seeds(tmp_path):
    (tmp_path / "test_suite.py").write_text(SUITE)
    (tmp_path / "raylet").symlink_to(shutil.which("sleep"))
    report = run_in_the_background(tmp_path, "-m quick")
    assert "4 passed, 2 deselected, 1 error" in report
    assert "ERROR at teardown of test_unmarked" in report
    assert "give it @pytest.mark.ray" in report

    run_in_the_background(tmp_path, "-k 'seeds and b'")
    first, second, alone = (tmp_path / "seeds").read_text().splitlines()
    assert alone == second
    assert len({*first.split(), *second.split()}) == 6


def test_files_that_share_a_ray_go_first_and_together(tmp_path):
    (tmp_path / "conftest.py").write_text(SHARING)
    for name, fixture in {"a": "", "b": "wide", "c": "narrow", "d": "wide"}.items():
        (tmp_path / f"test_{name}.py").write_text(f"def test_1(): ...\ndef test_2({fixture}): ...")
    lines = run_in_the_background(tmp_path, "--collect-only").splitlines()
    files, groups = zip(
        *(line.split()[1:] for line in lines if line.startswith("in ")), strict=True
    )
    assert "".join(files) == "bbddccaa"
    assert [groups.index(group) for group in groups] == [0, 0, 0, 0, 4, 4, 6, 6]
