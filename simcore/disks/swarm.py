"""One run's disks, moved a block of steps at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simcore.disks.field import Field
from simcore.disks.forces import DIAMETER, Repulsion
from simcore.disks.motion import Disks, Motion, advance
from simcore.disks.schedule import neighbour_skin
from simcore.parameters import Params
from simcore.time_grid import Floats


class Block(NamedTuple):
    """Steps `start` onwards: `path` is (steps + 1, N, 2) and `directions` (steps, N, 2)."""

    start: int
    path: Floats
    directions: Floats


class Swarm:
    def __init__(
        self,
        params: Params,
        rng: np.random.Generator,
        *,
        repulsion: Repulsion | None = None,
        field: Field | None = None,
    ) -> None:
        count: int = params["N"]
        reach = repulsion.cutoff if repulsion else field.reach if field else 0.0
        self._rng = rng
        self._repulsion = repulsion
        self.field = field
        self._motion = Motion(
            box=float(params["L"]),
            speed=float(params["l_p"]),
            time_step=float(params["time_step"]),
            stiffness=float(params["stiffness"]),
            beta=float(params.get("beta", 0)),
            reach=reach if reach > DIAMETER else 0.0,
            skin=neighbour_skin(params),
        )
        self.disks = Disks(
            positions=rng.uniform(0, params["L"], (count, 2)),
            headings=2 * np.pi * rng.random((count,)),
            last_forces=np.zeros((count, 2)),
            last_torques=np.zeros(count),
        )

    def run(self, steps: int, block: int) -> Iterator[Block]:
        """Yield the next `steps` steps in blocks, each valid until the next is taken."""
        count = len(self.disks.headings)
        path, directions = np.empty((block + 1, count, 2)), np.empty((block, count, 2))
        for start in range(0, steps, block):
            size = min(block, steps - start)
            noise = self._rng.standard_normal((size, count))
            advance(self.disks, self._motion, self._repulsion, self.field, noise, path, directions)
            yield Block(start, path[: size + 1], directions[:size])

    def skip(self, steps: int, block: int) -> None:
        for _ in self.run(steps, block):
            pass
