"""Symbols, units and titles.

Plots show the values that ran, which for `density` and `memory` may not be the typed ones.
"""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from matplotlib.axes import Axes

from chemosweep.terminal.text import digits_apart, plain
from simcore import InputError
from simcore.display import labels
from simcore.display.labels import Scale
from simcore.models.registry import get_model, on_lattice
from sweepspec.replies import PointResult, Sweep, is_on_lattice, known_observable
from sweepspec.spec.formulas import with_names_replaced

#: A model's name, or a sweep, which also knows the labels of the plug-ins that made it.
Subject = str | Sweep

_VALUES_IN_A_LINE = 5
_DIGITS = 4
# A power whose exponent is one number.
_SIMPLE_POWER = re.compile(r" ?\^ ?(-?[\d.]++)(?![eE]| ?\^)")


def label(name: str, of: Subject) -> str:
    r"""The axis label of a parameter or an observable.

    >>> print(label("mfpt", "lattice"), label("mfpt", "abp"), label("beta", "lattice"), sep="; ")
    $\bar{T}$ (steps); $\bar{T}$ ($1/D_r$); $\beta$
    """
    return Scale(plain(name), *_symbol_and_unit(name, of)).label(_on_lattice(of))


def symbol(name: str, of: Subject) -> str:
    return Scale(plain(name), *_symbol_and_unit(name, of)).label(None)


def unit_label(unit: str, of: Subject) -> str:
    """The model's unit of "time", "length" and so on."""
    return labels.unit_label(unit, _on_lattice(of))


def values_label(values: Mapping[str, float | str | None], of: Subject) -> str:
    r"""
    >>> print(values_label({"beta": 1e6, "alpha_c": 2.5e-5, "l_p": 4 / 3}, "lattice"))
    $\beta$ = $10^{6}$, $\alpha_c$ = $2.5{\times}10^{-5}$, $l_p$ = $1.333$
    """
    parts = [
        f"{symbol(name, of)} = {_shown(value, _digits(name, of))}"
        for name, value in values.items()
        if value is not None
    ]
    # A word takes the room of two numbers.
    count = _VALUES_IN_A_LINE - any(isinstance(value, str) for value in values.values())
    starts = range(0, len(parts), count)
    return ",\n".join(", ".join(parts[start : start + count]) for start in starts)


def span_label(name: str, values: Iterable[float], of: Subject) -> str:
    """
    >>> print(span_label("N", [2, 1, 2], "lattice"), span_label("N", range(9), "lattice"), sep="; ")
    $N$ = $1$, $2$; $N$ = $0$ to $8$
    """
    distinct = sorted(set(values))
    few = len(distinct) <= (_VALUES_IN_A_LINE if isinstance(distinct[0], int) else 1)
    shown, between = (distinct, ", ") if few else ([distinct[0], distinct[-1]], " to ")
    return f"{symbol(name, of)} = {between.join(map(_shown, shown))}"


def rounded_label(
    name: str, typed: float, whole_name: str, ran: Sequence[Mapping[str, float]], of: Subject
) -> str:
    r"""The values that ran in place of a typed one, and their whole numbers.

    >>> print(rounded_label("density", 0.004, "N", [{"density": 0.01, "N": 1}], "lattice"))
    $\varphi$ = $0.01$ ($N$ = $1$; typed $0.004$)
    """
    values = [each[name] for each in ran]
    wholes = span_label(whole_name, [each[whole_name] for each in ran], of)
    is_exact = all(math.isclose(value, typed) for value in values)
    remark = "" if is_exact else f"; typed {_shown(typed)}"
    return f"{span_label(name, [typed] if is_exact else values, of)} ({wholes}{remark})"


