import numpy as np
import pytest
from scipy.special import softmax
from scipy.stats import chisquare

from simcore.kernels.compiler import lean_kernel
from simcore.models.lattice.walkers.jump import choose_direction, jump_all, walk_freely
from simcore.models.lattice.walkers.state import scatter_walkers
from tests.support.lattice import neighbour_table

COUNT = 400_000


@lean_kernel
def jump_once(walkers, sites):
    jump_all(walkers, sites, 0)


@lean_kernel
def choose_one_by_one(walkers):
    for walker in range(len(walkers.site)):
        walkers.heading[walker] = choose_direction(walkers, walker)


def assert_drawn_with(headings, chances):
    counts, possible = np.bincount(headings, minlength=4), chances > 1e-12
    assert not counts[~possible].any()
    if possible.sum() > 1:
        assert chisquare(counts[possible], COUNT * chances[possible]).pvalue > 1e-4


@pytest.mark.parametrize(
    ("beta", "l_p", "sensed"),
    [
        (1.0, 4 / 3, [0.0, 0.5, 1.0, 3.0]),
        (-2.0, 5.0, [1.0, 0.0, 0.7, 2.0]),
        (1e6, 2.0, [9.0, 9.000001, 9.000002, 10.0]),
        (1e6, 1.0, [7.0, 0.0, 7.000001, 7.0]),
        (-1e6, 1e9, [0.0, 0.0, 0.0, 1.0]),
    ],
)
def test_jumps_follow_the_weights(beta, l_p, sensed):
    walkers = scatter_walkers(np.random.default_rng(0), side=3, count=COUNT, beta=beta, l_p=l_p)
    walkers.heading[:], walkers.sensed[:] = 1, np.tile(sensed, COUNT)
    before, sites = walkers.site.copy(), np.zeros((1, COUNT), np.int32)
    jump_once(walkers, sites)
    with np.errstate(divide="ignore", under="ignore"):
        chances = softmax(np.log([1, 3 * l_p - 3, 1, 1]) - beta * np.array(sensed))
    assert_drawn_with(walkers.heading, chances)
    np.testing.assert_array_equal(sites[0], neighbour_table(3)[before, walkers.heading])


def test_four_walkers_at_once_choose_as_they_do_one_by_one():
    together, singly = (
        scatter_walkers(np.random.default_rng(0), side=9, count=1003, beta=2.0, l_p=3)
        for _ in range(2)
    )
    together.sensed[:] = singly.sensed[:] = np.random.default_rng(1).random(4 * 1003)
    jump_once(together, np.zeros((1, 1003), np.int32))
    choose_one_by_one(singly)
    np.testing.assert_array_equal(together.heading, singly.heading)


@pytest.mark.parametrize("l_p", [1.0, 4 / 3, 20.0])
def test_free_jumps_follow_the_weights(l_p):
    walkers = scatter_walkers(np.random.default_rng(0), side=5, count=COUNT)
    walkers.heading[:] = 2
    walk_freely(walkers, l_p, np.zeros((1, COUNT), np.int32))
    assert_drawn_with(walkers.heading, np.array([1, 1, 3 * l_p - 3, 1]) / (3 * l_p))
