import numpy as np
import pytest

from simcore import Window
from simcore.interface.watching import LatticeBlock
from simcore.models.lattice import LATTICE
from simcore.observables import OBSERVABLES
from simcore.sampling.lengths import SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from tests.support.watching import assert_covers, sums_of, wandering


@pytest.mark.parametrize(("side", "longest"), [(3, 1), (8, 3), (9, 2)])
def test_msd_is_that_of_the_unwrapped_paths(side, longest):
    paths, sites = wandering(side, longest)
    expected = []
    for lag in [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56]:
        spacing = 2 ** max(lag.bit_length() - 3, 0)
        ends = np.array([end for end in range(spacing, 120, 2 * spacing) if end >= lag])
        expected.append(((paths[ends] - paths[ends - lag]) ** 2).sum(axis=2).mean())
    found = sums_of(sites, side, "msd", window=120)
    assert found["msd"] == pytest.approx(expected)
    assert not found["msd_far_leaps"]


@pytest.mark.parametrize("period", [2, 3, 6000])
def test_msd_of_a_large_crowd_weighs_its_species_fairly(period):
    is_moving = np.arange(12_000) % period < period // 2
    shape = {"on_lattice": True, "box": 9.0, "searchers": len(is_moving)}
    watcher = OBSERVABLES["msd"].watch(Window(params={}, steps=2, tick=1.0, **shape))
    unused = dict.fromkeys(["frames", "headings", "moved", "turned"])
    watcher.see(LatticeBlock(start=0, side=9, sites=np.outer([0, 1], is_moving), **unused))
    assert watcher.sums(None)["msd"] == pytest.approx([is_moving.mean()], abs=0.002)


def test_full_chunks_lengthen_the_msd_of_short_ones():
    point = Point.of(LATTICE, {"L": 30, "N": 300}, ["msd"], lengths=SHORT_FIRST)
    tallies = [point.run_chunk(k).tallies for k in range(48)]
    short, mixed = (summarize(point, tallies[:count]) for count in (32, 48))
    assert not mixed.set_aside
    assert mixed.curves["msd"].x[-1] >= 8 * short.curves["msd"].x[-1]
    assert_covers(mixed.curves["msd"], mixed.curves["msd"].x)
