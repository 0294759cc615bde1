"""A chemical field for steps that users write, which may add or take any amount anywhere.

The error budget of `accuracy` needs the amounts and the couplings, which are unknown here. So this
field is a grid that is diffused at every step, in double precision.
"""

import math
from typing import NamedTuple

import numpy as np

from simcore.interface.search import Mask
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.vectors import at, put
from simcore.models.lattice.field.accuracy import Chemistry, exact_reach
from simcore.models.lattice.field.grid import Grid, empty_grid, place_of
from simcore.models.lattice.field.interface import diffuse_and_decay
from simcore.models.lattice.field.plan import GridPlan
from simcore.models.lattice.field.propagator import TRACE, make_stencil
from simcore.models.lattice.field.walls import Walls, diffuse_among, make_walls, pitch_for
from simcore.models.lattice.parameters import DECAY, DIFFUSION, SIDE
from simcore.models.lattice.terrain import checked_mask
from simcore.time_grid import Floats


class Storage(NamedTuple):
    """Among solid sites the grid is stored row by row. With none, `walls` has empty arrays."""

    grid: Grid
    walls: Walls


class Field(NamedTuple):
    """A chemical on the L × L lattice. Its `storage` is private.

    >>> field = Field.empty(L=20, D_c=2.5, alpha_c=0)
    >>> deposit(field, 0, 3.0)
    >>> diffuse(field)
    >>> round(concentration(field, 0), 4), round(float(field.picture().sum()), 9)
    (0.1011, 3.0)
    """

    L: int
    storage: Storage

    @classmethod
    def empty(cls, *, L: int, D_c: float, alpha_c: float, solid: Mask | None = None) -> "Field":
        """No chemical yet. None of it will enter the sites where `solid[x, y]` is true."""
        side, diffusion, decay = SIDE.check(L), DIFFUSION.check(D_c), DECAY.check(alpha_c)
        solid = checked_mask(solid, "solid", side)
        reach = min(exact_reach(diffusion), side // 2)
        plan = GridPlan(cost=0, memory_bytes=0, single=False, stride=1, reach=reach, radius=0)
        stencil = make_stencil(Chemistry(side, 0, 0, diffusion, decay), plan)._replace(drain=-TRACE)
        grid, walls = empty_grid(stencil, side, plan), Walls(*np.zeros((len(Walls._fields), 0)))
        if solid is not None:
            walls, pitch = make_walls(solid, diffusion, decay), pitch_for(side)
            rows = 1 + np.arange(-1, side + 1) % side
            values = np.zeros_like(walls.own)
            grid = grid._replace(values=values, pitch=pitch, x_places=rows * pitch, y_places=rows)
        return cls(side, Storage(grid, walls))

    def picture(self) -> Floats:
        """A copy of the concentration, indexed [x, y]. Call it from Python, not from a kernel."""
        return np.asarray(self.storage.grid.values[self.storage.grid.places()], np.float64)


@inlined
def coordinates(field: Field, site: int) -> tuple[int, int]:
    if not 0 <= site < field.L * field.L:
        raise IndexError("a site must be a whole number x·L + y from 0 to L² − 1")
    x = int(np.uint32(site) // np.uint32(field.L))
    return x, site - x * field.L


@lean_kernel
def concentration(field: Field, site: int) -> float:
    """c on the site x·L + y."""
    x, y = coordinates(field, site)
    value: float = at(field.storage.grid.values, place_of(field.storage.grid, x, y))
    return value


@lean_kernel
def deposit(field: Field, site: int, amount: float) -> None:
    """c ← c + `amount` on this site, which must not be solid. A negative amount takes away."""
    x, y = coordinates(field, site)
    grid, walls = field.storage
    values, bond, here = grid.values, walls.bond, place_of(grid, x, y)
    if len(bond) and at(bond, here) == 0:
        raise ValueError("nothing can be deposited on a solid site")
    if not math.isfinite(amount):
        raise ValueError("a deposit must be a finite number")
    put(values, here, at(values, here) + amount)


@lean_kernel
def diffuse(field: Field) -> None:
    """One step of diffusion and decay, c ← exp(D_c∇² − α_c)·c, to 10⁻¹² of the largest c."""
    grid, walls = field.storage
    if len(walls.bond):
        diffuse_among(walls, grid.values, grid.side, grid.pitch)
    else:
        diffuse_and_decay(grid)
