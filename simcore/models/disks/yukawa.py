"""The `yukawa` model: disks that repel each other through the potential ε·K_0(r/screening)."""

import math
from typing import TYPE_CHECKING

import numpy as np

from simcore.interface.parameters import START, Parameter, Params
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
from simcore.models.disks.placement import Placement

if TYPE_CHECKING:
    from simcore.models.disks.swarm import Swarm

# A pair force is dropped where it is below this share of the propulsion, but never within so many
# screening lengths, which hold 99% of the integral of the force over the plane.
NEGLIGIBLE_FORCE = 1e-3
SCREENING_LENGTHS = 6


class YukawaDisks(DiskModel):
    name = "yukawa"
    version = 1
    summary = "Active Brownian disks with a screened pair repulsion and no field"
    parameters = (
        *GEOMETRY,
        Parameter(
            name="epsilon",
            description="Strength of the pair potential, over γ_t",
            default=0,
            minimum=0,
            maximum=1e12,
            symbol=r"\epsilon",
        ),
        length(
            "screening", "Range of the potential", r"\lambda", default=5, minimum=0.01, maximum=1e9
        ),
        STIFFNESS,
        *NUMERICS,
        START,
    )

    def _swarm(
        self, params: Params, placement: Placement, rng: np.random.Generator, *, shown: bool = False
    ) -> "Swarm":
        from simcore.models.disks.forces import tabulate_repulsion
        from simcore.models.disks.swarm import Swarm

        if not _repels(params):
            return Swarm(params, placement, rng)
        repulsion = tabulate_repulsion(params["epsilon"], params["screening"], _cutoff(params))
        return Swarm(params, placement, rng, repulsion=repulsion)

    def rates(self, params: Params) -> dict[str, float]:
        if not _repels(params):
            return {}
        closest = max(2.0, _distance_at_force(params, params["l_p"]))
        spacing = schedule.highest_density(params) ** -0.5
        # With springs of constant |F′|, a head-on pair relaxes at the rate 2·|F′|, and the
        # fastest mode of a triangular crystal at 6·|F′|.
        rate = max(2 * _force_slope(params, closest), 6 * _force_slope(params, spacing))
        return {"the pair repulsion": RESPONSE_WEIGHT * rate}

    def _load(self, params: Params) -> Load:
        if not _repels(params):
            return Load()
        listed = _cutoff(params) + schedule.neighbour_skin(params)
        pairs = params["N"] * schedule.neighbours_within(params, listed) / 2
        # The time per pair is measured, and serves forecasts only.
        return Load(seconds_per_step=6e-9 * pairs, reach=_cutoff(params))


def _repels(params: Params) -> bool:
    return bool(params["epsilon"] > 0 and schedule.in_one_box(params)["N"] > 1)


def _cutoff(params: Params) -> float:
    faded = _distance_at_force(params, NEGLIGIBLE_FORCE * params["l_p"])
    return float(min(params["L"] / 2, max(2.0, faded, SCREENING_LENGTHS * params["screening"])))


def _distance_at_force(params: Params, force: float) -> float:
    """Inverts the pair force F = ε/λ·K_1(r/λ) roughly, by K_1(x) ≈ 1/(eˣ − 1)."""
    screening = params["screening"]
    return float(screening * math.log1p(params["epsilon"] / (force * screening)))


def _force_slope(params: Params, distance: float) -> float:
    """|F′| ≈ F·(1 + x)/r within 16%, with x = r/λ and K_1(x) ≈ √(1 + πx/2)·e^−x/x."""
    x = distance / params["screening"]
    force = params["epsilon"] / distance * math.exp(-x) * math.sqrt(1 + math.pi * x / 2)
    return float(force * (1 + x) / distance)
