"""Sums and ratios of independent estimates that carry errors and bounds along."""

import math
from collections.abc import Sequence

import numpy as np

from simcore import Estimate
from simcore.statistics.estimate import Bound
from sweepspec.replies import Location

UNKNOWN = Estimate(None, None)
# A divisor must be this many errors above zero, or linear error propagation breaks down.
_SAFE_DIVISOR = 5


def exact(value: float) -> Estimate:
    return Estimate(value, 0.0)


def result(estimate: Estimate) -> float | None:
    """The value, unless it is only a bound."""
    return None if estimate.bound else estimate.value


def weighted_sum(weights: Sequence[float], terms: Sequence[Estimate]) -> Estimate:
    """A sum is a bound if a term is, and unknown if its terms are bounded in opposite senses.

    >>> weighted_sum([1, -1], [Estimate(5, 0.3), Estimate(9, 0.4, "lower")])
    Estimate(value=-4.0, stderr=0.5, bound='upper')
    """
    value = variance = 0.0
    bounds: set[Bound] = set()
    for weight, term in zip(weights, terms, strict=True):
        if not weight:
            continue
        if term.value is None or term.stderr is None:
            return UNKNOWN
        value += weight * term.value
        variance += (weight * term.stderr) ** 2
        if term.bound:
            bounds.add("lower" if (term.bound == "lower") == (weight > 0) else "upper")
    if not terms or len(bounds) > 1:
        return UNKNOWN
    return Estimate(float(value), math.sqrt(variance), bounds.pop() if bounds else None)


def difference(first: Estimate, second: Estimate) -> Estimate:
    return weighted_sum([1, -1], [first, second])


def mean(terms: Sequence[Estimate]) -> Estimate:
    return weighted_sum([1 / len(terms) for _ in terms], terms)


def scaled(estimate: Estimate, factor: float) -> Estimate:
    return weighted_sum([factor], [estimate])


def ratio(top: Estimate, bottom: Estimate) -> Estimate:
    """Unknown unless the divisor is clearly positive."""
    if top.value is None or bottom.value is None or bottom.bound == "upper":
        return UNKNOWN
    if bottom.value <= _SAFE_DIVISOR * (bottom.stderr or 0):
        return UNKNOWN
    quotient = top.value / bottom.value
    return _with_error_of(
        quotient, weighted_sum([1 / bottom.value, -quotient / bottom.value], [top, bottom])
    )


def excess(estimate: Estimate, reference: Estimate) -> Estimate:
    """By what share `estimate` lies above `reference`.

    >>> excess(Estimate(150, 3), exact(100))
    Estimate(value=0.5, stderr=0.03, bound=None)
    """
    return difference(ratio(estimate, reference), exact(1))


def logarithm(estimate: Estimate) -> Estimate:
    if estimate.value is None or estimate.value <= 0:
        return UNKNOWN
    return _with_error_of(math.log(estimate.value), scaled(estimate, 1 / estimate.value))


def exponent(x: Sequence[float], y: Sequence[Estimate]) -> Estimate:
    """The least-squares slope of ln y against ln x.

    >>> round(exponent([1, 2, 4], [exact(3), exact(12), exact(48)]).value, 9)
    2.0
    """
    return slope_in_log(x, list(map(logarithm, y)))


def slope_in_log(x: Sequence[float], y: Sequence[Estimate]) -> Estimate:
    """The least-squares slope of y against ln x."""
    if len(set(x)) < 2:
        return UNKNOWN
    centred = np.log(x) - np.log(x).mean()
    return weighted_sum((centred / (centred @ centred)).tolist(), y)


def log_place(location: Location | None) -> Estimate:
    """The logarithm of an optimum's place. Two errors span the longer side of its interval.

    An interval that reaches an end of its range is open on that side, and so gives a bound.
    """
    if location is None or (location.reaches_low_end and location.reaches_high_end):
        return UNKNOWN
    value = math.log(location.value)
    below, above = value - math.log(location.low), math.log(location.high) - value
    if location.reaches_low_end:
        return Estimate(value, above / 2, "upper")
    if location.reaches_high_end:
        return Estimate(value, below / 2, "lower")
    return Estimate(value, max(below, above) / 2)


def _with_error_of(value: float, linearised: Estimate) -> Estimate:
    """`value`, with the error and bound of the formula's linear approximation."""
    if linearised.value is None:
        return UNKNOWN
    return Estimate(value, linearised.stderr, linearised.bound)
