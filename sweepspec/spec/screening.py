"""Checking a sweep's points against its model and the limits."""

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any

from simcore import Cost, InputError, Model
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.usercode.tracebacks import explain, is_users_mistake
from sweepspec.spec.formulas import point_text
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import child
from sweepspec.spec.ranges import fine_ranges
from sweepspec.spec.sweep import SweepSpec
from sweepspec.spec.values import extremes

# Every point of a sweep up to this size is checked. A larger sweep gets a sample and its corners.
SAMPLE_SIZE = 2000
# Formulas are far cheaper than a forecast of cost, so they are tried at more points.
FORMULA_GRID_POINTS, FORMULA_AXIS_POINTS = 10_000, 100_000


def check_points(spec: SweepSpec, limits: Limits) -> None:
    """Refuse a sweep with a point that its model, or a limit, does not allow."""
    model = get_model(spec.model)
    _check_axis_values(spec, model)
    if spec.derive:
        # A range counts as an axis of all the values that a search may choose.
        axes = {name: list(each.values) for name, each in fine_ranges(spec, model).items()}
        as_grid = replace(spec, sweep={**spec.sweep, **axes})
        _check_costs(as_grid, model, limits, _derived_extremes(as_grid, model))
    _check_costs(spec, model, limits, _indices_to_check(spec, model, limits))


def _check_costs(spec: SweepSpec, model: Model, limits: Limits, indices: Iterable[int]) -> None:
    for index in indices:
        if excess := _excess(cost(spec, model, index), limits):
            limit, finding = excess
            field = _field_of(spec, index, None)
            raise limits.refusal(limit, f"{_described(spec, index)} needs about {finding}", field)


def _excess(needed: Cost, limits: Limits) -> tuple[str, str] | None:
    if needed.memory_bytes > limits.point_memory:
        return "point_memory", f"{needed.memory_bytes:,.0f} bytes of memory"
    if needed.cpu_seconds > limits.chunk_seconds:
        return "chunk_seconds", f"{needed.cpu_seconds:,.1f} s for one chunk"
    return None


def _check_axis_values(spec: SweepSpec, model: Model) -> None:
    for parameter in model.parameters:
        for place, value in enumerate(spec.grid.get(parameter.name, ())):
            try:
                parameter.check(value)
            except InputError as error:
                field = child("sweep", parameter.name)
                if isinstance(spec.sweep[parameter.name], list):
                    raise InputError(error.message, child(field, place)) from None
                raise InputError(f"every value {error.message}", field) from None


def _derived_extremes(spec: SweepSpec, model: Model) -> list[int]:
    """Check the derived values, and give the points where each is least and greatest.

    A formula need not be monotone, so the corners of the grid prove nothing about it.
    """
    parameters = {each.name: each for each in model.parameters}
    first_with: dict[str, dict[float, int]] = defaultdict(dict)
    for index in _indices_for_formulas(spec):
        for name, value in spec.formulas.values_at(spec.typed_at(index)).items():
            if first_with[name].setdefault(value, index) == index:
                try:
                    parameters[name].check(value)
                except InputError as error:
                    raise _attributed(error, spec, index) from None
    return sorted({found[value] for found in first_with.values() for value in extremes(found)})


def _indices_for_formulas(spec: SweepSpec) -> list[int]:
    """For each formula, the grid of the axes that it uses or, if that is large, a part of it."""
    indices: set[int] = set()
    rng = random.Random(0)
    for inputs in spec.formulas.inputs.values():
        offsets = [
            range(0, len(values) * spec.strides[name], spec.strides[name])
            for name, values in spec.grid.items()
            if name in inputs
        ]
        if inputs.intersection(spec.columns):
            offsets.append(range(0, spec.count, spec.grid_size))
        if math.prod(map(len, offsets)) <= FORMULA_GRID_POINTS:
            indices.update(map(sum, product(*offsets)))
        else:
            edges = (each[:: math.ceil(len(each) / FORMULA_AXIS_POINTS)] for each in offsets)
            indices.update(*edges, (sum(map(rng.choice, offsets)) for _ in range(SAMPLE_SIZE)))
    return sorted(indices)


def sample(count: int) -> Sequence[int]:
    if count <= SAMPLE_SIZE:
        return range(count)
    return random.Random(0).sample(range(count), SAMPLE_SIZE)


