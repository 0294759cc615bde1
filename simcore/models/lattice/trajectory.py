"""A running model as a stream of blocks of visited sites."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from simcore.interface.search import Mask, Snapshot
from simcore.interface.watching import NO_HEADING, Advance, Sites
from simcore.time_grid import Floats

#: A move is a heading, or this.
WAIT = NO_HEADING + 1

_VISITS_PER_BLOCK = 32768


@lru_cache(maxsize=2)
def move_table(side: int) -> NDArray[np.uint8]:
    """The move that changes a walker's site by d, at index d + side²."""
    moves = np.full(2 * side**2, NO_HEADING, np.uint8)
    moves[side**2] = WAIT
    for direction, change in enumerate((side, 1, -side, -1)):
        moves[side**2 + change] = moves[side**2 + change * (1 - side)] = direction
    return moves


def side_by_side(lone_walkers: Sequence[Advance]) -> Advance:
    """Walkers that each have a box to themselves, as if they were in one."""

    def advance(sites: Sites) -> None:
        paths = np.full((len(lone_walkers), len(sites), 1), -1, np.int32)
        for walk, path in zip(lone_walkers, paths, strict=True):
            walk(path)
        sites[:] = paths[..., 0].T

    return advance


class Trajectory:
    def __init__(self, advance: Advance, side: int, walkers: int) -> None:
        if not callable(advance):
            raise TypeError("a lattice model's `start` must return a function that fills `sites`")
        self._advance, self.side, self.walkers = advance, side, walkers
        self._buffer = np.full((-(-_VISITS_PER_BLOCK // walkers), walkers), -1, np.int32)

    def blocks(self, steps: int, *, longest: int | None = None) -> Iterator[Sites]:
        """The next steps, in blocks of (steps, walkers). Each block overwrites the one before."""
        buffer = self._buffer[:longest]
        for done in range(0, steps, len(buffer)):
            block = buffer[: steps - done]
            self._advance(block)
            # The measuring kernels do not check their indices.
            if block.view(np.uint32).max() >= self.side**2:
                unfilled = "; fill all of the array in place, as `sites[:] = ...` does"
                raise ValueError(
                    f"a lattice model must give sites from 0 to {self.side**2 - 1}, "
                    f"got {block.min()} to {block.max()}{unfilled * (-1 in block)}"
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
        solid: Mask | None,
    ) -> Iterator[Snapshot]:
        # A heading needs the last move, which a waiting walker made some steps ago.
        kept = max(trail + 1, 32)
        self.skip(warmup - kept)
        recent = self.take(max(2, min(warmup, kept)))
        headings, images = np.zeros(self.walkers), np.zeros((self.walkers, 2), np.int64)
        for time in count(0, interval):
            for moves in move_table(self.side)[np.diff(recent, axis=0) + self.side**2]:
                headings = np.where(moves < NO_HEADING, moves * (np.pi / 2), headings)
            paths = self.coordinates(recent[-trail - 1 :])
            yield Snapshot(
                time=float(time),
                box=float(self.side),
                positions=paths[-1],
                headings=headings,
                paths=paths,
                field=field() if field else None,
                field_name=field_name,
                solid=solid,
                images=images,
            )
            for block in self.blocks(interval):
                recent = np.concatenate([recent[-kept:], block])
                # A step that seems longer than half the box has crossed its edge.
                steps = np.diff(self.coordinates(recent[-len(block) - 1 :]), axis=0)
                images = images - np.rint(steps / self.side).sum(axis=0, dtype=np.int64)
            recent = recent[-kept:]
