"""The values that a range offers, and where each lies between its ends."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from simcore.time_grid import Floats

#: One value for each range.
Place = tuple[float, ...]
#: Places as rows of indices into each range's values.
Rungs = NDArray[np.intp]

# No step is longer than this share of the range, unless the values must be whole.
_LONGEST_STEP = 1 / 400
# Beyond this, two values could be one point.
_MOST_DIGITS = 11


@dataclass(frozen=True)
class Range:
    """Rising `values`. If they are `whole`, nothing lies between two of them."""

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
        scaled = np.log(np.abs(self.values)) if self.log else np.array(self.values) / 2
        return np.asarray((scaled - scaled[0]) / (scaled[-1] - scaled[0] or 1))

    @cached_property
    def borders(self) -> Floats:
        return (self.positions[1:] + self.positions[:-1]) / 2


def nearest(ranges: Sequence[Range], positions: Floats) -> Rungs:
    columns = zip(ranges, positions.T, strict=True)
    return np.column_stack([np.searchsorted(each.borders, column) for each, column in columns])


def positions_of(ranges: Sequence[Range], rungs: Rungs) -> Floats:
    columns = zip(ranges, rungs.T, strict=True)
    return np.column_stack([each.positions[column] for each, column in columns])


def rungs_of(ranges: Sequence[Range], places: Sequence[Place]) -> Rungs:
    columns = zip(ranges, zip(*places, strict=True), strict=True)
    return np.array(
        [[bisect_left(each.values, value) for value in column] for each, column in columns], np.intp
    ).T


def place_of(ranges: Sequence[Range], rungs: Sequence[int] | Rungs) -> Place:
    return tuple(each.values[rung] for each, rung in zip(ranges, rungs, strict=True))
