"""How long each part of a run lasts, in steps. It follows from the parameters alone."""

import math
from dataclasses import dataclass

from simcore.search import Request

MEMORY_TIMES_IN_WARMUP = 5
#: The default warm-up, in cover times, where the memory never fades.
COVERS_WITHOUT_FORGETTING = 4

_WINDOW_SECONDS = 0.09
_FEWEST_VISITS = 100_000
_ORDER_SHARE = 0.11
_MOST_FRAMES = 400


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """Searches start throughout `window`, and are cut off `cap` steps after it."""

    warmup: int
    window: int
    cap: int
    frames: int
    seconds: float


def cover_time(side: int, walkers: int, l_p: float = 4 / 3) -> float:
    """Roughly the steps until free walkers have visited every site: the MFPT times ln(sites).

    >>> round(cover_time(100, 120))
    2360
    """
    sites = side**2
    # Runs longer than the box retrace one line. Beyond 100 laps, searches are left unfinished.
    lone_search = sites * math.log(sites) / math.pi + min(l_p, 100 * side) * side
    return lone_search * math.log(sites) / walkers + side


def default_warmup(cover: float, memory: float) -> int:
    if math.isinf(memory):
        return math.ceil(COVERS_WITHOUT_FORGETTING * cover)
    return math.ceil(cover + MEMORY_TIMES_IN_WARMUP * memory)


def make_schedule(
    *, walkers: int, cover: float, warmup: int, step_seconds: float, request: Request
) -> Schedule:
    # Eight cover times make the warm-up and the closing run a small share of the work. Where that
    # is slow, a shorter window is already precise and brings the first results sooner.
    affordable = _WINDOW_SECONDS / step_seconds
    longest = max(8 * cover if request.power == 1 else cover, _FEWEST_VISITS / walkers)
    window = 2 * math.ceil((max(cover, min(affordable, longest)) + warmup / 4) / 2)
    seconds = (warmup + window + 0.6 * cover / request.power) * step_seconds
    frames = 0
    if request.order:
        frame_seconds = 8e-6 + 6e-7 * walkers
        frames = min(math.ceil(_ORDER_SHARE * seconds / frame_seconds), _MOST_FRAMES, window)
        seconds += frames * frame_seconds
    cap = math.ceil(2 * window + 8 * cover)
    return Schedule(warmup=warmup, window=window, cap=cap, frames=frames, seconds=seconds)
