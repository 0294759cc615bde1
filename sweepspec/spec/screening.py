"""Checking a sweep's points against its model and the limits."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any

from simcore import Cost, InputError, Model
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.usercode.tracebacks import explain, is_users_mistake
from sweepspec.spec.limits import Limits
from sweepspec.spec.names import child
from sweepspec.spec.sweep import SweepSpec
from sweepspec.spec.values import extremes

# Every point of a sweep up to this size is checked. A larger sweep gets a sample and its corners.
SAMPLE_SIZE = 2000


def check_points(spec: SweepSpec, limits: Limits) -> None:
    """Refuse a sweep with a point that its model, or a limit, does not allow."""
    model = get_model(spec.model)
    _check_axis_values(spec, model)
    for index in _indices_to_check(spec, model, limits):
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
    try:
        return model.resolve(spec.given(index))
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
    message = error.message
    if spec.coords(index).keys() - {error.field}:
        message += f", at {_described(spec, index)}"
    return InputError(message, _field_of(spec, index, error.field))


def _field_of(spec: SweepSpec, index: int, parameter: str | None) -> str:
    row = index // spec.grid_size
    if parameter in spec.sweep:
        return child("sweep", parameter)
    if spec.points and parameter not in spec.params:
        return f"points[{row}].{parameter}" if parameter else f"points[{row}]"
    if parameter:
        return child("params", parameter)
    return "sweep" if spec.sweep else "params"


def _described(spec: SweepSpec, index: int) -> str:
    values = ", ".join(
        f"{name}={value}" if isinstance(value, str) else f"{name}={value:.10g}"
        for name, value in spec.given(index).items()
    )
    return f"the point {values}" if values else "the default point"
