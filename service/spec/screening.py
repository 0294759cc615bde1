"""Checking a sweep's points against its model and the limits, and forecasting their cost."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any

from service.spec.limits import Limits
from service.spec.names import child
from service.spec.sweep import SweepSpec
from simcore import Cost, InputError, Model
from simcore.chunks import Point, chunk_cost
from simcore.registry import get_model

# Up to this many points are all tried; of a larger grid, this many and its corners.
SAMPLE_SIZE = 2000


def check_points(spec: SweepSpec, limits: Limits) -> None:
    """Refuse a sweep with a point that its model, or a limit, does not allow."""
    model = get_model(spec.model)
    _check_axis_values(spec, model)
    for index in _suspects(spec):
        cost = _cost(spec, model, index)
        if cost.memory_bytes > limits.point_memory:
            limit, finding = "point_memory", f"needs about {cost.memory_bytes:,.0f} bytes of memory"
        elif cost.cpu_seconds > limits.chunk_seconds:
            limit, finding = "chunk_seconds", f"needs about {cost.cpu_seconds:,.1f} s for one chunk"
        else:
            continue
        field = _source(spec, index, None)
        raise limits.refusal(limit, f"{_described(spec, index)} {finding}", field)


def preview(spec: SweepSpec, *, limit: int | None = None) -> dict[str, Any]:
    """The number of points, the first `limit` of them resolved, and the cost at `min_chunks`."""
    model = get_model(spec.model)
    seconds = [_cost(spec, model, index).cpu_seconds for index in _sample(spec.count)]
    extremes = {*_sample(spec.count), *_corners(spec)}
    return {
        "count": spec.count,
        "points": [_point(spec, model, index).params for index in range(spec.count)[:limit]],
        "cost": {
            "cpu_seconds": sum(seconds) / len(seconds) * spec.count * spec.stop.min_chunks,
            "memory_bytes": round(max(_cost(spec, model, i).memory_bytes for i in extremes)),
        },
    }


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


def _sample(count: int) -> Sequence[int]:
    if count <= SAMPLE_SIZE:
        return range(count)
    return random.Random(0).sample(range(count), SAMPLE_SIZE)


def _suspects(spec: SweepSpec) -> Iterator[int]:
    """Constraints and costs are monotone in each parameter, so corners are where a grid fails."""
    if spec.count > SAMPLE_SIZE:
        yield from _corners(spec)
        yield from range(0, len(spec.points) * spec.grid_size, spec.grid_size)
    yield from _sample(spec.count)


def _corners(spec: SweepSpec) -> Iterator[int]:
    """Every choice of least or greatest value on each axis, in the most extreme rows."""
    ends, stride = [], spec.grid_size
    for values in spec.grid.values():
        stride //= len(values)
        ends.append({stride * values.index(extreme(values)) for extreme in (min, max)})
    rows = {0}
    for name in spec.columns:
        cells = [(row[name], place) for place, row in enumerate(spec.points) if name in row]
        rows |= {min(cells)[1], max(cells)[1]}
    ends.append({row * spec.grid_size for row in rows})
    return islice(map(sum, product(*ends)), 4 * SAMPLE_SIZE)


def _point(spec: SweepSpec, model: Model, index: int) -> Point:
    try:
        params = model.resolve(spec.given(index))
    except InputError as error:
        raise _attributed(error, spec, index) from None
    return Point(model.name, model.version, params, spec.measure, spec.seed)


def _cost(spec: SweepSpec, model: Model, index: int) -> Cost:
    point = _point(spec, model, index)
    try:
        return chunk_cost(point)
    except InputError as error:
        raise _attributed(error, spec, index) from None


def _attributed(error: InputError, spec: SweepSpec, index: int) -> InputError:
    """A model's refusal, with the place in the sweep that the value came from."""
    message = error.message
    if len(spec.coords(index).keys() - {error.field}) > 0:
        message += f", at {_described(spec, index)}"
    return InputError(message, _source(spec, index, error.field))


def _source(spec: SweepSpec, index: int, parameter: str | None) -> str:
    row = index // spec.grid_size
    if parameter in spec.sweep:
        return child("sweep", parameter)
    if spec.points and parameter not in spec.params:
        return f"points[{row}].{parameter}" if parameter else f"points[{row}]"
    if parameter:
        return child("params", parameter)
    return "sweep" if spec.sweep else "params"


def _described(spec: SweepSpec, index: int) -> str:
    values = ", ".join(f"{name}={value:.10g}" for name, value in spec.given(index).items())
    return f"the point {values}" if values else "the default point"
