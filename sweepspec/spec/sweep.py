"""A checked sweep, whose points are found by index without expanding the grid."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from simcore import InputError
from simcore.interface.model import Model, start_of
from simcore.interface.parameters import STARTS
from simcore.models.registry import get_model
from simcore.sampling.points import Point
from simcore.sampling.stopping import Stop
from sweepspec.replies import Axis, RangeSearch, Value
from sweepspec.spec.axes import AxisForm, axis_length, axis_values, is_logarithmic, is_range
from sweepspec.spec.formulas import DerivedParameters
from sweepspec.spec.values import are_words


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
    """The rows of `points` vary slowest, then the axes of `sweep` in their order.

    A sweep with ranges has a `search`. Its chosen points are then the rows of `points`, and
    `typed` keeps the axes and rows of the file.

    A default that a formula in `derive` uses is written out, so derived values need no model.
    """

    name: str
    model: str
    params: dict[str, Value]
    sweep: dict[str, AxisForm]
    points: list[dict[str, Value]]
    measure: tuple[str, ...]
    stop: Stop
    priority: int
    seed: int
    goal: Goal | None
    derive: dict[str, str] = field(default_factory=dict)
    search: RangeSearch | None = None
    typed: "SweepSpec | None" = None

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out what is cached: expanded axes, and compiled formulas."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def as_typed(self) -> "SweepSpec":
        """With the axes and rows of the file, in place of the points that a search chose."""
        if self.typed is None:
            return self
        sweep, points = self.typed.sweep, self.typed.points
        return replace(self, sweep=sweep, points=points, search=None, typed=None)

    @cached_property
    def formulas(self) -> DerivedParameters:
        return DerivedParameters(self.derive)

    @cached_property
    def ranges(self) -> dict[str, AxisForm]:
        return {name: form for name, form in self.as_typed.sweep.items() if is_range(form)}

    @cached_property
    def cells(self) -> "SweepSpec":
        """The sweep without its ranges. Each of its points has a search of its own."""
        axes = {name: form for name, form in self.as_typed.sweep.items() if not is_range(form)}
        return replace(self.as_typed, sweep=axes)

    def is_searched(self, name: str) -> bool:
        """Whether the parameter is a range, or is derived from one."""
        return bool(self.ranges.keys() & self.formulas.inputs.get(name, {name}))

    def with_search(self, search: RangeSearch) -> "SweepSpec":
        rows = [dict(each.coords) for each in search.points]
        return replace(self, sweep={}, points=rows, search=search, typed=self.as_typed)

    def stop_at(self, index: int) -> Stop:
        """A trial of a search ends at a fixed count."""
        if self.search and (count := self.search.points[index].chunks):
            return Stop(rel_error=None, min_chunks=count, max_chunks=count)
        return self.stop

    @cached_property
    def grid_size(self) -> int:
        return math.prod(map(axis_length, self.sweep.values()))

    @cached_property
    def count(self) -> int:
        return self.grid_size * max(len(self.points), 1)

    @cached_property
    def grid(self) -> dict[str, list[Value]]:
        return {name: axis_values(form) for name, form in self.sweep.items()}

    @cached_property
    def strides(self) -> dict[str, int]:
        """By how much a point's index grows from one value of an axis to the next."""
        lengths = [len(values) for values in self.grid.values()]
        return {name: math.prod(lengths[at + 1 :]) for at, name in enumerate(self.grid)}

    @cached_property
    def columns(self) -> list[str]:
        """The parameters that some row of `points` sets."""
        return list(dict.fromkeys(name for row in self.points for name in row))

    @cached_property
    def varies_seed(self) -> bool:
        """Whether the seed is an axis. A model's own parameter of that name is not the seed."""
        if "seed" not in self.sweep and "seed" not in self.columns:
            return False
        with suppress(InputError):
            return all(each.name != "seed" for each in get_model(self.model).parameters)
        return True

    @cached_property
    def axes(self) -> list[Axis]:
        """The swept axes, then the columns of `points` with their distinct values."""
        if self.search:
            chosen = {name: {row[name] for row in self.points} for name in self.ranges}
            return [
                replace(axis, values=tuple(sorted(chosen[axis.name])), is_range=True)
                if axis.name in chosen
                else axis
                for axis in self.as_typed.axes
            ]
        axes = [self._axis(name, self.sweep[name], values) for name, values in self.grid.items()]
        for name in self.columns:
            values = list(dict.fromkeys(row[name] for row in self.points if name in row))
            values = values if are_words(values) else sorted(values)
            axes.append(self._axis(name, values, values))
        return axes

    def _axis(self, name: str, form: AxisForm, values: list[Value]) -> Axis:
        is_seed = name == "seed" and self.varies_seed
        return Axis(
            name=name, values=tuple(values), log=not is_seed and is_logarithmic(form, values)
        )

    @cached_property
    def rounded(self) -> dict[str, str]:
        """The given parameters that stand for a whole number, each with that number's name.

        It is empty where the model is not installed.
        """
        one_row_of_each_kind = {tuple(row): place for place, row in enumerate(self.points)}
        names: dict[str, str] = {}
        for place in one_row_of_each_kind.values() or [0]:
            given = self.given(place * self.grid_size)
            with suppress(InputError, ArithmeticError):
                model = get_model(self.model)
                roundings = model.roundings(given, model.resolve(given))
                names |= {each.name: each.whole_name for each in roundings}
        return names

    def starts(self, model: Model) -> list[str]:
        """When its points' searches begin. The steady start, which lacks nothing, comes first."""
        given = [{**self.params, **row} for row in self.points or [{}]]
        if "start" in self.sweep:
            given = [{"start": word} for word in self.grid["start"]]
        return sorted({start_of(model, each) for each in given}, key=STARTS.index)

    @cached_property
    def column_defaults(self) -> dict[str, Value]:
        """The model's default for each column that some row of `points` leaves out."""
        with suppress(InputError):
            return {
                each.name: each.default
                for each in get_model(self.model).parameters
                if each.name in self.columns
                and each.default is not None
                and each.name not in self.rounded.values()
                and any(each.name not in row for row in self.points)
            }
        return {}

    def coords(self, index: int) -> dict[str, Value]:
        """Where a point lies on the axes. A parameter that its row leaves out is left out."""
        if not 0 <= index < self.count:
            raise IndexError(f"point {index} of a sweep with {self.count} points")
        strides = self.strides
        coords = {
            name: axis[index // strides[name] % len(axis)] for name, axis in self.grid.items()
        }
        if self.points:
            coords |= self.points[index // self.grid_size]
        if self.varies_seed:
            coords.setdefault("seed", self.seed)
        return coords

    def seed_at(self, index: int) -> int:
        if self.search:
            return self.search.points[index].seed
        return int(self.coords(index)["seed"]) if self.varies_seed else self.seed

    def with_seed(self, index: int, params: dict[str, Value]) -> dict[str, Value]:
        """A point's parameters, and its seed if the seed is an axis."""
        return params | {"seed": self.seed_at(index)} if self.varies_seed else params

    def typed_at(self, index: int) -> dict[str, Value]:
        """A point's fixed and swept parameters."""
        typed = self.params | self.coords(index)
        if self.varies_seed:
            del typed["seed"]
        return typed

    def derived(self, index: int) -> dict[str, Value]:
        """What the formulas give at a point. If one fails, values are missing."""
        return self.formulas.values_until_failure(self.typed_at(index)) if self.derive else {}

    def given(self, index: int) -> dict[str, Value]:
        """A point's typed and derived parameters, without the model's defaults. It never fails."""
        return self.typed_at(index) | self.derived(index)

    def only(self, index: int) -> "SweepSpec":
        """A sweep of just this point, which is cheap to send however long the axes are."""
        params, seed = self.typed_at(index), self.seed_at(index)
        return replace(self, params=params, seed=seed, sweep={}, points=[], search=None, typed=None)

    def point(self, index: int) -> Point:
        return self.point_with(self.typed_at(index), self.seed_at(index))

    def point_with(self, typed: dict[str, Value], seed: int) -> Point:
        model, given = get_model(self.model), typed | self.formulas.values_at(typed)
        try:
            return Point.of(model, given, self.measure, seed, lengths=self.stop.lengths)
        except InputError as error:
            raise self.formulas.traced_to_formula(error, typed) or error from None

    def to_json(self) -> dict[str, Any]:
        """A clean sweep file that gives the same points."""
        return {
            "name": self.name,
            "model": self.model,
            "params": self.params,
            "sweep": self.as_typed.sweep,
            **({"points": self.as_typed.points} if self.as_typed.points else {}),
            **({"derive": self.derive} if self.derive else {}),
            "measure": list(self.measure),
            "stop": self.stop.to_json(),
            **({"goal": self.goal.to_json()} if self.goal else {}),
            "priority": self.priority,
            "seed": self.seed,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], search: RangeSearch | None = None) -> "SweepSpec":
        """Undo `to_json`. The model need not be installed; the order of `sweep` must be intact."""
        spec = cls(
            name=stored["name"],
            model=stored["model"],
            params=stored["params"],
            sweep=stored["sweep"],
            points=stored.get("points", []),
            derive=stored.get("derive", {}),
            measure=tuple(stored["measure"]),
            stop=Stop.parse(stored["stop"], stored["stop"].get("abs_error", ())),
            priority=stored["priority"],
            seed=stored["seed"],
            goal=Goal.from_json(stored["goal"]) if "goal" in stored else None,
        )
        return spec.with_search(search) if search else spec
