"""A disk model as the run loop sees it: one run's disks, moved a block of steps at a time."""

import math
from collections import deque
from collections.abc import Iterator
from typing import Self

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
from simcore.models.disks.placement import Placement
from simcore.models.disks.response import Variant
from simcore.models.disks.schedule import (
    neighbour_skin,
    pixels_per_side,
    probes_per_side,
    steady_start,
)
from simcore.running.loop import Dynamics, in_blocks
from simcore.time_grid import Floats

# Calling the compiled sampler costs as much as 2,000 numbers, so a few disks draw ahead.
FEWEST_DRAWS = 8192
# When a variant's disk is faster than expected, the lists allow for so much more still.
_SPEED_MARGIN = 1.25
# For snapshots, chosen for the eye: a trail looks smooth, and a frame stays small.
MOST_PATH_POINTS = 600


@kernel
def _draw_normals(rng: np.random.Generator, numbers: Floats) -> None:
    """The numbers of `rng.standard_normal(len(numbers))`, in under half of NumPy's time."""
    for k in range(len(numbers)):
        numbers[k] = rng.standard_normal()


class _Noise:
    """Normal numbers, a row for each step, which are drawn ahead and handed out in order."""

    def __init__(self, rng: np.random.Generator, disks: int, steps_ahead: int) -> None:
        self._rng = rng
        self._room = np.empty((steps_ahead, disks))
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


class DiskDynamics(Dynamics):
    def __init__(self, params: Params) -> None:
        self._params, self._first_probe = params, (0.0, 0.0)

    def shift_probes(self, rng: np.random.Generator) -> Self:
        """Make each probe a uniformly random point. Around a nest, a fixed grid would be biased."""
        x, y = rng.uniform(0, self._params["L"] / probes_per_side(self._params), 2)
        self._first_probe = float(x), float(y)
        return self

    def window(self, steps: int) -> Window:
        return Window(
            params=dict(self._params),
            on_lattice=False,
            box=float(self._params["L"]),
            probes_per_side=probes_per_side(self._params),
            first_probe=self._first_probe,
            searchers=self._params["N"],
            steps=steps,
            tick=self._params["time_step"],
        )


