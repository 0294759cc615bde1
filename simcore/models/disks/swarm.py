"""One run's disks, moved a block of steps at a time."""

import math
from collections.abc import Iterator

import numpy as np

from simcore.interface.parameters import Params
from simcore.kernels.compiler import kernel
from simcore.kernels.doubles import WIDTH, whole_vectors
from simcore.models.disks.field import Field
from simcore.models.disks.forces import DIAMETER, Repulsion
from simcore.models.disks.motion import Disks, Motion, Stretch, Workspace, fly_alone, take_steps
from simcore.models.disks.schedule import neighbour_skin
from simcore.time_grid import Floats

# Calling the compiled sampler costs as much as 2,000 numbers, so a few disks draw ahead.
FEWEST_DRAWS = 8192


@kernel
def _draw_normals(rng: np.random.Generator, numbers: Floats) -> None:
    """The numbers of `rng.standard_normal(len(numbers))`, in under half of NumPy's time."""
    for k in range(len(numbers)):
        numbers[k] = rng.standard_normal()


class _Noise:
    """Normal numbers, a row for each step, which are drawn ahead and handed out in order."""

    def __init__(self, rng: np.random.Generator, disks: int) -> None:
        self._rng = rng
        self._room = np.empty((FEWEST_DRAWS // disks, disks))
        self._unused = self._room[:0]

    def take(self, steps: int) -> Floats:
        """The next rows. At least `WIDTH` more follow them, which stay unused."""
        kept, disks = self._unused.shape
        if kept < steps + WIDTH:
            if len(self._room) < steps + WIDTH:
                self._room = np.empty((steps + WIDTH, disks))
            self._room[:kept] = self._unused
            _draw_normals(self._rng, self._room[kept:].ravel())
            self._unused = self._room
        rows, self._unused = self._unused, self._unused[steps:]
        return rows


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
        self._repulsion = repulsion
        self.field = field
        self._motion = Motion(
            box=float(params["L"]),
            speed=float(params["l_p"]),
            time_step=float(params["time_step"]),
            stiffness=float(params["stiffness"]),
            beta=float(params.get("beta", 0)),
            reach=max(DIAMETER, repulsion.cutoff if repulsion else field.reach if field else 0.0),
            # One disk has no neighbours, so its empty list never expires.
            skin=neighbour_skin(params) if count > 1 else math.inf,
        )
        self.disks = Disks(
            positions=rng.uniform(0, params["L"], (count, 2)),
            headings=np.zeros(whole_vectors(count)),
            last_forces=np.zeros((count, 2)),
            last_torques=np.zeros(count),
        )
        self.disks.headings[:count] = 2 * np.pi * rng.random(count)
        self._work = Workspace.with_room_for(count, pairs=0, contacts=0)
        self._noise = _Noise(rng, count)

    def run(self, steps: int, block: int) -> Iterator[Stretch]:
        """Yield the next `steps` steps, `block` at a time. Each stretch overwrites the last."""
        count = len(self.disks.positions)
        path, directions = np.empty((block + 1, count, 2)), np.empty((block, count, 2))
        for start in range(0, steps, block):
            size = min(block, steps - start)
            path[0] = self.disks.positions
            stretch = Stretch(self._noise.take(size), path[: size + 1], directions[:size])
            self._fill(stretch)
            yield stretch

    def skip(self, steps: int, block: int) -> None:
        for _ in self.run(steps, block):
            pass

    def _fill(self, stretch: Stretch) -> None:
        if len(self.disks.positions) == 1 and self.field is None:
            room = whole_vectors(len(stretch.directions))
            fly_alone(self.disks, self._motion, stretch, np.zeros(room), np.empty((2, room, 2)))
            return
        step = 0
        while True:
            step, pairs, contacts = take_steps(
                self.disks, self._motion, self._repulsion, self.field, self._work, stretch, step
            )
            if step == len(stretch.directions):
                return
            # Half as much again leaves room for chance.
            self._work = Workspace.with_room_for(
                len(self.disks.positions), pairs + pairs // 2, contacts + contacts // 2
            )
