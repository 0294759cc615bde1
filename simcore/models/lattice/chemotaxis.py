"""Starts walkers that sense their own chemical, by the method that the plan names."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from simcore.interface.watching import Advance, Sites
from simcore.models.lattice.accuracy import Chemistry
from simcore.models.lattice.grid import GridWalk
from simcore.models.lattice.history import HistoryWalk
from simcore.models.lattice.jump import walk_freely
from simcore.models.lattice.patches import PatchWalk
from simcore.models.lattice.plan import (
    GridPlan,
    HistoryPlan,
    NoField,
    cheapest_field,
    cheapest_plan,
)
from simcore.models.lattice.walkers import scatter_walkers
from simcore.time_grid import Floats

# Pictures need an accurate field even where the walkers hardly sense it. At this β the
# tolerance amounts to 10⁻⁵ of a deposit.
_LEAST_PICTURE_BETA = 100.0


def field_walk(
    chemistry: Chemistry,
    plan: GridPlan | HistoryPlan,
    l_p: float,
    rng: np.random.Generator,
    betas: Floats | None = None,
) -> GridWalk | PatchWalk | HistoryWalk:
    """`betas` gives each walker a coupling of its own, none stronger than the chemistry's."""
    walkers = scatter_walkers(
        rng,
        side=chemistry.side,
        count=chemistry.walkers,
        beta=chemistry.beta if betas is None else betas,
        l_p=l_p,
        in_turn=chemistry.in_turn,
    )
    if isinstance(plan, GridPlan):
        return (PatchWalk if plan.radius else GridWalk)(walkers, chemistry, plan)
    return HistoryWalk(walkers, chemistry, plan)


def start(chemistry: Chemistry, l_p: float, rng: np.random.Generator, betas: Floats) -> Advance:
    plan = cheapest_plan(chemistry)
    if isinstance(plan, NoField):
        walkers = scatter_walkers(rng, side=chemistry.side, count=chemistry.walkers)
        return partial(walk_freely, walkers, l_p)
    return field_walk(chemistry, plan, l_p, rng, betas).advance


def start_with_field(
    chemistry: Chemistry, l_p: float, rng: np.random.Generator, betas: Floats
) -> tuple[Advance, Callable[[], Floats]]:
    beta = math.copysign(max(abs(chemistry.beta), _LEAST_PICTURE_BETA), chemistry.beta)
    walk = field_walk(chemistry, cheapest_field(chemistry._replace(beta=beta)), l_p, rng, betas)
    steps = 0

    def advance(sites: Sites) -> None:
        nonlocal steps
        walk.advance(sites)
        steps += len(sites)

    def field() -> Floats:
        decay, varying = chemistry.decay, walk.concentration()
        # The mean follows from what is left of each walker's deposits, Σ exp(−α·age).
        left = (
            math.exp(-decay) * math.expm1(-decay * steps) / math.expm1(-decay) if decay else steps
        )
        mean = left * chemistry.walkers / varying.size
        return np.asarray(varying - varying.mean() + mean).clip(0)

    return advance, field
