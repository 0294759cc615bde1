"""The paper's step: the field diffuses and decays, and each walker senses it, jumps and deposits.

`take_steps` is that step. The two loops after it take the same step in special cases.
`walkers/jump.py` has the jump rule, and `field/` the ways to compute the field.
"""

import math

import numpy as np

from simcore.interface.watching import Sites
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.vectors import at, load4, put, store
from simcore.models.lattice.field import exact
from simcore.models.lattice.field.accuracy import Chemistry, grid_resolves_arrivals
from simcore.models.lattice.field.exact import Field
from simcore.models.lattice.field.grid import Grid, make_grid, place_of, stored_around
from simcore.models.lattice.field.history import make_history
from simcore.models.lattice.field.interface import (
    FieldMethod,
    add_deposit,
    concentrations_around,
    diffuse_and_decay,
)
from simcore.models.lattice.field.patches import make_patches
from simcore.models.lattice.field.plan import GridPlan, HistoryPlan
from simcore.models.lattice.walkers.jump import (
    choose_direction,
    choose_directions,
    jump,
    jump_all,
    rejects,
)
from simcore.models.lattice.walkers.state import (
    Walkers,
    checked_site,
    move,
    neighbour,
    scatter_walkers,
)
from simcore.time_grid import Floats

# Walkers that choose together in the sequential update. More would get in each other's way in a
# small box, and fewer would leave the processor waiting for each draw.
_BATCH = 32
# With fewer walkers than this, batches save no time.
_FEWEST_IN_BATCHES = 8


@lean_kernel
def take_steps(walkers: Walkers, field: FieldMethod, sites: Sites) -> None:
    """Fill each row of `sites` with the walkers' sites after one more step."""
    for step in range(len(sites)):
        diffuse_and_decay(field)
        for i in range(len(walkers.site)):
            _sense(walkers, i, field)
        jump_all(walkers, sites, step)
        for i in range(len(walkers.site)):
            add_deposit(field, at(walkers.x, i), at(walkers.y, i))


@lean_kernel
def take_steps_in_batches(walkers: Walkers, grid: Grid, sites: Sites) -> None:
    """The sequential update of a repelled crowd on a grid, at nearly the cost of the parallel one.

    Walkers deposit as they land, so a batch senses earlier batches as part of the field. Only the
    arrivals of its own batch can make a walker reject its choice.
    """
    count, values, stencil = len(walkers.site), grid.values, grid.stencil
    for step in range(len(sites)):
        diffuse_and_decay(grid)
        phase, end = at(grid.phase, 0), 0
        fading, deposit = at(stencil.fading, phase), at(stencil.unfading, phase)
        while end < count:
            first, end = end, min(end + _BATCH, count)
            for i in range(first, end):
                _sense(walkers, i, grid)
            choose_directions(walkers, first, end)
            for i in range(first, end):
                direction = at(walkers.chosen, i)
                place = _place_ahead(grid, walkers, i, direction)
                arrivals = at(values, place) * fading - at(walkers.sensed, 4 * i + direction)
                if rejects(walkers, i, arrivals):
                    _sense(walkers, i, grid)
                    direction = choose_direction(walkers, i)
                    place = _place_ahead(grid, walkers, i, direction)
                put(sites, step * count + i, move(walkers, i, direction))
                put(values, place, at(values, place) + deposit)


@lean_kernel
def take_steps_by_parts(
    walkers: Walkers, field: Field, beta: Floats, in_turn: bool, sites: Sites
) -> None:
    """The step in `simcore.parts`, which allow solid sites, and changes by a user's code."""
    for step in range(len(sites)):
        exact.diffuse(field)
        for i in range(len(beta)):
            sense(walkers, i, field, beta[i])
            sites[step, i] = jump(walkers, i)
            if in_turn:
                exact.deposit(field, walkers.site[i], 1.0)
        if not in_turn:
            for i in range(len(beta)):
                exact.deposit(field, walkers.site[i], 1.0)


@inlined
def _sense(walkers: Walkers, i: int, field: FieldMethod) -> None:
    store(walkers.sensed, 4 * i, concentrations_around(field, at(walkers.x, i), at(walkers.y, i)))


@inlined
def _place_ahead(grid: Grid, walkers: Walkers, i: int, direction: int) -> int:
    x, y = neighbour(walkers, i, direction)
    return place_of(grid, x, y)


@lean_kernel
def sense(walkers: Walkers, i: int, field: Field, beta: float) -> None:
    """Multiply the weights of walker i's next jump by exp(−β·c), with c as it is now.

    Call it once for each field that the walker senses, and only if the walker then jumps.
    """
    if walkers.side != field.L:
        raise ValueError("the walkers and the field must have the same L")
    x, y = exact.coordinates(field, checked_site(walkers, i))
    around = stored_around(field.storage.grid, x, y)
    store(walkers.sensed, 4 * i, load4(walkers.sensed, 4 * i) + around * beta)


class ChemotacticWalk:
    """The walkers of one run, and their field by the method that the plan names.

    `betas` gives each walker a coupling of its own, none stronger than the chemistry's.
    """

    def __init__(
        self,
        chemistry: Chemistry,
        plan: GridPlan | HistoryPlan,
        l_p: float,
        rng: np.random.Generator,
        betas: Floats | None = None,
    ) -> None:
        side, count, beta = chemistry.side, chemistry.walkers, chemistry.beta
        self.walkers = walkers = scatter_walkers(
            rng, side, count, beta if betas is None else betas, l_p, in_turn=chemistry.in_turn
        )
        self._chemistry, self._steps, self._kernel = chemistry, 0, take_steps
        self.field: FieldMethod
        if isinstance(plan, HistoryPlan):
            self.field = make_history(chemistry, plan, walkers.x, walkers.y)
        elif plan.radius:
            self.field = make_patches(chemistry, plan, walkers.x, walkers.y)
        else:
            self.field = make_grid(chemistry, plan, walkers.x, walkers.y)
            is_crowd_in_turn = chemistry.in_turn and beta > 0 and count >= _FEWEST_IN_BATCHES
            if is_crowd_in_turn and grid_resolves_arrivals(chemistry, plan.stride, plan.single):
                self._kernel = take_steps_in_batches  # type: ignore[assignment]

    def advance(self, sites: Sites) -> None:
        self._kernel(self.walkers, self.field, sites)
        self._steps += len(sites)

    def picture(self) -> Floats:
        """The concentration that the walkers have last sensed."""
        varying = self.field.picture(self.walkers.x, self.walkers.y)
        # The mean follows from what is left of each walker's deposits, Σ exp(−α·age).
        decay, steps = self._chemistry.decay, self._steps
        left = (
            math.exp(-decay) * math.expm1(-decay * steps) / math.expm1(-decay) if decay else steps
        )
        mean = left * self._chemistry.walkers / varying.size
        return np.asarray(varying - varying.mean() + mean).clip(0)
