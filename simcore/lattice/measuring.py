"""The loop that turns the sites that walkers visit into the measurements of one run."""

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import lean_kernel
from simcore.kernels.first_passage import Record, close_record, open_record, visit
from simcore.kernels.voronoi import area_variance
from simcore.lattice.base import Sites
from simcore.lattice.crossings import Crossings
from simcore.lattice.schedule import Schedule
from simcore.lattice.trajectory import LEAP, WAIT, Trajectory, move_table
from simcore.search import Passage, Request, Search

_PRIMING_STEPS = 16
_NEGLIGIBLE_STEPS = 1e-6


def measure(trajectory: Trajectory, schedule: Schedule, request: Request) -> Search:
    side, window = trajectory.side, schedule.window
    trajectory.skip(schedule.warmup)
    lead_in = trajectory.take(_PRIMING_STEPS)
    motion = _Motion(lead_in, side, polarization=request.polarization)
    searches = _Searches(trajectory, window, crossings=request.crossings)
    frame_steps = np.linspace(0, window, schedule.frames, endpoint=False).astype(int)
    variances: list[float] = []
    for block in trajectory.blocks(window):
        due = frame_steps[len(variances) : frame_steps.searchsorted(searches.now + len(block))]
        if len(due):
            frames = trajectory.coordinates(block[due - searches.now])
            variances += [area_variance(frame, float(side)) for frame in frames]
        if request.persistence or request.polarization:
            motion.add(block)
        searches.add(block)
    return Search(
        passage=searches.finish(schedule.cap, request.power),
        turns=motion.turns if request.persistence else None,
        steps=motion.steps if request.persistence else None,
        polarization=motion.alignment / window if request.polarization else None,
        area_variance=float(np.mean(variances)) if request.order else None,
        crossings=searches.crossings.mean() if searches.crossings else None,
    )


@lean_kernel
def _record_visits(record: Record, sites: Sites, now: int) -> None:
    for step in range(len(sites)):
        time = float(now + step)
        for walker in range(sites.shape[1]):
            visit(record, int(np.uint32(sites[step, walker])), time, time + 1)


class _Searches:
    """All searches that start in the window."""

    def __init__(self, trajectory: Trajectory, window: int, *, crossings: bool) -> None:
        sites = trajectory.side**2
        self._trajectory, self._window, self.now = trajectory, window, 0
        self._record = open_record(sites, window)
        self.crossings = Crossings(sites, trajectory.walkers, window) if crossings else None

    def add(self, block: Sites) -> None:
        _record_visits(self._record, block, self.now)
        if self.crossings:
            self.crossings.add(block, self.now)
        self.now += len(block)

    def finish(self, cap: int, power: int) -> Passage:
        """Run on until every search has ended, S(t)**power is negligible, or `cap` is reached."""
        next_look = 0
        for block in self._trajectory.blocks(cap):
            self.add(block)
            if self._record.unfound[0] == 0:
                break
            extra = self.now - self._window
            if power > 1 and extra >= next_look:
                if self._passage().survival[-1] ** power * extra < _NEGLIGIBLE_STEPS:
                    break
                next_look = 2 * extra
        return self._passage()

    def _passage(self) -> Passage:
        return close_record(self._record, now=self.now, tick=1.0, discrete=True)


@lean_kernel
def _follow_moves(
    sites: Sites,
    previous: Sites,
    headings: NDArray[np.uint8],
    moves: NDArray[np.uint8],
    polarization: bool,
) -> tuple[int, int, float]:
    steps, turns, alignment = 0, 0, 0.0
    for step in range(len(sites)):
        for walker in range(len(previous)):
            site, heading = sites[step, walker], headings[walker]
            move = moves[np.uint64(site - previous[walker] + len(moves) // 2)]
            previous[walker] = site
            if move != WAIT:
                steps += 1
                turns += (move != heading) | (move == LEAP)
                headings[walker] = move
        if polarization:
            x = y = 0
            for heading in headings:
                x += (heading == 0) - (heading == 2)
                y += (heading == 1) - (heading == 3)
            alignment += np.sqrt(x * x + y * y) / len(headings)
    return steps, turns, alignment


class _Motion:
    """Steps, turns and summed polarization. A waiting walker keeps its heading."""

    def __init__(self, lead_in: Sites, side: int, *, polarization: bool) -> None:
        headings = np.full(lead_in.shape[1], LEAP, np.uint8)
        self._state = (lead_in[0].copy(), headings, move_table(side), polarization)
        self.steps, self.turns, self.alignment = 0, 0, 0.0
        _follow_moves(lead_in, *self._state)

    def add(self, block: Sites) -> None:
        steps, turns, alignment = _follow_moves(block, *self._state)
        self.steps += steps
        self.turns += turns
        self.alignment += alignment
