"""Choose the cheapest way to compute the field within the tolerance.

Only differences of β·c between a walker's four neighbours affect a jump, so errors are budgeted in
that quantity. The choice is a pure function of the parameters; costs are nanoseconds per step.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

#: The most by which the log of the ratio of two jump weights may differ from the exact value.
TOLERANCE = 1e-3
LANES = 16
#: A patch spans one vector, with a spare lane on each side for the neighbours.
PATCH_RADIUS = LANES // 2 - 2

_SINGLE_ROUNDING = 2.0**-24
_LONGEST_MEMORY = 1e8
_LARGEST_TABLE = 4_000_000
_JUMP, _JUMP_LATENCY = 13.0, 35.0
_CACHE_BYTES = 2e6


class Chemistry(NamedTuple):
    """What the field and the jumps depend on."""

    side: int
    walkers: int
    beta: float
    diffusion: float
    decay: float


@dataclass(frozen=True, kw_only=True)
class NoField:
    cost: float
    memory_bytes: float


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Diffuse the whole grid every `stride` steps with taps out to `reach`.

    In between, deposits and readings use patches of `radius` sites to make up the difference.
    """

    cost: float
    memory_bytes: float
    single: bool
    stride: int
    reach: int
    radius: int


@dataclass(frozen=True, kw_only=True)
class History:
    """Sum the last `ages` deposits one by one; older ones live in `modes`² Fourier modes."""

    cost: float
    memory_bytes: float
    single: bool
    ages: int
    modes: int


Plan = NoField | Grid | History


@lru_cache(maxsize=4096)
def cheapest_plan(chemistry: Chemistry) -> Plan:
    """
    >>> lone = Chemistry(side=100, walkers=1, beta=30, diffusion=0.5, decay=0.1)
    >>> type(cheapest_plan(lone)).__name__
    'History'
    """
    if _strength(chemistry) * chemistry.walkers * _lifetime(chemistry.decay) < TOLERANCE:
        return NoField(cost=5.5 * chemistry.walkers, memory_bytes=0)
    return cheapest_field(chemistry)


def cheapest_field(chemistry: Chemistry) -> Grid | History:
    plans: list[Grid | History] = [*grid_plans(chemistry), *history_plans(chemistry)]
    return min(plans, key=lambda plan: plan.cost)


