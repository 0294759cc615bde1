"""A finished sweep, as the figures and claims read it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, cast

import simcore
from chemosweep.client.client import Client
from chemosweep.paper.arithmetic import UNKNOWN, result
from chemosweep.terminal.text import assignments
from simcore import Estimate, Snapshot
from sweepspec.replies import Curve, Location, Optima, PointResult, Sweep


@dataclass(frozen=True)
class Row:
    """One point. `row["mfpt"]` is an estimate and `row.at("beta")` a parameter."""

    point: PointResult

    def __getitem__(self, observable: str) -> Estimate:
        return self.point.estimates.get(observable, UNKNOWN)

    def at(self, parameter: str) -> float:
        """The value that ran. For `density` and `memory` it may not be the typed one."""
        return cast(float, {**self.point.coords, **self.point.params, **self.point.ran}[parameter])

    def result(self, observable: str) -> float:
        """The value, or NaN if there is only a bound. Every comparison with NaN is false."""
        value = result(self[observable])
        return math.nan if value is None else value

    @property
    def place(self) -> str:
        return assignments({name: self.at(name) for name in self.point.coords})


class BestRow(NamedTuple):
    """An optimum. `estimate` is corrected for the selection bias of a minimum of noisy values.

    `location` has an entry for each range of the sweep.
    """

    row: Row | None
    estimate: Estimate
    location: Mapping[str, Location]

    def other(self, observable: str) -> Estimate:
        return self.row[observable] if self.row else UNKNOWN


NO_OPTIMUM = BestRow(row=None, estimate=UNKNOWN, location={})


@dataclass(frozen=True, kw_only=True)
class SweepTable:
    """The points of a sweep that lie at the `held` values of its axes, in the sweep's order.

    Of a search of ranges it holds only the points that measure the optima, and no rough trials.
    """

    client: Client
    sweep: Sweep
    rows: tuple[Row, ...]
    held: Mapping[str, float] = field(default_factory=dict)
    # The warnings of each optimum that was asked for. Shared with the table's subtables.
    optimum_warnings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # One request gives the optima of all groups, and many claims ask for the same ones.
    known_optima: dict[tuple[str, tuple[str, ...], bool], Optima] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, observable: str) -> list[Estimate]:
        return [row[observable] for row in self.rows]

    def at(self, parameter: str) -> list[float]:
        return [row.at(parameter) for row in self.rows]

    def given(self, parameter: str) -> float:
        """A parameter that the sweep holds fixed."""
        return self.rows[0].at(parameter)

    def where(self, **held: float) -> Self:
        rows = (row for row in self.rows if all(row.at(name) == held[name] for name in held))
        return replace(self, rows=tuple(rows), held={**self.held, **held})

    def by(self, parameter: str) -> dict[float, Self]:
        """A table for each value of an axis, in rising order."""
        return {value: self.where(**{parameter: value}) for value in sorted({*self.at(parameter)})}

    def such_that(self, condition: Callable[[Row], bool]) -> list[Row]:
        return list(filter(condition, self.rows))

    def keeping(self, condition: Callable[[Row], bool]) -> Self:
        return replace(self, rows=tuple(self.such_that(condition)))

    def best(self, observable: str, *, maximize: bool = False) -> BestRow:
        """Unknown if the sweep's best point at the `held` values is not in this table."""
        if (question := (observable, tuple(self.held), maximize)) not in self.known_optima:
            self.known_optima[question] = self.client.optimum(
                self.sweep, observable, by=list(self.held), maximize=maximize
            )
        optima = self.known_optima[question]
        rows = {row.point.index: row for row in self.rows}
        optimum = next((o for o in optima.optima if o.point and o.point.index in rows), None)
        if optimum is None or optimum.point is None:
            return NO_OPTIMUM
        sought = f"{'greatest' if maximize else 'least'} {observable}"
        place = f" at {assignments(self.held)}" if self.held else ""
        self.optimum_warnings[sought + place] = optimum.warnings
        stderr = optimum.stderr
        if (search := self.sweep.search) and stderr is not None:
            # Another place may be better by the gap, at two standard deviations.
            gap = search.outcomes[search.points[optimum.point.index].cell].gap
            stderr = math.hypot(stderr, (gap or 0) / 2)
        return BestRow(rows[optimum.point.index], Estimate(optimum.value, stderr), optimum.location)

    def survival(self, row: Row) -> Curve:
        return self.client.curve(self.sweep, row.point.index, "survival")

    def snapshot(self, row: Row, *, trail: float = 0) -> Snapshot:
        seed = row.point.coords.get("seed", self.sweep.spec["seed"])
        return simcore.snapshot(self.sweep.model, row.point.params, seed=seed, trail=trail)


Tables = Mapping[str, SweepTable]
