"""The `abp` model: disks that turn away from a chemical which they all secrete."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from simcore.disks import schedule
from simcore.disks.base import GEOMETRY, NUMERICS, STIFFNESS, DiskModel, Load, length
from simcore.disks.field_plan import cheapest_plan, plan_for
from simcore.parameters import Parameter, Params

if TYPE_CHECKING:
    from simcore.disks.swarm import Swarm

DECAY_TIMES = 5
COVERS_WITHOUT_DECAY = 3


class ChemotacticDisks(DiskModel):
    name = "abp"
    version = 1
    summary = "Active Brownian disks that turn away from their own chemical field"
    parameters = (
        *GEOMETRY,
        Parameter(
            name="beta",
            description="Chemotactic coupling; positive repels",
            default=0,
            minimum=-1e9,
            maximum=1e9,
            symbol=r"\beta",
        ),
        Parameter(
            name="D_c",
            description="Diffusion constant of the chemical",
            default=1,
            minimum=0,
            maximum=1e6,
            symbol="D_c",
        ),
        Parameter(
            name="alpha_c",
            description="Decay rate of the chemical",
            default=1,
            minimum=0,
            maximum=1e6,
            symbol=r"\alpha_c",
        ),
        STIFFNESS,
        length(
            "source_width",
            "Standard deviation of the Gaussian source",
            r"\sigma",
            default=1,
            minimum=0.01,
            maximum=1e6,
        ),
        *NUMERICS,
        length(
            "grid_spacing",
            "Spacing of the field's grid; by default the cheapest that resolves it",
            r"\Delta x",
            minimum=1e-3,
            maximum=1e7,
        ),
    )

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        params = super().complete(params)
        if "grid_spacing" in params:
            plan_for(params)
        else:
            params["grid_spacing"] = cheapest_plan(params).resolving_spacing
        return params

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        refinement = min(1, params["grid_spacing"] / cheapest_plan(params).resolving_spacing)
        return {**varied, "grid_spacing": refinement * cheapest_plan(varied).resolving_spacing}

    def memory_time(self, params: Params) -> float:
        if params["alpha_c"] == 0:
            return COVERS_WITHOUT_DECAY * schedule.cover_time(params)
        return float(max(super().memory_time(params), DECAY_TIMES / params["alpha_c"]))

    def warnings(self, params: Params) -> tuple[str, ...]:
        if params["beta"] and params["D_c"] == params["alpha_c"] == 0:
            return ("with D_c = alpha_c = 0 the field ages, so results may depend on warmup",)
        return ()

    def swarm(self, params: Params, rng: np.random.Generator, *, shown: bool = False) -> "Swarm":
        from simcore.disks.field_setup import empty_field
        from simcore.disks.swarm import Swarm

        if not params["beta"] and not shown:
            return Swarm(params, rng)
        return Swarm(params, rng, field=empty_field(plan_for(params)))

    def rates(self, params: Params) -> dict[str, float]:
        speed, width = params["l_p"], params["source_width"]
        density = params["N"] / params["L"] ** 2
        fading = params["D_c"] / width**2 + params["alpha_c"]
        # The steepest slope beside one source, whether motion or fading limits it.
        single = 1 / (4 * speed * width**2 + 14 * fading * width**3)
        # Old trails add a random slope, which the disks' own response keeps finite.
        fading += 0.2 * density * speed * width
        trails = density / (4 * math.pi * width**4 * fading * math.hypot(fading, speed / width))
        torque = abs(params["beta"]) * math.sqrt(single**2 + trails) / min(width, 1)
        return {"the chemotactic turning": 0.75 * torque, "the moving source": speed / (2 * width)}

    def load(self, params: Params) -> Load:
        if not params["beta"]:
            return Load()
        plan = plan_for(params)
        return Load(plan.seconds_per_step(), plan.memory_bytes(), plan.reach)
