from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Placed, Request, Watcher
from simcore.interface.search import EARLY_SURVIVAL, MEAN_SQUARE
from simcore.models.lattice import LATTICE, OBSTACLES, SNAKE
from simcore.models.lattice.dynamics import LatticeDynamics
from simcore.models.lattice.terrain import Terrain
from simcore.running.loop import Timing, run_batch, run_loop
from simcore.time_grid import NODES

EVERYTHING = Request(persistence=True, order=True, polarization=True, crossings=True)


START = Timing(warmup=5, window=120, closing=0, cap=1000, block=50, closing_block=70, frames=4)


def replayed(cycle, side):
    """A trajectory that repeats the given rows of sites."""
    now = 0

    def advance(sites):
        nonlocal now
        sites[:] = np.take(cycle, now + np.arange(len(sites)), axis=0, mode="wrap")
        now += len(sites)

    return LatticeDynamics(advance, {"L": side, "N": len(cycle[0])})


def test_a_tour_of_all_sites_takes_half_its_length_and_never_crosses():
    tour = [[3 * x + (y - x) % 3] for x in range(3) for y in range(3)]
    search = run_loop(replayed(tour, 3), START, EVERYTHING)
    assert search.passage.mean == pytest.approx(4)
    assert (search.steps, search.turns, search.crossings) == (120, 80, 0)
    assert search.polarization == 1
    assert search.area_variance == pytest.approx(0, abs=1e-12)


def test_waiting_is_neither_a_step_nor_a_turn_and_keeps_the_heading():
    # One walker goes along +y, waiting every other step; the other goes along −y.
    rows = [[step // 2 % 4, 4 + -step % 4] for step in range(8)]
    search = run_loop(replayed(rows, 4), START, EVERYTHING)
    assert (search.steps, search.turns, search.polarization) == (180, 0, 0)
    assert search.passage.survival[-1] == pytest.approx(0.5)


@pytest.mark.parametrize("site", [-1, 16])
def test_a_site_outside_the_box_is_refused(site):
    with pytest.raises(ValueError, match=f"sites from 0 to 15, got .*{site}"):
        run_loop(replayed([[0], [site]], 4), START, Request())


@pytest.mark.parametrize(
    ("model", "given"),
    [(LATTICE, {"N": 6, "beta": 30}), (SNAKE, {"l_snake": 9}), (OBSTACLES, {"N": 3})],
)
def test_measuring_more_does_not_change_the_path(model, given):
    params = model.resolve({"L": 12, **given})
    plain, full = (
        model.search(params, np.random.default_rng(0), request)
        for request in (Request(), EVERYTHING)
    )
    assert plain.passage.mean == full.passage.mean
    np.testing.assert_array_equal(plain.passage.survival, full.passage.survival)


def test_a_lone_run_ends_once_the_power_of_its_survival_is_negligible():
    params, start = LATTICE.resolve({"L": 100}), replace(START, window=50_000, cap=10**7)
    short, full = (
        run_loop(
            LatticeDynamics(LATTICE.start(params, np.random.default_rng(0)), params),
            replace(start, block=8192, closing_block=8192),
            Request(power=power),
        ).passage.survival
        for power in (20, 1)
    )
    assert NODES[len(short)] < NODES[len(full)] / 2
    assert short[-1] ** 20 < 1e-10
    np.testing.assert_allclose(short, full[: len(short)], atol=1e-12)


class Seen(Watcher):
    def __init__(self):
        self.rows, self.frames = [], 0

    def see(self, block):
        self.rows += block.sites.tolist()
        self.frames += len(block.positions(block.frames))

    def sums(self, passage):
        return {"rows": len(self.rows), "first": self.rows[0], "frames": self.frames}


@given(
    seed=st.integers(0, 2**32),
    walkers=st.integers(1, 4),
    block=st.integers(1, 40),
    cap=st.integers(1, 150),
    has_few_targets=st.booleans(),
)
def test_searches_from_the_start_are_the_first_visits(seed, walkers, block, cap, has_few_targets):
    rng = np.random.default_rng(seed)
    paths = rng.integers(16, size=(3, 200, walkers))
    targets = np.arange(16) % (5 if has_few_targets else 1) == 0
    start = Timing.with_run(usual=1, cap=cap, block=block, frame_stride=7, runs=3)
    runs = iter(paths)

    def new_dynamics():
        path, terrain = next(runs), Terrain(None, targets.reshape(4, 4))
        placed = Placed(replayed(path[1:], 4)._advance, path[0])
        return LatticeDynamics(placed, {"L": 4, "N": walkers}, terrain, "own")

    watchers = ({"seen": Seen()} for _ in paths)
    with mock.patch("simcore.running.loop.watchers_for", side_effect=watchers):
        search = run_batch(new_dynamics, start, Request())
    visits = (paths[..., None] == np.flatnonzero(targets)).any(axis=2)
    times = np.where(visits.any(axis=1), visits.argmax(axis=1), np.inf)
    cut_off = NODES[cap >= NODES][-1]
    survival, sums = search.passage.survival, search.all_sums
    assert survival == pytest.approx([np.mean(times > t) for t in NODES[: len(survival)]])
    assert survival[-1] == pytest.approx(np.mean(times > cut_off))
    assert search.passage.mean == pytest.approx(times.clip(0, cut_off).mean())
    assert sums[MEAN_SQUARE] == pytest.approx(np.mean(times.clip(0, cut_off) ** 2))
    early = [np.mean(times > t) for t in range(int(cut_off) + 1)]
    assert sums[EARLY_SURVIVAL][: len(early)] == pytest.approx(early, abs=1e-6)
    # Watchers see from t = 0 to the last find, however the steps are cut into blocks.
    last = times.clip(0, cut_off).max(axis=1)
    assert sums["rows"] == pytest.approx(last.mean() + 1)
    assert sums["frames"] == pytest.approx(np.mean(last // 7 + 1))
    assert sums["first"] == pytest.approx(paths[:, 0].mean(axis=0))
