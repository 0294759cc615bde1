"""How many taps, ages and digits keep the field within the tolerance.

Only differences of β·c between a walker's four neighbours affect a jump, so errors are budgeted in
that quantity: half for what is cut off, half for rounding. These are estimates from above, not
proofs. docs/lattice-methods.md has the formulas, and the tests check them against the exact field.
"""

import math
from functools import lru_cache
from typing import NamedTuple

#: The most by which the log of the ratio of two jump weights may differ from the exact value.
TOLERANCE = 1e-3

# A cut drops 2 tails on each of 2 axes, and the error enters at both neighbours of a difference.
_TAILS = 2 * 2 * 2
# A float32 is rounded by up to 2⁻²⁴ of itself, along each of 2 axes and at both neighbours.
_SINGLE_ROUNDING = 2 * 2 * 2.0**-24
# What never fades is budgeted for this many steps, the length of a very long run.
_LONGEST_MEMORY = 1e8
# A site whose β·c is higher by this much is hardly entered any more: e⁻³ = 5%.
_SHUNNED = 3
# Up to this D·stride, cutting the taps uses under half of the tolerance in the densest crowds.
_WIDE_SPREAD = 2.5
# A field that is kept for any β leaves out taps below this, which add up to under 10⁻¹².
_EXACT_CUT = 3e-14


class Chemistry(NamedTuple):
    """What the field and the jumps depend on."""

    side: int
    walkers: int
    beta: float
    diffusion: float
    decay: float
    #: Whether the walkers jump in turn, each sensing those that have landed before it.
    sequential: bool = False
    #: Whether their couplings differ. Then `beta` is the strongest, and negative if any is.
    is_mixed: bool = False
    #: Whether they all start on one site.
    in_nest: bool = False


def is_sensed(chemistry: Chemistry) -> bool:
    """Whether all deposits together, on one site, would change a jump."""
    total = _strength(chemistry) * chemistry.walkers * _lifetime(chemistry.decay)
    if chemistry.sequential:
        # A walker that has just landed is sensed in full, however fast the field decays.
        total += abs(chemistry.beta) * (chemistry.walkers - 1)
    return total >= TOLERANCE


def radius_needed(chemistry: Chemistry, stride: int) -> int:
    """The radius of the patches, which bridge up to half a stride."""
    spread, radius = stride // 2 * chemistry.diffusion, 0
    while _amplification(chemistry, stride) * _tap(radius + 1, spread) > _largest_cut(chemistry):
        radius += 1
    return radius


def reach_needed(chemistry: Chemistry, stride: int) -> int:
    """The taps on either side with which the grid is diffused by a whole stride."""
    spread, widest = stride * chemistry.diffusion, chemistry.side // 2
    growth = _amplification(chemistry, stride) * _passes_remembered(chemistry, stride)
    # In a wide field the cut tail is longer, and the step that it leaves stands out from the small
    # contrast, for all walkers within reach. Each of the three grows at most as √spread.
    growth *= max(spread / _WIDE_SPREAD, 1) ** 1.5
    # The first tap stands for the whole tail only from about 3 standard deviations √(2·spread).
    reach = min(int(4 * math.sqrt(spread)), widest)
    while reach < widest and growth * _tap(reach + 1, spread) > _largest_cut(chemistry):
        reach += 1
    return reach


def reaches_of_profiles(chemistry: Chemistry, per_line: int) -> tuple[int, ...]:
    """The reach along x for each line of so many modes along y. Later lines can be left out.

    A line's errors fade as its slowest mode does.
    """
    side, diffusion = chemistry.side, chemistry.diffusion
    # The contrast is that of deposits that have spread along y. A mode gets them undiminished.
    on_one_site = chemistry.walkers if chemistry.in_nest or chemistry.beta < 0 else 1
    unspread = max(_strength(chemistry) * on_one_site, TOLERANCE)
    cut = min(_largest_cut(chemistry), TOLERANCE / _TAILS / unspread)
    height = 1 / side + 1 / math.sqrt(1 + 4 * math.pi * diffusion)
    reaches, reach = [], side // 2
    for first in range(0, side, per_line):
        rate = diffusion * (2 - 2 * math.cos(math.pi * first / side))
        left = math.exp(-rate)
        if first and left * height * _lifetime(rate + chemistry.decay) < cut:
            break
        growth = left * _lifetime(rate + chemistry.decay + diffusion)
        while reach and growth * _tap(reach, diffusion) < cut:
            reach -= 1
        reaches.append(reach)
    return tuple(reaches)


@lru_cache(maxsize=16)
def exact_reach(spread: float) -> int:
    """The taps on either side that leave out next to nothing, whatever the coupling."""
    # Five standard deviations √(2·spread) are never enough.
    reach = int(7 * math.sqrt(spread))
    while _tap(reach + 1, spread) > _EXACT_CUT / (1 + math.sqrt(spread)):
        reach += 1 + reach // 64
    return reach


