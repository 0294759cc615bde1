import numpy as np
import pytest

from simcore import Request
from simcore.interface.watching import LatticeBlock
from simcore.models.lattice import LATTICE, SNAKE
from simcore.observables.crossing_reduction import Crossings
from tests.support.lattice import neighbour_table

EVERYTHING = Request(persistence=True, order=True, polarization=True, crossings=True)


def crossings_of_one_search(path, start, target):
    visited, crossings = set(path[start]), 0
    for step in range(start + 1, len(path)):
        for site, before in zip(path[step], path[step - 1], strict=True):
            if target in visited:
                return crossings
            crossings += site in visited and site != before
            visited.add(site)
    return crossings


@pytest.mark.parametrize("targets", [None, np.arange(25) % 3 == 0], ids=["all", "some"])
@pytest.mark.parametrize(("walkers", "steps"), [(1, 90), (3, 400), (40, 70)])
def test_crossings_equal_a_count_of_each_search(walkers, steps, targets):
    rng, side, window = np.random.default_rng(0), 5, 60
    choices = np.column_stack([neighbour_table(side), np.arange(side**2)])
    path = [rng.integers(side**2, size=walkers)]
    for _ in range(steps):
        path.append(choices[path[-1], rng.integers(5, size=walkers)])
    path = np.array(path, np.int32)
    counter = Crossings(side**2, walkers, window, targets)
    unused = dict.fromkeys(["frames", "headings", "moved", "turned"])
    counter.see(LatticeBlock(start=0, side=side, sites=path[:33], **unused))
    counter.see(LatticeBlock(start=33, side=side, sites=path[33:], **unused))
    expected = [
        crossings_of_one_search(path.tolist(), start, target)
        for start in range(0, window, counter.spacing)
        for target in range(side**2)
        if targets is None or targets[target]
    ]
    assert counter.sums(None)["crossings"] == pytest.approx(np.mean(expected))


@pytest.mark.parametrize(
    ("model", "given"),
    [
        (LATTICE, {"L": 40, "N": 5}),
        (LATTICE, {"L": 40, "N": 5, "beta": 50, "D_c": 0.01, "alpha_c": 0.001}),
        (SNAKE, {"L": 40, "memory": 0.5}),
    ],
)
def test_counted_crossings_agree_with_the_identity(model, given):
    params = model.resolve(given)
    runs = [model.search(params, np.random.default_rng(seed), EVERYTHING) for seed in range(8)]
    identity = params.get("N", 1) * np.mean([run.passage.mean for run in runs]) - 40**2 / 2
    assert np.mean([run.crossings for run in runs]) == pytest.approx(identity, rel=0.01)