def grid_plans(chemistry: Chemistry) -> Iterator[Grid]:
    side, diffusion, decay = chemistry.side, chemistry.diffusion, chemistry.decay
    allowed = TOLERANCE / (2 * max(_contrast(chemistry), TOLERANCE))
    vectors = side * whole_vectors(side)
    for stride in (1, 4, 8, 16, 32, 64, 256, 1024, 4096, 16384):
        spread = stride * diffusion
        # Undoing diffusion or decay amplifies errors, so neither may act for long.
        if stride > 1 and (spread > 0.65 or stride * decay > 8 or stride > side**2 / 4):
            return
        gain = math.exp(4 * spread) if stride > 1 else 1.0
        passes = _lifetime(stride * (decay + diffusion))
        radius = 0
        while stride > 1 and 8 * gain * _tap(radius + 1, spread / 2) > allowed:
            radius += 1
        if radius > PATCH_RADIUS or (radius > 0 and side < LANES):
            return
        reach = min(int(4 * math.sqrt(spread)), side // 2)
        while reach < side // 2 and 8 * gain * passes * _tap(reach + 1, spread) > allowed:
            reach += 1
        # Between passes the stored values also carry the mean of the new deposits.
        piled = stride * chemistry.walkers / side**2
        size = _contrast(chemistry) + _strength(chemistry) * piled
        single = _single_suffices(size * gain * (passes + math.sqrt(piled)))
        width = 1.0 if single else 2.0
        local = width * (11 + 5.5 * radius) if radius else 0.0
        grid_bytes = 8 * width * side * (side + 5 * LANES)
        sweep = width * vectors * (3.7 + 0.7 * reach) * (1 if grid_bytes < _CACHE_BYTES else 2)
        cost = _JUMP_LATENCY + chemistry.walkers * (_JUMP + local) + sweep / stride
        memory = grid_bytes + 16 * side**2
        yield Grid(
            cost=cost, memory_bytes=memory, single=single, stride=stride, reach=reach, radius=radius
        )


def history_plans(chemistry: Chemistry) -> Iterator[History]:
    side, walkers = chemistry.side, chemistry.walkers
    size = _contrast(chemistry) + _strength(chemistry) * walkers / side**2
    slowest = chemistry.decay + chemistry.diffusion * (2 * math.pi / side) ** 2
    for modes in (*(count for count in (1, 7, 15, 31, 47, 63, 95, 127) if count < side), side):
        ages = 0 if modes == side else _ages_needed(chemistry, modes)
        if ages * side > _LARGEST_TABLE:
            continue
        additions = walkers * (ages + _lifetime(slowest))
        single = _single_suffices(size * math.sqrt(additions))
        sweep = (1.0 if single else 2.0) * modes * whole_vectors(modes)
        old = 1.4 * sweep + walkers * (8 + 1.7 * sweep) if modes > 1 else 0.0
        cost = _JUMP_LATENCY + walkers * (_JUMP + 4 + walkers * ages) + old
        memory = 40 * side * (ages + modes) + 32 * ages * walkers + 48 * modes**2
        yield History(cost=cost, memory_bytes=memory, single=single, ages=ages, modes=modes)


def whole_vectors(count: int) -> int:
    return -(-count // LANES)


def _lifetime(rate: float) -> float:
    """Σ exp(−rate·t) over t ≥ 0, or the length of a very long run."""
    return 1 / max(-math.expm1(-rate), 1 / _LONGEST_MEMORY)


def _single_suffices(amplification: float) -> bool:
    return 4 * _SINGLE_ROUNDING * amplification < TOLERANCE / 2


def _strength(chemistry: Chemistry) -> float:
    """β·c of one deposit when it is first sensed, before diffusion."""
    return abs(chemistry.beta) * math.exp(-chemistry.decay)


def _contrast(chemistry: Chemistry) -> float:
    """An estimate, from above, of how much β·c varies around a walker."""
    strength = _strength(chemistry)
    resting = strength * min(_lifetime(chemistry.decay), 0.5 / max(chemistry.diffusion, 1e-9))
    if chemistry.beta < 0:
        return chemistry.walkers * resting
    # Repelled walkers neither gather nor stay on their own trail.
    return (1 + 4 * chemistry.walkers / chemistry.side**2) * min(resting, 2 * strength + 3)


def _tap(distance: int, spread: float) -> float:
    """exp(−2s)·I_n(2s) by Debye's formula, which is at most 9% too large."""
    if spread < 1e-30:
        return 0.0
    root = math.hypot(distance, 2 * spread)
    exponent = distance**2 / (root + 2 * spread) - distance * math.asinh(distance / (2 * spread))
    return math.exp(exponent) / math.sqrt(2 * math.pi * root)


def _ages_needed(chemistry: Chemistry, modes: int) -> int:
    """The age beyond which all walkers' deposits in the dropped modes stay within the tolerance."""
    side, diffusion = chemistry.side, chemistry.diffusion
    wavenumber = math.pi * (modes + 1) / side
    rate = max(chemistry.decay + diffusion * (2 - 2 * math.cos(wavenumber)), 1e-12)
    axes = 2 if modes > 1 else 1
    total = 2 * axes * abs(chemistry.beta) * chemistry.walkers * _lifetime(rate)
    needed = max(math.log(2 * total / TOLERANCE) / rate, 0.0)
    # Older deposits are flatter. The iterates fall alternately below and above the answer.
    for _ in range(2):
        variance = 2 * diffusion * (needed + 1) + 1e-12
        height = min(1.0, 1 / side + 1 / math.sqrt(2 * math.pi * variance)) ** 2
        slope = min(1.0, wavenumber + 1 / math.sqrt(variance))
        needed = max(math.log(2 * total * height * slope / TOLERANCE) / rate, 0.0)
    return int(needed)
