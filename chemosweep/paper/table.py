"""A finished sweep, as the figures and claims read it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import simcore
from chemosweep.client.records import PointResult, Survival, Sweep
from chemosweep.client.routes import Client
from chemosweep.paper.arithmetic import UNKNOWN, result
from chemosweep.text import assignments
from simcore import Estimate, Snapshot


@dataclass(frozen=True)
class Row:
    """One point. `row["mfpt"]` is an estimate and `row.at("beta")` a parameter."""

    point: PointResult

    def __getitem__(self, observable: str) -> Estimate:
        return self.point.estimates.get(observable, UNKNOWN)

    def at(self, parameter: str) -> float:
        return {**self.point.params, **self.point.coords}[parameter]

    def result(self, observable: str) -> float:
        """The value, or NaN, which compares false with everything, if there is only a bound."""
        value = result(self[observable])
        return math.nan if value is None else value

    @property
    def place(self) -> str:
        return assignments(self.point.coords)


class Best(NamedTuple):
    """An optimum, whose `estimate` is free of the bias of having been picked."""

    row: Row | None
    estimate: Estimate
    ties: tuple[Row, ...]

    def other(self, observable: str) -> Estimate:
        return self.row[observable] if self.row else UNKNOWN


@dataclass(frozen=True, kw_only=True)
class Table:
    """The points of a sweep that lie at the `held` values of its axes, in the sweep's order."""

    client: Client
    sweep: Sweep
    rows: tuple[Row, ...]
    held: Mapping[str, float] = field(default_factory=dict)
    # Shared with the tables cut from this one: the warnings on every optimum that was read.
    optimum_warnings: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, observable: str) -> list[Estimate]:
        return [row[observable] for row in self.rows]

    def at(self, parameter: str) -> list[float]:
        return [row.at(parameter) for row in self.rows]

    def given(self, parameter: str) -> float:
        """A parameter that the sweep holds fixed, also one such as `density` that is resolved."""
        return float(self.sweep.spec["params"][parameter])

    def where(self, **held: float) -> Self:
        rows = (row for row in self.rows if all(row.at(name) == held[name] for name in held))
        return replace(self, rows=tuple(rows), held={**self.held, **held})

    def by(self, parameter: str) -> dict[float, Self]:
        """A table for each value of an axis, in rising order."""
        return {value: self.where(**{parameter: value}) for value in sorted({*self.at(parameter)})}

    def such_that(self, condition: Callable[[Row], bool]) -> list[Row]:
        return list(filter(condition, self.rows))

    def best(self, observable: str, *, maximize: bool = False) -> Best:
        optima = self.client.optimum(self.sweep, observable, by=list(self.held), maximize=maximize)
        optimum = next(each for each in optima.optima if each.group == self.held)
        sought = f"{'greatest' if maximize else 'least'} {observable}"
        place = f" at {assignments(self.held)}" if self.held else ""
        self.optimum_warnings[sought + place] = optimum.warnings
        return Best(
            row=Row(optimum.point) if optimum.point else None,
            estimate=Estimate(optimum.value, optimum.stderr),
            ties=tuple(row for row in self.rows if row.point.index in optimum.ties),
        )

    def survival(self, row: Row) -> Survival:
        return self.client.survival(self.sweep, row.point.index)

    def snapshot(self, row: Row, *, trail: float = 0) -> Snapshot:
        seed = self.sweep.spec["seed"]
        return simcore.snapshot(self.sweep.model, row.point.params, seed=seed, trail=trail)


Tables = Mapping[str, Table]
