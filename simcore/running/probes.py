"""Targets off the lattice: a square grid of probes, each covered while a disk is over it."""

from typing import Any

import numpy as np

from simcore.interface.search import Passage
from simcore.interface.watching import Window
from simcore.kernels.compiler import inlined, lean_kernel
from simcore.kernels.doubles import (
    WIDTH,
    bits,
    ceil,
    floor,
    lane,
    lowest_bit,
    point,
    sqrt,
    total,
    wrapped,
)
from simcore.kernels.vectors import at, larger, load4, load8, smaller, store
from simcore.running.first_passage import Record, close_record, open_record, visit
from simcore.time_grid import Floats

# Probes are tested four at a time, in tiles of 2 × 2.
_TILE_COLUMNS, _TILE_ROWS = np.array([0.0, 0, 1, 1]), np.array([0.0, 1, 0, 1])
# So many tests are collected before their hits are recorded. They are then searched for hits 64 at
# a time, as the bits of one integer.
_QUEUE = 8 * 64
# A reference ends when its S₁^N is below this, about the precision to which a curve is stored.
_NEGLIGIBLE_SURVIVAL = 1e-7


class PassageToProbes:
    """Records first passage off the lattice. It has the methods of `PassageToSites`."""

    def __init__(self, window: Window) -> None:
        self._window, self._now = window, 0
        self._record = open_record(window.probes_per_side**2, window.steps)

    def see(self, path: Floats) -> None:
        box, per_side = self._window.box, self._window.probes_per_side
        if any(self._window.first_probe):
            path = path - self._window.first_probe
        _visit_probes(self._record, path, self._now, box, per_side, np.empty((3, _QUEUE)))
        self._now += len(path) - 1

    def is_complete(self, power: int) -> bool:
        unfound = int(self._record.unfound[0]) / self._window.probes_per_side**2
        may_end_early = power > 1 and self._window.steps > 0
        return not unfound or (may_end_early and unfound**power < _NEGLIGIBLE_SURVIVAL)

    def passage(self) -> Passage:
        return close_record(self._record, now=self._now, tick=self._window.tick, discrete=False)


@inlined
def _covering(dx: Any, dy: Any, move: Any, radius: float) -> tuple[Any, Any]:
    """The shares s of a move between which |d − s·move| < radius, for probes at d = (dx, dy).

    They are the roots of a quadratic equation, cut to [0, 1]. A miss leaves no time between them.
    """
    per_squared_move = 1 / (total(move * move) + 1e-30)
    closest = (dx * lane(move, 0) + dy * lane(move, 1)) * per_squared_move
    squared_half = closest * closest + (radius * radius - dx * dx - dy * dy) * per_squared_move
    half = sqrt(larger(squared_half, 0.0))
    return larger(closest - half, 0.0), smaller(closest + half, 1.0)


@lean_kernel
def _visit_probes(
    record: Record, path: Floats, start: int, box: float, per_side: int, queue: Floats
) -> None:
    """Record when each segment of `path` covers each probe. A tick is one time step.

    A branch on each test of a probe would be slow, so the results wait in the queue.
    """
    # From here on, lengths are in probe spacings.
    radius = per_length = per_side / box
    disks, side = path.shape[1], float(per_side)
    probes, entries, exits = queue[0], queue[1], queue[2]
    slot = 0
    for step in range(len(path) - 1):
        now = float(start + step)
        for i in range(step * disks, (step + 1) * disks):
            here = per_length * point(path, i)
            move = per_length * (point(path, i + disks) - point(path, i))
            first = ceil(here + smaller(move, 0.0) - radius)
            last = floor(here + larger(move, 0.0) + radius)
            column = lane(first, 0)
            while column <= lane(last, 0):
                row = lane(first, 1)
                while row <= lane(last, 1):
                    columns, rows = column + load4(_TILE_COLUMNS, 0), row + load4(_TILE_ROWS, 0)
                    dx, dy = columns - lane(here, 0), rows - lane(here, 1)
                    entry, exit_ = _covering(dx, dy, move, radius)
                    store(probes, slot, wrapped(columns, side) * side + wrapped(rows, side))
                    store(entries, slot, now + entry)
                    store(exits, slot, now + exit_)
                    slot += 4
                    if slot == _QUEUE:
                        _record_hits(record, queue, slot)
                        slot = 0
                    row += 2
                column += 2
    _record_hits(record, queue, slot)


@lean_kernel
def _record_hits(record: Record, queue: Floats, count: int) -> None:
    """Visit the covered probes among the first `count` in the queue, in order."""
    probes, entries, exits = queue[0], queue[1], queue[2]
    for first in range(0, count, 64):
        hits = 0
        for k in range(0, 64, WIDTH):
            hits |= bits(load8(entries, first + k) < load8(exits, first + k)) << k
        while hits and first + lowest_bit(hits) < count:
            slot = first + lowest_bit(hits)
            hits &= hits - 1  # Clears that bit.
            visit(record, int(at(probes, slot)), at(entries, slot), at(exits, slot))
