import math

import numpy as np
import pytest

from service.optima.surrogate import Observations, Trial
from simcore import Estimate
from tests.support.surfaces import UNIT


def pooled_noise(errors):
    """The deviation of one chunk that is inferred at each of some evenly spaced trials."""
    places = np.linspace(0, 1, len(errors))
    trials = [Trial((x,), 16, Estimate(1, e / 4)) for x, e in zip(places, errors, strict=True)]
    observed = Observations([UNIT], trials, maximize=False, relative=False)
    return np.sqrt(observed.chunk_variance(observed.positions))


def test_neither_a_wild_trial_nor_exact_ones_take_over_their_neighbours_noise():
    # Two places from the wild trial, whose weight is e⁻¹ among Gaussian ones of that reach.
    share = math.exp(-1) / sum(math.exp(-(d**2) / 4) for d in range(-6, 3))
    wild, calm = (pooled_noise([1] * 8 + [last])[6] for last in (1000, 1))
    assert wild / calm == pytest.approx(1000**share, rel=0.02)
    assert pooled_noise([0] * 6 + [1] * 3)[-3:].min() > 0.3
