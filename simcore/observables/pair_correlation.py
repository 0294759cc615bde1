"""The pair correlation g(r): the share of pairs at a distance, over that of independent searchers.

Distances are to the nearest image, up to L/2. The first 16 rings have one width, and later ones
widen as the time grid does. A lattice ring holds the sites whose distance rounds to its r.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simcore.interface.model import Traits
from simcore.interface.observable import CurveObservable, PointData, Undefined
from simcore.interface.search import Passage, Sums
from simcore.interface.watching import Block, Watcher, Window
from simcore.kernels.deferred import deferred_kernel
from simcore.statistics.curves import to_single
from simcore.statistics.estimate import Estimate
from simcore.statistics.pooling import ALL
from simcore.time_grid import NODES, Floats

# In disk radii. The contact distance 2 is then an edge.
_WIDTH_OFF_LATTICE = 0.25
# Frames are spaced to cost so many pairs for each step of a searcher.
_PAIRS_PER_STEP = 4
# In a larger crowd, only about so many searchers of a frame are paired with all the others.
_MOST_CENTRES = 128
# With fewer pairs, many chunks have none in a ring, and their scatter is a poor guide.
_FEW_PAIRS = 30


class Rings(NamedTuple):
    """Pairs are counted in strips of one `width`, and ring k begins with strip `firsts[k]`."""

    width: float
    offset: float
    strips: int
    firsts: NDArray[np.int64]
    r: Floats
    #: The share of the box that each ring covers.
    shares: Floats


class PairCorrelation(CurveObservable):
    name = "pair_correlation"
    description = "Pair correlation"
    symbol = "g(r)"
    x_name = x_symbol = "r"
    x_unit = "length"
    extra_cost = 0.5

    def suits(self, traits: Traits) -> bool:
        # It compares with random points in a plain periodic box.
        return traits.several_searchers and not traits.has_solid_sites

    def watch(self, window: Window) -> Watcher | None:
        return _Pairs(window) if window.searchers > 1 else None

    def formula(self, data: PointData) -> tuple[Floats, Floats]:
        if data.params["N"] == 1:
            raise Undefined("one searcher makes no pair")
        rings = rings_in(data.params["L"], on_lattice=data.model.on_lattice)
        return rings.r, data.main["pair_shares"] / rings.shares

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        rings = rings_in(data.params["L"], on_lattice=data.model.on_lattice)
        expected = data.main["pairs"][ALL] * data.main.chunks * rings.shares
        if len(sparse := rings.r[expected < _FEW_PAIRS]):
            yield (
                f"pair_correlation rests on few pairs up to r = {sparse[-1]:g}, so its error bars "
                "there are rough: take more chunks"
            )


@lru_cache(maxsize=16)
def rings_in(box: float, *, on_lattice: bool) -> Rings:
    width, offset = (1.0, 0.5) if on_lattice else (_WIDTH_OFF_LATTICE, 0.0)
    strips = math.floor(box / 2 / width) + on_lattice
    firsts = NODES[strips > NODES].astype(np.int64)
    edges = (np.append(firsts, strips) - offset) * width
    if on_lattice:
        sites = np.zeros(strips)
        across = np.minimum(np.arange(box), box - np.arange(box))
        for along in across:
            r = np.hypot(along, across)
            sites += np.bincount(np.rint(r[r < box / 2 + 1e-9]).astype(np.int64), minlength=strips)
        areas = np.add.reduceat(sites, firsts)
    else:
        areas = np.pi * np.diff(edges**2)
    return Rings(width, offset, strips, firsts, (edges[:-1] + edges[1:]) / 2, areas / box**2)


class _Pairs(Watcher):
    def __init__(self, window: Window) -> None:
        self._box, self._rings = window.box, rings_in(window.box, on_lattice=window.on_lattice)
        self._every = math.ceil(window.searchers / _MOST_CENTRES)
        self._stride = math.ceil(window.searchers / self._every / _PAIRS_PER_STEP)
        # The last entry takes the pairs that are further apart.
        self._counts, self._frames = np.zeros(self._rings.strips + 1, np.int64), 0

    def see(self, block: Block) -> None:
        frames = block.positions(slice(-block.start % self._stride, None, self._stride))
        geometry = self._box, self._rings.width, self._rings.offset
        _count(frames.copy(), self._frames, self._every, *geometry, self._counts)
        self._frames += len(frames)

    def sums(self, passage: Passage) -> Sums:
        in_rings, pairs = np.add.reduceat(self._counts[:-1], self._rings.firsts), self._counts.sum()
        # A pair of two centres is counted twice.
        return {"pair_shares": to_single(in_rings / pairs), "pairs": pairs / (1 + 1 / self._every)}


@deferred_kernel
def _count(
    frames: Floats,
    seen: int,
    every: int,
    box: float,
    width: float,
    offset: float,
    counts: NDArray[np.int64],
) -> None:
    """Pair one searcher in `every` with the N − 1 others. The subset shifts with each frame."""
    searchers, beyond = frames.shape[1], len(counts) - 1
    strips = np.empty(searchers, np.int64)
    for number, frame in enumerate(frames):
        for centre in range((seen + number) % every, searchers, every):
            for other in range(searchers):
                dx, dy = frame[other, 0] - frame[centre, 0], frame[other, 1] - frame[centre, 1]
                dx, dy = dx - box * np.rint(dx / box), dy - box * np.rint(dy / box)
                squared = dx * dx + dy * dy
                strip = min(int(math.sqrt(squared) / width + offset), beyond)
                strips[other] = strip if 4 * squared <= box * box else beyond
            for other in range(searchers):
                counts[strips[other]] += other != centre
