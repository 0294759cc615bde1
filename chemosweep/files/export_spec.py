"""The spec of a CSV export, which stores none, as far as its columns show it."""

import math
from itertools import product

from simcore import InputError, Model
from simcore.interface.parameters import rounded
from simcore.models.registry import get_model
from sweepspec.exports.columns import FORMULA_SEPARATOR
from sweepspec.replies import Value
from sweepspec.reply_base import Json
from sweepspec.spec import SweepSpec
from sweepspec.spec.axes import AxisForm, axis_values
from sweepspec.spec.formulas import DerivedParameters
from sweepspec.spec.values import plain
from sweepspec.views import distinct_rows

# So many rows are resolved, to tell which parameters the model has filled in.
_ROWS_TRIED = 100


def inferred_spec(
    rows: list[Json], values: list[Json], names: list[str], observables: list[str]
) -> Json:
    """`values` has each row's parameters. Their `names` are in column order, the axes first."""
    first = rows[0]
    if distinct_rows(["model", "model_version", "sweep_name"], rows) > 1:
        raise ValueError("its rows are from several sweeps")
    model = installed_model(first["model"])
    cases = [{name: _as_typed(value) for name, value in each.items()} for each in values]
    # In rows joined from sweeps with different formulas, the values count as typed.
    rules = first.get("sweep_derive") if distinct_rows(["sweep_derive"], rows) == 1 else None
    derive = dict(rule.split(" = ", 1) for rule in rules.split(FORMULA_SEPARATOR)) if rules else {}
    inputs = set().union(*DerivedParameters(derive).inputs.values())
    filled_in = _filled_in(model, cases, names) - inputs if model else set()
    names = [name for name in names if name not in derive]
    axes: list[str] = []
    for name in names:
        is_given = name in inputs or (model is not None and name not in filled_in)
        is_chosen = is_given and distinct_rows([name], cases) > 1
        if is_chosen or distinct_rows([*axes, name], cases) > distinct_rows(axes, cases):
            axes.append(name)
    orders = [axes]
    if distinct_rows(["seed"], rows) > 1:
        cases = [case | {"seed": row["seed"]} for case, row in zip(cases, rows, strict=True)]
        orders = [[*axes[:place], "seed", *axes[place:]] for place in range(len(axes), -1, -1)]
    fixed = [name for name in names if name not in filled_in and distinct_rows([name], cases) == 1]
    return {
        "name": first["sweep_name"] or "",
        "model": first["model"],
        "params": {name: cases[0][name] for name in fixed if name in cases[0]},
        **_grid_or_points(cases, orders),
        **({"derive": derive} if derive else {}),
        "measure": [name for name in observables if model and name in model.measures],
        "priority": 0,
        "seed": first["seed"],
    }


def subset_spec(spec: SweepSpec, indices: list[int]) -> Json:
    """The `sweep` and `points` that give just these of a spec's points."""
    return _grid_or_points(list(map(spec.coords, indices)), [[*spec.columns, *spec.sweep]])


def installed_model(name: str) -> Model | None:
    try:
        return get_model(name)
    except InputError:
        return None


def _grid_or_points(cases: list[Json], orders: list[list[str]]) -> Json:
    """The cases as a grid, with its axes in one of these orders, or else as listed points."""
    grid = next(filter(None, (_grid(cases, order) for order in orders)), {})
    listed = [{name: case[name] for name in orders[0] if name in case} for case in cases]
    return {"sweep": grid, **({} if grid or listed == [{}] else {"points": listed})}


def _as_typed(value: Value) -> Value:
    return plain(value) if isinstance(value, float) else value


def _filled_in(model: Model, cases: list[Json], names: list[str]) -> set[str]:
    """The parameters that the model fills in with just these values, if they are left out."""
    tried = cases[:: math.ceil(len(cases) / _ROWS_TRIED)]
    found: set[str] = set()

    def follows(name: str, case: Json) -> bool | None:
        """None if the other parameters cannot be resolved, such as `N` beside `density`."""
        try:
            rest = {key: value for key, value in case.items() if key not in (name, *found)}
            return bool(model.resolve(rest).get(name) == case[name])
        except (InputError, ArithmeticError):
            return None

    # A second pass retries the parameters that conflicted with one that is filled in.
    for name in [*reversed(names)] * 2:
        verdicts = {follows(name, case) for case in tried if name in case}
        if True in verdicts and False not in verdicts:
            found.add(name)
    return found


def _grid(cases: list[Json], names: list[str]) -> dict[str, AxisForm]:
    """The axes of which the rows are the product, if they are."""
    places = [tuple(map(case.get, names)) for case in cases]
    axes = [list(dict.fromkeys(column)) for column in zip(*places, strict=True)]
    is_full = math.prod(map(len, axes)) == len(places) and not any(None in axis for axis in axes)
    if is_full and list(product(*axes)) == places:
        return dict(zip(names, map(_axis_form, axes), strict=True))
    return {}


def _axis_form(values: list[Value]) -> AxisForm:
    """A logarithmic axis, if that gives these values and they are too long to have been typed."""
    if any(isinstance(value, float) and rounded(value) != value for value in values[1:-1]):
        form = {"log": [values[0], values[-1]], "num": len(values)}
        if values[0] * values[-1] > 0 and axis_values(form) == values:
            return form
    return values
