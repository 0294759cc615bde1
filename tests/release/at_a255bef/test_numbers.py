"""Fixed chunks give the release's numbers. Otherwise they would mix with stored ones unnoticed."""

import json
import os
import subprocess
import sys

import pytest

import simcore
from tests.release.at_a255bef import assert_as_released, runs
from tests.release.at_a255bef.runs import PICTURES, RUNS, numbers_of, picture_of
from tests.release.comparing import INSTALLED


@pytest.mark.parametrize("name", RUNS)
def test_estimates(name):
    assert_as_released("numbers", name, numbers_of(simcore.simulate(**RUNS[name])))


@pytest.mark.parametrize("model", PICTURES)
def test_snapshots(model):
    # The field may be kept in single precision.
    assert_as_released("snapshots", model, picture_of(model, PICTURES[model]), rel=1e-4, abs=1e-6)


def test_models_of_another_package():
    printed = subprocess.check_output(
        [sys.executable, "-P", runs.__file__], env=os.environ | {"PYTHONPATH": str(INSTALLED)}
    )
    for name, numbers in json.loads(printed).items():
        assert_as_released("plugins", name, numbers)
