"""How long each part of a run lasts, in steps.

It follows from the physical parameters alone, so a faster kernel never changes a chunk.
"""

import math

from simcore.interface.search import Request
from simcore.running.loop import Timing

#: The field has then forgotten all but e⁻⁵ of its start.
MEMORY_TIMES_IN_WARMUP = 5
#: The default warm-up, in cover times, where the memory never fades.
COVERS_WITHOUT_FORGETTING = 4
# A crowd's MFPT settles within an eighth of a cover time. One walker is uniformly distributed from
# the start, so only its trail has to form. benchmarks/errors.py holds the evidence.
_COVERS_IN_SHORT_WARMUP, _COVERS_IN_LONE_WARMUP = 1 / 4, 1 / 32

# A full window of eight cover times makes the warm-up and the closing run a small share.
_COVERS_IN_WINDOW, _COVERS_IN_SHORT_WINDOW = 8, 1 / 8
# A visit is one step of one walker. A window with fewer would cost less than setting a run up.
_FEWEST_VISITS, _FEWEST_SHORT_VISITS = 100_000, 8_000
#: In a large box, a window of this many visits is already very precise. Do not lower it: that
#: would make `stop: {chunks: n}` less precise.
MOST_VISITS = 8_600_000
# A long warm-up would be wasted on a brief window. So this share of the warm-up is added to a full
# window, and a quarter as much to a short one.
_WARMUP_IN_WINDOW = 1 / 4
# The scout must see collective changes, which take some tens of box-crossing times.
_CROSSINGS_IN_SCOUT_WINDOW = 50
# A scout as noisy as a short run would often raise a false alarm.
_SHORT_WINDOWS_IN_SCOUT_WINDOW = 4
# Repelled walkers find the last target after about this many cover times.
_USUAL_CLOSING = 0.6
_MOST_FRAMES = 400
# At these spacings, the Voronoi areas of the frames add 10% to 20% to a run's time. Steps cost
# most in a dilute crowd, where few walkers share the cost of the field.
_STEPS_PER_FRAME = {"dilute": 56, "dense or short": 128, "free": 512}
_DENSE = 0.05
# A frame also has a fixed cost, equal to that of about so many walkers.
_FRAME_OVERHEAD = 13
# The steps after the last search has ended are wasted, so the closing run takes smaller blocks.
_VISITS_PER_BLOCK, _VISITS_PER_CLOSING_BLOCK = 32768, 8192

# A batch of runs that begin at t = 0 has about so many visits, which take 10 to 20 ms with a field.
# Setting up one box costs as much as the second number.
_VISITS_IN_BATCH, _SETTING_UP_VISITS = 400_000, 4000
# One search is far from normally distributed. So with few targets a batch has the first number of
# searches, or if that takes longer than a full window, at least the second.
_SEARCHES_IN_BATCH, _FEWEST_SEARCHES_IN_BATCH = 256, 16
# A rare run may be far slower than the others. From a nest at L=100, N=120 and β=100, in parallel,
# two errors cover the true MFPT 81% of the time with batches of 1 run, and 89% with 16.
_FEWEST_RUNS_IF_SOME_ARE_SLOW = 16
# A run is cut off at so many times its usual length, within the scheduler's time limit of 50 times.
_LONGEST_RUN = 32
# A pass over the field costs about as much as one visit for so many sites.
_SITES_PER_VISIT = 40
# It wastes half a block on average, and a call costs as much as some tens of steps.
_BLOCKS_IN_RUN, _FEWEST_STEPS_IN_BLOCK = 8, 64
_FRAMES_IN_RUN = 64


def steps_per_block(walkers: int) -> int:
    return math.ceil(_VISITS_PER_BLOCK / walkers)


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


def short_warmup(cover: float, memory: float, walkers: int) -> int:
    covers = _COVERS_IN_SHORT_WARMUP if walkers > 1 else _COVERS_IN_LONE_WARMUP
    return math.ceil(covers * cover + MEMORY_TIMES_IN_WARMUP * memory)


