"""The `abp` model: disks that turn away from a chemical which they all secrete."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from simcore.interface.parameters import Parameter, Params
from simcore.interface.search import Request
from simcore.models import bands
from simcore.models.disks import schedule
from simcore.models.disks.base import (
    GEOMETRY,
    NUMERICS,
    RESPONSE_WEIGHT,
    STIFFNESS,
    DiskModel,
    Load,
    length,
)
from simcore.models.disks.field.plan import default_plan, plan_for

if TYPE_CHECKING:
    from simcore.models.disks.swarm import Swarm

# The warm-up lasts so many decay times, which brings the field within e^−5 of its steady state.
DECAY_TIMES = 5
# Without decay nothing sets that time, and this many cover times is our choice.
COVERS_WITHOUT_DECAY = 3
# The steepest slope of c is 1/(√(2πe)·v·σ²) beside the trail of a fast source, and
# 1/(13.9·D_c·σ) around a source at rest. These are the two factors, rounded.
MOVING_SOURCE, RESTING_SOURCE = 4, 14
# Disks avoid old trails and so level them, at about this share of the rate density·v·σ at which
# they pass a place. The share is chosen, not derived; the convergence table tests the step.
LEVELLING = 0.2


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
            plan_for(params)  # Refuses a grid that is too coarse.
        else:
            params["grid_spacing"] = default_plan(params).resolving_spacing
        return params

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        refinement = min(1, params["grid_spacing"] / default_plan(params).resolving_spacing)
        return {**varied, "grid_spacing": refinement * default_plan(varied).resolving_spacing}

    def memory_time(self, params: Params) -> float:
        if params["alpha_c"] == 0:
            return COVERS_WITHOUT_DECAY * schedule.cover_time(params)
        return float(max(super().memory_time(params), DECAY_TIMES / params["alpha_c"]))

    def short_warmup(self, params: Params) -> float | None:
        # Attracted disks gather slowly, and a field that does not decay may still be ageing.
        if params["beta"] < 0 or (params["beta"] and not params["alpha_c"]) or _may_line_up(params):
            return None
        return super().short_warmup(params)

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        if not _may_line_up(params):
            return None
        usual = {**params, "warmup": self._default_warmup(params)}
        duration = params["time_step"] * schedule.steady_start(usual, Request()).usual_steps
        return bands.onset_runs(self, params, warmup=usual["warmup"], duration=duration)

    def warnings(self, params: Params) -> tuple[str, ...]:
        if params["beta"] and params["D_c"] == params["alpha_c"] == 0:
            return ("with D_c = alpha_c = 0 the field ages, so results may depend on warmup",)
        return ()

    def swarm(self, params: Params, rng: np.random.Generator, *, shown: bool = False) -> "Swarm":
        from simcore.models.disks.field.setup import empty_field
        from simcore.models.disks.swarm import Swarm

        if not params["beta"] and not shown:
            return Swarm(params, rng)
        return Swarm(params, rng, field=empty_field(plan_for(params)))

    def rates(self, params: Params) -> dict[str, float]:
        width = params["source_width"]
        # The sensor moves by one radius per radian, so a narrower source is felt sooner.
        turning = abs(params["beta"]) * likely_slope(params) / min(width, 1)
        return {
            "the chemotactic turning": RESPONSE_WEIGHT * turning,
            "the moving source": params["l_p"] / (2 * width),
        }

    def load(self, params: Params) -> Load:
        if not params["beta"]:
            return Load()
        plan = plan_for(params)
        return Load(plan.seconds_per_step(), plan.memory_bytes(), plan.reach)


def _may_line_up(params: Params) -> bool:
    if params["N"] == 1 or params["beta"] <= 0 or not params["alpha_c"]:
        return False
    trail = {"diffusion": params["D_c"], "memory": 1 / params["alpha_c"]}
    crowd = {"per_area": params["N"] / params["L"] ** 2, "beta": params["beta"]}
    return bands.may_line_up(speed=params["l_p"], **crowd, **trail)


def likely_slope(params: Params) -> float:
    """The |∇c| that a disk must expect: beside one source, and among the trails of all.

    Detail of the source's size σ fades at the rate f = D_c/σ² + α_c. The slope beside one source
    joins the limits of motion and of rest. Independent straight paths give the mode k of c the
    variance density·exp(−k²σ²)/(f·√(f² + k²v²)). Summing k² times that over all modes, with
    k = 1/σ in the denominator, gives the mean square slope of the trails.
    """
    speed, width = params["l_p"], params["source_width"]
    density = params["N"] / params["L"] ** 2
    fading = params["D_c"] / width**2 + params["alpha_c"]
    one_source = 1 / (MOVING_SOURCE * speed * width**2 + RESTING_SOURCE * fading * width**3)
    fading += LEVELLING * density * speed * width
    trails = density / (4 * math.pi * width**4 * fading * math.hypot(fading, speed / width))
    return math.sqrt(one_source**2 + trails)
