"""The three built-in lattice models: the paper's, and its two minimal models of memory."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from simcore.errors import InputError
from simcore.interface.model import Traits, start_of
from simcore.interface.parameters import (
    DENSITY,
    NEST,
    SEARCHERS,
    START,
    Parameter,
    Params,
    Rounding,
)
from simcore.interface.search import Cost
from simcore.interface.watching import Advance, Placed
from simcore.models.lattice.base import LatticeModel
from simcore.models.lattice.chemotactic import ChemotacticModel, levelling_time
from simcore.models.lattice.parameters import BETA, SIDE, UPDATE, WARMUP_STEPS
from simcore.models.lattice.schedule import MEMORY_TIMES_IN_WARMUP, MOST_VISITS, short_warmup
from simcore.observables import extras_for
from simcore.time_grid import Floats

if TYPE_CHECKING:
    from simcore.models.lattice.walkers.state import Walkers

_WithPicture = tuple[Advance, Callable[[], Floats]]


class _MinimalModel(LatticeModel):
    targets_alike = searchers_alike = True

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        return self.start_with_field(params, rng)[0]

    def longest_window(self, params: Params) -> float:
        # A fixed number, since `step_cost` changes whenever a kernel is tuned.
        return MOST_VISITS / int(params.get("N", 1))

    def _walkers(self, params: Params, rng: np.random.Generator, beta: float = 0.0) -> "Walkers":
        from simcore.models.lattice.walkers.state import scatter_walkers

        in_nest = start_of(self, params) == NEST
        return scatter_walkers(rng, params["L"], params.get("N", 1), beta, in_nest=in_nest)


class Chemotactic(ChemotacticModel):
    name = "lattice"
    version = 1
    summary = "Persistent lattice walkers that sense a chemical which they deposit"
    parameters = (*ChemotacticModel.parameters[:-1], UPDATE, START, WARMUP_STEPS)

    def short_warmup(self, params: Params) -> float | None:
        if self.starts_steady(params):
            return int(params["warmup"])
        # Attracted walkers trap themselves, and bands form, at times that cannot be predicted.
        if params["beta"] < 0 or self._may_line_up(params):
            return None
        memory, levelling = self.memory_time(params), levelling_time(params)
        # Without decay, a field that has not yet levelled is still ageing.
        if math.isinf(memory) and MEMORY_TIMES_IN_WARMUP * levelling > params["warmup"]:
            return None
        warmup = short_warmup(self.cover_time(params), min(memory, levelling), params["N"])
        return min(warmup, int(params["warmup"]))


class Snake(_MinimalModel):
    name = "snake"
    version = 1
    summary = "One lattice walker that avoids the sites of its last l_snake steps"
    parameters = (
        SIDE,
        Parameter(
            name="l_snake",
            description="Steps for which a visited site is avoided; 0 unless memory is given",
            integer=True,
            minimum=0,
            maximum=1e14,
            symbol=r"l_\mathrm{snake}",
            unit="time",
        ),
        Parameter(
            name="memory",
            description="Instead of l_snake: l_snake / L²",
            minimum=0,
            maximum=1e5,
            symbol=r"l_\mathrm{snake}/L^2",
        ),
        replace(BETA, default=10, description="A recently visited site has weight exp(−beta)"),
        START,
        WARMUP_STEPS,
    )
    measures = extras_for(Traits(on_lattice=True, several_searchers=False))
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.models.lattice.walkers.snake")
    field_name = "avoided"

    def start_with_field(self, params: Params, rng: np.random.Generator) -> _WithPicture:
        from simcore.models.lattice.walkers.snake import SnakeWalk

        head = self._walkers(params, rng, params["beta"])
        walk = SnakeWalk(head, length=params["l_snake"])
        return Placed(walk.advance, walk.walkers.site), walk.picture

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if "memory" in params and "l_snake" in params:
            both = f"l_snake={params['l_snake']} and memory={params['memory']!r}"
            raise InputError(f"give either l_snake or memory, not both; got {both}", "memory")
        params.setdefault("l_snake", round(params.pop("memory", 0) * params["L"] ** 2))
        return super().complete(params)

    def roundings(self, given: Params, params: Params) -> list[Rounding]:
        if "memory" not in given:
            return []
        typed, whole = given["memory"], params["l_snake"]
        ran = whole / params["L"] ** 2
        return [Rounding(name="memory", typed=typed, ran=ran, whole_name="l_snake", whole=whole)]

    def memory_time(self, params: Params) -> float:
        return float(params["l_snake"])

    def short_warmup(self, params: Params) -> float | None:
        if params["beta"] < 0:
            return None
        return short_warmup(self.cover_time(params), self.memory_time(params), walkers=1)

    def step_cost(self, params: Params) -> Cost:
        return Cost(4e-8, 8 * params["L"] ** 2)

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        # `obstacles` cannot say so, since its picture draws random numbers.
        return super()._traits_from_hooks() | {"shows_field": True}


class Obstacles(_MinimalModel):
    name = "obstacles"
    version = 1
    summary = "Lattice walkers among sites that block and open at random"
    parameters = (
        SIDE,
        SEARCHERS,
        DENSITY,
        Parameter(
            name="blocked_fraction",
            description="Share of the time for which a site is blocked",
            default=0.2,
            minimum=0,
            maximum=0.999999,
            symbol="f",
        ),
        Parameter(
            name="blocked_time",
            description="Mean length of a blocked spell; at least f/(1 − f)",
            default=100,
            minimum=1,
            maximum=1e12,
            symbol=r"\tau_\mathrm{blocked}",
            unit="time",
        ),
        START,
        WARMUP_STEPS,
    )
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.models.lattice.walkers.obstacles")
    field_name = "blocked"

    def start_with_field(self, params: Params, rng: np.random.Generator) -> _WithPicture:
        from simcore.models.lattice.walkers.obstacles import ObstacleWalk

        blocking = {"fraction": params["blocked_fraction"], "spell": params["blocked_time"]}
        walk = ObstacleWalk(rng, self._walkers(params, rng), **blocking)
        return Placed(walk.advance, walk.walkers.site), walk.picture

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        fraction, spell = params["blocked_fraction"], params["blocked_time"]
        shortest = fraction / (1 - fraction)
        # The slack admits the limit itself, such as 4 at f = 0.8, despite rounding.
        if spell < shortest * (1 - 1e-9):
            problem = f"must be at least f/(1 − f) = {shortest:.6g} at f = {fraction!r}"
            raise InputError(f"{problem}, got {spell!r}", "blocked_time")
        return super().complete(params)

    def memory_time(self, params: Params) -> float:
        return float(params["blocked_time"]) if params["blocked_fraction"] else 0.0

    def short_warmup(self, params: Params) -> float | None:
        # Walkers collect in cages slowly, so only the window is shortened.
        return int(params["warmup"])

    def cover_time(self, params: Params) -> float:
        fraction, spell = params["blocked_fraction"], self.memory_time(params)
        # Beyond percolation a walker waits for its cage to open, and any target may be blocked.
        # The powers are a rough allowance, not a theory. They set only the length of a run.
        caged = 1 + spell**0.75 * fraction**4
        walking: float = super().cover_time(params) * caged / (1 - fraction)
        return walking + spell * math.log(params["L"])

    def step_cost(self, params: Params) -> Cost:
        return Cost(3e-8 + 3e-8 * params["N"], 17 * params["L"] ** 2)
