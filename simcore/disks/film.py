"""Snapshots of one run of a disk model."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from simcore.disks.field_setup import concentration
from simcore.disks.schedule import schedule
from simcore.disks.swarm import Swarm
from simcore.parameters import Params
from simcore.search import Snapshot
from simcore.time_grid import Floats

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
        for block in swarm.run(due - now, phases.block):
            recent.extend(block.path[-(now + block.start) % stride : -1 : stride] % box)
            # The swarm's own headings have already turned for the next step; the field has not.
            headings = np.arctan2(block.directions[-1, :, 1], block.directions[-1, :, 0])
        now, frame = due, frame + 1
        positions = swarm.disks.positions % box
        yield Snapshot(
            time=now * step,
            box=box,
            positions=positions,
            headings=headings,
            paths=np.array([*recent, positions]),
            field=concentration(swarm.field, _pixels(params)) if swarm.field else None,
        )


def _pixels(params: Params) -> int:
    wanted = math.ceil(2 * params["L"] / params["source_width"])
    return int(min(max(wanted, FEWEST_PIXELS), MOST_PIXELS))
