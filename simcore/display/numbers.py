"""A value with its error, as a person wants to read it."""

import math

BOUND_SIGNS = {"lower": "≥", "upper": "≤"}


def with_error(value: float | None, stderr: float | None, bound: str | None = None) -> str:
    """A value rounded to two digits of its error. A bound has no error worth quoting.

    >>> with_error(124.5512, 0.0812), with_error(31267.9, 312.0), with_error(1.2e-7, 3e-9)
    ('124.551 ± 0.081', '31270 ± 310', '(1.200 ± 0.030)e-7')
    >>> with_error(51234.5, 20.0, "lower"), with_error(2.5, 0.0), with_error(2.5, None)
    ('≥ 51234.5', '2.5', '2.5 ± ?')
    """
    if value is None:
        return "-"
    if bound:
        return f"{BOUND_SIGNS[bound]} {value:.6g}"
    if stderr is None:
        return f"{value:.4g} ± ?"
    if stderr <= 1e-12 * abs(value):
        return f"{value:.6g}"
    power = math.floor(math.log10(max(abs(value), stderr)))
    power = 0 if -5 < power < 8 else power
    value, stderr = value / 10.0**power, stderr / 10.0**power
    places = 1 - int(f"{stderr:.1e}".partition("e")[2])
    pair = " ± ".join(f"{round(part, places):z.{max(places, 0)}f}" for part in (value, stderr))
    return f"({pair})e{power}" if power else pair


def percent(change: float) -> str:
    """A relative change with its sign.

    >>> percent(0.00456), percent(-1.1)
    ('+0.46%', '-110%')
    """
    return f"{100 * change:+.2g}%" if abs(change) < 0.1 else f"{change:+.0%}"
