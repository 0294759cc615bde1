import numpy as np
import pytest

from simcore import simulate
from tests.support.watching import assert_covers


@pytest.mark.parametrize(
    ("model", "params"),
    [
        ("lattice", {"L": 9, "N": 2}),
        ("lattice", {"L": 40, "N": 300}),
        ("yukawa", {"L": 13.3, "N": 3, "stiffness": 0}),
    ],
)
def test_independent_searchers_are_uncorrelated(model, params):
    curve = simulate(model, params, measure="pair_correlation", stop={"chunks": 24}).curves
    assert_covers(curve["pair_correlation"], 1)
    assert params["L"] / 2 - 1 < curve["pair_correlation"].x[-1] <= params["L"] / 2
    assert np.median(curve["pair_correlation"].stderr) < 0.1


@pytest.mark.parametrize("update", ["parallel", "sequential"])
def test_pairs_on_one_site_are_those_that_share_it(update):
    params = {"L": 5, "N": 2, "beta": 3, "D_c": 0.3, "update": update}
    result = simulate("lattice", params, measure="pair_correlation", stop={"chunks": 2})
    expected = 2 * result.estimates["shared_sites"].value * 5**2
    assert 0 < result.curves["pair_correlation"].value[0] == pytest.approx(expected, rel=1e-6)


def test_hard_disks_do_not_overlap_and_one_makes_no_pair():
    options = {"measure": "pair_correlation", "stop": {"chunks": 2}}
    curve = simulate("yukawa", {"L": 12, "N": 10}, **options).curves["pair_correlation"]
    assert not curve.value[curve.x < 1.25].any()
    assert curve.x[curve.value.argmax()] == 1.875
    alone = simulate("yukawa", {"L": 12}, **options)
    assert "pair_correlation is undefined: one searcher makes no pair" in alone.warnings
