"""A sweep with ranges: its checks, the values that it chooses from, and its first points."""

from collections.abc import Mapping
from contextlib import suppress

from simcore import InputError, Model
from simcore.models.registry import get_model
from sweepspec.replies import ChosenPoint, Search, Value
from sweepspec.spec.axes import axis_values
from sweepspec.spec.first_round import (
    FIRST_CHUNKS,
    FIRST_TRIALS,
    MOST_RANGES,
    MOST_ROUNDS,
    first_round,
    trials_per_round,
)
from sweepspec.spec.names import child
from sweepspec.spec.numerals import plain
from sweepspec.spec.ranges import Place, Range
from sweepspec.spec.sweep import SweepSpec


def check_ranges(spec: SweepSpec) -> None:
    for place, name in enumerate(spec.ranges):
        field = child("sweep", name)
        if spec.goal is None:
            raise InputError(
                "needs `num` to be a grid; or add a `goal`, and the sweep searches this range",
                field,
            )
        if name in spec.goal.by:
            problem = f"{name} is a range, which has no values to group by; give it `num`"
            raise InputError(problem, "goal.by")
        if place == MOST_RANGES:
            problem = f"at most {MOST_RANGES} axes can be ranges; give the others `num`"
            raise InputError(problem, field)
    if spec.ranges and spec.stop.max_chunks < FIRST_CHUNKS:
        raise InputError("a search of ranges needs error bars, so at least 2 chunks", "stop")


def most_points(spec: SweepSpec) -> int:
    if not spec.ranges:
        return spec.count
    axes = len(spec.ranges)
    return spec.cells.count * (FIRST_TRIALS[axes] + MOST_ROUNDS * trials_per_round(axes))


def ranges_of(spec: SweepSpec, cell: int) -> list[Range]:
    """The values to choose from, for each of `spec.ranges`."""
    model = get_model(spec.model)
    whole = {each.name for each in model.parameters if each.integer}
    ends = {name: sorted(axis_values(form)) for name, form in spec.ranges.items()}
    given = spec.cells.given(cell) | {name: high for name, (_, high) in ends.items()}
    ranges = []
    for name, (low, high) in ends.items():
        fine = Range.between(low, high, log="log" in spec.ranges[name], whole=name in whole)
        ranges.append(_one_for_each_whole(fine, model, given, name))
    return ranges


def _one_for_each_whole(fine: Range, model: Model, given: Mapping[str, Value], name: str) -> Range:
    """Values that run as one whole number, as densities do, are one point. The truest stays."""
    truest: dict[int, tuple[float, float]] = {}
    for value in reversed(fine.values):
        with suppress(InputError, ArithmeticError):
            varied = {**given, name: value}
            own = [r for r in model.roundings(varied, model.resolve(varied)) if r.name == name]
            if not own:
                return fine
            found = abs(own[0].ran - value), value
            truest[own[0].whole] = min(found, truest.get(own[0].whole, found))
    values = tuple(sorted(value for _, value in truest.values()))
    return Range(values, fine.log, whole=True) if values else fine


def chosen_point(spec: SweepSpec, cell: int, place: Place, chunks: int | None) -> ChosenPoint:
    coords = spec.cells.coords(cell) | dict(zip(spec.ranges, map(plain, place), strict=True))
    in_order = dict.fromkeys(spec.as_typed.sweep) | coords
    return ChosenPoint(cell=cell, coords=in_order, chunks=chunks, seed=spec.cells.seed_at(cell))


def started(spec: SweepSpec) -> SweepSpec:
    """The sweep with the points of its first round, and no others."""
    points = tuple(
        chosen_point(spec, cell, place, chunks)
        for cell in range(spec.cells.count)
        for place, chunks in first_round(ranges_of(spec, cell)).items()
    )
    return spec.with_search(Search(points=points, outcomes=(), is_over=False))
