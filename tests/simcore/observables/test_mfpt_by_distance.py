import numpy as np
import pytest

from simcore import simulate
from tests.support.walks import periodic_ends, survival_by_target


@pytest.mark.parametrize(("side", "walkers"), [(15, 20), (8, 1)])
def test_free_walkers_meet_their_master_equation_in_each_ring(side, walkers):
    given = {"L": side, "N": walkers, "start": "nest"}
    result = simulate("lattice", given, measure=["mfpt_by_distance"], stop={"chunks": 24})
    curve = result.curves["mfpt_by_distance"]
    times = survival_by_target(periodic_ends(side), walkers).sum(axis=0)
    across = np.minimum(np.arange(side), side - np.arange(side))
    r = np.hypot(across[:, None], across).ravel()
    exact = [times[(np.rint(r) == ring) & (r <= side / 2)].mean() for ring in curve.x]
    assert list(curve.x) == list(range(side // 2 + 1))
    assert (abs(curve.value - exact) <= 4 * curve.stderr).all()


def test_its_rings_are_those_of_the_pair_correlation():
    def rings(name, start):
        given = {"L": 70, "N": 200, "start": start}
        return simulate("lattice", given, measure=[name], stop={"chunks": 1}).curves[name].x

    assert list(rings("mfpt_by_distance", "nest")) == list(rings("pair_correlation", "steady"))


def test_the_errors_of_many_searches_are_near_the_scatter_between_seeds():
    given, options = {"L": 9, "N": 20, "start": "nest"}, {"stop": {"chunks": 4}}
    values, errors = np.empty((2, 12, 5))
    for seed in range(12):
        result = simulate("lattice", given, measure=["mfpt_by_distance"], seed=seed, **options)
        curve = result.curves["mfpt_by_distance"]
        values[seed], errors[seed] = curve.value, curve.stderr
    ratios = np.mean(errors, axis=0)[1:] / np.std(values, axis=0, ddof=1)[1:]
    assert (abs(np.log(ratios)) < np.log(3)).all()


def test_the_error_beside_the_nest_allows_for_the_rare_slow_search():
    """A neighbour is missed with the chance (3/4)^N, and is then found late."""
    given, exact = {"L": 21, "N": 16, "start": "nest"}, survival_by_target(periodic_ends(21), 16)
    exact = exact.sum(axis=0)[[1, 22]].mean()
    for seed in range(12):
        result = simulate(
            "lattice", given, measure=["mfpt_by_distance"], seed=seed, stop={"chunks": 4}
        )
        curve = result.curves["mfpt_by_distance"]
        assert (curve.value[0], curve.stderr[0]) == (0, 0)
        assert abs(curve.value[1] - exact) < 4 * curve.stderr[1]
