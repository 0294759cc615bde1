"""Estimates, and the collection of them with the reasons for any that are missing."""

import math
from dataclasses import dataclass, field
from typing import Literal

from simcore.jackknife import ALL, EVEN, ODD, standard_error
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


@dataclass
class Report:
    estimates: dict[str, Estimate] = field(default_factory=dict)
    halves: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, name: str, quantity: Floats, *, rise: float = 0, fall: float = 0) -> None:
        """Record a jackknife quantity that unfinished searches may raise or lower so much."""
        value, stderr = _finite(quantity[ALL]), _finite(standard_error(quantity))
        may_rise, may_fall = rise > (stderr or 0), fall > (stderr or 0)
        if value is None:
            self.omit(name, "its formula divides by zero here")
            return
        if may_rise and may_fall:
            self.omit(name, "both the search and its reference are unfinished")
            return
        bound: Bound = "lower" if may_rise else "upper" if may_fall else None
        self.estimates[name] = Estimate(value, stderr, bound)
        self.halves[name] = (None, None)
        if len(quantity) > 1:
            self.halves[name] = (_finite(quantity[EVEN]), _finite(quantity[ODD]))
            if stderr is None:
                self.warnings.append(f"{name} has no error bar: it rests on a single chunk")

    def add_exact(self, name: str, value: float) -> None:
        self.estimates[name] = Estimate(value, 0.0)
        self.halves[name] = (value, value)

    def omit(self, name: str, reason: str) -> None:
        self.estimates[name] = Estimate(None, None)
        self.halves[name] = (None, None)
        self.warnings.append(f"{name} is undefined: {reason}")


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None
