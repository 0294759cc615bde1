"""The search of ranges on made-up surfaces, whose optima are known."""

import math

import numpy as np
import pytest
from scipy.stats import binom

from sweepspec.spec.ranges import most_chunks_in_all
from tests.support.surfaces import PRECISION, SURFACES, Made, outcomes, search

# At a kink the place found is further from the best than the fit believes.
KINKED = ("kink", "cliff")


def assert_holds(name, seeds):
    """A rate of 95% would give fewer successes than these once in a thousand times."""
    covered, widths, losses, endings, *_ = zip(*outcomes(name, seeds), strict=True)
    fewest = binom.ppf(0.001, len(seeds), 0.95)
    assert np.sum(covered, axis=0).min() >= fewest
    assert name in KINKED or np.sum(np.array(losses) <= PRECISION) >= fewest
    assert endings.count("found") >= fewest
    # An interval that is the whole range would cover too.
    assert np.median(widths, axis=0).min() < (0.6 if name == "flat floor" else 0.3)


@pytest.mark.slow
@pytest.mark.parametrize("name", SURFACES)
def test_intervals_cover_and_places_are_close(name):
    assert_holds(name, range(4))


@pytest.mark.soak
@pytest.mark.parametrize("name", SURFACES)
def test_intervals_cover_and_places_are_close_over_200_seeds(name):
    assert_holds(name, range(200))


@pytest.mark.parametrize(
    "seeds", [pytest.param(8, marks=pytest.mark.slow), pytest.param(200, marks=pytest.mark.soak)]
)
def test_a_well_that_the_first_trials_noise_hides_is_found(seeds):
    def loss(rng):
        best = rng.uniform(0.15, 0.85, 1)
        well = Made(
            best, lambda x: -0.02 * math.expm1(-((x - best)[0] ** 2) / 0.01), lambda x: 0.05
        )
        return well.height(np.array([search(well, rng, rel_error=0.01)[0].location["x"].value]))

    close = sum(loss(np.random.default_rng(seed)) <= 0.01 for seed in range(seeds))
    assert close >= binom.ppf(0.001, seeds, 0.95)


@pytest.mark.parametrize(
    "seeds", [pytest.param(6, marks=pytest.mark.slow), pytest.param(200, marks=pytest.mark.soak)]
)
def test_a_loose_precision_does_not_end_the_search_half_way_down_a_gully(seeds):
    covered, _, losses, *_ = zip(*outcomes("gully", range(seeds), rel_error=0.01), strict=True)
    fewest = binom.ppf(0.001, seeds, 0.95)
    assert np.sum(covered, axis=0).min() >= fewest
    assert np.sum(np.array(losses) <= 0.01) >= fewest


def parabola(**more):
    return Made(np.array([0.4]), lambda x: 2 * (x[0] - 0.4) ** 2, **more)


def searched(made, **options):
    return search(made, np.random.default_rng(0), **options)


def test_a_flat_valley_gives_a_wide_interval_only_along_it():
    [(_, (across, along), *_)] = outcomes("flat valley", [0])
    assert along > 0.7 > 0.2 > across


def test_maximizing_a_value_of_either_sign_to_an_absolute_error():
    hill = Made(np.array([0.4]), lambda x: -0.9 - 2 * (x[0] - 0.4) ** 2)
    outcome, trials = searched(hill, maximize=True, abs_error=0.05)
    assert min(trial.estimate.value for trial in trials) < 0
    assert (outcome.ending, outcome.precision) == ("found", 0.05)
    assert 0.3 < outcome.location["x"].low <= 0.4 <= outcome.location["x"].high < 0.5


def test_a_precision_out_of_reach_ends_at_the_cap():
    outcome, trials = searched(parabola(), rel_error=1e-7, most_chunks=64)
    assert outcome.ending == "capped"
    assert outcome.gap > outcome.precision
    assert max(trial.chunks for trial in trials) <= 64
    assert sum(trial.chunks for trial in trials) < 1.5 * most_chunks_in_all(64)


def test_a_fixed_count_asks_for_the_precision_of_so_many_chunks():
    outcome, _ = searched(parabola(), rel_error=None, most_chunks=25)
    assert outcome.precision == pytest.approx(100 * 0.02 / 5, rel=0.4)


def test_a_stricter_search_goes_the_same_way_and_further():
    loose, strict = (searched(parabola(), rel_error=error)[1] for error in (0.01, 0.0005))
    assert len(loose) < len(strict)
    assert [each.place for each in loose] == [each.place for each in strict[: len(loose)]]


def test_values_without_noise_and_values_that_are_all_the_same():
    exact, _ = searched(parabola(noise=lambda x: 0))
    assert exact.location["x"].value == pytest.approx(0.4, abs=0.005)
    level, _ = searched(Made(np.zeros(1), lambda x: 0, noise=lambda x: 0))
    assert (level.ending, level.location["x"].low, level.location["x"].high) == ("found", 0, 1)


def test_dear_places_get_fewer_chunks():
    valley = Made(np.array([0.5, 0.5]), lambda x: 2 * (x[0] - 0.5) ** 2)

    def spent(trials):
        return sum(each.chunks * 1000 ** each.place[1] for each in trials)

    aware = searched(valley, cost=lambda place: 1000 ** place[1])[1]
    assert spent(aware) < spent(searched(valley)[1])


def test_a_small_region_that_works_is_found():
    island = Made(np.array([0.31]), lambda x: 0.1 if 0.29 < x[0] < 0.33 else math.nan)
    outcome, _ = searched(island)
    assert 0.29 < outcome.location["x"].value < 0.33
