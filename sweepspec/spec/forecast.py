"""What a sweep would run and what that would cost, before anything is stored."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from itertools import chain, filterfalse
from statistics import fmean
from typing import cast

from simcore import Model
from simcore.interface.parameters import rounded
from simcore.models.registry import get_model
from sweepspec.replies import Preview, Repeat, RoundedValue, SweepCost, Value
from sweepspec.spec import screening
from sweepspec.spec.ranges import FEWEST_ROUNDS, FIRST_CHUNKS, trials_per_round
from sweepspec.spec.sweep import SweepSpec

MOST_WARNINGS = 20
_Values = frozenset[tuple[str, Value]]


def preview(spec: SweepSpec, *, limit: int | None = None) -> Preview:
    """The number of points, the first `limit` of them resolved, and the cost at `min_chunks`.

    >>> from sweepspec.spec import Limits, parse_spec
    >>> shown = preview(parse_spec({"model": "lattice", "sweep": {"beta": [7, 7]}}, Limits()))
    >>> shown.count, shown.distinct, shown.repeats
    (2, 1, ({'point': 1, 'same_as': 0},))
    """
    model = get_model(spec.model)
    points = [
        spec.with_seed(index, screening.resolved(spec, model, index))
        for index in range(spec.count)[:limit]
    ]
    described = points[: screening.SAMPLE_SIZE]

    unique = _without_typed_repeats(spec, model)
    weights = _weighted_sample(unique, model)
    examined = sorted({*weights, *screening.corners(unique)})
    memory = max(screening.cost(unique, model, index).memory_bytes for index in examined)
    sampled_seconds = _least_seconds(unique, weights)
    distinct = max(1, round(sum(weights.values()) / len(weights) * unique.count))

    warnings = _rounding_warnings(unique, model, examined)
    if distinct < spec.count:
        about = "about " if unique.count > screening.SAMPLE_SIZE and distinct < unique.count else ""
        warnings.append(
            f"the {spec.count:,} points hold only {about}{distinct:,} distinct;"
            " a repeat gives the very same numbers, and its work is done and counted once"
        )
    seconds = sampled_seconds / len(weights) * unique.count
    if spec.search:
        seconds = _search_seconds(spec)
        warnings.append(
            "these are the first points of a search, which chooses more; the cost is the least"
            " that it can take, and a flat valley or a high precision takes many times that"
        )
    return Preview(
        count=spec.count,
        distinct=distinct,
        cost=SweepCost(cpu_seconds=seconds, memory_bytes=round(memory)),
        warnings=tuple(warnings),
        roundings=tuple(
            cast(RoundedValue, {"point": index, **asdict(rounding)})
            for index, params in enumerate(described)
            for rounding in model.roundings(spec.given(index), params)
        ),
        repeats=tuple(
            Repeat(point=index, same_as=first) for index, first in _find_repeats(described).items()
        ),
        points=tuple(points),
    )


def _search_seconds(spec: SweepSpec) -> float:
    """The fewest rounds and one reading for each cell, at the mean price of the first points."""
    later = (FEWEST_ROUNDS - 1) * trials_per_round(len(spec.ranges))
    points = [spec.point(index) for index in screening.sample(spec.count)]
    trial = fmean(point.forecast_seconds(FIRST_CHUNKS) for point in points)
    reading = fmean(point.forecast_seconds(spec.stop.min_chunks) for point in points)
    return spec.count * trial + spec.cells.count * (later * trial + reading)


def _least_seconds(spec: SweepSpec, weights: Mapping[int, float]) -> float:
    """The weighted CPU time of these points. A reference that several share counts once."""
    own, shared = 0.0, {}
    for index, weight in weights.items():
        if not weight:
            continue
        point = spec.point(index)
        count = spec.stop.least_count(point.installed_model().fewest_chunks(point.params))
        for series, seconds in point.forecast_by_series(count):
            if series.role == "main" or series.only_run is not None:
                own += weight * seconds
            else:
                shared[series.key] = weight * seconds
    return own + sum(shared.values())


def _rounding_warnings(spec: SweepSpec, model: Model, indices: Iterable[int]) -> list[str]:
    roundings = chain.from_iterable(
        model.roundings(spec.given(index), screening.resolved(spec, model, index))
        for index in (indices if spec.rounded else ())
    )
    warnings = list(dict.fromkeys(each.warning for each in roundings if each.warning))
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = ["more values moved by over 2%; each point names its own"]
    return warnings


def _find_repeats(resolved: Iterable[Mapping[str, Value]]) -> dict[int, int]:
    """For each point that repeats an earlier point, the index of the earliest.

    >>> _find_repeats([{"x": 1 / 3}, {"x": 2}, {"x": 1 / 3}, {"x": 0.333333333333}])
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


def _without_typed_repeats(spec: SweepSpec, model: Model) -> SweepSpec:
    """The sweep with each axis value and each row once. Defaults count as left out."""
    defaults = _identity({each.name: each.default for each in model.parameters})
    rows = {_identity(row) - defaults: row for row in spec.points}
    axes = {
        name: list({_shortened(value): value for value in values}.values())
        for name, values in spec.grid.items()
    }
    return replace(spec, sweep={**axes}, points=list(rows.values()))


def _weighted_sample(spec: SweepSpec, model: Model) -> dict[int, float]:
    """Points of a sweep without typed repeats, each with its share of a distinct point.

    A small sweep is resolved in full, and a repeat counts nothing. In a large one, a sampled
    point that rounding makes one of n equal points counts 1/n.
    """
    indices = screening.sample(spec.count)
    if len(indices) == spec.count:
        repeats = _find_repeats(
            spec.with_seed(index, screening.resolved(spec, model, index)) for index in indices
        )
        return {index: 0 if index in repeats else 1 for index in indices}
    weights = dict.fromkeys(indices, 1.0)
    for name in filterfalse(spec.formulas.depend_on, spec.rounded):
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
