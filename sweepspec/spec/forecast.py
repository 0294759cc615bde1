"""What a sweep would run and what that would cost, before anything is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import chain
from statistics import fmean
from typing import cast

from simcore import Model
from simcore.models.registry import get_model
from sweepspec.replies import Preview, Repeat, RoundedValue, SweepCost
from sweepspec.spec import screening
from sweepspec.spec.first_round import FEWEST_ROUNDS, FIRST_CHUNKS, trials_per_round
from sweepspec.spec.repeats import find_repeats, weighted_sample, without_typed_repeats
from sweepspec.spec.sweep import SweepSpec

MOST_WARNINGS = 20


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

    lean = without_typed_repeats(spec, model)
    weights = weighted_sample(lean, model)
    examined = sorted({*weights, *screening.corners(lean)})
    memory = max(screening.cost(lean, model, index).memory_bytes for index in examined)
    sampled_seconds = _least_seconds(lean, weights)
    distinct = max(1, round(sum(weights.values()) / len(weights) * lean.count))

    warnings = _rounding_warnings(lean, model, examined)
    if distinct < spec.count:
        about = "about " if lean.count > screening.SAMPLE_SIZE and distinct < lean.count else ""
        warnings.append(
            f"the {spec.count:,} points hold only {about}{distinct:,} distinct;"
            " a repeat gives the very same numbers, and its work is done and counted once"
        )
    seconds = sampled_seconds / len(weights) * lean.count
    if spec.search:
        seconds = _search_seconds(spec)
        warnings.append(
            "these are the first points of a search, which chooses more; the cost is the least"
            " that it can take, and a flat valley or a high precision takes many times that"
        )
    return Preview(
        count=spec.count,
        distinct=distinct,
        cost=SweepCost(
            cpu_seconds=seconds,
            memory_bytes=round(memory),
        ),
        warnings=tuple(warnings),
        roundings=tuple(
            cast(RoundedValue, {"point": index, **asdict(rounding)})
            for index, params in enumerate(described)
            for rounding in model.roundings(spec.given(index), params)
        ),
        repeats=tuple(
            Repeat(point=index, same_as=first) for index, first in find_repeats(described).items()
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
