"""Measured values as parts of a sentence."""

from collections.abc import Iterable

from simcore import Estimate
from simcore.display.numbers import BOUND_SIGNS, with_error
from sweepspec.replies import Location


def measured(estimate: Estimate) -> str:
    """A bound keeps its error, since the verdict on it depends on that.

    >>> measured(Estimate(-2.414, 3.5, "upper"))
    '≤ -2.4 ± 3.5'
    """
    if estimate.value is None:
        return "unknown"
    sign = f"{BOUND_SIGNS[estimate.bound]} " if estimate.bound else ""
    return sign + with_error(estimate.value, estimate.stderr)


def located(location: Location | None) -> str:
    if location is None:
        return "unknown"
    value, low, high = (
        f"{float(f'{each:.2g}'):g}" for each in (location.value, location.low, location.high)
    )
    low += " or less" * location.reaches_low_end
    high += " or more" * location.reaches_high_end
    return f"{value} ({low} to {high})"


def listed(parts: Iterable[str]) -> str:
    """
    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *others, last = [*parts] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def span(estimates: Iterable[Estimate]) -> str:
    """From the least to the greatest of those that are more than a bound.

    >>> span([Estimate(0.5, 0.01), Estimate(9, 1, "lower"), Estimate(-0.123, 0.01)])
    '-0.12 to 0.5'
    """
    values = sorted(each.value for each in estimates if each.value is not None and not each.bound)
    ends = dict.fromkeys(f"{value:.2g}" for value in values[:1] + values[-1:])
    return " to ".join(ends) or "unknown"
