"""How long each chunk of a point is, and how much it counts.

A sweep that asks for a precision begins with short chunks, since those often reach it. Short
runs could miss a slow change that no model foresaw, so one of them is a scout that
runs for longer. If it disagrees with them, only full-length chunks are believed.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from simcore.interface.search import Length
from simcore.statistics.drift import clear_drift, percent
from simcore.statistics.jackknife import ALL, FEW_CHUNKS, standard_error
from simcore.statistics.pooling import Pooled, RunTally
from simcore.time_grid import Floats

#: The scout and the short chunks. Later ones have the full length.
EARLY_CHUNKS = 32
#: The scout comes when there are enough short chunks to judge it, so rough trials do without.
SCOUT_POSITION = FEW_CHUNKS - 1
#: The short chunks that give the error of one full chunk, roughly. It serves forecasts only.
FULL_CHUNK_WORTH = 12
#: The full chunks that take the place of doubted ones. It is the default minimum of any point.
REPLACING_CHUNKS = 16
# The scout is always judged against these first chunks, so that later ones cannot undo the verdict.
_JUDGED_CHUNKS = 16
# The scout is steadier than a short chunk, so it rarely strays by two of their deviations.
_SCOUT_DEVIATIONS = 2
# By chance, that happens to one point in a hundred, which then loses only its short chunks.
_CONTRADICTING_ERRORS = 3
# An error bar that rests on a few heavy chunks is itself unreliable, so the full chunks' weight
# grows with their number. At this rate the error keeps about 30 degrees of freedom.
_WEIGHT_PER_FULL_CHUNK = 1 / 4

_Chunk = TypeVar("_Chunk")


def length_at(position: int) -> tuple[Length, int]:
    """The length of a point's chunk, and its index among the chunks of that length.

    >>> [length_at(position) for position in (0, 7, 8, 31, 32)]
    [('short', 0), ('scout', 0), ('short', 7), ('short', 30), ('full', 0)]
    """
    if position >= EARLY_CHUNKS:
        return "full", position - EARLY_CHUNKS
    if position == SCOUT_POSITION:
        return "scout", 0
    return "short", position - (position > SCOUT_POSITION)


def count_lengths(count: int) -> dict[Length, int]:
    """How many of a point's first `count` chunks have each length.

    >>> count_lengths(40)
    {'scout': 1, 'short': 31, 'full': 8}
    """
    scouts, early = int(count > SCOUT_POSITION), min(count, EARLY_CHUNKS)
    return {"scout": scouts, "short": early - scouts, "full": count - early}


def by_length(chunks: Sequence[_Chunk]) -> list[_Chunk]:
    """A point's chunks in the order of `count_lengths`, so with the scout first."""
    scout = slice(SCOUT_POSITION, SCOUT_POSITION + 1)
    return [*chunks[scout], *chunks[: scout.start], *chunks[scout.stop :]]


class Weighing(NamedTuple):
    """How a point's chunks make its estimates."""

    #: The first so many chunks are not believed.
    set_aside: int = 0
    #: Why that is, for as long as there are too few full chunks to take their place.
    doubt: str | None = None
    #: One for each chunk, or None for equal weights.
    weights: Floats | None = None


def weigh(runs: Sequence[RunTally], early: Pooled) -> Weighing:
    """Decide from the main runs, sorted `by_length`. `early` holds the first `EARLY_CHUNKS`."""
    full = runs[EARLY_CHUNKS:]
    judged = early if len(runs) <= _JUDGED_CHUNKS else Pooled(runs[:_JUDGED_CHUNKS])
    doubt = _early_doubt(runs[:_JUDGED_CHUNKS], judged)
    if not doubt and len(full) >= FEW_CHUNKS and _contradict(Pooled(full), early):
        doubt = "longer ones disagree"
    if doubt:
        return Weighing(EARLY_CHUNKS, doubt if len(full) < REPLACING_CHUNKS else None)
    if not full:
        return Weighing()
    weight = 1 + _WEIGHT_PER_FULL_CHUNK * len(full)
    return Weighing(weights=np.repeat([1, weight], [EARLY_CHUNKS, len(full)]))


def _early_doubt(runs: Sequence[RunTally], pooled: Pooled) -> str | None:
    if len(runs) < FEW_CHUNKS:
        return None
    if pooled["censored"][ALL]:
        # If the MFPT is only a bound, it would be one with full chunks too.
        is_bound = pooled.shortfall() > standard_error(pooled["mean"])
        return None if is_bound else "some searches were unfinished"
    expected, deviation = _scout_as_a_short_run(runs)
    excess = runs[0]["mean"] - expected
    if abs(excess) > _SCOUT_DEVIATIONS * deviation + 1e-9 * abs(expected):
        return f"in a longer one mfpt drifts by {percent(excess / expected)}"
    return "mfpt drifts within them" if clear_drift(pooled) else None


def _contradict(full: Pooled, early: Pooled) -> bool:
    """Whether the full chunks give another MFPT, or show a drift that the short would blur."""
    error = np.hypot(standard_error(early["mean"]), standard_error(full["mean"]))
    differs = abs(early["mean"][ALL] - full["mean"][ALL]) > _CONTRADICTING_ERRORS * error
    return bool(differs or clear_drift(full))


def _scout_as_a_short_run(runs: Sequence[RunTally]) -> tuple[float, float]:
    """The MFPT that a short run from the scout's start would give, and its standard deviation.

    A run's start may shift its MFPT, as the sublattice split does. The model measures that by a
    `control`, so this is the prediction of a straight line through MFPT against control.
    """
    means = np.array([run["mean"] for run in runs[1:]])
    controls = np.array([run.get("control", 0.0) for run in runs])
    controls -= controls[1:].mean()
    scouts, others = controls[0], controls[1:]
    # If all controls are equal, the line is level.
    spread = others @ others if np.ptp(others) else np.inf
    slope = others @ means / spread
    residuals = means - means.mean() - slope * others
    variance = residuals @ residuals / (len(means) - 2)
    return means.mean() + slope * scouts, np.sqrt(
        variance * (1 + 1 / len(means) + scouts**2 / spread)
    )
