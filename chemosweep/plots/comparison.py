"""Several sweeps in one plot: what to show of each, and the words that tell them apart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from chemosweep.plots.labels import (
    axis_label,
    formula_label,
    heading,
    label,
    literal,
    setting_label,
    symbol,
)
from chemosweep.plots.selection import Selection, select
from chemosweep.terminal.reports import shared_parameters
from chemosweep.terminal.text import assignments, plain
from simcore import InputError
from simcore.display.labels import unformulated
from sweepspec import views
from sweepspec.replies import Axis, PointResult, Sweep, Value
from sweepspec.spec.names import matches, read_name

SweepPoints = tuple[Sweep, Sequence[PointResult]]
# Characters of formulas, with their LaTeX, that fit over a plot.
_LONGEST_LINE = 90


class Captions(NamedTuple):
    """The `name` and `settings` that all sweeps share, and the words that identify `each`."""

    name: str
    settings: str
    each: dict[Selection, str]


def select_all(
    sweeps: Sequence[SweepPoints],
    *,
    y: str | None,
    x: str | None,
    by: str | None,
    at: Mapping[str, Any],
    kind: str | None,
) -> list[Selection]:
    """`by` and `at` apply only to the sweeps that have the axis."""
    if len(sweeps) == 1:
        return [select(*sweeps[0], y=y, x=x, by=by, at=at, kind=kind)]
    known = dict.fromkeys(name for sweep, _ in sweeps for name in _axes_and_derived(sweep))
    by = by and read_name(by, known, kind="axis", field="by")
    at = {read_name(name, known, kind="axis", field="at"): value for name, value in at.items()}
    goals = {views.default_observable(sweep.spec) for sweep, _ in sweeps}
    y = y or (goals.pop() if len(goals) == 1 else "mfpt")
    if not matches(y, sweeps[0][0].curves):
        x, kind = x or _common_axis(sweeps, taken=[*at, by]), kind or "lines"
    selections = []
    for sweep, points in sweeps:
        own = _axes_and_derived(sweep)
        held = {name: value for name, value in at.items() if name in own}
        second = by if by in own else None
        try:
            selections.append(select(sweep, points, y=y, x=x, by=second, at=held, kind=kind))
        except InputError as error:
            name = plain(f"{sweep.id} {sweep.name}".strip())
            raise InputError(f"in sweep {name}: {error.message}", error.field) from None
    return selections


def _axes_and_derived(sweep: Sweep) -> list[str]:
    return [*(axis.name for axis in sweep.axes), *sweep.derive]


def captions(selections: Sequence[Selection]) -> Captions:
    """Tell sweeps apart by name, model and parameters, and if need be by seed, stop rule or id."""
    names = {name: None for each in selections for name in (*_typed(each), *_varying(each))}
    fixed = [_fixed(each, list(names)) for each in selections]
    shared = shared_parameters(fixed)
    parts: list[list[str]] = [[] for _ in selections]

    def add(describe: Callable[[Selection], str]) -> str:
        """Return the description if all sweeps share it. Otherwise add each to its `parts`."""
        texts = [describe(each) for each in selections]
        if len(set(texts)) == 1:
            return texts[0]
        for words, text in zip(parts, texts, strict=True):
            words += filter(None, [text])
        return ""

    name = selections[0].sweep.name if add(lambda each: literal_heading(each.sweep.name)) else ""
    versions = {(each.sweep.model, each.sweep.model_version) for each in selections}
    revised = len(versions) > len(dict(versions))
    model = add(
        lambda each: literal(each.sweep.model) + f" version {each.sweep.model_version}" * revised
    )
    add(lambda each: symbol(each.observable, each.sweep))
    codes = {(code.name, code.sha256) for each in selections for code in each.sweep.sources}
    if len(codes) > len(dict(codes)):
        add(_code)
    # Treating the values as an axis gives their labels enough digits to tell them apart.
    differing = tuple(
        Axis(name=name, values=tuple(each[name] for each in fixed if name in each), log=False)
        for name in names
    )
    for words, each, values in zip(parts, selections, fixed, strict=True):
        own = {name: value for name, value in values.items() if name not in shared}
        if text := setting_label(replace(each.sweep, axes=differing), own, each.points):
            words.append(text)
    derived = dict.fromkeys(name for each in selections for name in each.sweep.derive)
    formulas = [add(partial(_formula, name)) for name in derived]
    for describe in (_seed, _stop_rule, lambda each: literal(each.sweep.id)):
        if len(set(map(tuple, parts))) < len(parts) or (len(parts) > 1 and not all(parts)):
            add(describe)
    points = [point for each in selections for point in each.points]
    settings = ": ".join(filter(None, [model, setting_label(selections[0].sweep, shared, points)]))
    settings = "\n".join(filter(None, [settings, *_in_lines(list(filter(None, formulas)))]))
    return Captions(name, settings, dict(zip(selections, map(", ".join, parts), strict=True)))


def literal_heading(name: str) -> str:
    # A legend leaves out what starts with an underscore.
    return " " * name.startswith("_") + unformulated(heading(name))


def joint_label(selections: Sequence[Selection], name_of: Callable[[Selection], str | None]) -> str:
    """The label of an axis on which the sweeps may have different quantities, or units."""
    labels: dict[str, dict[str, None]] = {}
    for each in selections:
        if name := name_of(each):
            alike = (other for other in selections if other.sweep.model == each.sweep.model)
            points = [point for other in alike for point in other.points]
            text = label(name, each.sweep)
            if all(name in other.sweep.rounded for other in selections):
                text = axis_label(each.sweep, name, points)
            labels.setdefault(text, {})[literal(each.sweep.model)] = None
    if len(labels) > 1 and len({each.sweep.model for each in selections}) > 1:
        return "\n".join(f"{', '.join(models)}: {text}" for text, models in labels.items())
    return ", ".join(labels)


def _common_axis(sweeps: Sequence[SweepPoints], taken: Sequence[str | None]) -> str | None:
    """The axis that most sweeps have, or else a parameter in which they differ."""
    axes = [axis for sweep, _ in sweeps for axis in sweep.axes if axis.name not in taken]
    varying = [axis.name for axis in views.by_suitability(axes) if len(axis.values) > 1]
    cases = [{**points[0].params, **points[0].coords} for _, points in sweeps if points]
    typed = [name for sweep, _ in sweeps for name in sweep.spec.get("params") or ()]
    differing = [name for name in (*typed, *cases[0]) if name not in shared_parameters(cases)]
    names = [*sorted(varying, key=[axis.name for axis in axes].count, reverse=True), *differing]
    everywhere = (name for name in names if all(name in case for case in cases))
    return next(everywhere, next(iter(varying), None))


def _typed(selection: Selection) -> dict[str, Value]:
    return {**(selection.sweep.spec.get("params") or {}), **selection.held}


def _varying(selection: Selection) -> list[str]:
    return [axis.name for axis in (selection.x, *selection.others, *selection.followers) if axis]


def _fixed(selection: Selection, names: Sequence[str]) -> dict[str, Value]:
    """The sweep's constant values among `names`, including the defaults that it did not set."""
    defaults = shared_parameters([point.params for point in selection.points])
    for whole_name in selection.sweep.rounded.values():
        defaults.pop(whole_name, None)
    values, varying = defaults | _typed(selection), _varying(selection)
    return {name: values[name] for name in names if name in values and name not in varying}


def _formula(name: str, selection: Selection) -> str:
    """Empty for a parameter that is constant in the plot, since the title gives its value."""
    text = selection.sweep.derive.get(name)
    return formula_label(name, text, selection.sweep) if text and name not in selection.held else ""


def _in_lines(formulas: Sequence[str]) -> list[str]:
    lines: list[str] = []
    for formula in formulas:
        if lines and len(lines[-1] + formula) < _LONGEST_LINE:
            lines[-1] += f", {formula}"
        else:
            lines.append(formula)
    return lines


def _code(selection: Selection) -> str:
    """A user's model may change and keep its name and version."""
    return ", ".join(literal(f"{each.name} {each.sha256[:6]}") for each in selection.sweep.sources)


def _seed(selection: Selection) -> str:
    swept = any(axis.name == "seed" for axis in selection.sweep.axes)
    return "" if swept else f"seed = {selection.sweep.spec.get('seed', 0)}"


def _stop_rule(selection: Selection) -> str:
    return literal(assignments(selection.sweep.spec.get("stop") or {}))
