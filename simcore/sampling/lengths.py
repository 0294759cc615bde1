"""How long each chunk of a point is, and how much it counts.

A point that is to reach a precision begins with short chunks, since those often suffice. Short
runs could miss a slow change that no model foresaw, so the eighth chunk is a scout that runs for
longer. If the scout disagrees with the short chunks, they are set aside: only full ones count.

    position   0 … 6   7       8 … 31   32 …
    length     short   scout   short    full

That is `SHORT_FIRST`. Other points have `ALL_FULL`. All other code asks a point's `Lengths`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simcore.display.numbers import percent
from simcore.interface.model import Model, begins_with_run
from simcore.interface.parameters import Params
from simcore.interface.search import Length
from simcore.sampling.series import Series
from simcore.statistics.pooling import (
    ALL,
    FEW_CHUNKS,
    Pooled,
    RunTally,
    clear_drift,
    standard_error,
)
from simcore.time_grid import Floats

#: The scout and the short chunks. Later ones have the full length.
EARLY_CHUNKS = 32
#: With a lower `max_chunks`, all chunks have the full length.
LOWEST_CAP_WITH_SHORT_CHUNKS = 2 * EARLY_CHUNKS
#: The scout comes when there are enough short chunks to judge it, so rough trials do without.
SCOUT_POSITION = FEW_CHUNKS - 1
#: Spot checks need the whole warm-up, which this chunk has: it is the scout, or a full chunk.
SPOT_CHECK_POSITION = SCOUT_POSITION
# The short chunks that give the error of one full chunk, roughly. It serves forecasts only.
_FULL_CHUNK_WORTH = 12
# The full chunks that replace the early ones if those are set aside: the default `min_chunks`.
_REPLACING_CHUNKS = 16
# The scout is always judged against these first chunks, so that later ones cannot undo the verdict.
_JUDGED_CHUNKS = 16
# The scout is steadier than a short chunk, so it rarely strays by two of their deviations.
_SCOUT_DEVIATIONS = 2
# Short and full chunks disagree if their MFPTs differ by so many standard errors. One point in a
# hundred does so by chance, and then loses only its short chunks.
_CONTRADICTING_ERRORS = 3
# An error bar that rests on a few heavy chunks is itself unreliable, so the full chunks' weight
# grows with their number. At this rate the error keeps about 30 degrees of freedom.
_WEIGHT_PER_FULL_CHUNK = 1 / 4

# How a methods section puts it.
LENGTH_NAMES = {"scout": "scout", "short": "short", "full": "full-length"}
WEIGHTS_TEXT = "beside short chunks, each of a point's m full-length ones has the weight 1 + m/4"
SET_ASIDE_TEXT = "the scout and the short chunks were in doubt and do not count"

#: A point's chunks in order, each with its runs by role.
Chunks = Sequence[Mapping[str, RunTally]]


class PooledChunks(NamedTuple):
    """The runs of a point's chunks, averaged by role."""

    runs: dict[str, Pooled]
    #: How many of the first chunks do not count.
    set_aside: int = 0
    #: Given while those chunks are still in `runs`, for lack of full ones to replace them.
    warning: str | None = None


