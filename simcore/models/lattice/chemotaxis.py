"""The state of one run of the paper's model. It picks the field's method and the step's loop."""

import math

import numpy as np

from simcore.interface.watching import Sites
from simcore.models.lattice.field.accuracy import Chemistry, grid_resolves_arrivals
from simcore.models.lattice.field.grid import make_grid
from simcore.models.lattice.field.history import make_history
from simcore.models.lattice.field.interface import Coordinates, FieldMethod
from simcore.models.lattice.field.patches import make_patches
from simcore.models.lattice.field.plan import FieldPlan, GridPlan, HistoryPlan, ProfilePlan
from simcore.models.lattice.field.profiles import make_profiles
from simcore.models.lattice.steps import take_steps, take_steps_in_groups
from simcore.models.lattice.walkers.state import scatter_walkers
from simcore.time_grid import Floats

# With fewer walkers than this, groups save no time.
_FEWEST_IN_GROUPS = 8


class ChemotacticWalk:
    """The walkers of one run, and their field by the method that the plan names.

    `betas` gives each walker a coupling of its own, none stronger than the chemistry's.
    """

    def __init__(
        self,
        chemistry: Chemistry,
        plan: FieldPlan,
        l_p: float,
        rng: np.random.Generator,
        betas: Floats | None = None,
    ) -> None:
        side, count, beta = chemistry.side, chemistry.walkers, chemistry.beta
        options = {"sequential": chemistry.sequential, "in_nest": chemistry.in_nest}
        couplings = beta if betas is None else betas
        self.walkers = walkers = scatter_walkers(rng, side, count, couplings, l_p, **options)
        self._chemistry, self._steps, self._kernel = chemistry, 0, take_steps
        self.field = make_field(chemistry, plan, walkers.fast_x, walkers.fast_y)
        if isinstance(plan, GridPlan) and not plan.radius:
            is_sequential_crowd = chemistry.sequential and beta > 0 and count >= _FEWEST_IN_GROUPS
            if is_sequential_crowd and grid_resolves_arrivals(chemistry, plan.stride, plan.single):
                self._kernel = take_steps_in_groups  # type: ignore[assignment]

    def advance(self, sites: Sites) -> None:
        self._kernel(self.walkers, self.field, sites)
        self._steps += len(sites)

    def picture(self) -> Floats:
        """The concentration that the walkers have last sensed."""
        varying = self.field.picture(self.walkers.fast_x, self.walkers.fast_y)
        return concentration_from(varying, self._chemistry, self._steps)


def make_field(
    chemistry: Chemistry, plan: FieldPlan, x: Coordinates, y: Coordinates
) -> FieldMethod:
    if isinstance(plan, HistoryPlan):
        return make_history(chemistry, plan, x, y)
    if isinstance(plan, ProfilePlan):
        return make_profiles(chemistry, plan, x, y)
    return (make_patches if plan.radius else make_grid)(chemistry, plan, x, y)


def concentration_from(varying: Floats, chemistry: Chemistry, steps: float) -> Floats:
    """c after so many steps, from a method's picture, which lacks the mean."""
    # The mean follows from what is left of each walker's deposits, Σ exp(−α·age).
    decay = chemistry.decay
    left = math.exp(-decay) * math.expm1(-decay * steps) / math.expm1(-decay) if decay else steps
    mean = left * chemistry.walkers / varying.size
    clipped = np.asarray(varying - varying.mean() + mean).clip(0)
    # Clipping the small errors below zero must not add to the total.
    return clipped * (mean / clipped.mean()) if clipped.any() else clipped
