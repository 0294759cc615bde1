"""A lattice model as the run loop sees it: a stream of sites, checked and given headings."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from simcore.interface.parameters import NEST, STEADY, Params
from simcore.interface.search import Snapshot
from simcore.interface.watching import (
    NO_HEADING,
    Advance,
    LatticeBlock,
    Placed,
    Rows,
    Sites,
    Window,
)
from simcore.models.lattice.measuring import follow_moves, move_table
from simcore.models.lattice.schedule import steps_per_block
from simcore.models.lattice.terrain import PLAIN, Terrain
from simcore.running.loop import Dynamics, in_blocks
from simcore.time_grid import Floats

# Headings are read from so many steps before the window, since a walker may wait through several.
_LEAD_IN = 16


class LatticeDynamics(Dynamics):
    """`advance` is the function that a model's `start` has returned.

    Unless the `start` is steady, the stream opens with the sites at t = 0.
    """

    def __init__(
        self, advance: Advance, params: Params, terrain: Terrain = PLAIN, start: str = STEADY
    ) -> None:
        if not callable(advance):
            raise TypeError("a lattice model's `start` must return a function that fills `sites`")
        self._advance, self._params, self._terrain = advance, params, terrain
        self.side, self.walkers = params["L"], params.get("N", 1)
        self.block = steps_per_block(self.walkers)
        self._buffer: Sites = np.full((self.block, self.walkers), -1, np.int32)
        self._is_steady = start == STEADY
        self._opening = None if self._is_steady else sites_at_start(advance, self.walkers, start)

    def advance(self, steps: int) -> Sites:
        """At most `block` steps."""
        if self.replay:
            self.replay.catch_up()
        self._sites = sites = self._buffer[:steps]
        first = 0
        if self._opening is not None:
            sites[0], self._opening, first = self._opening, None, 1
        if steps > first:
            self._advance(sites[first:])
        # The measuring kernels do not check their indices.
        if sites.view(np.uint32).max() >= self.side**2:
            unfilled = "; fill all of the array in place, as `sites[:] = ...` does"
            raise ValueError(
                f"a lattice model must give sites from 0 to {self.side**2 - 1}, "
                f"got {sites.min()} to {sites.max()}{unfilled * (-1 in sites)}"
            )
        if self.replay:
            self.replay.queue(sites, first)
        return sites

    def take(self, steps: int) -> Sites:
        """Any number of steps, in an array of their own."""
        blocks = in_blocks(0, steps, self.block)
        return np.concatenate([self.advance(length).copy() for _, length in blocks])

    def warm_up(self, steps: int, block: int) -> None:
        self._last_headings = np.full(self.walkers, NO_HEADING, np.uint8)
        if self._opening is not None:
            self._last_sites = self._opening
            return
        self.skip(steps, block)
        self._sites = self.take(_LEAD_IN)
        self._last_sites = self._sites[0].copy()
        self.latest_block(-_LEAD_IN, slice(0))

    def window(self, steps: int) -> Window:
        solid, targets = (None if mask is None else mask.ravel() for mask in self._terrain)
        return Window(
            params=dict(self._params),
            on_lattice=True,
            box=float(self.side),
            searchers=self.walkers,
            steps=steps,
            tick=1.0,
            solid=solid,
            targets=targets,
        )

    def latest_block(self, start: int, frames: Rows) -> LatticeBlock:
        sites = self._sites
        path = np.concatenate([self._last_sites[None], sites])
        headings = np.empty(path.shape, np.uint8)
        headings[0] = self._last_headings
        moved, turned = np.empty((2, *sites.shape), np.bool_)
        follow_moves(path, move_table(self.side), headings, moved, turned)
        self._last_sites, self._last_headings = path[-1], headings[-1].copy()
        return LatticeBlock(
            start=start,
            frames=frames,
            side=self.side,
            sites=sites,
            headings=headings[1:],
            moved=moved,
            turned=turned,
        )

    def coordinates(self, sites: Sites) -> Floats:
        return np.stack(np.divmod(sites, self.side), axis=-1, dtype=np.float64)

    def snapshots(
        self, *, interval: int, trail: int, field: Callable[[], Floats] | None, field_name: str
    ) -> Iterator[Snapshot]:
        # A heading needs the last move, which a waiting walker made some steps ago.
        warmup, kept = round(self._params["warmup"]), max(trail + 1, 32)
        rows = max(2, warmup) if self._is_steady else warmup + 1
        self.skip(rows - kept, self.block)
        recent = self.take(min(rows, kept))
        headings, images = np.zeros(self.walkers), np.zeros((self.walkers, 2), np.int64)
        for time in count(0 if self._is_steady else warmup, interval):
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
                solid=self._terrain.solid,
                images=images,
            )
            for _, length in in_blocks(0, interval, self.block):
                recent = np.concatenate([recent[-kept:], self.advance(length)])
                # A step that seems longer than half the box has crossed its edge.
                steps = np.diff(self.coordinates(recent[-length - 1 :]), axis=0)
                images = images - np.rint(steps / self.side).sum(axis=0, dtype=np.int64)
            recent = recent[-kept:]


def sites_at_start(advance: Advance, walkers: int, start: str) -> Sites:
    if not isinstance(advance, Placed):
        raise TypeError(
            f"with start: {start}, searches begin where the walkers stand at t = 0. Let the "
            "model's `start` and `start_with_field` give simcore.Placed(function, sites). If you "
            "wrap the function of `super()`, that has them as `.sites`"
        )
    sites = np.asarray(advance.sites)
    if sites.shape != (walkers,) or sites.dtype.kind not in "iu":
        given = f"{sites.dtype} of shape {sites.shape}"
        raise ValueError(f"Placed needs a whole number for each of {walkers} walkers, got {given}")
    if start == NEST and sites.any():
        raise ValueError("with start: nest, the model must place all walkers on the site 0")
    # The model may go on to move the walkers in this very array.
    return sites.astype(np.int32)
