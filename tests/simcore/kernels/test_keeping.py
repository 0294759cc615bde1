"""Kernels of one name that different processes have kept, and that then meet in a third."""

import subprocess
import sys

import pytest

from tests.support.plugins import FLAT, write

FACTORY = """
import sys
import numba
import numpy as np
from simcore.kernels import cache

def kernel(function):
    from simcore.kernels import compiler
    return compiler.kernel(function)

def constant(value):
    return kernel(lambda: value + 0)

def pair(first, second):
    return kernel(lambda: (first(), second()))

cache.PLUGIN_HASHES["__main__"] = "0"
"""
# Each text runs in a fork that has not yet loaded our compiler. Only numba's start is shared.
IN_TURN = """
import os
numba.njit(lambda: 0)()
for text in sys.argv[1:]:
    if not (child := os.fork()):
        exec(text)
        sys.stdout.flush()
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
"""


@pytest.fixture
def run(tmp_path):
    def printed(*texts):
        command = [sys.executable, "-c", FACTORY + IN_TURN, *texts]
        environment = {"CHEMOSWEEP_CACHE": tmp_path}
        return subprocess.check_output(command, env=environment, text=True).splitlines()

    return printed


@pytest.mark.slow
def test_two_kernels_of_one_factory_stay_apart(run):
    calls = "constant(1)", "constant(2)", "pair(constant(1), constant(2))"
    assert run(*(f"print({call}())" for call in calls)) == ["1", "2", "(1, 2)"]


def test_also_if_forks_of_one_process_have_kept_them(folder, forked):
    names = {"__name__": __name__}
    exec(FACTORY.replace('"__main__"', '"tests"'), names)
    constant, pair = names["constant"], names["pair"]
    assert [forked(lambda value: constant(value)(), value) for value in (1, 2)] == [1, 2]
    assert forked(lambda: pair(constant(1), constant(2))()) == (1, 2)


@pytest.mark.slow
def test_also_if_numba_was_used_before_us(run):
    """numba's own `nanmin` and `nanmax` come from one factory, and get the same early number."""
    text = """
values = np.array([1.0, 2.0])
numba.njit(lambda a: np.{}(a), nogil=True, error_model="numpy", fastmath=False)(values)
print(kernel(lambda a: np.nanmin(a))(values))
"""
    assert run(text.format("nanmin"), text.format("nanmax")) == ["1.0"] * 2


@pytest.mark.slow
def test_an_edited_helper_does_not_run_in_its_old_form(tmp_path):
    """As in a notebook, which loads a package's kernel before and after a worker compiled it."""
    write(tmp_path / "own.py", f"{FLAT}from helper import f\nmean = simcore.kernel(lambda: f())")
    write(tmp_path / "own-1.dist-info/METADATA", "Name: own\nVersion: 1")
    write(tmp_path / "own-1.dist-info/entry_points.txt", "[chemosweep.models]\nflat = own:Flat")
    program = """
import pathlib, simcore, sys
for value in sys.argv[1:]:
    pathlib.Path("helper.py").write_text(f"import numba; f = numba.njit(lambda: {value}.0)")
    print(round(simcore.simulate("flat", stop={"chunks": 2}).estimates["mfpt"].value))
"""
    # This keeps the helper a function of its own, as a long one would be.
    environment = {"CHEMOSWEEP_CACHE": "cache", "NUMBA_DEBUGINFO": "1"}

    def printed(*values):
        command = [sys.executable, "-c", program, *values]
        return subprocess.check_output(command, cwd=tmp_path, env=environment).split()

    assert printed("400") + printed("600", "400") == [b"400", b"600", b"400"]
