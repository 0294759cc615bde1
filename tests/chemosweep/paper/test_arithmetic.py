import numpy as np
import pytest

from chemosweep.paper import arithmetic
from chemosweep.paper.arithmetic import UNKNOWN, difference, exact, excess, ratio
from simcore import Estimate
from sweepspec.replies import Location

X = [1.0, 2.0, 5.0, 9.0]
TERMS = [Estimate(12.0, 0.05), Estimate(10.0, 0.02), Estimate(10.5, 0.04), Estimate(14.0, 0.1)]


def between(low, high, *, open_at=""):
    ends = {"reaches_low_end": "low" in open_at, "reaches_high_end": "high" in open_at}
    return Location(value=np.e, low=np.exp(low), high=np.exp(high), **ends)


@pytest.mark.parametrize(
    ("propagated", "plain"),
    [
        (lambda y: difference(y[0], y[3]), lambda y: y[0] - y[3]),
        (lambda y: ratio(y[0], y[3]), lambda y: y[0] / y[3]),
        (lambda y: excess(y[1], y[2]), lambda y: y[1] / y[2] - 1),
        (arithmetic.mean, lambda y: y.mean(axis=0)),
        (lambda y: arithmetic.exponent(X, y), lambda y: np.polyfit(np.log(X), np.log(y), 1)[0]),
    ],
    ids=["difference", "ratio", "excess", "mean", "exponent"],
)
def test_errors_match_the_scatter_of_random_draws(propagated, plain):
    values, errors = np.array([[each.value, each.stderr] for each in TERMS]).T
    draws = np.random.default_rng(0).normal(values, errors, (20_000, len(TERMS))).T
    estimate = propagated(TERMS)
    assert estimate.value == pytest.approx(plain(values))
    assert estimate.stderr == pytest.approx(plain(draws).std(), rel=0.03)


def test_a_bound_keeps_or_changes_its_side():
    bound = Estimate(10.0, 0.1, "lower")
    assert excess(bound, exact(5)).bound == "lower"
    assert excess(exact(5), bound).bound == "upper"
    assert ratio(exact(-5), bound).bound == "lower"
    assert arithmetic.mean([bound, exact(1)]).bound == "lower"
    assert difference(bound, bound) == UNKNOWN
    assert arithmetic.result(bound) is None


@pytest.mark.parametrize(
    "estimate",
    [
        ratio(exact(1), Estimate(1.0, 0.5)),
        ratio(exact(1), Estimate(1.0, 0.0, "upper")),
        difference(exact(1), Estimate(1.0, None)),
        arithmetic.mean([]),
        arithmetic.exponent([2], [exact(1)]),
        arithmetic.exponent([1, 2], [exact(1), exact(-1)]),
        arithmetic.log_place(None),
        arithmetic.log_place(between(0, 2, open_at="low and high")),
    ],
)
def test_what_the_data_do_not_fix_is_unknown(estimate):
    assert estimate == UNKNOWN


@pytest.mark.parametrize(
    ("open_at", "stderr", "bound"), [("", 2, None), ("low", 2, "upper"), ("high", 0.5, "lower")]
)
def test_a_place_is_bounded_only_where_its_interval_ends_within_the_range(open_at, stderr, bound):
    place = arithmetic.log_place(between(0, 5, open_at=open_at))
    assert (place.value, place.stderr, place.bound) == (1, pytest.approx(stderr), bound)
