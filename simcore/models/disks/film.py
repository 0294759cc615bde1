"""Snapshots of one run of a disk model."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from simcore.interface.parameters import Params
from simcore.interface.search import Snapshot
from simcore.models.disks.field_setup import concentration
from simcore.models.disks.schedule import schedule
from simcore.models.disks.swarm import Swarm
from simcore.time_grid import Floats

# Chosen for the eye: a trail and a field look smooth, and a frame stays small.
MOST_PATH_POINTS = 600
FEWEST_PIXELS, MOST_PIXELS = 64, 1024


def film(swarm: Swarm, params: Params, *, interval: float, trail: float) -> Iterator[Snapshot]:
    """Yield the state at the step nearest to each multiple of `interval` after the warm-up."""
    box, step, phases = float(params["L"]), params["time_step"], schedule(params)
    trail_steps = round(trail / step)
    # A path that jumps by much of the box cannot be told from one that wraps around it.
    longest_stride = max(1, int(box / (8 * params["l_p"] * step)))
    stride = min(max(1, math.ceil(trail_steps / MOST_PATH_POINTS)), longest_stride)
    recent: deque[Floats] = deque(maxlen=trail_steps // stride)
    swarm.skip(max(0, phases.warmup - trail_steps - 1), phases.block)
    now, frame = -trail_steps - 1, 0
    while True:
        due = round(frame * interval / step)
        for stretch in swarm.run(due - now, phases.block):
            recent.extend(stretch.path[-now % stride : -1 : stride] % box)
            now += len(stretch.directions)
            # The field belongs to the last step's headings. The swarm's have turned since.
            headings = np.arctan2(stretch.directions[-1, :, 1], stretch.directions[-1, :, 0])
        laps, positions = np.divmod(swarm.disks.positions, box)
        if not frame:
            first_laps = laps
        frame += 1
        yield Snapshot(
            time=now * step,
            box=box,
            positions=positions,
            headings=headings,
            paths=np.array([*recent, positions]),
            field=concentration(swarm.field, _pixels(params)) if swarm.field else None,
            images=(laps - first_laps).astype(np.int64),
        )


def _pixels(params: Params) -> int:
    wanted = math.ceil(2 * params["L"] / params["source_width"])
    return int(min(max(wanted, FEWEST_PIXELS), MOST_PIXELS))
