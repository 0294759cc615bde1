"""Prices the ways to compute the field within the tolerance, and takes the cheapest.

The choice is a pure function of the parameters. A poor price costs time, never accuracy.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from simcore.interface.search import Cost
from simcore.kernels import LANES
from simcore.models.lattice.field import accuracy
from simcore.models.lattice.field.accuracy import Chemistry

#: A patch spans one vector, with a spare lane on each side for the neighbours.
PATCH_RADIUS = LANES // 2 - 2
#: The tiles along each axis of a grid, which make one for each lane.
TILES = 4
#: The vectors that are convolved together, as a strip. Five fit the 16 registers of AVX2, and
#: divide the tiles of L = 20, 40, … 100.
STRIP = 5

# Prices in nanoseconds, for single precision. They are measured, not derived:
# `python -m benchmarks.prices` prints each kind of plan's price beside its time.
_FREE_JUMP, _JUMP = 4.0, 9.0  # per walker
_STEP_LATENCY = 35.0  # a jump must end before the next step can start
_PASS, _PASS_PER_TAP = 2.4, 0.4  # per vector of the grid
_MARGIN_PER_TAP = 2.0  # per line of a tile
_PASS_LATENCY = 55.0  # each stage of a pass waits for the last, which shows in a small box
_ROW_PASS, _ROW_PASS_PER_TAP = 2.4, 0.8  # per vector of a grid with patches
_PATCH, _PATCH_PER_RADIUS = 6.0, 4.2  # per walker, to deposit and to sense
_TRAIL, _TRAIL_PER_DEPOSIT = 4.0, 0.7  # per walker
_MODES, _MODES_PER_VECTOR = 15.0, 1.5  # per walker, to deposit and to sense
_MODE_DECAY = 0.8  # per vector of modes
_LINE, _LINE_PER_TAP = 0.8, 0.3  # per vector of the profiles
_PROFILES, _PROFILES_PER_LINE = 3.0, 2.6  # per walker, to deposit and to sense
_PARTS_PER_WALKER = 40.0  # to sense, jump and deposit, one walker at a time
_WALLS_PER_TERM = 0.5  # per site
# A grid that outgrows a core's own cache, about this size, takes twice as long.
_CACHE_BYTES = 2e6

# The candidates. Cost varies slowly between them. Patches need the short strides, and modes come
# in pairs ±q beside q = 0, so 16·n − 1 of them fill n vectors.
_STRIDES = (1, 4, 8, 16, 32, 64, 256, 1024, 4096, 16384)
_MODE_COUNTS = (1, 7, 15, 31, 47, 63, 95, 127)
# Undoing diffusion or decay magnifies errors. These limits on stride·D and stride·α hold that to
# e^(4·0.65) = 13 and e^(8/2) = 55.
_LARGEST_SPREAD, _LARGEST_FADING = 0.65, 8
# Ages times L, which holds the table of the propagator to 160 MB while it is built.
_LARGEST_TABLE = 4_000_000
# At this β the tolerance amounts to 10⁻⁷ of a deposit. Its sign allows for walkers that gather.
_WATCHERS_BETA = -1e4


@dataclass(frozen=True, kw_only=True)
class NoField:
    #: Nanoseconds per step of all walkers.
    cost: float
    memory_bytes: float


@dataclass(frozen=True, kw_only=True)
class GridPlan:
    """Diffuse the whole grid every `stride` steps with taps out to `reach`.

    In between, deposits and readings use patches of `radius` sites to make up the difference.
    The radius 0 gives a `Grid`, and any other gives `Patches`.
    """

    cost: float
    memory_bytes: float
    single: bool
    stride: int
    reach: int
    radius: int


@dataclass(frozen=True, kw_only=True)
class HistoryPlan:
    """Sum the last `ages` deposits one by one; older ones live in `modes`² Fourier modes."""

    cost: float
    memory_bytes: float
    single: bool
    ages: int
    modes: int


@dataclass(frozen=True, kw_only=True)
class ProfilePlan:
    """Keep a line of 16 Fourier modes along y for each of `reaches`, its taps along x."""

    cost: float
    memory_bytes: float
    single: bool
    reaches: tuple[int, ...]


FieldPlan = GridPlan | HistoryPlan | ProfilePlan


@lru_cache(maxsize=4096)
def cheapest_plan(chemistry: Chemistry) -> NoField | FieldPlan:
    """
    >>> lone = Chemistry(side=100, walkers=1, beta=30, diffusion=0.5, decay=0.1)
    >>> type(cheapest_plan(lone)).__name__
    'HistoryPlan'
    >>> plan = cheapest_plan(lone._replace(walkers=120, beta=100, diffusion=2.5))
    >>> type(plan).__name__, plan.single, plan.stride, plan.reach, plan.radius
    ('GridPlan', True, 1, 11, 0)
    """
    if accuracy.is_sensed(chemistry):
        return cheapest_field(chemistry)
    return NoField(cost=_FREE_JUMP * chemistry.walkers, memory_bytes=0)


def cheapest_field(chemistry: Chemistry) -> FieldPlan:
    return min(field_plans(chemistry), key=lambda plan: plan.cost)


def field_plans(chemistry: Chemistry) -> list[FieldPlan]:
    return [*grid_plans(chemistry), *history_plans(chemistry), *profile_plans(chemistry)]


@lru_cache(maxsize=4096)
def plan_for_watchers(chemistry: Chemistry) -> GridPlan | HistoryPlan:
    """For a field that is read on all sites, however little the walkers sense of it."""
    # A deposit has faded once before it is read. Beyond e⁻²⁰, doubles could not keep up.
    strict = chemistry._replace(beta=_WATCHERS_BETA * math.exp(min(chemistry.decay, 20)))
    # A history's picture takes a row of L for each deposit in its trail.
    most_ages = _LARGEST_TABLE / (strict.side * strict.walkers)
    histories = (plan for plan in history_plans(strict) if plan.ages <= most_ages)
    plans: list[GridPlan | HistoryPlan] = [*grid_plans(strict), *histories]
    return min(plans, key=lambda plan: plan.cost)


def grid_plans(chemistry: Chemistry) -> Iterator[GridPlan]:
    side = chemistry.side
    for stride in _STRIDES:
        if stride > 1 and (
            stride * chemistry.diffusion > _LARGEST_SPREAD
            or stride * chemistry.decay > _LARGEST_FADING
            # By now a pass costs about a nanosecond per step.
            or stride > side**2 / 4
        ):
            return
        radius = accuracy.radius_needed(chemistry, stride)
        if radius > PATCH_RADIUS or (radius > 0 and side < LANES):
            return
        reach = accuracy.reach_needed(chemistry, stride)
        single = accuracy.grid_fits_single(chemistry, stride)
        width = 1 if single else 2
        # The grid and its scratch copy, with their margins.
        grid_bytes = 2 * 4 * width * side * (side + 5 * LANES)
        if radius:
            one_pass = side * vectors_for(side) * (_ROW_PASS + _ROW_PASS_PER_TAP * reach)
        else:
            one_pass = _tiled_pass(side, reach)
        one_pass *= width * (1 if grid_bytes < _CACHE_BYTES else 2)
        one_pass += _PASS_LATENCY
        patches = width * (_PATCH + _PATCH_PER_RADIUS * radius) if radius else 0.0
        yield GridPlan(
            cost=_STEP_LATENCY + chemistry.walkers * (_JUMP + patches) + one_pass / stride,
            # Setting up takes two more grids of doubles.
            memory_bytes=grid_bytes + 16 * side**2,
            single=single,
            stride=stride,
            reach=reach,
            radius=radius,
        )


def history_plans(chemistry: Chemistry) -> Iterator[HistoryPlan]:
    side, walkers = chemistry.side, chemistry.walkers
    for modes in (*(count for count in _MODE_COUNTS if count < side), side):
        ages = 0 if modes == side else accuracy.ages_needed(chemistry, modes)
        if ages * side > _LARGEST_TABLE:
            continue
        single = accuracy.history_fits_single(chemistry, ages)
        width = 1 if single else 2
        vectors = width * modes * vectors_for(modes)
        recent = walkers * (_TRAIL + width * _TRAIL_PER_DEPOSIT * walkers * ages)
        old = _MODE_DECAY * vectors + walkers * (_MODES + _MODES_PER_VECTOR * vectors)
        yield HistoryPlan(
            cost=_STEP_LATENCY + walkers * _JUMP + recent + (old if modes > 1 else 0.0),
            # While they are built: 5 doubles per entry of a table, 4 per deposit and 6 per mode.
            memory_bytes=8 * (5 * side * (ages + modes) + 4 * ages * walkers + 6 * modes**2),
            single=single,
            ages=ages,
            modes=modes,
        )


def profile_plans(chemistry: Chemistry) -> Iterator[ProfilePlan]:
    side, reaches = chemistry.side, accuracy.reaches_of_profiles(chemistry, LANES)
    single = accuracy.grid_fits_single(chemistry, 1)
    width = 1 if single else 2
    # The profiles, and as many numbers for the modes.
    profile_bytes = 2 * 4 * width * LANES * len(reaches) * (side + 2 * reaches[0] + STRIP)
    one_pass = side * sum(_LINE + _LINE_PER_TAP * reach for reach in reaches)
    sums = chemistry.walkers * _PROFILES_PER_LINE * len(reaches)
    # Walkers read in no order, so they feel a full cache sooner than a pass does.
    sums *= 1 if profile_bytes < _CACHE_BYTES / 4 else 2
    field = (one_pass + sums) * width * (1 if profile_bytes < _CACHE_BYTES else 2)
    yield ProfilePlan(
        cost=_STEP_LATENCY + _PASS_LATENCY + chemistry.walkers * (_JUMP + _PROFILES) + field,
        # Setting up takes more in doubles, also for each deposit.
        memory_bytes=5 * profile_bytes + 24 * LANES * len(reaches) * chemistry.walkers,
        single=single,
        reaches=reaches,
    )


def cost_of_parts(chemistry: Chemistry, *, has_field: bool, has_walls: bool) -> Cost:
    """A step that is written with `simcore.parts`, which have no choice of method."""
    side, sites = chemistry.side, chemistry.side**2
    if has_walls:
        field = _WALLS_PER_TERM * sites * (1 + accuracy.exact_reach(2 * chemistry.diffusion))
    else:
        field = 2 * _tiled_pass(side, min(accuracy.exact_reach(chemistry.diffusion), side // 2))
    nanoseconds = _PARTS_PER_WALKER * chemistry.walkers + has_field * (field + _PASS_LATENCY)
    # Up to seven grids of doubles, and the tables of neighbours while they are built.
    return Cost(1e-9 * nanoseconds, 120 * (side + LANES) ** 2)


def _tiled_pass(side: int, reach: int) -> float:
    lines = -(-side // TILES)
    return lines * (lines * (_PASS + _PASS_PER_TAP * reach) + _MARGIN_PER_TAP * reach)


def vectors_for(count: int) -> int:
    """How many vectors hold so many numbers."""
    return -(-count // LANES)