def _indices_to_check(spec: SweepSpec, model: Model, limits: Limits) -> Iterator[int]:
    """Costs and constraints are monotone, so a grid that fails anywhere fails at a corner."""
    if spec.count > SAMPLE_SIZE:
        rows = _rows_to_check(spec, model, limits)
        if rows or not spec.points:
            yield from corners(spec)
        starts = (row * spec.grid_size for row in rows)
        yield from map(sum, product(starts, corners(replace(spec, points=[]))))
    yield from sample(spec.count)


def _rows_to_check(spec: SweepSpec, model: Model, limits: Limits) -> list[int]:
    """The rows of `points` that must be checked one by one.

    Rows that set the same parameters are all valid if the corners of their bounding box are.
    """
    kinds: dict[frozenset[str], list[int]] = defaultdict(list)
    for place, row in enumerate(spec.points):
        kinds[frozenset(row)].append(place)
    ends = {name: extremes(values) for name, values in spec.grid.items()}
    unproven = []
    for names, places in kinds.items():
        columns = {name: {spec.points[place][name] for place in places} for name in names}
        spans = {name: extremes(values) for name, values in columns.items()}
        box = replace(spec, sweep={**ends, **spans}, points=[])
        # A column's least and greatest value do not show whether those between are whole.
        is_whole = all(
            value % 1 == 0
            for parameter in model.parameters
            if parameter.integer
            for value in columns.get(parameter.name, ())
        )
        if not (is_whole and _corners_pass(box, model, limits)):
            unproven += places
    return sorted(unproven)


def _corners_pass(box: SweepSpec, model: Model, limits: Limits) -> bool:
    try:
        return not any(_excess(cost(box, model, index), limits) for index in corners(box))
    except InputError:
        return False


def corners(spec: SweepSpec) -> Iterator[int]:
    """Every choice of an extreme value on each axis, in the most extreme rows."""
    ends = [
        {spec.strides[name] * values.index(value) for value in extremes(values)}
        for name, values in spec.grid.items()
    ]
    rows = {0}
    for name in spec.columns:
        row_of = {row[name]: place for place, row in enumerate(spec.points) if name in row}
        rows |= {row_of[value] for value in extremes(row_of)}
    ends.append({row * spec.grid_size for row in rows})
    return islice(map(sum, product(*ends)), 4 * SAMPLE_SIZE)


def resolved(spec: SweepSpec, model: Model, index: int) -> dict[str, Any]:
    typed = spec.typed_at(index)
    given = typed | spec.formulas.values_at(typed)
    try:
        return model.resolve(given)
    except (InputError, ArithmeticError) as error:
        raise _attributed(error, spec, index) from None


def cost(spec: SweepSpec, model: Model, index: int) -> Cost:
    params = resolved(spec, model, index)
    point = Point(model.name, model.version, params, spec.measure, spec.seed)
    try:
        return point.chunk_cost(0)
    except (InputError, ArithmeticError) as error:
        raise _attributed(error, spec, index) from None


def _attributed(error: InputError | ArithmeticError, spec: SweepSpec, index: int) -> InputError:
    """A model's refusal, with the field of the sweep file that the value came from."""
    if isinstance(error, ArithmeticError):
        problem = f"{_described(spec, index)} has values too large or small to compute with"
        if is_users_mistake(error):
            if not isinstance(error, OverflowError):
                problem = f"checking {_described(spec, index)} failed"
            problem += f": {explain(error)}"
        return InputError(problem, _field_of(spec, index, None))
    if traced := spec.formulas.traced_to_formula(error, spec.typed_at(index)):
        return traced
    message = error.message
    if spec.coords(index).keys() - {error.field}:
        message += f", at {_described(spec, index)}"
    return InputError(message, _field_of(spec, index, error.field))


def _field_of(spec: SweepSpec, index: int, parameter: str | None) -> str:
    row = index // spec.grid_size
    if parameter == "measure" and parameter not in spec.given(index):
        return parameter
    if parameter in spec.sweep:
        return child("sweep", parameter)
    if spec.points and parameter not in spec.params:
        return f"points[{row}].{parameter}" if parameter else f"points[{row}]"
    if parameter:
        return child("params", parameter)
    return "sweep" if spec.sweep else "params"


def _described(spec: SweepSpec, index: int) -> str:
    return point_text(spec.given(index))
