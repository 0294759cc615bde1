from types import SimpleNamespace

import numpy as np
import pytest

import simcore
from simcore.observables import OBSERVABLES

SIDE = 40
ACROSS = np.arange(SIDE, dtype=float)


def line(at):
    return np.column_stack([ACROSS, np.full(SIDE, at)])


EVERYWHERE = np.indices((SIDE, SIDE), dtype=float).reshape(2, -1).T


@pytest.mark.parametrize(
    ("positions", "share"),
    [
        (line(7), 1),
        (line(7)[:, ::-1] + 3 * SIDE, 1),
        (np.vstack([EVERYWHERE, *[line(7)] * 3 * SIDE]), 3 / 4),
        (np.vstack([line(7), line(27)]), 0),
        (np.full((9, 2), 5.0), 0),
        (EVERYWHERE, 0),
    ],
    ids=["band", "turned and unwrapped", "with stragglers", "two bands", "clump", "uniform"],
)
def test_banding_is_the_share_in_one_band_that_spans_the_box(positions, share):
    watcher = OBSERVABLES["banding"].watch(SimpleNamespace(box=SIDE))
    watcher.see(SimpleNamespace(frames=[0], positions=lambda rows: positions[None]))
    assert watcher.sums(None)["banding"] == pytest.approx(share, abs=1e-12)


def test_independent_walkers_give_the_gap_between_two_rayleigh_lengths():
    params, stop = {"L": 21, "N": 100, "beta": 0}, {"abs_error": {"banding": 0.004}}
    result = simcore.simulate("lattice", params, measure=["banding"], stop=stop)
    banding = result.estimates["banding"]
    exact = np.sqrt(np.pi / 100) * (1 - 0.5**0.5)
    assert banding.value == pytest.approx(exact, abs=3 * banding.stderr)
    assert banding.stderr < 0.1 * exact
