"""How long the phases of a run last. All of it follows from the parameters."""

import math

from simcore.interface.parameters import NEST, Params, rounded
from simcore.interface.search import APART, COVER, Request
from simcore.running.loop import Timing

# In units of the typical MFPT, like COVER. About as long as the warm-up and the closing run.
WINDOW = 10
# benchmarks/errors.py holds the evidence that this is enough.
SHORT_WARMUP = 2
# A lone disk stands in for N, in units of their MFPT, so it needs longer for the same precision.
LONE_REFERENCE_WINDOW = 64
# Searches are cut off here. Only disks that are trapped, or stay on one line, take so long.
LONGEST_SEARCH = 100
_SHARE_OF_WINDOW = {"full": 1, "scout": 1 / 2, "short": 1 / 10}
# Headings need some rotational times to decorrelate, however soon targets are found.
_SHORTEST_WINDOW = 20

DISK_STEPS_PER_BLOCK = 2**14
# With the disks APART, each box takes a call of its own, which costs as much as a hundred steps.
_STEPS_PER_BLOCK_APART = 1024
# A frame costs about as much as ten steps of free disks.
STEPS_PER_FRAME = 64
MOST_FRAMES = 512
# A batch of runs that begin at t = 0 has about so many steps of one disk, which take 20 ms without
# a field. Setting up one box costs as much as the second number.
_DISK_STEPS_IN_BATCH, _SETTING_UP_DISK_STEPS = 400_000, 4000
# Such a run wastes half a block on average.
_BLOCKS_IN_RUN = 8
# A picture of the field then looks smooth, and stays small.
FEWEST_PIXELS, MOST_PIXELS = 64, 1024


def in_one_box(params: Params) -> Params:
    """With the number of disks that share a box as N."""
    return {**params, "N": 1} if APART in params else params


def typical_mfpt(params: Params, searchers: int) -> float:
    """The MFPT of free disks, roughly: a ballistic term plus a diffusive one."""
    area, speed = params["L"] ** 2 / searchers, params["l_p"]
    revisits = math.log1p(0.5 * math.sqrt(area) / max(speed, 1))
    return float(area / (2 * speed) + area * revisits / (math.pi * speed**2))


def cover_time(params: Params) -> float:
    """When free disks have found all but a few in ten thousand targets."""
    return COVER * typical_mfpt(params, params["N"])


def mixing_time(params: Params) -> float:
    """Ten decay times of the density's longest wave, by diffusion with D = v²/2 or by flight."""
    crossing = params["L"] / (2 * math.pi * params["l_p"])
    return float(10 * (2 * crossing**2 + crossing))


def steady_start(params: Params, request: Request) -> Timing:
    """With a `power`, only the searches as short as those of so many more disks matter."""
    step = params["time_step"]
    own = typical_mfpt(params, params["N"]) / step
    relevant = typical_mfpt(params, params["N"] * request.power) / step
    full = min(WINDOW * own, LONE_REFERENCE_WINDOW * relevant)
    window = max(_SHARE_OF_WINDOW[request.length] * full, _SHORTEST_WINDOW / step)
    block = max(16, min(_longest_block(params), math.ceil(relevant)))
    return Timing(
        warmup=math.ceil(params["warmup"] / step),
        window=math.ceil(window),
        closing=math.ceil(COVER * min(own, 2 * relevant)),
        cap=math.ceil(max(LONGEST_SEARCH * relevant, window)),
        block=block,
        closing_block=block,
        frame_stride=max(STEPS_PER_FRAME, math.ceil(window) // MOST_FRAMES),
    )


def start_with_run(params: Params, *, is_gathered: bool) -> Timing:
    step, disks, speed = params["time_step"], params["N"], params["l_p"]
    usual = cover_time(params)
    if is_gathered:
        # The first disk must cross half the box, by flight or by diffusion with D = v²/2.
        usual += params["L"] / speed + (params["L"] / speed) ** 2 / (4 * math.log1p(disks))
    usual /= step
    boxes = disks // in_one_box(params)["N"]
    runs = _DISK_STEPS_IN_BATCH / (disks * usual + boxes * _SETTING_UP_DISK_STEPS)
    return Timing.with_run(
        usual=usual,
        cap=LONGEST_SEARCH / COVER * usual,
        block=max(16, min(_longest_block(params), math.ceil(usual / _BLOCKS_IN_RUN))),
        frame_stride=max(STEPS_PER_FRAME, int(usual // MOST_FRAMES)),
        runs=max(round(runs), 1),
    )


def _longest_block(params: Params) -> int:
    apart = _STEPS_PER_BLOCK_APART * (APART in params)
    return int(max(DISK_STEPS_PER_BLOCK // params["N"], apart))


def nest_radius(disks: int) -> float:
    """Many disks then fill a quarter of the nest."""
    return 2 * math.sqrt(disks - 1)


def highest_density(params: Params) -> float:
    """The disks per area that the time step must allow for: in the nest, or else in the box."""
    area = params["L"] ** 2
    if params.get("start") == NEST and params["N"] > 1:
        area = min(area, math.pi * nest_radius(params["N"]) ** 2)
    return float(params["N"] / area)


def probes_per_side(params: Params) -> int:
    return math.ceil(float(params["L"] / params["probe_spacing"]))


def pixels_per_side(params: Params) -> int:
    wanted = math.ceil(2 * params["L"] / params["source_width"])
    return int(min(max(wanted, FEWEST_PIXELS), MOST_PIXELS))


def incommensurate_spacing(params: Params) -> float:
    """A slightly finer one that gives a prime number of probes to a side.

    They then sample every phase of a pattern that repeats within the box.

    >>> spacing = incommensurate_spacing({"L": 100, "probe_spacing": 2})
    >>> probes_per_side({"L": 100, "probe_spacing": spacing})
    53
    """
    count = probes_per_side(params)
    while any(count % factor == 0 for factor in range(2, math.isqrt(count) + 1)):
        count += 1
    # Rounded up, so that `probes_per_side` gives that count again.
    return rounded(params["L"] / count * (1 + 1e-7), 9)


def neighbour_skin(params: Params) -> float:
    """How far beyond the interaction range pairs are listed, so that a list lasts some steps."""
    spacing = params["L"] / math.sqrt(params["N"])
    return float(max(8 * params["l_p"] * params["time_step"], min(0.4 * spacing, 8)))


def neighbours_within(params: Params, reach: float) -> float:
    """The mean number of other disks within `reach` of one."""
    return float((params["N"] - 1) * min(1, math.pi * (reach / params["L"]) ** 2))


def two_digits(number: float) -> float:
    """Derived values name a point, so they must not depend on the last bit of a logarithm."""
    return rounded(number, 2)
