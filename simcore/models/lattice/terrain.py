"""The sites of a lattice that are solid or no targets, and what follows from them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simcore.errors import InputError
from simcore.interface.search import Mask

# Free walkers settle along the walls within a few crossings of the box, and a small box needs
# some more rounds for the persistence to converge.
_SETTLING_CROSSINGS, _EXTRA_ROUNDS = 4, 200
_FEWEST_TURNS = 1e-9


class Terrain(NamedTuple):
    """Masks of shape (L, L). None stands for no solid site, and for every site a target."""

    solid: Mask | None = None
    targets: Mask | None = None


PLAIN = Terrain()


def checked_mask(marks: ArrayLike | None, name: str, side: int) -> Mask | None:
    if marks is None:
        return None
    mask = np.asarray(marks)
    if mask.shape != (side, side) or mask.dtype != np.bool_:
        wanted = f"an array of True and False of shape ({side}, {side})"
        raise InputError(f"`{name}` must be {wanted}, got {mask.dtype} of shape {mask.shape}")
    return mask


def make_terrain(solid: Mask | None, targets: Mask | None) -> Terrain:
    """A solid site is never a target."""
    if solid is not None:
        if solid.all():
            raise InputError("every site is solid")
        targets = ~solid if targets is None else targets & ~solid
    if targets is not None and not targets.any():
        raise InputError("no site is a target")
    return Terrain(solid, targets)


def neighbours_among(solid: Mask) -> NDArray[np.int32]:
    """Row `site` holds where a step along +x, +y, −x and −y ends. A barred step ends on `site`."""
    ends, is_solid = _neighbours(len(solid)), solid.ravel()
    own = np.arange(solid.size, dtype=np.int32)[:, None]
    return np.where(is_solid[ends] | is_solid[own], own, ends)


# Short runs set up the same box many times.
@lru_cache(maxsize=1)
def _neighbours(side: int) -> NDArray[np.int32]:
    sites = np.arange(side**2, dtype=np.int32).reshape(side, side)
    ahead = [np.roll(sites, shift, axis).ravel() for shift in (-1, 1) for axis in (0, 1)]
    return np.stack(ahead, axis=1)


def fill_pockets(solid: Mask) -> Mask:
    """The solid sites, with all open ones that are cut off from the largest open region.

    >>> x, y = np.indices((5, 5))
    >>> ring = abs(x - 2) + abs(y - 2) == 1
    >>> int(ring.sum()), int(fill_pockets(ring).sum())
    (4, 5)
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = neighbours_among(solid)[:, :2].ravel()
    bonds = np.ones(len(ends)), (np.arange(len(ends)) // 2, ends)
    _, regions = connected_components(coo_array(bonds, shape=(solid.size,) * 2), directed=False)
    largest = np.bincount(regions, weights=~solid.ravel()).argmax()
    return np.asarray(solid | (regions != largest).reshape(solid.shape))


def persistence_for(run_length: float, solid: Mask) -> float:
    """The l_p at which free walkers have this mean run length, though solid sites force turns.

    Their master equation is followed to its steady state, while 1/l_p is moved each step by as
    much as the share of turns is off.
    """
    ends = neighbours_among(solid).T
    is_open = (ends != np.arange(solid.size)).astype(np.float64)
    ways = is_open.sum(axis=0)
    # share[heading, site]. Plain random walkers use all bonds alike.
    share, turning = np.roll(is_open, 2, axis=0) / max(ways.sum(), 1), 1 / run_length
    for _ in range(_SETTLING_CROSSINGS * len(solid) + _EXTRA_ROUNDS):
        bias = 3 / turning - 4
        per_weight = share / np.maximum(ways + bias * is_open, _FEWEST_TURNS)
        leaving = (per_weight.sum(axis=0) + bias * per_weight) * is_open
        straight = (1 + bias) * (per_weight * is_open).sum()
        share = np.stack([np.bincount(ends[d], leaving[d], solid.size) for d in range(4)])
        missing = 1 / run_length - (1 - straight)
        turning = min(max(turning + missing / 2, _FEWEST_TURNS), 1 - _FEWEST_TURNS)
    return float(1 / turning)
