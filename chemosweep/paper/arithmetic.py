"""Sums and ratios of independent estimates that carry errors and bounds along."""

import math
from collections.abc import Sequence

import numpy as np

from simcore import Estimate
from simcore.report import Bound

UNKNOWN = Estimate(None, None)
# Nearer to zero than this many errors, a divisor makes first-order errors meaningless.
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
    return _at(quotient, weighted_sum([1 / bottom.value, -quotient / bottom.value], [top, bottom]))


def excess(estimate: Estimate, reference: Estimate) -> Estimate:
    """By what share `estimate` lies above `reference`.

    >>> excess(Estimate(150, 3), exact(100))
    Estimate(value=0.5, stderr=0.03, bound=None)
    """
    return difference(ratio(estimate, reference), exact(1))


def logarithm(estimate: Estimate) -> Estimate:
    if estimate.value is None or estimate.value <= 0:
        return UNKNOWN
    return _at(math.log(estimate.value), scaled(estimate, 1 / estimate.value))


def exponent(x: Sequence[float], y: Sequence[Estimate]) -> Estimate:
    """The least-squares slope of ln y against ln x.

    >>> round(exponent([1, 2, 4], [exact(3), exact(12), exact(48)]).value, 9)
    2.0
    """
    if len(set(x)) < 2:
        return UNKNOWN
    centred = np.log(x) - np.log(x).mean()
    return weighted_sum((centred / (centred @ centred)).tolist(), list(map(logarithm, y)))


def place_of_minimum(x: Sequence[float], y: Sequence[Estimate]) -> Estimate:
    """The vertex of a parabola in ln x through the lowest value and its two neighbours."""
    values = [math.inf if (value := result(each)) is None else value for each in y]
    lowest = int(np.argmin(values))
    near = slice(lowest - 1, lowest + 2)
    if not 0 < lowest < len(x) - 1 or math.inf in values[near]:
        return UNKNOWN
    # Each row gives one of the parabola's coefficients as a weighted sum of the three values.
    curvature, slope, _ = np.linalg.inv(np.vander(np.log(np.divide(x[near], x[lowest]))))
    shift = -(slope @ values[near]) / (2 * curvature @ values[near])
    response = -(slope + 2 * shift * curvature) / (2 * curvature @ values[near])
    place = x[lowest] * math.exp(shift)
    return _at(place, weighted_sum((place * response).tolist(), y[near]))


def _at(value: float, linearised: Estimate) -> Estimate:
    if linearised.value is None:
        return UNKNOWN
    return Estimate(value, linearised.stderr, linearised.bound)
