"""How a search starts, and how far it may go."""

import math
from collections.abc import Sequence

import numpy as np

from sweepspec.spec.ranges import Place, Range, nearest, place_of

MOST_RANGES = 4
# Before this, the surface rests on too little to be believed about its own errors.
FEWEST_ROUNDS = 4
MOST_ROUNDS = 40
FIRST_CHUNKS = 2
#: The first round's trials, by the number of ranges: the upper ends, and a Sobol sequence.
FIRST_TRIALS = {1: 9, 2: 17, 3: 33, 4: 49}


def trials_per_round(ranges: int) -> int:
    return 4 + 3 * ranges


def most_chunks_in_all(most_chunks: int) -> int:
    """No round starts once the trials hold so many, if a point may have `most_chunks`."""
    return max(8 * most_chunks, 2000)


def first_round(ranges: Sequence[Range], *, times: int = 1) -> dict[Place, int]:
    """Places spread evenly from end to end. Those for more `times` lie between them."""
    from scipy.stats import qmc

    count = FIRST_TRIALS[len(ranges)] * times
    sobol = qmc.Sobol(len(ranges), scramble=False).random_base2(math.ceil(math.log2(count)))
    spread = np.concatenate([np.ones((1, len(ranges))), sobol[: count - 1]])
    return dict.fromkeys(
        sorted(place_of(ranges, rungs) for rungs in nearest(ranges, spread)), FIRST_CHUNKS
    )
