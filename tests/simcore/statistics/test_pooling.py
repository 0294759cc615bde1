import numpy as np
import pytest
from scipy import stats

from simcore.statistics.pooling import ALL, EVEN, ODD, Averager, curve_errors, standard_error


def variants(rows, control=None, weights=None):
    return Averager(control, weights).controlled(rows)


@pytest.mark.parametrize("count", [2, 7, 100])
def test_error_of_a_mean_is_the_textbook_one(count):
    rows = np.random.default_rng(count).normal(size=(count, 3))
    means = variants(rows)
    assert standard_error(means[:, 1]) == pytest.approx(stats.sem(rows[:, 1]))
    assert curve_errors(means) == pytest.approx(stats.sem(rows))
    assert means[ALL] == pytest.approx(rows.mean(axis=0))
    assert means[EVEN] == pytest.approx(rows[::2].mean(axis=0))
    assert means[ODD] == pytest.approx(rows[1::2].mean(axis=0))


def test_blocks_of_many_chunks_give_the_same_error_on_average():
    rows = np.random.default_rng(0).normal(size=(700, 400))
    assert curve_errors(variants(rows)).mean() == pytest.approx(700**-0.5, rel=0.01)


def test_controlled_mean_is_the_intercept_of_the_regression():
    rng = np.random.default_rng(0)
    control = rng.normal(size=20)
    values = 5 + 3 * control + rng.normal(size=20)
    adjusted = variants(values[:, None], control)[:, 0]
    assert adjusted[ALL] == pytest.approx(stats.linregress(control, values).intercept)
    assert adjusted[-1] == pytest.approx(stats.linregress(control[:-1], values[:-1]).intercept)


@pytest.mark.parametrize("slope", [0, 5])
def test_errors_with_a_skewed_control_cover_the_truth(slope):
    rng = np.random.default_rng(0)
    misses, errors = 0, []
    for _ in range(1000):
        control = rng.chisquare(1, size=16) - 1
        adjusted = variants((slope * control + rng.normal(size=16))[:, None], control)[:, 0]
        errors.append(standard_error(adjusted))
        misses += abs(adjusted[ALL]) > 2 * errors[-1]
    assert misses < 100
    assert np.median(errors) < 0.3


def test_a_control_that_does_not_vary_changes_nothing():
    rows = np.random.default_rng(0).normal(size=(16, 2))
    assert variants(rows, np.full(16, 0.3)) == pytest.approx(variants(rows))


def test_weights_give_the_weighted_mean_and_the_weighted_intercept():
    values, control, weights = np.random.default_rng(0).random((3, 20))
    assert variants(values[:, None], None, weights)[-1, 0] == pytest.approx(
        np.average(values[:-1], weights=weights[:-1])
    )
    intercept = np.polyfit(control, values, 1, w=np.sqrt(weights))[1]
    assert variants(values[:, None], control, weights)[ALL, 0] == pytest.approx(intercept)