@dataclass(frozen=True)
class Lengths:
    """The scout and the short chunks are the first `early` ones: EARLY_CHUNKS, or 0 for none.

    >>> [SHORT_FIRST.at(position) for position in (0, 7, 8, 31, 32)]
    [('short', 0), ('scout', 0), ('short', 7), ('short', 30), ('full', 0)]
    >>> SHORT_FIRST.counts(40), ALL_FULL.counts(40)
    ({'scout': 1, 'short': 31, 'full': 8}, {'full': 40})
    """

    early: int
    #: Whether the user gave `warmup`, which short chunks then keep.
    keeps_warmup: bool = False

    @staticmethod
    def allowed_by(rel_error: float | None, min_chunks: int, max_chunks: int) -> "Lengths":
        """What a stop rule allows. A user who fixes or bounds the count means full chunks."""
        is_open = min_chunks <= EARLY_CHUNKS and max_chunks >= LOWEST_CAP_WITH_SHORT_CHUNKS
        return SHORT_FIRST if rel_error is not None and is_open else ALL_FULL

    def for_point(self, model: Model, params: Params, *, has_own_warmup: bool) -> "Lengths":
        """The lengths that a point gets if its stop rule allows these."""
        # A batch of runs that begin at t = 0 is short already.
        is_steady = not begins_with_run(model, params)
        may_be_short = self.early and is_steady and model.short_warmup(params) is not None
        return Lengths(self.early, has_own_warmup) if may_be_short else ALL_FULL

    @property
    def identity(self) -> tuple[bool, bool]:
        """The lengths as they enter a point's key."""
        return self.early > 0, self.keeps_warmup

    def at(self, position: int) -> tuple[Length, int]:
        """The length of a chunk, and the number that its runs have in their series."""
        if position >= self.early:
            return "full", position - self.early
        if position == SCOUT_POSITION:
            return "scout", 0
        return "short", position - (position > SCOUT_POSITION)

    def counts(self, count: int) -> dict[Length, int]:
        """How many of the first `count` chunks have each length that occurs."""
        early = min(count, self.early)
        scouts = int(early > SCOUT_POSITION)
        every: dict[Length, int] = {"scout": scouts, "short": early - scouts, "full": count - early}
        return {length: chunks for length, chunks in every.items() if chunks > 0}

    def series_at(self, full: Series, length: Length) -> Series:
        """A full-length series, changed to runs of this length."""
        params = full.params
        if length == "short" and not self.keeps_warmup:
            warmup = full.installed_model().short_warmup(params)
            params = params if warmup is None else {**params, "warmup": warmup}
        return full if length == "full" else replace(full, params=params, length=length)

    def pool(self, chunks: Chunks) -> PooledChunks:
        """Average the runs of the chunks that count, with their weights."""
        if not self.early:
            return PooledChunks(_by_role(chunks))
        # From here on the scout comes first.
        scout = slice(SCOUT_POSITION, SCOUT_POSITION + 1)
        chunks = [*chunks[scout], *chunks[: scout.start], *chunks[scout.stop :]]
        main = [chunk["main"] for chunk in chunks]
        early, full = Pooled(main[:EARLY_CHUNKS]), main[EARLY_CHUNKS:]
        flaw, weights = _flaw_of_early_chunks(main, early), None
        if flaw and len(full) >= _REPLACING_CHUNKS:
            return PooledChunks(_by_role(chunks[EARLY_CHUNKS:]), EARLY_CHUNKS)
        if full and not flaw:
            weights = np.repeat(self.weights(len(chunks), 0), [EARLY_CHUNKS, len(full)])
        runs = _by_role(chunks, weights) if full else _by_role(chunks, main=early)
        if not flaw:
            return PooledChunks(runs)
        warning = f"the runs so far are short, and {flaw}: full ones are to follow"
        return PooledChunks(runs, EARLY_CHUNKS, warning)

    def weights(self, count: int, set_aside: int) -> tuple[float, float]:
        """The weight of an early chunk and of a full one, among so many."""
        if set_aside:
            # Early chunks that are in doubt still count until enough full ones replace them.
            return float(count < self.fewest_chunks(1, set_aside)), 1.0
        return 1.0, 1 + _WEIGHT_PER_FULL_CHUNK * (count - self.early) if self.early else 1.0

    def fewest_chunks(self, counting: int, set_aside: int) -> int:
        """The total that leaves `counting` chunks once the first `set_aside` are discarded."""
        return set_aside + max(counting, _REPLACING_CHUNKS) if set_aside else counting

    def forecast_chunks(self, count: int, needed: float) -> float:
        """The total that is worth `needed` chunks of the present length, as later ones are full."""
        if count <= self.early < needed:
            return self.early + max(needed / _FULL_CHUNK_WORTH, 1)
        return needed

    def cost_ratio(self, count: int, final: int, seconds: Callable[[int], float]) -> float:
        """The CPU time of `final` chunks over that of `count`. `seconds` forecasts either."""
        so_far = seconds(count) if self.early and count < final else 0
        return seconds(final) / so_far if so_far else final / count


ALL_FULL, SHORT_FIRST = Lengths(0), Lengths(EARLY_CHUNKS)


def _by_role(chunks: Chunks, weights: Floats | None = None, **pooled: Pooled) -> dict[str, Pooled]:
    """Pool each role that all chunks have, unless it is `pooled` already."""
    roles = set(chunks[0]).intersection(*chunks) - set(pooled)
    return pooled | {role: Pooled([chunk[role] for chunk in chunks], weights) for role in roles}


def _flaw_of_early_chunks(runs: Sequence[RunTally], early: Pooled) -> str | None:
    """Why the early chunks cannot count, judged by all main runs. The scout's is the first."""
    if len(runs) < FEW_CHUNKS:
        return None
    judged, full = runs[:_JUDGED_CHUNKS], runs[EARLY_CHUNKS:]
    if flaw := _flaw_of_first_chunks(judged, early if len(runs) == len(judged) else Pooled(judged)):
        return flaw
    if len(full) < FEW_CHUNKS:
        return None
    # The full chunks may give another MFPT, or show a drift that the short ones would blur.
    late = Pooled(full)
    error = np.hypot(standard_error(early["mean"]), standard_error(late["mean"]))
    differs = abs(early["mean"][ALL] - late["mean"][ALL]) > _CONTRADICTING_ERRORS * error
    return "longer ones disagree" if differs or clear_drift(late) else None


def _flaw_of_first_chunks(runs: Sequence[RunTally], pooled: Pooled) -> str | None:
    if pooled["censored"][ALL]:
        # If the MFPT is only a bound, it would be one with full chunks too.
        is_bound = pooled.shortfall() > standard_error(pooled["mean"])
        return None if is_bound else "some searches were unfinished"
    expected, deviation = _scout_as_a_short_run(runs)
    excess = runs[0]["mean"] - expected
    if abs(excess) > _SCOUT_DEVIATIONS * deviation + 1e-9 * abs(expected):
        return f"in a longer one mfpt drifts by {percent(excess / expected)}"
    return "mfpt drifts within them" if clear_drift(pooled) else None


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
