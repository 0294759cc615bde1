"""From a document as it was typed to a checked sweep."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from simcore import InputError, Model, Parameter
from simcore.errors import quote
from simcore.interface.parameters import as_meant
from simcore.models.registry import all_models, get_model
from simcore.observables import (
    OBSERVABLES,
    refuse_curve,
    refuse_unsuited,
    reported,
    resolve_measure,
)
from simcore.sampling.points import MAX_SEED
from simcore.sampling.stopping import Stop
from simcore.usercode.installed import with_plugin_hint
from simcore.usercode.tracebacks import explain, is_users_mistake
from sweepspec.replies import Value
from sweepspec.spec.axes import SEED, AxisForm, read_axis, read_seed, read_seed_axis, read_word_axis
from sweepspec.spec.files.text import with_line
from sweepspec.spec.formulas import LONGEST_FORMULA, as_in_formula, names_in, with_names_replaced
from sweepspec.spec.json_schema import LONGEST_NAME, MAX_PRIORITY, SECTIONS, STOP_KEYS
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import ROUNDED_FROM, as_list, child, read_mapping, read_name, read_names
from sweepspec.spec.ranges import check_ranges, most_points, started
from sweepspec.spec.screening import check_points
from sweepspec.spec.sweep import Goal, SweepSpec
from sweepspec.spec.values import plain, read_number, read_whole_number, read_word, sharpened

_Parameters = Mapping[str, Parameter]


def parse_spec(document: object, limits: Limits) -> SweepSpec:
    """Check a sweep in full. A refusal gives the line if `document` was read from text.

    >>> spec = parse_spec({"model": "Lattice", "sweep": {"β": ["1e2", "4/2"]}}, Limits())
    >>> spec.count, spec.given(1)
    (2, {'beta': 2})
    """
    try:
        spec, named = _read_spec(document, limits)
        check_ranges(spec)
        if (most := most_points(spec)) > limits.points:
            count = f"{most:,}" if most < 10**15 else "over 1e15"
            count = f"up to {count}" if spec.ranges else count
            field = "sweep" if spec.sweep else "points"
            raise limits.refusal("points", f"the sweep has {count} points", field)
        _check_given_once(spec)
        spec = _with_defaults_for_formulas(spec)
        _check_goal_axes(spec)
        check_points(spec, limits)
        _check_start_suits(spec, named)
        spec = started(spec) if spec.ranges else spec
    except InputError as error:
        raise with_line(error, document) from None
    except (Exception, SystemExit) as error:
        if is_users_mistake(error):
            raise InputError(f"checking the sweep raised {explain(error)}", "plugin") from None
        raise
    return spec


def parse_priority(typed: object) -> int:
    return read_whole_number(typed, "priority", minimum=-MAX_PRIORITY, maximum=MAX_PRIORITY)


def _read_spec(document: object, limits: Limits) -> tuple[SweepSpec, Sequence[str]]:
    """Also gives all names under `measure`, of which the spec keeps only those that cost extra."""
    if not isinstance(document, Mapping):
        raise InputError(f"a sweep is a mapping with the key 'model', got {quote(document)}")
    entries = read_mapping(document, SECTIONS, kind="key", field=None)
    sections = {key: value for key, value in entries.items() if value is not None}
    model = _read_model(sections.get("model"))
    _check_lengths(sections, limits)
    parameters = {parameter.name: parameter for parameter in model.parameters}
    parameters.setdefault(SEED.name, SEED)
    named = _read_measure(sections.get("measure"), model)
    measure = resolve_measure(model, named)
    observables = reported(model, measure)
    spec = SweepSpec(
        name=parse_name(sections.get("name", "")),
        model=model.name,
        params=_read_params(sections.get("params"), parameters),
        sweep=_read_grid(sections.get("sweep"), parameters, limits),
        points=_read_rows(sections["points"], parameters) if "points" in sections else [],
        derive=_read_formulas(sections.get("derive"), parameters),
        measure=measure,
        stop=parse_stop(sections.get("stop"), observables),
        priority=parse_priority(sections.get("priority", 0)),
        seed=_read_shared_seed(sections.get("seed", 0)),
        goal=_read_goal(sections["goal"], observables, parameters) if "goal" in sections else None,
    )
    return spec, named


def _check_start_suits(spec: SweepSpec, measure: Sequence[str]) -> None:
    """A goal concerns every point. The rest need mean something only for some."""
    starts = spec.starts(get_model(spec.model))
    refuse_unsuited(measure, starts[0], "measure")
    refuse_unsuited(spec.stop.abs_error, starts[0], "stop.abs_error")
    for start in starts:
        refuse_unsuited([spec.goal.observable] if spec.goal else [], start, "goal")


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


def parse_name(typed: object) -> str:
    if not isinstance(typed, str | int | float):
        raise InputError(f"must be text, got {quote(typed)}; put it in quotes", "name")
    name = str(typed).strip()
    if len(name) > LONGEST_NAME:
        raise InputError(f"must have at most {LONGEST_NAME} characters, got {len(name)}", "name")
    # Not every database can store NUL or a lone surrogate as text.
    if any(letter == "\0" or "\ud800" <= letter <= "\udfff" for letter in name):
        raise InputError(f"must be Unicode text without NUL, got {quote(name)}", "name")
    return name


def _read_shared_seed(typed: object) -> int:
    if isinstance(typed, list | dict):
        problem = f"must be one number, got {quote(typed)}; several seeds belong under `sweep`"
        raise InputError(problem, "seed")
    return read_whole_number(typed, "seed", minimum=0, maximum=MAX_SEED)


def _read_measure(typed: object, model: Model) -> Sequence[str]:
    # `resolve_measure` has advice for a name that the model lists, but nobody has defined.
    known = [*OBSERVABLES, *set(model.measures).difference(OBSERVABLES)]
    try:
        return read_names(typed, known, kind="observable", field="measure")
    except InputError as error:
        if error.message.startswith("unknown"):
            raise InputError(with_plugin_hint(error.message), "measure") from None
        raise


def _read_params(typed: object, parameters: _Parameters) -> dict[str, Value]:
    params = _read_values(typed, parameters, "params")
    if "seed" in params and parameters["seed"] is SEED:
        raise InputError("is no parameter; put it beside `params`, or under `sweep`", "params.seed")
    _round_columns([params], parameters)
    return params


def _round_columns(rows: list[dict[str, Value]], parameters: _Parameters) -> None:
    for name in set().union(*rows):
        if parameters[name].choices or parameters[name] is SEED:
            continue
        filled = [row for row in rows if name in row]
        for row, value in zip(filled, sharpened([row[name] for row in filled]), strict=True):
            row[name] = value


def _read_values(typed: object, parameters: _Parameters, field: str) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for name, value in read_mapping(typed, parameters, kind="parameter", field=field).items():
        if isinstance(value, list | dict):
            kind = "word" if parameters[name].choices else "number"
            raise InputError(
                f"must be one {kind}, got {quote(value)}; an axis belongs under `sweep`",
                child(field, name),
            )
        if parameters[name] is SEED:
            values[name] = read_seed(value, f"{field}.{name}")
        elif words := parameters[name].choices:
            values[name] = read_word(value, words, f"{field}.{name}")
        else:
            try:
                values[name] = plain(read_number(value, f"{field}.{name}"))
            except InputError as error:
                text = value[:LONGEST_FORMULA] if isinstance(value, str) else ""
                is_formula = parameters.keys() & names_in(text)
                hint = "; a formula belongs under `derive`" if is_formula else ""
                raise InputError(error.message + hint, error.field) from None
    return values


def _read_formulas(typed: object, parameters: _Parameters) -> dict[str, str]:
    own = {name: each for name, each in parameters.items() if each is not SEED}
    formulas = {}
    for name, text in read_mapping(typed, own, kind="parameter", field="derive").items():
        field = child("derive", name)
        if text is None or text == "" or isinstance(text, bool | list | dict):
            raise InputError(f"must be a formula such as 4 / L^2, got {quote(text)}", field)
        if not isinstance(text, str):
            text = str(plain(read_number(text, field)))
        # The limit holds for the stored spelling, so that a stored sweep can be submitted again.
        text = _in_standard_spelling(text, own, field) if len(text) <= LONGEST_FORMULA else text
        if len(text) > LONGEST_FORMULA:
            problem = f"{quote(text)} has {len(text):,} characters; the limit is {LONGEST_FORMULA}"
            raise InputError(problem, field)
        for each in (name, *names_in(text)):
            if each in own and own[each].choices:
                problem = f"{each} is a word, but formulas take and give numbers, in {quote(text)}"
                raise InputError(problem, field)
        formulas[name] = text
    return formulas


def _in_standard_spelling(text: str, parameters: _Parameters, field: str) -> str:
    known = dict.fromkeys([*parameters, "pi"])
    try:
        return with_names_replaced(
            text, lambda name: as_in_formula(read_name(name, known, kind="name", field=field))
        )
    except InputError as error:
        raise InputError(f"in {quote(text)}: {error.message}", field) from None


def _with_defaults_for_formulas(spec: SweepSpec) -> SweepSpec:
    """Write out the defaults that formulas use, so that a reader needs no model to apply them."""
    defaults = {each.name: each.default for each in get_model(spec.model).parameters}
    for name, text in spec.derive.items():
        for used in names_in(text):
            shared = {*spec.params, *spec.sweep, *spec.derive}
            lacking = [row for row in spec.points or [{}] if used not in row]
            if used in shared or used not in defaults or not lacking:
                continue
            other, default = ROUNDED_FROM.get(used), defaults[used]
            if other in shared.union(*lacking):
                problem = f"the model works out from {other} after the formulas; use {other}"
                raise InputError(f"{text} uses {used}, which {problem}", child("derive", name))
            if default is None:
                problem = "has no fixed default; give it a value at every point"
                raise InputError(f"{text} uses {used}, which {problem}", child("derive", name))
            value = {used: plain(float(default))}
            if used in spec.columns:
                spec = replace(
                    spec, points=[row if used in row else row | value for row in spec.points]
                )
            else:
                spec = replace(spec, params=spec.params | value)
    return spec


def _read_grid(typed: object, parameters: _Parameters, limits: Limits) -> dict[str, AxisForm]:
    axes = read_mapping(typed, parameters, kind="parameter", field="sweep")
    grid: dict[str, AxisForm] = {}
    for name, axis in axes.items():
        words, field = parameters[name].choices, child("sweep", name)
        if parameters[name] is SEED:
            grid[name] = read_seed_axis(axis, field, limits)
        else:
            grid[name] = read_word_axis(axis, words, field) if words else read_axis(axis, field)
    return grid


def _read_rows(typed: object, parameters: _Parameters) -> list[dict[str, Value]]:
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
    points = [
        _clean_row(row, parameters) or _read_values(row, parameters, f"points[{place}]")
        for place, row in enumerate(rows)
    ]
    _round_columns(points, parameters)
    return points


def _clean_row(row: object, parameters: _Parameters) -> dict[str, Value] | None:
    """A shortcut for long lists that a program wrote: exact names and words, common numbers."""
    if type(row) is not dict:
        return None
    for name, value in row.items():
        parameter = parameters.get(name, SEED)
        is_word = type(value) is str and value in parameter.choices
        is_number = not parameter.choices and type(value) in (int, float) and abs(value) < 1e15
        if parameter is SEED or not (is_word or is_number):
            return None
    return dict(row)


def parse_stop(typed: object, observables: Collection[str]) -> Stop:
    rule: dict[str, Any] = {}
    for key, value in read_mapping(typed, STOP_KEYS, kind="key", field="stop").items():
        field = child("stop", key)
        if key == "abs_error":
            errors = read_mapping(value, OBSERVABLES, kind="observable", field=field)
            rule[key] = {
                _measured(name, observables, child(field, name)): plain(
                    as_meant(read_number(error, child(field, name)))
                )
                for name, error in errors.items()
            }
        else:
            rule[key] = plain(as_meant(read_number(value, field)))
    return Stop.parse(rule, observables)


def _measured(typed: object, observables: Collection[str], field: str) -> str:
    name = read_name(typed, OBSERVABLES, kind="observable", field=field)
    refuse_curve(name, field)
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
        if name not in axes and name not in spec.derive:
            allowed = ", ".join(axes) or "none"
            raise InputError(f"{name} is not an axis of this sweep (axes: {allowed})", "goal.by")
        if spec.is_searched(name):
            problem = f"{name} is derived from a range, which has no values to group by"
            raise InputError(problem, "goal.by")


def _check_given_once(spec: SweepSpec) -> None:
    # A stored sweep always names its seed, so the default may stand beside an axis.
    in_every_row = spec.points and all("seed" in row for row in spec.points)
    if spec.seed and spec.varies_seed and ("seed" in spec.sweep or in_every_row):
        raise InputError(f"is both fixed (seed: {spec.seed}) and an axis; keep one", "seed")
    for name in spec.sweep:
        if name in spec.params:
            raise InputError(
                f"is both fixed ({name}: {spec.params[name]} under `params`) and swept; keep one",
                child("sweep", name),
            )
    sections = {"params": spec.params, "sweep": spec.sweep, "points": spec.columns}
    for section, names in sections.items():
        for name in (each for each in spec.derive if each in names):
            problem = f"is both derived and given under `{section}`; keep one"
            raise InputError(problem, child("derive", name))
    for name in spec.columns:
        if name in spec.params or name in spec.sweep:
            other = "fixed under `params`" if name in spec.params else "swept under `sweep`"
            place = next(place for place, row in enumerate(spec.points) if name in row)
            raise InputError(
                f"is both {other} and set in `points`; keep one", f"points[{place}].{name}"
            )