def formula_label(name: str, text: str, of: Subject) -> str:
    r"""
    >>> print(formula_label("D_c", "0.25 / alpha_c * L**2", "lattice"))
    $D_c$ = 0.25 / $\alpha_c$ * $L$$^{2}$
    """
    raised = _SIMPLE_POWER.sub(r"$^{\1}$", text.replace("**", "^"))
    return f"{symbol(name, of)} = {with_names_replaced(raised, lambda each: symbol(each, of))}"


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, and never takes for a formula."""
    return labels.unformulated(plain(text))


def series_label(
    name: str, values: Sequence[float | str], of: Subject, most: int = _VALUES_IN_A_LINE
) -> str:
    """A parameter's values in their order, or only the extremes of more than `most` numbers.

    >>> print(series_label("N", [9, 4, 1], "lattice"), series_label("N", range(9), "lattice"))
    $N$ = $9$, $4$, $1$ $N$ = $0$ to $8$
    """
    between = ", "
    if len(values) > most:
        if not any(isinstance(each, str) for each in values):
            numbers = [each for each in values if not math.isnan(float(each))]
            values, between = sorted([min(numbers), max(numbers)], key=numbers.index), " to "
        values = list(dict.fromkeys(values))
    digits = digits_apart(values, _DIGITS)
    return f"{symbol(name, of)} = {between.join(_shown(each, digits) for each in values)}"


def write_titles(axes: Axes, name: str, settings: str, title: str | None) -> None:
    """The sweep's name over its model and fixed parameters, or the user's own title."""
    for earlier in [text for text in axes.texts if text.get_gid() == "name"]:
        earlier.remove()
    if title is not None:
        axes.set_title(heading(title), fontsize=10, parse_math=False)
        return
    below = axes.set_title(settings, fontsize=8)
    if name:
        above = axes.annotate(
            heading(name), (0.5, 1), (0, 4), xycoords=below, textcoords="offset points"
        )
        above.set(ha="center", va="bottom", fontsize=10, parse_math=False, gid="name")


def heading(text: str) -> str:
    return "\n".join(textwrap.wrap(plain(text), 40, max_lines=3, placeholder="…"))


def _digits(name: str, of: Subject) -> int:
    axes = of.axes if isinstance(of, Sweep) else ()
    return digits_apart(next((axis.values for axis in axes if axis.name == name), ()), _DIGITS)


def _shown(value: float | str, digits: int = _DIGITS) -> str:
    if isinstance(value, str):
        return literal(value)
    return "not given" if math.isnan(value) else f"${_typeset(value, digits)}$"


def _typeset(value: float, count: int) -> str:
    if isinstance(value, int) and abs(value) < 1e6:
        return str(value)
    digits, _, power = f"{value:.{count if abs(value) < 1e3 else max(count, 5)}g}".partition("e")
    if not power:
        return digits
    factor = {"1": "", "-1": "-"}.get(digits, digits + r"{\times}")
    return f"{factor}10^{{{int(power)}}}"


def _symbol_and_unit(name: str, of: Subject) -> tuple[str, str]:
    if isinstance(of, Sweep) and (stored := of.labels.get(name)):
        return stored.symbol, stored.unit
    parameters = {}
    # A stored sweep's model may be a plug-in that this machine lacks.
    with suppress(InputError):
        model = get_model(of if isinstance(of, str) else of.model)
        parameters = {each.name: each for each in model.parameters}
    described = parameters.get(name) or known_observable(
        name, of if isinstance(of, Sweep) else None
    )
    return (described.symbol, described.unit) if described else ("", "")


def _on_lattice(of: Subject) -> bool | None:
    return on_lattice(of) if isinstance(of, str) else is_on_lattice(of)


def axis_label(sweep: Sweep, name: str, points: Sequence[PointResult]) -> str:
    """An axis's label. For a rounded parameter it says whether the values are as typed, and N."""
    text = label(name, sweep)
    ran = [point for point in points if name in point.ran]
    if not ran or name not in sweep.rounded:
        return text
    whole_name = sweep.rounded[name]
    wholes = span_label(whole_name, [point.ran[whole_name] for point in ran], sweep)
    shifts = (point.ran[name] / point.coords[name] - 1 for point in ran if point.coords[name])
    moved = max(map(abs, shifts), default=0)
    if moved < 1e-9:
        return f"{text} that ran ({wholes})"
    percent = float(f"{100 * moved:.2g}")
    return f"{text} as typed; ran up to {percent:g}% off\n({wholes})"


def setting_label(
    sweep: Sweep, values: Mapping[str, float | str | None], points: Sequence[PointResult]
) -> str:
    """Values that `points` share, for a title or a legend. Each rounded value gets a line."""
    exact, rounded = dict(values), []
    for name, whole_name in sweep.rounded.items():
        ran = [point.ran for point in points if name in point.ran]
        if ran and (typed := exact.pop(name, None)) is not None:
            rounded.append(rounded_label(name, float(typed), whole_name, ran, sweep))
    return ",\n".join(filter(None, [values_label(exact, sweep), *rounded]))
