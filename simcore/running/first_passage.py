"""First-passage times of every target from every start time, out of one trajectory.

Time is in ticks from the opening of the window. A target that stays free for a gap g gives a
search longer than t to (g − t)₊ of the start times. With starts = window × targets,

    S(t) = Σ (g − t)₊ / starts,        MFPT = Σ g² / (2·starts).

So the count, sum and sum of squares of the gaps between two nodes of the time grid give S at every
node, and the mean, exactly.

Searches that begin with the run have a window of no steps. Each target then has one time.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.interface.search import Mask, Passage, PassageTimes
from simcore.interface.watching import Sites, Window
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.time_grid import NODE_COUNT, NODES, NODES_PER_DOUBLING, Floats, node_at_or_below

# The time grid has 16 equally spaced nodes in each doubling of t + 16, like a float with four bits
# of mantissa. So a node's index is read off the bits of t + 16, without the other 52 − 4.
_NODE_SHIFT = 48
_FIRST_NODE_BITS = int(np.float64(NODES_PER_DOUBLING).view(np.int64)) >> _NODE_SHIFT
# A reference ends when the rest of its MFPT is below this many steps, far inside any error bar.
_NEGLIGIBLE_STEPS = 1e-6


class Record(NamedTuple):
    """The sums so far. Searches start at all times in [0, `window`)."""

    window: float
    #: For each target, the time at which it was last covered. Once no search is looking for it,
    #: the time at which the last one ended, but at least `window`.
    free_since: Floats
    #: For each node of the time grid, the count, sum and sum of squares of the gaps just above it.
    gap_moments: Floats
    #: The sum of squares for the starts in the window's first half, which shows a drift.
    first_half_squares: Floats
    #: The number of targets that some search is still looking for.
    unfound: NDArray[np.int64]


def open_record(targets: int, window: float) -> Record:
    """An empty record. On the lattice, `window` is an even number of steps."""
    return Record(
        window=float(window),
        # With no window, −1 marks a target as not yet found.
        free_since=np.full(targets, 0.0 if window else -1.0),
        gap_moments=np.zeros((NODE_COUNT, 3)),
        first_half_squares=np.zeros(1),
        unfound=np.full(1, targets, dtype=np.int64),
    )


@inlined
def _add_gap(gap_moments: Floats, gap: float, weight: float) -> None:
    bits = np.float64(gap + NODES_PER_DOUBLING).view(np.int64)
    # An unsigned index needs no test for counting from the end.
    node = np.uint64((bits >> _NODE_SHIFT) - _FIRST_NODE_BITS)
    gap_moments[node, 0] += weight
    gap_moments[node, 1] += weight * gap
    gap_moments[node, 2] += weight * gap * gap


@inlined
def visit(record: Record, target: int, arrival: float, departure: float) -> None:
    """Note that `target` is covered from `arrival` until `departure`, in order of time.

    A lattice site occupied at step t is covered from t until t + 1.
    """
    since = record.free_since[target]
    if since >= record.window:
        return
    if arrival > since:
        _add_gap(record.gap_moments, arrival - since, 1.0)
        if arrival > record.window:
            # Takes back the start times that lie after the window.
            _add_gap(record.gap_moments, arrival - record.window, -1.0)
        if since < record.window / 2:
            beyond = max(arrival - record.window / 2, 0.0)
            record.first_half_squares[0] += (arrival - since) ** 2 - beyond**2
    if departure < record.window:
        record.free_since[target] = max(since, departure)
    else:
        record.free_since[target] = max(arrival, record.window)
        record.unfound[0] -= 1


def _squares_until(last_start: float, open_since: Floats, now: float) -> float:
    since = open_since[open_since < last_start]
    return float(np.sum((now - since) ** 2 - (now - last_start) ** 2))


def close_record(record: Record, *, now: float, tick: float, discrete: bool) -> Passage:
    """The statistics, once all visits up to `now` are in. `tick` is a tick's length in time.

    Run on until `record.unfound[0]` is zero. If the run is cut off earlier, all searches are
    censored at the last node within `now - record.window`.
    """
    if not record.window:
        found = record.free_since >= 0
        cut_off = NODES[node_at_or_below(now - discrete)]
        return passage_of(tick * np.where(found, record.free_since, cut_off), found, tick)
    moments = record.gap_moments.copy()
    starts = record.window * len(record.free_since)
    open_since = record.free_since[record.free_since < record.window]
    if len(open_since):
        last = node_at_or_below(max(now - record.window, 0))
        # Only the part of a gap below the last node is known, and only that part is used.
        squares = ((NODES[last] + record.window - open_since) ** 2 - NODES[last] ** 2).sum()
        moments[last] += (0, (record.window - open_since).sum(), squares)
    else:
        last = int(np.flatnonzero(moments.any(axis=1)).max(initial=0)) + 1
    count, total, squares = np.cumsum(moments[::-1], axis=0)[::-1].T
    survival = np.clip((total - count * NODES)[: last + 1] / starts, 0, 1)
    cap = NODES[last]
    beyond_cap = squares[last] - 2 * cap * total[last] + cap**2 * count[last]
    mean = (squares[0] - beyond_cap) / (2 * starts)
    # For the drift, unfinished searches count as if they ended now.
    whole = record.gap_moments[:, 2].sum() + _squares_until(record.window, open_since, now)
    first_half = record.first_half_squares[0] + _squares_until(record.window / 2, open_since, now)
    drift = (whole - 2 * first_half) / starts
    if discrete:
        # On the lattice a gap gives the times g, g − 1, …, 1, whose sum is g²/2 + g/2.
        mean += (survival[0] - survival[-1]) / 2
    return Passage(tick=tick, survival=survival, mean=float(tick * mean), drift=float(tick * drift))


def passage_of(times: Floats, found: Mask, tick: float) -> PassageTimes:
    """The statistics of searches that began at t = 0. Unfinished ones were cut off at one node."""
    ended = np.sort(times[found])
    # The curve ends at the cut-off, or else at the first node by which all have been found.
    last = times.max() if len(ended) == len(times) else times[~found][0]
    nodes = tick * NODES
    survival = 1 - ended.searchsorted(nodes[: nodes.searchsorted(last) + 1], "right") / len(times)
    mean = float(times.mean())
    return PassageTimes(tick=tick, survival=survival, mean=mean, drift=0, times=times, found=found)


class PassageToSites:
    """Records first passage on the lattice, where every site may be a target."""

    def __init__(self, window: Window) -> None:
        self._window, self._side, self._now, self._next_check = window, round(window.box), 0, 0
        self._record = record = open_record(self._side**2, window.steps)
        if window.targets is not None:
            # The other sites count as found for good.
            record.free_since[~window.targets], record.unfound[0] = math.inf, window.targets.sum()

    def see(self, sites: Sites) -> None:
        solid = self._window.solid
        if solid is not None and solid[sites].any():
            x, y = divmod(sites[solid[sites]][0], self._side)
            raise ValueError(f"a walker stands on the solid site x = {x}, y = {y}")
        _visit_sites(self._record, sites, self._now)
        self._now += len(sites)

    def is_complete(self, power: int) -> bool:
        """Whether all searches have ended, or the rest of the area under S**power is negligible."""
        closing = self._now - self._window.steps
        if self._record.unfound[0] == 0:
            return True
        if power == 1 or not self._window.steps or closing < self._next_check:
            return False
        self._next_check = 2 * closing
        return bool(self.passage().survival[-1] ** power * closing < _NEGLIGIBLE_STEPS)

    def passage(self) -> Passage:
        record, targets = self._record, self._window.targets
        if targets is not None:
            record = record._replace(free_since=record.free_since[targets])
        return close_record(record, now=self._now, tick=1.0, discrete=True)


@lean_kernel
def _visit_sites(record: Record, sites: Sites, now: int) -> None:
    for step in range(len(sites)):
        time = float(now + step)
        for walker in range(sites.shape[1]):
            visit(record, int(np.uint32(sites[step, walker])), time, time + 1)
