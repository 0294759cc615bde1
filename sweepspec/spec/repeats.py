"""Points of a sweep that turn out to be the same, found without running or expanding it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from simcore import Model
from simcore.interface.digits import rounded
from sweepspec.replies import Value
from sweepspec.spec import screening
from sweepspec.spec.sweep import SweepSpec

_Values = frozenset[tuple[str, Value]]


def find_repeats(resolved: Iterable[Mapping[str, Value]]) -> dict[int, int]:
    """For each point that repeats an earlier one, the first of its kind.

    >>> find_repeats([{"x": 1 / 3}, {"x": 2}, {"x": 1 / 3}, {"x": 0.333333333333}])
    {2: 0, 3: 0}
    """
    first: dict[_Values, int] = {}
    return {
        index: original
        for index, params in enumerate(resolved)
        if (original := first.setdefault(_identity(params), index)) != index
    }


def _identity(params: Mapping[str, Value]) -> _Values:
    return frozenset((name, _shortened(value)) for name, value in params.items())


def _shortened(value: Value) -> Value:
    """Numbers that agree to 12 digits are one point."""
    return rounded(value) if type(value) is float else value


def without_typed_repeats(spec: SweepSpec, model: Model) -> SweepSpec:
    """The sweep with each axis value and each row once. Defaults count as left out."""
    defaults = _identity({each.name: each.default for each in model.parameters})
    rows = {_identity(row) - defaults: row for row in spec.points}
    axes = {
        name: list({_shortened(value): value for value in values}.values())
        for name, values in spec.grid.items()
    }
    return replace(spec, sweep={**axes}, points=list(rows.values()))


def weighted_sample(spec: SweepSpec, model: Model) -> dict[int, float]:
    """Points of a sweep without typed repeats, each with its share of a distinct point.

    A small sweep is resolved in full, and a repeat counts nothing. In a large one, a sampled
    point that rounding makes one of n equal points counts 1/n.
    """
    indices = screening.sample(spec.count)
    if len(indices) == spec.count:
        repeats = find_repeats(
            spec.with_seed(index, screening.resolved(spec, model, index)) for index in indices
        )
        return {index: 0 if index in repeats else 1 for index in indices}
    weights = dict.fromkeys(indices, 1.0)
    for name in spec.rounded:
        for index, values in _alternatives(spec, name, indices).items():
            weights[index] /= _rounded_alike(model, spec.given(index), name, values)
    return weights


def _alternatives(spec: SweepSpec, name: str, indices: Iterable[int]) -> dict[int, list[float]]:
    """For each point, the sorted values of `name` at the points that differ in nothing else."""
    if name in spec.grid:
        return dict.fromkeys(indices, sorted(spec.grid[name]))

    def others(row: Mapping[str, Value]) -> _Values:
        return frozenset(row.items() - {(name, row[name])})

    families: dict[_Values, list[float]] = defaultdict(list)
    for row in spec.points:
        if name in row:
            families[others(row)].append(row[name])
    for values in families.values():
        values.sort()
    rows = {index: spec.points[index // spec.grid_size] for index in indices if spec.points}
    return {index: families[others(row)] for index, row in rows.items() if name in row}


def _rounded_alike(model: Model, given: Mapping[str, Value], name: str, values: list[float]) -> int:
    """How many of the sorted `values` run as the given one does. Rounding keeps their order."""

    def whole(value: float) -> int:
        varied = {**given, name: value}
        roundings = model.roundings(varied, model.resolve(varied))
        return next(each.whole for each in roundings if each.name == name)

    own, place = whole(given[name]), bisect_left(values, given[name])
    # Usually few neighbours round alike, so the search starts narrow and widens.
    reach = 1
    while any(
        0 <= end < len(values) and whole(values[end]) == own
        for end in (place - reach, place + reach)
    ):
        reach *= 8
    near = values[max(place - reach + 1, 0) : place + reach]
    return bisect_right(near, own, key=whole) - bisect_left(near, own, key=whole)
