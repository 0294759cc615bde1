"""What the step asks of a field: a `Grid`, `Patches`, `Profiles` or `History`.

The three functions serve kernels only. `calls_method` replaces each empty body by the field's
method of the same name.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import calls_method
from simcore.time_grid import Floats

#: One coordinate of each walker.
Coordinates = NDArray[np.int64]


class FieldMethod(Protocol):
    """A named tuple with the three methods below. It begins with a deposit under each walker.

    Each step must call all three, in their order.
    """

    def picture(self, x: Coordinates, y: Coordinates) -> Floats:
        """The (L, L) field up to a constant, without the latest deposits, which are at (x, y)."""


@calls_method
def diffuse_and_decay(field: FieldMethod) -> None:
    """c ← exp(D_c∇² − α_c)·c."""


@calls_method
def concentrations_around(field: FieldMethod, x: int, y: int) -> Any:
    """A vector of c on the four neighbours +x, +y, −x and −y of a site, up to a constant."""


@calls_method
def add_deposit(field: FieldMethod, x: int, y: int) -> None:
    """c ← c + 1 on a site. Each walker does so once in each step."""
