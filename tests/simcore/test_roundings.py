import math

import pytest

import simcore


@pytest.mark.parametrize(
    ("model", "given", "warning"),
    [
        ("lattice", {"density": 0.004}, "density = 0.004 ran as 0.01 (N = 1)"),
        ("lattice", {"density": 0.014}, "density = 0.014 ran as 0.01 (N = 1)"),
        ("lattice", {"density": 0.0204}, None),
        ("lattice", {"density": 0.0196}, "density = 0.0196 ran as 0.02 (N = 2)"),
        ("lattice", {"N": 2}, None),
        ("snake", {"memory": 0.004}, "memory = 0.004 ran as 0 (l_snake = 0)"),
        ("snake", {"memory": 0}, None),
        ("yukawa", {"density": 0.05}, f"density = 0.05 ran as {math.pi / 50:.4g} (N = 2)"),
    ],
)
def test_a_typed_value_that_moved_by_over_two_percent_warns(model, given, warning):
    result = simcore.simulate(model, {"L": 10, **given}, stop={"chunks": 1})
    found = [each.partition(", since")[0] for each in result.warnings if "ran as" in each]
    assert found == ([warning] if warning else [])
