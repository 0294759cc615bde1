"""The share of path crossings avoided, χ = 1 − crossings/(crossings of free walkers).

A crossing is an arrival on a site that any walker has visited since the search began. The free
walkers sense nothing, and have the persistence that the real ones show.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from simcore.interface.model import Model, Traits
from simcore.interface.observable import Observable, PointData, Reference, Undefined
from simcore.interface.parameters import Params
from simcore.interface.search import Mask, Passage, Request, Search, Sums
from simcore.interface.watching import Block, LatticeBlock, Sites, Watcher, Window
from simcore.kernels.deferred import deferred_kernel
from simcore.statistics.estimate import Quantity, Unfinished
from simcore.statistics.pooling import ALL


class CrossingReduction(Observable):
    name = "crossing_reduction"
    description = "Share of path crossings avoided"
    symbol = r"\chi"
    # The free walkers' run is at most as dear as the main one.
    extra_cost = 1.0

    def suits(self, traits: Traits) -> bool:
        return traits.on_lattice

    def watch(self, window: Window) -> Watcher:
        return Crossings(round(window.box) ** 2, window.searchers, window.steps, window.targets)

    def follow_ups(self, model: Model, params: Params, main: Search) -> Mapping[str, Reference]:
        if not (main.turns and main.steps):
            return {}
        free_model, free_params = model.free(params, main.steps / main.turns)
        return {"free": Reference(free_model, free_params, Request.watching([self.name]))}

    def formula(self, data: PointData) -> Quantity:
        if "free" not in data.references:
            raise Undefined("the walkers did not turn in some chunks")
        main, free = data.main, data.references["free"]
        ratio = main["crossings"] / free["crossings"]
        return Unfinished(
            1 - ratio,
            rise=ratio[ALL] * free.relative_shortfall,
            fall=ratio[ALL] * main.relative_shortfall,
        )


class Crossings(Watcher):
    """Counts the crossings of searches that start at equally spaced steps, for every target."""

    stays_to_the_end = True

    def __init__(self, sites: int, walkers: int, window: int, targets: Mask | None = None) -> None:
        self._targets = np.ones(sites, bool) if targets is None else targets
        # At this spacing an arrival ends one search on average.
        self.spacing = max(1, sites // walkers)
        self._previous = np.full(walkers, -1, np.int32)
        self._starts_at_visit = np.zeros(sites, np.int32)
        # Entry k counts the arrivals that are crossings for the first k starts.
        self._revisits = np.zeros(math.ceil(window / self.spacing) + 1, np.int64)
        self._total = 0.0

    def see(self, block: Block) -> None:
        assert isinstance(block, LatticeBlock)
        state = self._previous, self._starts_at_visit, self._revisits
        self._total += _count(block.sites, block.start, self.spacing, self._targets, *state)

    def sums(self, passage: Passage) -> Sums:
        """Crossings per search. An unfinished search counts those it has had so far."""
        so_far = np.cumsum(self._revisits[:0:-1], dtype=np.float64)
        after_start = np.append(np.cumsum(so_far)[::-1], 0.0)
        unfinished = after_start[self._starts_at_visit[self._targets]].mean()
        return {"crossings": (self._total / int(self._targets.sum()) + unfinished) / len(so_far)}


@deferred_kernel
def _count(
    sites: Sites,
    now: int,
    spacing: int,
    targets: Mask,
    previous: Sites,
    starts_at_visit: NDArray[np.int32],
    revisits: NDArray[np.int64],
) -> float:
    """The crossings of all searches that these steps end.

    An arrival is a crossing for all starts up to the site's last visit. It ends the search for
    that site from each later start, at that start's present count. Walkers that arrive in the
    same step are taken in the order of their numbers.
    """
    total, most = 0.0, len(revisits) - 1
    starts = min((now + spacing - 1) // spacing, most)
    for step in range(len(sites)):
        # `earlier` starts lie before this step: standing somewhere at the start is no arrival.
        earlier = starts
        if now + step == starts * spacing and starts < most:
            starts += 1
        for walker in range(len(previous)):
            # An unsigned index needs no test for counting from the end.
            site = np.uint32(sites[step, walker])
            seen = starts_at_visit[site]
            crossings = 0
            for start in range(starts, seen, -1):
                crossings += revisits[start]
                total += crossings * targets[site]
            revisits[np.uint32(min(seen, earlier))] += site != previous[walker]
            starts_at_visit[site], previous[walker] = starts, site
    return total
