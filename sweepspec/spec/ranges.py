"""Axes without `num`, which a goal searches: the values to choose from, and the first round.

The later rounds are chosen in `service.optima`.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore import InputError, Model
from simcore.models.registry import get_model
from simcore.time_grid import Floats
from sweepspec.replies import ChosenPoint, RangeSearch, Value
from sweepspec.spec.axes import axis_values
from sweepspec.spec.names import child
from sweepspec.spec.sweep import SweepSpec
from sweepspec.spec.values import plain

#: One value for each range.
Place = tuple[float, ...]
#: Places as rows of indices into each range's values.
Indices = NDArray[np.intp]

MOST_RANGES = 4
# After fewer rounds, the fitted surface has too few points for its errors to be reliable.
FEWEST_ROUNDS = 4
MOST_ROUNDS = 40
FIRST_CHUNKS = 2
#: The first round's trials, by the number of ranges: the upper ends, and a Sobol sequence.
FIRST_TRIALS = {1: 9, 2: 17, 3: 33, 4: 49}

# No step is longer than this share of the range, unless the values must be whole.
_LONGEST_STEP = 1 / 400
# Values that differ only in later digits would be the same point.
_MOST_DIGITS = 11


@dataclass(frozen=True)
class Range:
    """The rising `values` that a search may choose. If `whole`, no value exists between two."""

    values: tuple[float, ...]
    log: bool
    whole: bool = False

    @classmethod
    @lru_cache(maxsize=64)
    def between(cls, low: float, high: float, *, log: bool, whole: bool = False) -> "Range":
        """The ends, and all decimals between them that have just enough digits.

        >>> Range.between(0.001, 10, log=True).values[:3]
        (0.001, 0.00101, 0.00102)
        >>> Range.between(4 / 3, 9, log=False).values[:3]
        (1.3333333333333333, 1.34, 1.35)
        """
        if log and high < 0:
            mirrored = cls.between(-high, -low, log=True, whole=whole).values
            return cls(tuple(-value for value in reversed(mirrored)), log, whole)
        if log:
            step = (math.log(high) - math.log(low)) * _LONGEST_STEP
            decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
            finer = min(max(-math.floor(math.log10(step)), 0), _MOST_DIGITS - 1)
            spans = [(Decimal(10) ** d, Decimal(10) ** (d + 1), d - finer) for d in decades]
        else:
            finest = math.floor(math.log10(max(-low, high))) + 1 - _MOST_DIGITS
            power = math.floor(math.log10(high * _LONGEST_STEP - low * _LONGEST_STEP))
            spans = [(Decimal(low), Decimal(high), max(power, finest))]
        values = {float(low), float(high)}
        for start, end, power in spans:
            unit = Decimal(10) ** (max(power, 0) if whole else power)
            first, last = max(start, Decimal(low)) / unit, min(end, Decimal(high)) / unit
            values.update(float(k * unit) for k in range(math.ceil(first), math.floor(last) + 1))
        return cls(tuple(sorted(values)), log, whole)

    @cached_property
    def positions(self) -> Floats:
        """From 0 at the lower end to 1 at the upper."""
        # Halving keeps the distance between ends such as ±1e308 from overflowing.
        scaled = np.log(np.abs(self.values)) if self.log else np.array(self.values) / 2
        return np.asarray((scaled - scaled[0]) / (scaled[-1] - scaled[0] or 1))

    @cached_property
    def borders(self) -> Floats:
        return (self.positions[1:] + self.positions[:-1]) / 2


def nearest(ranges: Sequence[Range], positions: Floats) -> Indices:
    columns = zip(ranges, positions.T, strict=True)
    return np.column_stack([np.searchsorted(each.borders, column) for each, column in columns])


def positions_of(ranges: Sequence[Range], indices: Indices) -> Floats:
    columns = zip(ranges, indices.T, strict=True)
    return np.column_stack([each.positions[column] for each, column in columns])


def indices_of(ranges: Sequence[Range], places: Sequence[Place]) -> Indices:
    columns = zip(ranges, zip(*places, strict=True), strict=True)
    return np.array(
        [[bisect_left(each.values, value) for value in column] for each, column in columns], np.intp
    ).T


def place_of(ranges: Sequence[Range], indices: Sequence[int] | Indices) -> Place:
    return tuple(each.values[index] for each, index in zip(ranges, indices, strict=True))


def trials_per_round(ranges: int) -> int:
    return 4 + 3 * ranges


def most_chunks_in_all(most_chunks: int) -> int:
    """The chunks of all trials at which a search ends, if one point may have `most_chunks`."""
    return max(8 * most_chunks, 2000)


def first_round(ranges: Sequence[Range], *, times: int = 1) -> dict[Place, int]:
    """Evenly spread places, each with its chunks. A larger `times` adds places between them."""
    from scipy.stats import qmc

    count = FIRST_TRIALS[len(ranges)] * times
    sobol = qmc.Sobol(len(ranges), scramble=False).random_base2(math.ceil(math.log2(count)))
    spread = np.concatenate([np.ones((1, len(ranges))), sobol[: count - 1]])
    return dict.fromkeys(
        sorted(place_of(ranges, indices) for indices in nearest(ranges, spread)), FIRST_CHUNKS
    )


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
    ranges = fine_ranges(spec, model)
    typed = spec.cells.typed_at(cell) | {name: each.values[-1] for name, each in ranges.items()}
    given = typed | spec.formulas.values_until_failure(typed)
    # Two densities that round to one N are still two points if a formula uses the density.
    return [
        fine if spec.formulas.depend_on(name) else _one_for_each_whole(fine, model, given, name)
        for name, fine in ranges.items()
    ]


def fine_ranges(spec: SweepSpec, model: Model) -> dict[str, Range]:
    """All the values that a search may choose, in any cell."""
    whole = {each.name for each in model.parameters if each.integer}
    return {
        name: Range.between(*sorted(axis_values(form)), log="log" in form, whole=name in whole)
        for name, form in spec.ranges.items()
    }


def _one_for_each_whole(fine: Range, model: Model, given: Mapping[str, Value], name: str) -> Range:
    """Of values that round to the same whole number, as densities do to N, keep the closest."""
    closest: dict[int, tuple[float, float]] = {}
    for value in reversed(fine.values):
        with suppress(InputError, ArithmeticError):
            varied = {**given, name: value}
            own = [r for r in model.roundings(varied, model.resolve(varied)) if r.name == name]
            if not own:
                return fine
            found = abs(own[0].ran - value), value
            closest[own[0].whole] = min(found, closest.get(own[0].whole, found))
    values = tuple(sorted(value for _, value in closest.values()))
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
    return spec.with_search(RangeSearch(points=points, outcomes=(), is_over=False))
