"""The estimator against brute force over every target and start of the same trajectory."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore.running.first_passage import close_record, open_record, visit
from simcore.time_grid import NODES


def passage_of(sites, targets, window):
    record = open_record(targets, window)
    for step, occupied in enumerate(sites):
        for site in occupied:
            visit(record, site, float(step), step + 1.0)
    return close_record(record, now=len(sites) - 1, tick=1, discrete=True)


def every_search(sites, targets, window):
    times = np.full((window, targets), np.inf)
    for target in range(targets):
        visits = np.append(np.flatnonzero((sites == target).any(axis=1)), np.inf)
        starts = np.arange(window)
        times[:, target] = visits[np.searchsorted(visits, starts)] - starts
    return times


@given(
    seed=st.integers(0, 2**32),
    targets=st.integers(1, 60),
    walkers=st.integers(1, 4),
    half_window=st.integers(1, 80),
    overrun=st.integers(1, 600),
)
def test_lattice_statistics_are_those_of_all_searches(seed, targets, walkers, half_window, overrun):
    window = 2 * half_window
    sites = np.random.default_rng(seed).integers(targets, size=(window + overrun, walkers))
    passage, times = passage_of(sites, targets, window), every_search(sites, targets, window)
    nodes = NODES[: len(passage.survival)]
    assert passage.survival == pytest.approx([(times > t).mean() for t in nodes], abs=1e-12)
    assert passage.mean == pytest.approx(np.minimum(times, nodes[-1]).mean(), abs=1e-9)
    assert (passage.survival[-1] > 0) == np.isinf(times).any()


def test_drift_is_the_difference_between_the_halves():
    rng = np.random.default_rng(0)
    # Three walkers, of which two stop searching half way.
    sites = rng.integers(50, size=(6000, 3))
    sites[2000:, 1:] = 0
    times = every_search(sites, 50, 4000)
    expected = times[2000:].mean() - times[:2000].mean()
    assert expected > 20
    assert passage_of(sites, 50, 4000).drift == pytest.approx(expected, abs=0.05)


def test_real_valued_visits_give_the_integral():
    # Covered for 1.5 of every 10 ticks: T is uniform on (0, 8.5) for 85% of the starts.
    record = open_record(1, 100)
    for arrival in np.arange(3.25, 120, 10):
        visit(record, 0, arrival, arrival + 1.0)
        visit(record, 0, arrival + 0.5, arrival + 1.5)
    passage = close_record(record, now=120, tick=0.5, discrete=False)
    assert passage.mean == pytest.approx(0.5 * 0.85 * 8.5 / 2)
    assert passage.survival == pytest.approx(np.maximum(8.5 - np.arange(10), 0) / 10)
