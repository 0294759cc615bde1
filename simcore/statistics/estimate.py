"""A value with its error, and the forms in which a formula can give one."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from simcore.time_grid import Floats

Bound = Literal["lower", "upper"] | None


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error, each None where it is undefined.

    `bound` is "lower" or "upper" where unfinished searches may move the value by more than its
    error: the true value is then above or below it.
    """

    value: float | None
    stderr: float | None
    bound: Bound = None


class Unfinished(NamedTuple):
    """Jackknife variants of a value that unfinished searches may raise or lower by so much."""

    variants: Floats
    rise: float = 0.0
    fall: float = 0.0


#: What a formula gives: an exact number, or one value for each jackknife variant.
Quantity = float | Floats | Unfinished