def ages_needed(chemistry: Chemistry, modes: int) -> int:
    """The age K beyond which deposits need only the lowest `modes` Fourier modes of each axis.

    The other modes fade at a rate ρ or faster, so K solves

        2·axes·|β|·N · height·slope · e^(−ρK)/(1 − e^(−ρ)) = TOLERANCE/2.
    """
    side, diffusion = chemistry.side, chemistry.diffusion
    wavenumber = math.pi * (modes + 1) / side
    rate = max(chemistry.decay + diffusion * (2 - 2 * math.cos(wavenumber)), 1e-12)
    axes = 2 if modes > 1 else 1
    total = 2 * axes * abs(chemistry.beta) * chemistry.walkers * _lifetime(rate)
    age = max(math.log(2 * total / TOLERANCE) / rate, 0.0)
    # Height and slope are those of a Gaussian of that age, and at most 1. The iterates fall
    # alternately below and above the answer, so an even number of them is safe.
    for _ in range(2):
        variance = 2 * diffusion * (age + 1) + 1e-12
        height = min(1.0, 1 / side + 1 / math.sqrt(2 * math.pi * variance)) ** 2
        slope = min(1.0, wavenumber + 1 / math.sqrt(variance))
        age = max(math.log(2 * total * height * slope / TOLERANCE) / rate, 0.0)
    return int(age)


def grid_fits_single(chemistry: Chemistry, stride: int) -> bool:
    """Whether single precision will do."""
    return _grid_rounding(chemistry, stride) < TOLERANCE / 2


def grid_resolves_arrivals(chemistry: Chemistry, stride: int, single: bool) -> bool:
    """Whether the grid may also be sensed with new deposits on it, which have not yet spread."""
    deposits = 1 + chemistry.walkers / chemistry.side**2
    fresh = _SINGLE_ROUNDING * abs(chemistry.beta) * deposits * math.sqrt(deposits)
    return not single or _grid_rounding(chemistry, stride) + fresh < TOLERANCE / 2


def history_fits_single(chemistry: Chemistry, ages: int) -> bool:
    """Whether single precision will do. The roundings of a sum add up like a random walk."""
    side, walkers = chemistry.side, chemistry.walkers
    size = _contrast(chemistry) + _strength(chemistry) * walkers / side**2
    slowest_rate = chemistry.decay + chemistry.diffusion * (2 * math.pi / side) ** 2
    terms = walkers * (ages + _lifetime(slowest_rate))
    return _SINGLE_ROUNDING * size * math.sqrt(terms) < TOLERANCE / 2


def _grid_rounding(chemistry: Chemistry, stride: int) -> float:
    """The error of single precision. Each pass rounds, and so does each deposit on a site."""
    deposits = stride * chemistry.walkers / chemistry.side**2
    size = _contrast(chemistry) + _strength(chemistry) * deposits
    roundings = _passes_remembered(chemistry, stride) + math.sqrt(deposits)
    # A pass also rounds at each tap. Their number grows as √D, and they add up like a random walk.
    roundings *= math.pow(max(chemistry.diffusion / _WIDE_SPREAD, 1), 1 / 4)
    return _SINGLE_ROUNDING * size * _amplification(chemistry, stride) * roundings


def _lifetime(rate: float) -> float:
    """Σ exp(−rate·t) over t ≥ 0."""
    return 1 / max(-math.expm1(-rate), 1 / _LONGEST_MEMORY)


def _passes_remembered(chemistry: Chemistry, stride: int) -> float:
    """An error on one site lasts until it has decayed or diffused away."""
    return _lifetime(stride * (chemistry.decay + chemistry.diffusion))


def _amplification(chemistry: Chemistry, stride: int) -> float:
    """Undoing half a stride of diffusion magnifies the chessboard mode, whose rate is 8·D."""
    return math.exp(8 * chemistry.diffusion * (stride // 2))


def _strength(chemistry: Chemistry) -> float:
    """β·c of one deposit when it is first sensed, before diffusion."""
    return abs(chemistry.beta) * math.exp(-chemistry.decay)


def _contrast(chemistry: Chemistry) -> float:
    """An estimate, from above, of how much β·c varies around a walker."""
    strength = _strength(chemistry)
    # A resting source piles up until it decays, or until c falls by 1/(4D) to the next site. A
    # walker's neighbours are two sites apart.
    resting = strength * min(_lifetime(chemistry.decay), 0.5 / max(chemistry.diffusion, 1e-9))
    if chemistry.beta < 0:
        return chemistry.walkers * resting
    # Repelled walkers do not gather: the four neighbours hold their mean share of the others.
    # A site takes about two more deposits once it is shunned, if all walkers shun it alike.
    sources = 1 + 4 * chemistry.walkers / chemistry.side**2
    own = sources * (resting if chemistry.is_mixed else min(resting, 2 * strength + _SHUNNED))
    # In a nest, all deposit on one site. Its height is sensed after one step of diffusion.
    height = 1 / (1 + 4 * math.pi * chemistry.diffusion)
    return own + chemistry.in_nest * (chemistry.walkers - 1) * strength * height


def _largest_cut(chemistry: Chemistry) -> float:
    """The largest tap that may be left out."""
    return TOLERANCE / 2 / (_TAILS * max(_contrast(chemistry), TOLERANCE))


def _tap(distance: int, spread: float) -> float:
    """exp(−2s)·I_n(2s) by Debye's formula (DLMF 10.41.3), which is at most 9% too large."""
    if spread < 1e-30:
        return 0.0
    root = math.hypot(distance, 2 * spread)
    exponent = distance**2 / (root + 2 * spread) - distance * math.asinh(distance / (2 * spread))
    return math.exp(exponent) / math.sqrt(2 * math.pi * root)
