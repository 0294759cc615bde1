"""One run of a lattice model: warm up, watch a window, and go on until its searches have ended."""

import math

import numpy as np
from numpy.typing import NDArray

from simcore.interface.parameters import Params
from simcore.interface.search import Passage, Request, Search
from simcore.interface.watching import NO_HEADING, LatticeBlock, Sites, Window
from simcore.kernels.compiler import lean_kernel
from simcore.kernels.first_passage import Record, close_record, open_record, visit
from simcore.models.lattice.schedule import Schedule
from simcore.models.lattice.terrain import PLAIN, Terrain
from simcore.models.lattice.trajectory import WAIT, Trajectory, move_table
from simcore.observables import watchers_for

# Steps before the window from which headings are read. A walker may wait through several.
_LEAD_IN = 16
# A reference ends when the rest of its MFPT is below this many steps, far inside any error bar.
_NEGLIGIBLE_STEPS = 1e-6
# The steps that follow the last search's end in a block are wasted, so closing blocks are small.
_CLOSING_VISITS = 8192


def measure(
    trajectory: Trajectory,
    params: Params,
    schedule: Schedule,
    request: Request,
    terrain: Terrain = PLAIN,
) -> Search:
    side, steps = trajectory.side, schedule.window
    solid, targets = (None if mask is None else mask.ravel() for mask in terrain)
    window = Window(
        params=dict(params),
        on_lattice=True,
        box=float(side),
        searchers=trajectory.walkers,
        steps=steps,
        tick=1.0,
        solid=solid,
        targets=targets,
    )
    watchers = watchers_for(request, window)
    trajectory.skip(schedule.warmup)
    frames = np.linspace(0, steps, schedule.frames, endpoint=False).astype(np.int64)
    blocks = _BlockMaker(trajectory.take(_LEAD_IN), side, frames)
    record, now = open_record(side**2, steps), 0
    if targets is not None:
        # The other sites count as found for good.
        record.free_since[~targets], record.unfound[0] = math.inf, targets.sum()

    def take_in(sites: Sites) -> None:
        nonlocal now
        if solid is not None and solid[sites].any():
            x, y = divmod(sites[solid[sites]][0], side)
            raise ValueError(f"a walker stands on the solid site x = {x}, y = {y}")
        _record_visits(record, sites, now)
        if present := [each for each in watchers if now < steps or each.stays_to_the_end]:
            block = blocks.make(sites, now)
            for watcher in present:
                watcher.see(block)
        now += len(sites)

    def passage() -> Passage:
        since = record.free_since if targets is None else record.free_since[targets]
        return close_record(record._replace(free_since=since), now=now, tick=1.0, discrete=True)

    for sites in trajectory.blocks(steps):
        take_in(sites)
    next_look = 0
    for sites in trajectory.blocks(
        schedule.cap, longest=math.ceil(_CLOSING_VISITS / window.searchers)
    ):
        take_in(sites)
        if record.unfound[0] == 0:
            break
        if request.power > 1 and now - steps >= next_look:
            if passage().survival[-1] ** request.power * (now - steps) < _NEGLIGIBLE_STEPS:
                break
            next_look = 2 * (now - steps)
    found = passage()
    return Search.of(found, *(watcher.sums(found) for watcher in watchers))


@lean_kernel
def _record_visits(record: Record, sites: Sites, now: int) -> None:
    for step in range(len(sites)):
        time = float(now + step)
        for walker in range(sites.shape[1]):
            visit(record, int(np.uint32(sites[step, walker])), time, time + 1)


class _BlockMaker:
    """Works out the walkers' headings and turns from their sites."""

    def __init__(self, lead_in: Sites, side: int, frames: NDArray[np.int64]) -> None:
        self._side, self._frames = side, frames
        self._previous = lead_in[0].copy()
        self._heading = np.full(lead_in.shape[1], NO_HEADING, np.uint8)
        self.make(lead_in, -len(lead_in))

    def make(self, sites: Sites, start: int) -> LatticeBlock:
        first, end = self._frames.searchsorted([start, start + len(sites)])
        headings = np.empty(sites.shape, np.uint8)
        moved, turned = np.empty((2, *sites.shape), np.bool_)
        state = self._previous, self._heading, move_table(self._side)
        _follow_moves(sites, *state, headings, moved, turned)
        return LatticeBlock(
            start=start,
            frames=self._frames[first:end] - start,
            side=self._side,
            sites=sites,
            headings=headings,
            moved=moved,
            turned=turned,
        )


@lean_kernel
def _follow_moves(
    sites: Sites,
    previous: Sites,
    heading: NDArray[np.uint8],
    moves: NDArray[np.uint8],
    headings: NDArray[np.uint8],
    moved: NDArray[np.bool_],
    turned: NDArray[np.bool_],
) -> None:
    for walker in range(len(previous)):
        last_site, last_heading = previous[walker], heading[walker]
        for step in range(len(sites)):
            site = sites[step, walker]
            move = moves[np.uint64(site - last_site + len(moves) // 2)]
            has_moved = move != WAIT
            moved[step, walker] = has_moved
            turned[step, walker] = has_moved & ((move != last_heading) | (move == NO_HEADING))
            last_site, last_heading = site, move if has_moved else last_heading
            headings[step, walker] = last_heading
        previous[walker], heading[walker] = last_site, last_heading
