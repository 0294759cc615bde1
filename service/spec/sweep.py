"""A checked sweep, whose points are found by index without expanding the grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from service.spec.axes import Axis, AxisForm, axis_length, axis_values, is_logarithmic
from simcore.chunks import Point
from simcore.observables import OBSERVABLES
from simcore.registry import get_model
from simcore.stopping import Stop


@dataclass(frozen=True)
class Goal:
    """The observable whose best point is wanted, for each value of the axes in `by`."""

    observable: str
    maximize: bool
    by: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"maximize" if self.maximize else "minimize": self.observable, "by": list(self.by)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Goal":
        maximize = "maximize" in stored
        return cls(stored["maximize" if maximize else "minimize"], maximize, tuple(stored["by"]))


@dataclass(frozen=True, kw_only=True)
class SweepSpec:
    """The rows of `points` vary slowest, then the axes of `sweep` in their order."""

    name: str
    model: str
    params: dict[str, float]
    sweep: dict[str, AxisForm]
    points: list[dict[str, float]]
    measure: tuple[str, ...]
    stop: Stop
    priority: int
    seed: int
    goal: Goal | None

    @cached_property
    def grid_size(self) -> int:
        return math.prod(map(axis_length, self.sweep.values()))

    @cached_property
    def count(self) -> int:
        return self.grid_size * max(len(self.points), 1)

    @cached_property
    def grid(self) -> dict[str, list[float]]:
        return {name: axis_values(form) for name, form in self.sweep.items()}

    @cached_property
    def columns(self) -> list[str]:
        """The parameters that some row of `points` sets."""
        return list(dict.fromkeys(name for row in self.points for name in row))

    @cached_property
    def axes(self) -> list[Axis]:
        """The swept axes, then the columns of `points` with their distinct values."""
        axes = [
            Axis(name, values, is_logarithmic(self.sweep[name], values))
            for name, values in self.grid.items()
        ]
        for name in self.columns:
            values = sorted({row[name] for row in self.points if name in row})
            axes.append(Axis(name, values, is_logarithmic(values, values)))
        return axes

    def coords(self, index: int) -> dict[str, float]:
        """Where a point lies on the axes. A column that its row leaves out is left out."""
        if not 0 <= index < self.count:
            raise IndexError(f"point {index} of a sweep with {self.count} points")
        row, place = divmod(index, self.grid_size)
        coords, stride = {}, self.grid_size
        for name, values in self.grid.items():
            stride //= len(values)
            coords[name] = values[place // stride % len(values)]
        return coords | self.points[row] if self.points else coords

    def given(self, index: int) -> dict[str, float]:
        """A point's parameters as the user gave them, without the model's defaults."""
        return self.params | self.coords(index)

    def point(self, index: int) -> Point:
        return Point.of(get_model(self.model), self.given(index), self.measure, self.seed)

    def to_json(self) -> dict[str, Any]:
        """A clean sweep file that gives the same points."""
        return {
            "name": self.name,
            "model": self.model,
            "params": self.params,
            "sweep": self.sweep,
            **({"points": self.points} if self.points else {}),
            "measure": list(self.measure),
            "stop": self.stop.to_json(),
            **({"goal": self.goal.to_json()} if self.goal else {}),
            "priority": self.priority,
            "seed": self.seed,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "SweepSpec":
        """Undo `to_json`. The model need not be installed; the order of `sweep` must be intact."""
        return cls(
            name=stored["name"],
            model=stored["model"],
            params=stored["params"],
            sweep=stored["sweep"],
            points=stored.get("points", []),
            measure=tuple(stored["measure"]),
            stop=Stop.parse(stored["stop"], tuple(OBSERVABLES)),
            priority=stored["priority"],
            seed=stored["seed"],
            goal=Goal.from_json(stored["goal"]) if "goal" in stored else None,
        )
