"""From a document as it was typed to a checked sweep."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from service.spec.axes import AxisForm, read_axis
from service.spec.limits import Limits
from service.spec.names import as_list, child, read_mapping, read_name, read_names
from service.spec.numerals import plain, read_number, read_whole_number
from service.spec.positions import with_line
from service.spec.schema import LONGEST_NAME, MAX_PRIORITY, SECTIONS, STOP_KEYS
from service.spec.screening import check_points
from service.spec.sweep import Goal, SweepSpec
from simcore import InputError, Model
from simcore.chunks import MAX_SEED
from simcore.errors import quote
from simcore.observables import OBSERVABLES, reported, resolve_measure
from simcore.registry import all_models, get_model
from simcore.stopping import Stop


def parse_spec(document: object, limits: Limits) -> SweepSpec:
    """Check a sweep in full. A refusal gives the line if `document` was read from text.

    >>> spec = parse_spec({"model": "Lattice", "sweep": {"β": ["1e2", "4/2"]}}, Limits())
    >>> spec.count, spec.given(1)
    (2, {'beta': 2})
    """
    try:
        spec = _read_spec(document, limits)
        if spec.count > limits.points:
            count = f"{spec.count:,}" if spec.count < 10**15 else "over 1e15"
            field = "sweep" if spec.sweep else "points"
            raise limits.refusal("points", f"the sweep has {count} points", field)
        _check_given_once(spec)
        _check_goal_axes(spec)
        check_points(spec, limits)
    except InputError as error:
        raise with_line(error, document) from None
    return spec


def parse_stop(document: object, spec: SweepSpec) -> Stop:
    """Check a new stop rule for a sweep."""
    return _read_stop(document, reported(get_model(spec.model), spec.measure))


def parse_priority(typed: object) -> int:
    return read_whole_number(typed, "priority", minimum=-MAX_PRIORITY, maximum=MAX_PRIORITY)


def _read_spec(document: object, limits: Limits) -> SweepSpec:
    if not isinstance(document, Mapping):
        raise InputError(f"a sweep is a mapping with the key 'model', got {quote(document)}")
    entries = read_mapping(document, SECTIONS, kind="key", field=None)
    sections = {key: value for key, value in entries.items() if value is not None}
    model = _read_model(sections.get("model"))
    _check_lengths(sections, limits)
    parameters = dict.fromkeys(parameter.name for parameter in model.parameters)
    measure = _read_measure(sections.get("measure"), model)
    observables = reported(model, measure)
    return SweepSpec(
        name=_read_sweep_name(sections.get("name", "")),
        model=model.name,
        params=_read_values(sections.get("params"), parameters, "params"),
        sweep=_read_grid(sections.get("sweep"), parameters),
        points=_read_rows(sections["points"], parameters) if "points" in sections else [],
        measure=measure,
        stop=_read_stop(sections.get("stop"), observables),
        priority=parse_priority(sections.get("priority", 0)),
        seed=read_whole_number(sections.get("seed", 0), "seed", minimum=0, maximum=MAX_SEED),
        goal=_read_goal(sections["goal"], observables, parameters) if "goal" in sections else None,
    )


def _check_lengths(sections: Mapping[str, object], limits: Limits) -> None:
    """Refuse a list that alone has too many items, before time goes into reading them."""
    axes = sections.get("sweep")
    lists = [("sweep", axis) for axis in axes.values()] if isinstance(axes, Mapping) else []
    for field, items in [*lists, ("points", sections.get("points"))]:
        if isinstance(items, list) and len(items) > limits.points:
            raise limits.refusal("points", f"a list gives {len(items):,} points", field)


def _read_model(typed: object) -> Model:
    if typed is None:
        raise InputError(f"is missing; choose one of {', '.join(all_models())}", "model")
    with suppress(InputError):
        typed = read_name(typed, all_models(), kind="model", field="model")
    # The registry also knows why an installed model failed to load.
    return get_model(typed)  # type: ignore[arg-type]


def _read_sweep_name(typed: object) -> str:
    if not isinstance(typed, str | int | float):
        raise InputError(f"must be text, got {quote(typed)}; put it in quotes", "name")
    name = str(typed).strip()
    if len(name) > LONGEST_NAME:
        raise InputError(f"must have at most {LONGEST_NAME} characters, got {len(name)}", "name")
    # Neither can be stored as text in every database.
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"must be Unicode text without NUL, got {quote(name)}", "name")
    return name


def _read_measure(typed: object, model: Model) -> tuple[str, ...]:
    return resolve_measure(
        model, read_names(typed, OBSERVABLES, kind="observable", field="measure")
    )


def _read_values(typed: object, parameters: Collection[str], field: str) -> dict[str, float]:
    values = {}
    for name, value in read_mapping(typed, parameters, kind="parameter", field=field).items():
        if isinstance(value, list | dict):
            raise InputError(
                f"must be one number, got {quote(value)}; an axis belongs under `sweep`",
                child(field, name),
            )
        values[name] = plain(read_number(value, f"{field}.{name}"))
    return values


def _read_grid(typed: object, parameters: Collection[str]) -> dict[str, AxisForm]:
    axes = read_mapping(typed, parameters, kind="parameter", field="sweep")
    return {name: read_axis(axis, child("sweep", name)) for name, axis in axes.items()}


def _read_rows(typed: object, parameters: Collection[str]) -> list[dict[str, float]]:
    if isinstance(typed, str):
        raise InputError(
            f"must be a list of parameter sets, got {quote(typed)}; the service opens no files, "
            "so a table can be named only in a sweep file given to the command line or to Python",
            "points",
        )
    rows = as_list(typed)
    if not rows:
        raise InputError(f"must list at least one parameter set, got {quote(typed)}", "points")
    for place, row in enumerate(rows):
        if row is None:
            raise InputError("is empty; write {} for a point with no changes", f"points[{place}]")
    return [
        _as_clean_row(row, parameters) or _read_values(row, parameters, f"points[{place}]")
        for place, row in enumerate(rows)
    ]


def _as_clean_row(row: object, parameters: Collection[str]) -> dict[str, float] | None:
    """A shortcut for long lists that a program wrote: exact names, and numbers of common size."""
    if type(row) is not dict:
        return None
    clean = {}
    for name, value in row.items():
        kind = type(value)
        if name not in parameters or not (kind is float or kind is int) or not abs(value) < 1e15:
            return None
        clean[name] = value if value % 1 else int(value)
    return clean


def _read_stop(typed: object, observables: Collection[str]) -> Stop:
    rule: dict[str, Any] = {}
    for key, value in read_mapping(typed, STOP_KEYS, kind="key", field="stop").items():
        field = child("stop", key)
        if key == "abs_error":
            errors = read_mapping(value, OBSERVABLES, kind="observable", field=field)
            rule[key] = {
                _measured(name, observables, child(field, name)): plain(
                    read_number(error, child(field, name))
                )
                for name, error in errors.items()
            }
        else:
            rule[key] = plain(read_number(value, field))
    return Stop.parse(rule, observables)


def _measured(typed: object, observables: Collection[str], field: str) -> str:
    name = read_name(typed, OBSERVABLES, kind="observable", field=field)
    if name not in observables:
        raise InputError(
            f"{name} is not measured (this sweep gives {', '.join(observables)}); "
            "add it to `measure`",
            field,
        )
    return name


def _read_goal(typed: object, observables: Collection[str], parameters: Collection[str]) -> Goal:
    entries = read_mapping(typed, ("minimize", "maximize", "by"), kind="key", field="goal")
    directions = [key for key in entries if key != "by"]
    if len(directions) != 1:
        raise InputError(f"needs either minimize or maximize, got {quote(typed)}", "goal")
    [direction] = directions
    return Goal(
        observable=_measured(entries[direction], observables, child("goal", direction)),
        maximize=direction == "maximize",
        by=tuple(read_names(entries.get("by"), parameters, kind="parameter", field="goal.by")),
    )


def _check_goal_axes(spec: SweepSpec) -> None:
    axes = [*spec.sweep, *spec.columns]
    for name in spec.goal.by if spec.goal else ():
        if name not in axes:
            allowed = ", ".join(axes) or "none"
            raise InputError(f"{name} is not an axis of this sweep (axes: {allowed})", "goal.by")


def _check_given_once(spec: SweepSpec) -> None:
    for name in spec.sweep:
        if name in spec.params:
            raise InputError(
                f"is both fixed ({name}: {spec.params[name]} under `params`) and swept; keep one",
                child("sweep", name),
            )
    for name in spec.columns:
        if name in spec.params or name in spec.sweep:
            other = "fixed under `params`" if name in spec.params else "swept under `sweep`"
            place = next(place for place, row in enumerate(spec.points) if name in row)
            raise InputError(
                f"is both {other} and set in `points`; keep one", f"points[{place}].{name}"
            )
