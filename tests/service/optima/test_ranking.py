"""The statistics of picking a winner, on normal samples whose true means are known."""

import numpy as np
import pytest
from scipy import stats

from service.optima import ranking
from service.optima.ranking import Contender, Standing

TRIALS = 1500


def contenders(rng, means, chunks=16):
    """Each has a true standard error of 1."""
    samples = rng.normal(np.array(means)[:, None], chunks**0.5, (len(means), chunks))
    columns = (
        samples.mean(axis=1),
        samples.std(axis=1, ddof=1) / chunks**0.5,
        samples[:, ::2].mean(axis=1),
        samples[:, 1::2].mean(axis=1),
    )
    rows = np.transpose(columns).tolist()
    return [Contender(point, chunks, *row) for point, row in enumerate(rows)]


def trials(means):
    rng = np.random.default_rng(len(means))
    return [ranking.best_of(contenders(rng, means)) for _ in range(TRIALS)]


@pytest.mark.parametrize("count", [2, 10, 100])
def test_the_best_of_equal_points_is_unbiased_and_its_error_covers(count):
    found = trials([0.0] * count)
    scores = np.array([best.score for best in found])
    assert np.mean([best.winner.score for best in found]) < -0.5
    assert abs(scores.mean()) < 4 * stats.sem(scores)
    assert np.mean([abs(best.score) < 2 * best.stderr for best in found]) > 0.93


@pytest.mark.parametrize("gap", [0.5, 1, 2, 4])
def test_a_close_race_has_no_selection_bias_and_the_true_best_is_among_the_ties(gap):
    found = trials([0.0, gap, gap, 2 * gap, 30])
    scores = np.array([best.score for best in found])
    assert scores.mean() > -4 * stats.sem(scores)
    assert np.mean([abs(best.score) < 2 * best.stderr for best in found]) > 0.9
    assert np.mean([0 in (best.winner.point, *best.ties) for best in found]) > 0.975
    assert not any(4 in best.ties for best in found)


def test_a_clear_winner_keeps_its_own_value_and_error():
    field = contenders(np.random.default_rng(0), [40.0, 0.0, 50.0])
    best = ranking.best_of(field)
    assert (best.score, best.stderr, best.ties) == (field[1].score, field[1].stderr, [])


@pytest.mark.parametrize("chunks", [2, 4, 16])
def test_an_equal_point_is_beaten_no_more_often_than_stated(chunks):
    field = contenders(np.random.default_rng(chunks), [0.0] * 20_000, chunks)
    pairs = zip(field[::2], field[1::2], strict=True)
    assert np.mean([ranking.is_behind(one, other, chance=0.02) for one, other in pairs]) < 0.025


@pytest.mark.parametrize(
    "flaw", [{"state": "failed"}, {"bound": "lower"}, {"value": None}, {"stderr": None}]
)
def test_only_plain_estimates_contend(flaw):
    standing = Standing(0, "done", 16, 5.0, 0.1, None, 4.0, 6.0)
    assert ranking.contender(standing, maximize=True) == (0, 16, -5.0, 0.1, -4.0, -6.0)
    assert ranking.contender(standing._replace(**flaw), maximize=True) is None