def lone_warmup(cover: float, memory: float) -> int:
    return default_warmup(cover, memory) if math.isinf(memory) else short_warmup(cover, memory, 1)


def steady_start(
    *,
    side: int,
    walkers: int,
    cover: float,
    warmup: int,
    longest_window: float,
    senses_nothing: bool,
    request: Request,
) -> Timing:
    # If only a power of S(t) is used, long searches do not matter, so a shorter window will do.
    covers = _COVERS_IN_WINDOW if request.power == 1 else 1
    wanted = max(covers * cover, _FEWEST_VISITS / walkers)
    full = max(cover, min(wanted, longest_window)) + _WARMUP_IN_WINDOW * warmup
    short = max(_COVERS_IN_SHORT_WINDOW * cover, _FEWEST_SHORT_VISITS / walkers)
    short += _WARMUP_IN_WINDOW / 4 * warmup
    scout = min(
        max(_SHORT_WINDOWS_IN_SCOUT_WINDOW * short, _CROSSINGS_IN_SCOUT_WINDOW * side), full
    )
    window = _even({"full": full, "short": short, "scout": scout}[request.length])
    closing = _USUAL_CLOSING * cover / request.power
    is_dilute = request.length == "full" and walkers < _DENSE * side**2
    spacing = _STEPS_PER_FRAME[
        "free" if senses_nothing else "dilute" if is_dilute else "dense or short"
    ]
    steps = warmup + window + closing
    frames = math.ceil(steps / spacing * walkers / (walkers + _FRAME_OVERHEAD))
    return Timing(
        warmup=warmup,
        window=window,
        closing=closing,
        # A short run gives its searches about as long as a full one does.
        cap=math.ceil(2 * _even(full) + _COVERS_IN_WINDOW * cover),
        block=steps_per_block(walkers),
        closing_block=math.ceil(_VISITS_PER_CLOSING_BLOCK / walkers),
        frames=min(frames, _MOST_FRAMES, window),
    )


def start_with_run(
    *,
    side: int,
    walkers: int,
    boxes: int,
    targets: int,
    cover: float,
    is_gathered: bool,
    has_rare_slow_runs: bool,
    longest_window: float,
) -> Timing:
    # The last of n targets is found after about 1 + ln n MFPTs.
    usual = cover * (1 + math.log(targets)) / (1 + math.log(side**2))
    if is_gathered:
        # The first of N walkers crosses the box ln N times sooner than one alone.
        usual += side**2 / (2 * math.log1p(walkers))
    worth_sending = _VISITS_IN_BATCH / (walkers * usual + boxes * _SETTING_UP_VISITS)
    affordable = MOST_VISITS / (usual * (walkers + side**2 / _SITES_PER_VISIT))
    for_few_targets = min(_SEARCHES_IN_BATCH / targets, affordable) / boxes
    runs = min(max(worth_sending, for_few_targets), longest_window / usual)
    fewest = _FEWEST_RUNS_IF_SOME_ARE_SLOW if has_rare_slow_runs else 1
    fewest = max(fewest, math.ceil(_FEWEST_SEARCHES_IN_BATCH / targets))
    block = max(math.ceil(usual / _BLOCKS_IN_RUN), _FEWEST_STEPS_IN_BLOCK)
    longest_block = steps_per_block(walkers) if boxes > 1 else _VISITS_PER_CLOSING_BLOCK // walkers
    return Timing.with_run(
        usual=usual,
        cap=_LONGEST_RUN * usual,
        block=max(min(block, longest_block), 1),
        frame_stride=math.ceil(usual / _FRAMES_IN_RUN),
        runs=max(round(runs), fewest),
    )


def _even(steps: float) -> int:
    """The drift compares the window's halves."""
    return 2 * math.ceil(steps / 2)
