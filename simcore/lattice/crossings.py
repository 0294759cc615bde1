"""Counts crossings: arrivals on sites that have been visited since the search began.

Searches start at equally spaced steps. An arrival is a crossing for all starts up to the site's
last visit, and ends the search for that site from each later start, at that start's present count.
Walkers that arrive in the same step are taken in the order of their numbers.
"""

import numpy as np
from numpy.typing import NDArray

from simcore.kernels.compiler import lean_kernel
from simcore.lattice.base import Sites


@lean_kernel
def _count(
    sites: Sites,
    now: int,
    spacing: int,
    previous: Sites,
    starts_at_visit: NDArray[np.int32],
    revisits: NDArray[np.int64],
) -> float:
    total = 0.0
    for step in range(len(sites)):
        # `earlier` starts lie before this step: standing somewhere at the start is no arrival.
        starts = min((now + step) // spacing + 1, len(revisits) - 1)
        earlier = min((now + step + spacing - 1) // spacing, starts)
        for walker in range(len(previous)):
            site = sites[step, walker]
            seen = starts_at_visit[site]
            crossings = 0
            for start in range(starts, seen, -1):
                crossings += revisits[start]
                total += crossings
            revisits[min(seen, earlier)] += site != previous[walker]
            starts_at_visit[site], previous[walker] = starts, site
    return total


class Crossings:
    def __init__(self, sites: int, walkers: int, window: int) -> None:
        # At this spacing an arrival ends one search on average.
        self.spacing = max(1, sites // walkers)
        self._previous = np.full(walkers, -1, np.int32)
        self._starts_at_visit = np.zeros(sites, np.int32)
        # Entry k counts the arrivals that are crossings for the first k starts.
        self._revisits = np.zeros(-(-window // self.spacing) + 1, np.int64)
        self._total = 0.0

    def add(self, block: Sites, now: int) -> None:
        self._total += _count(
            block, now, self.spacing, self._previous, self._starts_at_visit, self._revisits
        )

    def mean(self) -> float:
        """Crossings per search. An unfinished search counts those it has had so far."""
        so_far = np.cumsum(self._revisits[:0:-1], dtype=np.float64)
        after_start = np.append(np.cumsum(so_far)[::-1], 0.0)
        unfinished = after_start[self._starts_at_visit].mean()
        return float(self._total / len(self._starts_at_visit) + unfinished) / len(so_far)
