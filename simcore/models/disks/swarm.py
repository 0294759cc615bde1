"""A disk model as the run loop sees it: one run's disks, moved a block of steps at a time."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from simcore.interface.parameters import Params
from simcore.interface.search import Request, Snapshot
from simcore.interface.watching import DiskBlock, Rows, Window
from simcore.kernels.compiler import kernel
from simcore.kernels.doubles import WIDTH, whole_vectors
from simcore.models.disks.field.puffs import PuffField
from simcore.models.disks.field.setup import concentration
from simcore.models.disks.forces import DIAMETER, Repulsion
from simcore.models.disks.motion import Disks, Motion, Stretch, Workspace, fly_alone, take_steps
from simcore.models.disks.schedule import neighbour_skin, probes_per_side, steady_start
from simcore.running.loop import Dynamics, in_blocks
from simcore.time_grid import Floats

# Calling the compiled sampler costs as much as 2,000 numbers, so a few disks draw ahead.
FEWEST_DRAWS = 8192
# For snapshots, chosen for the eye: a trail and a field look smooth, and a frame stays small.
MOST_PATH_POINTS = 600
FEWEST_PIXELS, MOST_PIXELS = 64, 1024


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


class Swarm(Dynamics):
    def __init__(
        self,
        params: Params,
        rng: np.random.Generator,
        *,
        repulsion: Repulsion | None = None,
        field: PuffField | None = None,
    ) -> None:
        count: int = params["N"]
        self._params, self._repulsion, self.field = params, repulsion, field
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
        self._path = self._directions = np.empty((0, count, 2))

    def advance(self, steps: int) -> Floats:
        if len(self._path) <= steps:
            self._path, self._directions = np.empty((2, steps + 1, *self._path.shape[1:]))
        path, directions = self._path[: steps + 1], self._directions[:steps]
        path[0] = self.disks.positions
        self._latest = Stretch(self._noise.take(steps), path, directions)
        self._fill(self._latest)
        return path

    def window(self, steps: int) -> Window:
        return Window(
            params=dict(self._params),
            on_lattice=False,
            box=self._motion.box,
            probes_per_side=probes_per_side(self._params),
            searchers=self._params["N"],
            steps=steps,
            tick=self._params["time_step"],
        )

    def latest_block(self, start: int, frames: Rows) -> DiskBlock:
        _, path, directions = self._latest
        return DiskBlock(start=start, frames=frames, path=path, unit_vectors=directions)

    def snapshots(self, *, interval: float, trail: float) -> Iterator[Snapshot]:
        """Yield the state at the step nearest to each multiple of `interval` after the warm-up."""
        box, step = self._motion.box, self._motion.time_step
        start, trail_steps = steady_start(self._params, Request()), round(trail / step)
        # A path that jumps by much of the box cannot be told from one that wraps around it.
        longest_stride = max(1, int(box / (8 * self._motion.speed * step)))
        stride = min(max(1, math.ceil(trail_steps / MOST_PATH_POINTS)), longest_stride)
        recent: deque[Floats] = deque(maxlen=trail_steps // stride)
        self.skip(start.warmup - trail_steps - 1, start.block)
        now, frame = -trail_steps - 1, 0
        while True:
            due = round(frame * interval / step)
            for first, length in in_blocks(now, due, start.block):
                recent.extend(self.advance(length)[-first % stride : -1 : stride] % box)
            # The field belongs to the last step's headings. The disks have turned since.
            along_x, along_y = self._latest.directions[-1].T
            laps, positions = np.divmod(self.disks.positions, box)
            if not frame:
                first_laps = laps
            now, frame = due, frame + 1
            yield Snapshot(
                time=now * step,
                box=box,
                positions=positions,
                headings=np.arctan2(along_y, along_x),
                paths=np.array([*recent, positions]),
                field=concentration(self.field, _pixels(self._params)) if self.field else None,
                images=(laps - first_laps).astype(np.int64),
            )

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


def _pixels(params: Params) -> int:
    wanted = math.ceil(2 * params["L"] / params["source_width"])
    return int(min(max(wanted, FEWEST_PIXELS), MOST_PIXELS))
