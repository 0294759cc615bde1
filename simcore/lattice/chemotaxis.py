"""Starts walkers that sense their own chemical, by the method that the plan names."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from simcore.lattice.base import Advance, Sites
from simcore.lattice.grid import GridWalk
from simcore.lattice.history import HistoryWalk
from simcore.lattice.plan import Chemistry, Grid, History, NoField, cheapest_field, cheapest_plan
from simcore.lattice.walkers import scatter_walkers, walk_freely
from simcore.time_grid import Floats

# Pictures need an accurate field even where the walkers hardly sense it.
_LEAST_PICTURE_BETA = 100.0


def field_walk(
    chemistry: Chemistry, plan: Grid | History, l_p: float, rng: np.random.Generator
) -> GridWalk | HistoryWalk:
    walkers = scatter_walkers(
        rng, side=chemistry.side, count=chemistry.walkers, beta=chemistry.beta, l_p=l_p
    )
    if isinstance(plan, Grid):
        return GridWalk(walkers, chemistry, plan)
    return HistoryWalk(walkers, chemistry, plan)


def start(chemistry: Chemistry, l_p: float, rng: np.random.Generator) -> Advance:
    plan = cheapest_plan(chemistry)
    if isinstance(plan, NoField):
        walkers = scatter_walkers(rng, side=chemistry.side, count=chemistry.walkers)
        return partial(walk_freely, walkers, l_p)
    return field_walk(chemistry, plan, l_p, rng).advance


def start_with_field(
    chemistry: Chemistry, l_p: float, rng: np.random.Generator
) -> tuple[Advance, Callable[[], Floats]]:
    beta = math.copysign(max(abs(chemistry.beta), _LEAST_PICTURE_BETA), chemistry.beta)
    walk = field_walk(chemistry, cheapest_field(chemistry._replace(beta=beta)), l_p, rng)
    steps = 0

    def advance(sites: Sites) -> None:
        nonlocal steps
        walk.advance(sites)
        steps += len(sites)

    def field() -> Floats:
        decay, relief = chemistry.decay, walk.relief()
        left = (
            math.exp(-decay) * math.expm1(-decay * steps) / math.expm1(-decay) if decay else steps
        )
        mean = left * chemistry.walkers / relief.size
        return np.asarray(relief - relief.mean() + mean).clip(0)

    return advance, field
