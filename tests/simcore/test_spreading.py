"""The cover time, msd, diffusivity and g(r), against exact results and plain slow sums."""

from itertools import product

import numpy as np
import pytest

from simcore import SEARCHERS, WARMUP, LatticeModel, Parameter, Request, Window, simulate
from simcore.interface.watching import DiskBlock, LatticeBlock
from simcore.models.lattice import LATTICE
from simcore.models.lattice.dynamics import LatticeDynamics
from simcore.models.lattice.terrain import Terrain
from simcore.observables import OBSERVABLES
from simcore.running.loop import SteadyStart, run_loop
from simcore.sampling.lengths import SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.summary import summarize
from tests.support.lattice import deviation

# A run reads the headings from so many steps before its window.
LEAD_IN = 16
WALKERS = 3


class Landing(LatticeModel):
    """Each walker lands on a uniformly random site at every step."""

    name = "landing"
    parameters = (
        Parameter(name="L", description="Box side", default=6, integer=True, minimum=3),
        SEARCHERS,
        WARMUP,
    )

    def start(self, params, rng):
        def advance(sites):
            sites[:] = rng.integers(params["L"] ** 2, size=sites.shape)

        return advance


def assert_covers(curve, exact):
    assert (abs(curve.value - exact) <= 4.5 * curve.stderr + 1e-6 * exact).all()


def lattice_msd(lags, l_p):
    """Steps k apart have the correlation ε^k."""
    memory = (3 * l_p - 4) / (3 * l_p)
    slope, delay = (1 + memory) / (1 - memory), 2 * memory / (1 - memory) ** 2
    return slope * lags - delay * (1 - memory**lags)


@pytest.mark.parametrize("params", [{"L": 8, "l_p": 1}, {"L": 3}, {"L": 32, "N": 6, "l_p": 4}])
def test_free_walkers_have_the_exact_msd_and_diffusivity(params):
    result = simulate("lattice", params, measure="diffusivity")
    l_p, msd = result.params["l_p"], result.curves["msd"]
    memory = (3 * l_p - 4) / (3 * l_p)
    assert deviation(result.estimates["diffusivity"], (1 + memory) / (4 * (1 - memory))) < 4
    early = msd.x < msd.x[-1] / 8
    assert (abs(msd.value - lattice_msd(msd.x, l_p)) <= 4.5 * msd.stderr + 1e-6)[early].all()
    assert result.warnings == ()


def test_a_free_disk_has_the_exact_msd_and_diffusivity():
    result = simulate("abp", {"L": 20, "l_p": 3}, measure="diffusivity", stop={"chunks": 24})
    msd, step = result.curves["msd"], result.params["time_step"]
    exact = 2 * 3**2 * (msd.x - 1 + np.exp(-msd.x))
    # Within a time step the disk flies straight.
    allowed = 4.5 * msd.stderr + 1.02 * exact * step**2 / (3 * msd.x)
    assert (abs(msd.value - exact) < allowed)[msd.x < 40].all()
    assert deviation(result.estimates["diffusivity"], 3**2 / 2) < 4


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


def sums_of(rows, side, name, *, window, targets=None):
    """What a run adds up from these sites, shown in blocks of uneven length."""
    rows = iter([*[rows[0]] * LEAD_IN, *rows])

    def advance(sites):
        sites[:] = [next(rows) for _ in sites]

    dynamics = LatticeDynamics(advance, {"L": side, "N": WALKERS}, Terrain(targets=targets))
    blocks = {"block": 37, "closing_block": 37, "frames": 1}
    start = SteadyStart(warmup=0, window=window, closing=0, cap=500, **blocks)
    return run_loop(dynamics, start, Request.watching([name])).all_sums


def wandering(side, longest, steps=3000):
    """Unwrapped paths that wait and leap, and their sites."""
    moves = np.random.default_rng(side).integers(-longest, longest + 1, (steps, WALKERS, 2))
    paths = moves.cumsum(axis=0)
    return paths, paths % side @ [side, 1]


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


@pytest.mark.parametrize(
    ("model", "params", "words"),
    [
        ("lattice", {"L": 30, "N": 400, "l_p": 30}, "diffusivity is a lower bound"),
        ("lattice", {"L": 30, "N": 400}, "not seen to be linear"),
        ("lattice", {"L": 20, "beta": 5, "alpha_c": 0}, "memory time"),
    ],
)
def test_too_short_a_window_is_named(model, params, words):
    assert any(words in each for each in simulate(model, params, measure="diffusivity").warnings)


def test_full_chunks_lengthen_the_msd_of_short_ones():
    point = Point.of(LATTICE, {"L": 30, "N": 300}, ["msd"], lengths=SHORT_FIRST)
    tallies = [point.run_chunk(k).tallies for k in range(48)]
    short, mixed = (summarize(point, tallies[:count]) for count in (32, 48))
    assert not mixed.set_aside
    assert mixed.curves["msd"].x[-1] >= 8 * short.curves["msd"].x[-1]
    assert_covers(mixed.curves["msd"], mixed.curves["msd"].x)


@pytest.mark.parametrize(("model", "coupling"), [("lattice", "beta"), ("yukawa", "epsilon")])
def test_watching_changes_nothing(model, coupling):
    plain, watched = (
        simulate(model, {"L": 12, "N": 4, coupling: 20}, measure=names, stop={"chunks": 2})
        for names in ((), ["cover_time", "diffusivity", "pair_correlation"])
    )
    assert plain.estimates.items() < watched.estimates.items()


@pytest.mark.soak
@pytest.mark.parametrize(
    ("model", "params", "name", "exact"),
    [
        ("lattice", {"L": 16, "l_p": 4}, "diffusivity", 1.25),
        ("lattice", {"L": 20, "N": 4, "l_p": 1}, "diffusivity", 0.125),
        ("yukawa", {"L": 20, "l_p": 2}, "diffusivity", 2),
        (Landing, {"L": 5}, "cover_time", 25 * sum(1 / np.arange(1, 25))),
    ],
)
def test_error_bars_cover_the_exact_values(model, params, name, exact):
    results = (simulate(model, params, measure=name, seed=seed) for seed in range(200))
    errors = np.array([deviation(each.estimates[name], exact) for each in results])
    print(model, name, np.mean(errors < 1), np.mean(errors < 2))
    assert np.mean(errors < 2) >= 0.9
    assert np.mean(errors < 1) < 0.8, "the error bars are too wide"
