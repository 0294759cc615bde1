import numpy as np
import pytest

from simcore import Window
from simcore.running.probes import PassageToProbes


def watched(path, per_side, steps):
    box = {"on_lattice": False, "box": 10.0, "probes_per_side": per_side}
    watcher = PassageToProbes(Window(params={}, searchers=3, steps=steps, tick=1, **box))
    watcher.see(path)
    return watcher


@pytest.mark.parametrize("per_side", [1, 3, 5, 23])
def test_probes_are_last_covered_when_a_finely_divided_path_says(per_side):
    rng = np.random.default_rng(per_side)
    path = rng.uniform(-30, 30, (3, 2)) + rng.normal(0, 0.7, (150, 3, 2)).cumsum(axis=0)
    record = watched(path, per_side, 1000)._record

    times = np.arange(0, 149, 0.02)
    fine = [np.interp(times, np.arange(150), line) for line in path.reshape(150, -1).T]
    probes = np.arange(per_side) * 10 / per_side
    squares = ((np.array(fine)[..., None] - probes + 5) % 10 - 5) ** 2
    covered = (squares[::2, :, :, None] + squares[1::2, :, None] < 1).any(axis=0)
    last_covered = (times[:, None, None] * covered).max(axis=0).ravel()
    np.testing.assert_allclose(record.free_since, last_covered, atol=0.021)


def test_a_straight_path_covers_its_probes_for_the_exact_chords():
    # One lap of the box takes 40 steps and passes 0.6 and 0.4 from two of ten rows of probes.
    path = np.column_stack([np.arange(81) / 4 - 30, np.full(81, 9.6)])[:, None]
    watcher = watched(path, 10, 40)
    record, passage = watcher._record, watcher.passage()
    chords = 2 * np.sqrt(1 - np.array([0.6, 0.4]) ** 2)
    assert record.unfound[0] == 80
    assert passage.survival[0] == pytest.approx(1 - chords.sum() / 100)
    assert passage.survival[8] == pytest.approx(1 - (chords + 8 / 4).sum() / 100)
