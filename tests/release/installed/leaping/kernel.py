import numba
import numpy as np
from numpy.typing import NDArray

Sites = NDArray[np.int32]
STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


# With a signature it is compiled on import, which does not count as a chunk's CPU time.
@numba.njit("void(int32[:], int64, float64, float64[:, :], int32[:, :])")
def move(current: Sites, side: int, leap: float, chance: NDArray[np.float64], sites: Sites) -> None:
    """Fill `sites[step, walker]` with x·L + y, using one uniform number for each."""
    for step in range(len(sites)):
        for walker in range(len(current)):
            u = chance[step, walker]
            if u < leap:
                current[walker] = int(u / leap * side**2) % side**2
            else:
                x, y = divmod(current[walker], side)
                dx, dy = STEPS[int((u - leap) / (1 - leap) * 4) % 4]
                current[walker] = (x + dx) % side * side + (y + dy) % side
            sites[step, walker] = current[walker]
