"""The times at which curves such as S(t) are kept, and how to read between them.

The grid holds every tick up to 16 and then 16 nodes per doubling, so a curve of any length
takes a few hundred numbers, and chunks of one point share their nodes.
"""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NODES_PER_DOUBLING = 16
NODE_COUNT = 44 * NODES_PER_DOUBLING
_DOUBLING, _OFFSET = np.divmod(np.arange(NODE_COUNT), NODES_PER_DOUBLING)
NODES: Floats = (NODES_PER_DOUBLING + _OFFSET) * 2.0**_DOUBLING - NODES_PER_DOUBLING
NODES.flags.writeable = False

# A cubic through the last interval reaches this many nodes past a curve's end.
PADDING = 3
_STENCILS = np.maximum(np.arange(NODE_COUNT - PADDING) - 1, 0)[:, None] + np.arange(4)
_WIDTHS = np.diff(NODES)[: len(_STENCILS)]

#: Where fits read a curve, as shares of the span that they cover.
FIT_SHARES: Floats = (np.arange(192) + 0.5) / 192


def node_at_or_below(ticks: float) -> int:
    """The index of the last node that is not after `ticks`.

    >>> float(NODES[node_at_or_below(51)])
    48.0
    """
    return int(np.searchsorted(NODES, ticks, side="right")) - 1


def falls_below(curve: Floats, level: float) -> float:
    """The tick at which a padded curve first falls below `level`, or its end if it never does."""
    after = int((curve < level).argmax())
    if curve[after] >= level:
        return float(NODES[len(curve) - PADDING - 1])
    if after == 0:
        return 0.0
    share = (curve[after - 1] - level) / (curve[after - 1] - curve[after])
    return float(NODES[after - 1] + share * (NODES[after] - NODES[after - 1]))


@cache
def _cubics() -> Floats:
    """Per interval, the matrix from its four nodes' values to the cubic's coefficients."""
    positions = (NODES[_STENCILS] - NODES[: len(_STENCILS), None]) / _WIDTHS[:, None]
    return np.asarray(np.linalg.inv(positions[:, :, None] ** np.arange(4)), dtype=np.float64)


def interpolate(curves: Floats, ticks: Floats) -> Floats:
    """Read padded curves (one a row) at `ticks`, by local cubics."""
    interval = NODES.searchsorted(ticks, side="right") - 1
    u = ((ticks - NODES[interval]) / _WIDTHS[interval])[:, None]
    cubic = _cubics()[interval]
    weights = cubic[:, 0] + u * (cubic[:, 1] + u * (cubic[:, 2] + u * cubic[:, 3]))
    values: Floats = np.einsum("rts,ts->rt", curves[:, _STENCILS[interval]], weights)
    return values


@lru_cache(maxsize=256)
def area_weights(length: int, *, discrete: bool) -> Floats:
    """Weights for the area under a padded curve of `length` nodes, up to its last real node.

    With `discrete`, the area is the sum over whole ticks instead of the integral.
    """
    intervals = length - PADDING - 1
    h = _WIDTHS[:intervals]
    if discrete:
        moments = [h, (h - 1) / 2, (h - 1) * (2 * h - 1) / (6 * h), (h - 1) ** 2 / (4 * h)]
    else:
        moments = [h, h / 2, h / 3, h / 4]
    shares = np.einsum("pk,kps->ks", np.array(moments), _cubics()[:intervals])
    weights = np.zeros(length)
    np.add.at(weights, _STENCILS[:intervals], shares)
    return weights
