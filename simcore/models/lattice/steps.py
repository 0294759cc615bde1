"""The paper's step: the field diffuses and decays, and each walker senses it, jumps and deposits.

Under the parallel update, all walkers sense the same field. Under the sequential one, walker i also
senses the undiffused deposits of walkers 0 … i − 1, which `jump_all` adds to what it has sensed.

`take_steps` is that step. The two loops after it take the same step in special cases.
`walkers/jump.py` has the jump rule, and `field/` the ways to compute the field.
"""

from simcore.interface.watching import Sites
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.vectors import at, load4, put, store
from simcore.models.lattice.field import exact
from simcore.models.lattice.field.exact import Field
from simcore.models.lattice.field.grid import Grid, place_of, stored_around
from simcore.models.lattice.field.interface import (
    FieldMethod,
    add_deposit,
    concentrations_around,
    diffuse_and_decay,
)
from simcore.models.lattice.walkers.jump import (
    choose_direction,
    choose_directions,
    jump,
    jump_all,
    rejects,
)
from simcore.models.lattice.walkers.state import Walkers, checked_site, move, neighbour
from simcore.time_grid import Floats

# Walkers that choose together in the sequential update. More would get in each other's way in a
# small box, and fewer would leave the processor waiting for each draw.
_GROUP = 32


@lean_kernel
def take_steps(walkers: Walkers, field: FieldMethod, sites: Sites) -> None:
    """Fill each row of `sites` with the walkers' sites after one more step."""
    for step in range(len(sites)):
        diffuse_and_decay(field)
        for i in range(len(walkers.site)):
            _sense(walkers, i, field)
        jump_all(walkers, sites, step)
        for i in range(len(walkers.site)):
            add_deposit(field, at(walkers.fast_x, i), at(walkers.fast_y, i))


@lean_kernel
def take_steps_in_groups(walkers: Walkers, grid: Grid, sites: Sites) -> None:
    """The sequential update of a repelled crowd on a grid, at nearly the cost of the parallel one.

    Walkers deposit as they land, so a group senses earlier groups as part of the field. Only the
    arrivals within its own group can make a walker reject its choice.
    """
    count, values, stencil = len(walkers.site), grid.values, grid.stencil
    for step in range(len(sites)):
        diffuse_and_decay(grid)
        phase, shift, row, end = at(grid.phase, 0), at(grid.shift, 0), step * count, 0
        fading, deposit = at(stencil.fading, phase), at(stencil.unfading, phase)
        while end < count:
            first, end = end, min(end + _GROUP, count)
            for i in range(first, end):
                around = stored_around(grid, shift, at(walkers.fast_x, i), at(walkers.fast_y, i))
                store(walkers.sensed, 4 * i, around * fading)
            choose_directions(walkers, first, end)
            # Deposits are faster with their places known in advance. `sites` holds them meanwhile.
            for i in range(first, end):
                put(sites, row + i, _place_ahead(grid, walkers, i, at(walkers.chosen, i)))
            for i in range(first, end):
                direction, place = at(walkers.chosen, i), at(sites, row + i)
                # The site's rise since this walker sensed it: exactly 0 if nobody has landed there.
                arrivals = at(values, place) * fading - at(walkers.sensed, 4 * i + direction)
                if rejects(walkers, i, arrivals):
                    _sense(walkers, i, grid)
                    direction = choose_direction(walkers, i)
                    place = _place_ahead(grid, walkers, i, direction)
                put(sites, row + i, move(walkers, i, direction))
                put(values, place, at(values, place) + deposit)


@lean_kernel
def take_steps_by_parts(
    walkers: Walkers, field: Field, beta: Floats, sequential: bool, sites: Sites
) -> None:
    """The step in `simcore.parts`, which allow solid sites, and changes by a user's code."""
    for step in range(len(sites)):
        exact.diffuse(field)
        for i in range(len(beta)):
            sense(walkers, i, field, beta[i])
            sites[step, i] = jump(walkers, i)
            if sequential:
                exact.deposit(field, walkers.site[i], 1.0)
        if not sequential:
            for i in range(len(beta)):
                exact.deposit(field, walkers.site[i], 1.0)


@inlined
def _sense(walkers: Walkers, i: int, field: FieldMethod) -> None:
    x, y = at(walkers.fast_x, i), at(walkers.fast_y, i)
    store(walkers.sensed, 4 * i, concentrations_around(field, x, y))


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
    grid = field.storage.grid
    around = stored_around(grid, at(grid.shift, 0), x, y)
    store(walkers.sensed, 4 * i, load4(walkers.sensed, 4 * i) + around * beta)
