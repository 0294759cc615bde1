"""A running model as a stream of blocks of visited sites."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from simcore.lattice.base import Advance, Sites
from simcore.search import Snapshot
from simcore.time_grid import Floats

#: Moves 0 to 3 go to the neighbours at +x, +y, −x and −y.
LEAP, WAIT = 4, 5

_VISITS_PER_BLOCK = 32768


@lru_cache(maxsize=2)
def move_table(side: int) -> NDArray[np.uint8]:
    """The move that changes a walker's site by d, at index d + side²."""
    moves = np.full(2 * side**2, LEAP, np.uint8)
    moves[side**2] = WAIT
    for direction, change in enumerate((side, 1, -side, -1)):
        moves[side**2 + change] = moves[side**2 + change * (1 - side)] = direction
    return moves


class Trajectory:
    def __init__(self, advance: Advance, side: int, walkers: int) -> None:
        self._advance, self.side, self.walkers = advance, side, walkers
        self._buffer = np.full((-(-_VISITS_PER_BLOCK // walkers), walkers), -1, np.int32)

    def blocks(self, steps: int) -> Iterator[Sites]:
        """The next steps, in blocks of (steps, walkers). Each block overwrites the one before."""
        for done in range(0, steps, len(self._buffer)):
            block = self._buffer[: steps - done]
            self._advance(block)
            # The measuring kernels do not check their indices.
            if block.view(np.uint32).max() >= self.side**2:
                raise ValueError(
                    f"a lattice model must give sites from 0 to {self.side**2 - 1}, "
                    f"got {block.min()} to {block.max()}"
                )
            yield block

    def skip(self, steps: int) -> None:
        for _ in self.blocks(steps):
            pass

    def take(self, steps: int) -> Sites:
        return np.concatenate([block.copy() for block in self.blocks(steps)])

    def coordinates(self, sites: Sites) -> Floats:
        return np.stack(np.divmod(sites, self.side), axis=-1, dtype=np.float64)

    def snapshots(
        self,
        *,
        warmup: int,
        interval: int,
        trail: int,
        field: Callable[[], Floats] | None,
        field_name: str,
    ) -> Iterator[Snapshot]:
        # A heading needs the last move, which a waiting walker made some steps ago.
        kept = max(trail + 1, 32)
        self.skip(warmup - kept)
        recent = self.take(max(2, min(warmup, kept)))
        headings = np.zeros(self.walkers)
        for time in count(0, interval):
            for moves in move_table(self.side)[np.diff(recent, axis=0) + self.side**2]:
                headings = np.where(moves < LEAP, moves * (np.pi / 2), headings)
            paths = self.coordinates(recent[-trail - 1 :])
            yield Snapshot(
                time=float(time),
                box=float(self.side),
                positions=paths[-1],
                headings=headings,
                paths=paths,
                field=field() if field else None,
                field_name=field_name,
            )
            self.skip(interval - kept)
            recent = np.concatenate([recent, self.take(min(interval, kept))])[-kept:]
