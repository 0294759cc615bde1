from itertools import product

import numpy as np
import pytest

from simcore import Window, simulate
from simcore.interface.watching import DiskBlock
from simcore.observables import OBSERVABLES
from tests.support.lattice import deviation
from tests.support.watching import Landing, sums_of, wandering


@pytest.mark.parametrize("side", [5, 6])
def test_a_walker_that_lands_anywhere(side):
    sites = side**2
    result = simulate(Landing, {"L": side}, measure=["cover_time", "diffusivity"])
    assert deviation(result.estimates["mfpt"], sites - 1) < 4
    assert deviation(result.estimates["cover_time"], sites * sum(1 / np.arange(1, sites))) < 4
    # Leaps of exactly half the box must not add up to a drift.
    assert result.estimates["diffusivity"].bound is None
    assert result.estimates["diffusivity"].value < side**2 / 20
    assert any("leap across half the box" in each for each in result.warnings)


@pytest.mark.parametrize(("share", "window"), [(1, 120), (0.3, 120), (1, 2050)])
def test_cover_time_is_the_longest_search_for_a_target(share, window):
    _, sites = wandering(5, 1)
    targets = np.random.default_rng(1).random((5, 5)) < share
    times = []
    for start in range(0, window, -(-window // 1024)):
        unfound, now = set(np.flatnonzero(targets)), start
        while unfound := unfound - set(sites[now]):
            now += 1
        times.append(now - start)
    found = sums_of(sites, 5, "cover_time", window=window, targets=targets)
    assert found["cover_time"] == pytest.approx(np.mean(times))
    assert not found["cover_time_unfinished"]


def test_cover_time_of_disks_is_that_of_finely_cut_paths():
    box, per_side, steps, cuts = 7.0, 4, 40, 200
    path = np.random.default_rng(0).normal(0, 0.6, (600, 2, 2)).cumsum(axis=0)
    shape = {"on_lattice": False, "box": box, "probes_per_side": per_side, "searchers": 2}
    watcher = OBSERVABLES["cover_time"].watch(Window(params={}, steps=steps, tick=0.5, **shape))
    for start in range(0, 580, 20):
        watcher.see(DiskBlock(start=start, frames=[], path=path[start:][:21], unit_vectors=None))
    shares = np.arange(cuts)[:, None, None] / cuts
    fine = (path[:-1, None] + shares * np.diff(path, axis=0)[:, None]).reshape(-1, 2, 2)
    starts, waits = cuts * np.arange(steps), []
    for probe in product(np.arange(per_side) * box / per_side, repeat=2):
        offsets = (fine - probe + box / 2) % box - box / 2
        hits = np.flatnonzero(((offsets**2).sum(axis=2) < 1).any(axis=1))
        waits.append(hits[hits.searchsorted(starts)] - starts)
    expected = 0.5 * np.max(waits, axis=0).mean() / cuts
    assert watcher.sums(None)["cover_time"] == pytest.approx(expected, abs=0.5 / cuts)


def test_a_ballistic_walker_gives_bounds():
    measured = ["cover_time", "diffusivity"]
    result = simulate("lattice", {"L": 7, "beta": 1e6}, measure=measured, stop={"chunks": 2})
    for name in measured:
        assert result.estimates[name].bound == "lower"
        assert any(f"{name} is a lower bound" in each for each in result.warnings)


@pytest.mark.parametrize(("model", "coupling"), [("lattice", "beta"), ("yukawa", "epsilon")])
def test_watching_changes_nothing(model, coupling):
    plain, watched = (
        simulate(model, {"L": 12, "N": 4, coupling: 20}, measure=names, stop={"chunks": 2})
        for names in ((), ["cover_time", "diffusivity", "pair_correlation"])
    )
    assert plain.estimates.items() < watched.estimates.items()
