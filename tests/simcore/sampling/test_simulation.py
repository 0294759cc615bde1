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


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        ("latice", {}, "model: unknown model 'latice' .* did you mean 'lattice'"),
        ("lattice", {"params": {"bta": 1}}, "bta: unknown lattice parameter .* 'beta'"),
        ("lattice", {"params": {"L": 2}}, "L: must be a whole number .*3.* got 2"),
        ("lattice", {"params": {"L": 10.5}}, "got 10.5"),
        ("lattice", {"params": {"L": 10**400}}, "L: must be"),
        ("lattice", {"params": {"beta": float("nan")}}, "beta: .* got nan"),
        ("lattice", {"params": {"beta": True}}, "got True"),
        ("lattice", {"params": {"N": 2, "density": 0.1}}, "either N or density"),
        ("lattice", {"params": [1]}, "params: must map"),
        ("lattice", {"seed": -1}, "seed: must be"),
        ("lattice", {"measure": ["ordr"]}, "did you mean 'order'"),
        ("yukawa", {"measure": ["crossing_reduction"]}, "no meaning for yukawa"),
    ],
)
def test_bad_input_names_field_value_and_range(model, arguments, message):
    with pytest.raises(simcore.InputError, match=message):
        simcore.simulate(model, **arguments)
