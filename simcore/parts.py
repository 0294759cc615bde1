"""The lattice's field and jump, from which to write a step of one's own. It loads numba.

The functions work in Python and, at full speed, inside a compiled kernel.
"""

from simcore.models.lattice.field.exact import Field, concentration, deposit, diffuse
from simcore.models.lattice.steps import sense
from simcore.models.lattice.terrain import fill_pockets
from simcore.models.lattice.walkers.jump import jump
from simcore.models.lattice.walkers.state import Walkers, chance

__all__ = [
    "Field",
    "Walkers",
    "chance",
    "concentration",
    "deposit",
    "diffuse",
    "fill_pockets",
    "jump",
    "sense",
]