class Swarm(DiskDynamics):
    """Disks in one box. They are the N of `params`, or one of them.

    In a variant, `l_p` in `params` is the top speed that is expected.
    """

    def __init__(
        self,
        params: Params,
        placement: Placement,
        rng: np.random.Generator,
        *,
        repulsion: Repulsion | None = None,
        field: PuffField | None = None,
        variant: Variant | None = None,
    ) -> None:
        super().__init__(params)
        count = len(placement.positions)
        self._repulsion, self.field, self._variant = repulsion, field, variant
        self.disks = Disks(
            positions=np.array(placement.positions),
            headings=np.zeros(whole_vectors(count)),
            last_forces=np.zeros((count, 2)),
            last_torques=np.zeros(count),
        )
        self.disks.headings[:count] = placement.headings
        self._allow_for(params["l_p"])
        self._work = Workspace.with_room_for(count, pairs=0, contacts=0)
        self._noise = _Noise(rng, count, FEWEST_DRAWS // params["N"])
        self._path = self._directions = np.empty((0, count, 2))
        self._mean_speed: float | None = None

    def _allow_for(self, speed: float) -> None:
        """Set the reach of the lists for disks that are at most so fast."""
        params, sensed, pushed = self._params, 0.0, 0.0
        if self.field:
            # A faster source leaves its young puffs further behind.
            sensed = self.field.reach + (speed - params["l_p"]) * self.field.young_for
        if self._repulsion:
            pushed = self._repulsion.cutoff
        if self._variant:
            pushed = self._variant.response.pair_range
        skin = max(neighbour_skin(params), 4 * speed * params["time_step"])
        self._motion = Motion(
            box=float(params["L"]),
            speed=float(speed),
            time_step=float(params["time_step"]),
            stiffness=float(params["stiffness"]),
            beta=float(params.get("beta", 0)),
            reach=max(DIAMETER, sensed, pushed),
            field_reach=sensed,
            # One disk has no neighbours, so its empty list never expires.
            skin=skin if len(self.disks.positions) > 1 else math.inf,
        )

    def advance(self, steps: int) -> Floats:
        if self.replay:
            self.replay.catch_up()
        if len(self._path) <= steps:
            self._path, self._directions = np.empty((2, steps + 1, *self._path.shape[1:]))
        path, directions = self._path[: steps + 1], self._directions[:steps]
        path[0] = self.disks.positions
        self._latest = Stretch(self._noise.take(steps), path, directions)
        if self._variant:
            before = self._variant.summed_speed
            self._fill(self._latest)
            self._mean_speed = (self._variant.summed_speed - before) / steps
        else:
            self._fill(self._latest)
        if self.replay:
            self.replay.queue(path[:-1] - directions)
        return path

    def latest_block(self, start: int, frames: Rows) -> DiskBlock:
        _, path, directions = self._latest
        return DiskBlock(
            start=start, frames=frames, path=path, unit_vectors=directions, speed=self._mean_speed
        )

    def snapshots(self, *, interval: float, trail: float, is_steady: bool) -> Iterator[Snapshot]:
        """Yield the state at the step nearest to each multiple of `interval` after the warm-up.

        Unless `is_steady`, times count from the start of the run.
        """
        box, step = self._motion.box, self._motion.time_step
        start, trail_steps = steady_start(self._params, Request()), round(trail / step)
        # A path that jumps by much of the box cannot be told from one that wraps around it.
        longest_stride = max(1, int(box / (8 * self._motion.speed * step)))
        stride = min(max(1, math.ceil(trail_steps / MOST_PATH_POINTS)), longest_stride)
        recent: deque[Floats] = deque(maxlen=trail_steps // stride)
        # A steady run lengthens its warm-up to the trail, and to the one step that gives headings.
        first = max(start.warmup, trail_steps + 1) if is_steady else start.warmup
        now, frame = max(first - trail_steps - 1, 0) - first, 0
        self.skip(first + now, start.block)
        headings = self.disks.headings[: len(self.disks.positions)].copy()
        while True:
            due = round(frame * interval / step)
            for begin, length in in_blocks(now, due, start.block):
                recent.extend(self.advance(length)[-begin % stride : -1 : stride] % box)
                # The field belongs to the last step's headings. The disks have turned since.
                headings = np.arctan2(*self._latest.directions[-1].T[::-1])
            laps, positions = np.divmod(self.disks.positions, box)
            if not frame:
                first_laps = laps
            now, frame = due, frame + 1
            yield Snapshot(
                time=(now if is_steady else first + now) * step,
                box=box,
                positions=positions,
                headings=headings,
                paths=np.array([*recent, positions]),
                field=self.field and concentration(self.field, pixels_per_side(self._params)),
                images=(laps - first_laps).astype(np.int64),
            )

    def _fill(self, stretch: Stretch) -> None:
        variant = self._variant
        if len(self.disks.positions) == 1 and self.field is None and variant is None:
            room = whole_vectors(len(stretch.directions))
            fly_alone(self.disks, self._motion, stretch, np.zeros(room), np.empty((2, room, 2)))
            return
        response, levels = (variant.response, variant.response.levels) if variant else (None, None)
        step = 0
        while step < len(stretch.directions):
            interactions = self._repulsion, self.field, response, levels
            step, pairs, contacts = take_steps(
                self.disks, self._motion, *interactions, self._work, stretch, step
            )
            if pairs:
                # Half as much again leaves room for chance.
                self._work = Workspace.with_room_for(
                    len(self.disks.positions), pairs + pairs // 2, contacts + contacts // 2
                )
            elif variant:
                variant.check()
                fastest, expected = variant.take_fastest(), self._params["l_p"]
                speed = _SPEED_MARGIN * fastest if fastest > expected else expected
                if speed != self._motion.speed:
                    self._allow_for(speed)


class SeparateBoxes(DiskDynamics):
    """Each disk has a box and a field to itself, and they are measured as if they were in one."""

    def __init__(self, params: Params, boxes: list[Swarm]) -> None:
        super().__init__(params)
        self._boxes = boxes

    def advance(self, steps: int) -> Floats:
        self._path = np.concatenate([box.advance(steps) for box in self._boxes], axis=1)
        return self._path

    def latest_block(self, start: int, frames: Rows) -> DiskBlock:
        blocks = [box.latest_block(start, frames) for box in self._boxes]
        speeds = [block.speed for block in blocks if block.speed is not None]
        return DiskBlock(
            start=start,
            frames=frames,
            path=self._path,
            unit_vectors=np.concatenate([block.unit_vectors for block in blocks], axis=1),
            speed=sum(speeds) / len(speeds) if speeds else None,
        )
