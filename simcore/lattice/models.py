"""The parameters and time scales of the three lattice models. Their kernels load on first use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from simcore.errors import InputError
from simcore.lattice.base import Advance, LatticeModel
from simcore.lattice.plan import Chemistry, NoField, cheapest_plan
from simcore.parameters import DENSITY, SEARCHERS, WARMUP, Parameter, Params
from simcore.search import Cost
from simcore.time_grid import Floats

Pictured = tuple[Advance, Callable[[], Floats]]

_SIDE = Parameter(
    name="L",
    description="Side of the periodic lattice",
    default=100,
    integer=True,
    minimum=3,
    maximum=20_000,
    symbol="L",
    unit="length",
)
_BETA = Parameter(
    name="beta",
    description="Coupling to the chemical: positive repels, negative attracts",
    default=0,
    minimum=-1e9,
    maximum=1e9,
    symbol=r"\beta",
)
_WARMUP = replace(WARMUP, integer=True)


class Chemotactic(LatticeModel):
    name = "lattice"
    version = 1
    summary = "Persistent lattice walkers that sense a chemical which they deposit"
    parameters = (
        _SIDE,
        SEARCHERS,
        DENSITY,
        _BETA,
        Parameter(
            name="l_p",
            description="Mean run length without the chemical; 4/3 is a plain random walk",
            default=4 / 3,
            minimum=1,
            maximum=1e15,
            symbol="l_p",
            unit="length",
        ),
        Parameter(
            name="D_c",
            description="Diffusion constant of the chemical",
            default=2.5,
            minimum=0,
            maximum=1e12,
            symbol="D_c",
        ),
        Parameter(
            name="alpha_c",
            description="Decay rate of the chemical",
            default=0.1,
            minimum=0,
            maximum=1e6,
            symbol=r"\alpha_c",
        ),
        _WARMUP,
    )
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.lattice.chemotaxis")
    keeps_sublattices = True

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        from simcore.lattice import chemotaxis

        return chemotaxis.start(chemistry_of(params), params["l_p"], rng)

    def start_with_field(self, params: Params, rng: np.random.Generator) -> Pictured:
        from simcore.lattice import chemotaxis

        return chemotaxis.start_with_field(chemistry_of(params), params["l_p"], rng)

    def memory_time(self, params: Params) -> float:
        # Beyond any possible run, slow decay is the same as none.
        return 1 / params["alpha_c"] if params["alpha_c"] > 1e-14 else math.inf

    def starts_steady(self, params: Params) -> bool:
        return isinstance(cheapest_plan(chemistry_of(params)), NoField)

    def step_cost(self, params: Params) -> Cost:
        plan = cheapest_plan(chemistry_of(params))
        return Cost(1e-9 * plan.cost, plan.memory_bytes)

    def warnings(self, params: Params) -> Sequence[str]:
        if params["beta"] and params["D_c"] == params["alpha_c"] == 0:
            return (
                "with D_c = alpha_c = 0 the trails never fade, so results depend on the warmup",
            )
        return ()


def chemistry_of(params: Params) -> Chemistry:
    return Chemistry(params["L"], params["N"], params["beta"], params["D_c"], params["alpha_c"])


class Snake(LatticeModel):
    name = "snake"
    version = 1
    summary = "One lattice walker that avoids the sites of its last l_snake steps"
    parameters = (
        _SIDE,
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
        replace(_BETA, default=10, description="A recently visited site has weight exp(−beta)"),
        _WARMUP,
    )
    measures = ("crossing_reduction",)
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.lattice.snake")
    field_name = "avoided"

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        return self.start_with_field(params, rng)[0]

    def start_with_field(self, params: Params, rng: np.random.Generator) -> Pictured:
        from simcore.lattice import snake

        return snake.start(rng, side=params["L"], length=params["l_snake"], beta=params["beta"])

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if "memory" in params and "l_snake" in params:
            both = f"l_snake={params['l_snake']} and memory={params['memory']!r}"
            raise InputError(f"give either l_snake or memory, not both; got {both}", "memory")
        params.setdefault("l_snake", round(params.pop("memory", 0) * params["L"] ** 2))
        return super().complete(params)

    def memory_time(self, params: Params) -> float:
        return float(params["l_snake"])

    def step_cost(self, params: Params) -> Cost:
        return Cost(4e-8, 8 * params["L"] ** 2)


class Obstacles(LatticeModel):
    name = "obstacles"
    version = 1
    summary = "Lattice walkers among sites that block and open at random"
    parameters = (
        _SIDE,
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
        _WARMUP,
    )
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.lattice.obstacles")
    field_name = "blocked"

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        return self.start_with_field(params, rng)[0]

    def start_with_field(self, params: Params, rng: np.random.Generator) -> Pictured:
        from simcore.lattice import obstacles

        fraction, spell = params["blocked_fraction"], params["blocked_time"]
        return obstacles.start(
            rng, side=params["L"], count=params["N"], fraction=fraction, spell=spell
        )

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

    def cover_time(self, params: Params) -> float:
        fraction, spell = params["blocked_fraction"], self.memory_time(params)
        # Beyond percolation a walker waits for its cage to open, and any target may be blocked.
        caged = 1 + spell**0.75 * fraction**4
        walking: float = super().cover_time(params) * caged / (1 - fraction)
        return walking + spell * math.log(params["L"])

    def step_cost(self, params: Params) -> Cost:
        return Cost(3e-8 + 3e-8 * params["N"], 17 * params["L"] ** 2)
