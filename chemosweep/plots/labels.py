"""Symbols, units and titles."""

import textwrap
from collections.abc import Mapping
from functools import cache

from matplotlib.axes import Axes
from matplotlib.mathtext import MathTextParser

from chemosweep.client.records import Sweep
from chemosweep.text import plain
from simcore import InputError, Model
from simcore.observables import OBSERVABLES
from simcore.registry import get_model

_LATTICE_UNITS = {"time": "steps", "length": "sites"}
_DISK_UNITS = {"time": "$1/D_r$", "length": "$a$"}
_VALUES_IN_A_LINE = 5


def label(name: str, model_name: str) -> str:
    r"""The axis label of a parameter or an observable.

    >>> print(label("mfpt", "lattice"), label("mfpt", "abp"), label("beta", "lattice"), sep="; ")
    $\bar{T}$ (steps); $\bar{T}$ ($1/D_r$); $\beta$
    """
    unit = unit_label(_symbol_and_unit(name, model_name)[1], model_name)
    return symbol(name, model_name) + (f" ({unit})" if unit else "")


def symbol(name: str, model_name: str) -> str:
    latex = _symbol_and_unit(name, model_name)[0]
    return f"${latex}$" if latex and _can_be_typeset(latex) else literal(name)


def unit_label(unit: str, model_name: str) -> str:
    """The model's unit of "time", "length" and so on."""
    model = _installed(model_name)
    if model is None:
        return ""
    return (_LATTICE_UNITS if model.on_lattice else _DISK_UNITS).get(unit) or literal(unit)


def values_label(values: Mapping[str, float | None], model_name: str) -> str:
    r"""
    >>> print(values_label({"beta": 1e6, "alpha_c": 2.5e-5, "l_p": 4 / 3}, "lattice"))
    $\beta$ = $10^{6}$, $\alpha_c$ = $2.5{\times}10^{-5}$, $l_p$ = $1.333$
    """
    parts = [
        f"{symbol(name, model_name)} = ${_typeset(value)}$"
        for name, value in values.items()
        if value is not None
    ]
    starts = range(0, len(parts), _VALUES_IN_A_LINE)
    return ",\n".join(", ".join(parts[start : start + _VALUES_IN_A_LINE]) for start in starts)


def literal(text: str) -> str:
    """Text that matplotlib shows as it is, and never takes for a formula."""
    return plain(text).replace("$", r"\$")


def set_titles(axes: Axes, sweep: Sweep, held: Mapping[str, float], title: str | None) -> None:
    """The sweep's name over its model and fixed parameters, or the user's own title."""
    heading = plain(sweep.name if title is None else title)
    heading = "\n".join(textwrap.wrap(heading, 40, max_lines=3, placeholder="…"))
    if title is not None:
        axes.set_title(heading, fontsize=10, parse_math=False)
        return
    fixed = values_label({**(sweep.spec.get("params") or {}), **held}, sweep.model)
    below = axes.set_title(": ".join(filter(None, [literal(sweep.model), fixed])), fontsize=8)
    if heading:
        name = axes.annotate(heading, (0.5, 1), (0, 4), xycoords=below, textcoords="offset points")
        name.set(ha="center", va="bottom", fontsize=10, parse_math=False)


def _typeset(value: float) -> str:
    if isinstance(value, int) and abs(value) < 1e6:
        return str(value)
    digits, _, power = f"{value:.{4 if abs(value) < 1e3 else 5}g}".partition("e")
    if not power:
        return digits
    factor = {"1": "", "-1": "-"}.get(digits, digits + r"{\times}")
    return f"{factor}10^{{{int(power)}}}"


def _symbol_and_unit(name: str, model_name: str) -> tuple[str, str]:
    model = _installed(model_name)
    parameters = {each.name: each for each in (model.parameters if model else ())}
    described = parameters.get(name) or OBSERVABLES.get(name)
    return (described.symbol, described.unit) if described else ("", "")


def _installed(model_name: str) -> Model | None:
    """A stored sweep's model may be a plug-in that this machine lacks."""
    try:
        return get_model(model_name)
    except InputError:
        return None


@cache
def _can_be_typeset(latex: str) -> bool:
    try:
        MathTextParser("path").parse(f"${latex}$")
    except ValueError:
        return False
    return True
