"""Made-up noisy surfaces with known optima, and the search run on them without a scheduler."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from service.optima.acquisition import Problem, next_round
from service.optima.surrogate import Trial
from simcore import Estimate
from sweepspec.spec.ranges import Range, first_round

UNIT = Range.between(0, 1, log=False)
PRECISION = 0.003


@dataclass
class Made:
    """`height` is 0 at `best`, and the value is 100·(1 + height). NaN fails, and ∞ is a bound."""

    best: np.ndarray
    height: Callable
    noise: Callable = lambda x: 0.02
    ranges: list | None = None


def _bowl(axes):
    def make(rng):
        best, steepness = rng.uniform(0.15, 0.85, axes), 10 ** rng.uniform(-0.3, 0.8, axes)
        return Made(best, lambda x: steepness @ (x - best) ** 2)

    return make


def _skewed(rng):
    best = rng.uniform(0.2, 0.8, 1)
    return Made(best, lambda x: 0.1 * (math.expm1(t := 9 * (x - best)[0]) - t))


def _kink(rng):
    best = rng.uniform(0.2, 0.8, 1)
    return Made(best, lambda x: max(0.4 * (best - x)[0], 1.5 * (x - best)[0]))


def _slanted(rng):
    best = rng.uniform(0.25, 0.75, 2)
    return Made(best, lambda x: 6 * ((x - best) @ [1, -1]) ** 2 + 0.15 * (x - best).sum() ** 2)


def _curved(rng):
    best = rng.uniform(0.3, 0.7, 2)

    def height(x):
        along, across = x - best
        return 0.4 * along**2 + 6 * (across - 2 * along**2 + 0.3 * along) ** 2

    return Made(best, height)


def _gully(rng):
    """As the MFPT of a few walkers in (β, l_p): a valley that narrows, and ends under a wall."""
    best = rng.uniform([0.75, 0.1], [0.92, 0.3])

    def height(x):
        coupling = math.exp(7 * (x[0] - best[0]))
        across = 3.4 * (x[1] - best[1]) + 1.1 * (coupling - 1)
        steepness = 0.1 + 0.1 * coupling**12 if across > 0 else 1
        return min(0.16 * (1 - coupling) ** 2 + steepness * across**2, 50)

    return Made(best, height, noise=lambda x: 0.02 + 0.3 * math.tanh(height(x) * (x[0] > best[0])))


def _flat_valley(rng):
    best = rng.uniform(0.1, 0.9, 2)
    return Made(best, lambda x: [3, 0.003] @ (x - best) ** 2)


def _end(rng):
    best, slope = np.array([rng.uniform(0.2, 0.8), 1]), 10 ** rng.uniform(-2, 0)
    return Made(best, lambda x: 2 * (x[0] - best[0]) ** 2 + slope * (1 - x[1]))


def _levelling_off(rng):
    """As the MFPT does towards no diffusion: the best is at an end, but hardly better."""
    best = np.array([0, rng.uniform(0.3, 0.7)])
    return Made(
        best,
        lambda x: 2 * (math.exp(10 * x[0]) - 1) / math.exp(10) + 2 * (x[1] - best[1]) ** 2,
        noise=lambda x: 0.005 * 10 ** x[1],
    )


def _two_basins(axes):
    """The deeper is the narrower, and deeper by only 2%."""

    def make(rng):
        best, other = rng.uniform(0.15, 0.3, axes), rng.uniform(0.65, 0.85, axes)
        best, other = (best, other) if rng.random() < 0.5 else (1 - best, 1 - other)
        return Made(
            best, lambda x: min(5 * ((x - best) ** 2).sum(), 0.02 + 2 * ((x - other) ** 2).sum())
        )

    return make


def _well_in_a_plateau(rng):
    best = rng.uniform(0.2, 0.8, 2)
    return Made(best, lambda x: -0.3 * math.expm1(-((x - best) ** 2).sum() / 0.04))


def _flat_floor(rng):
    best = rng.uniform(0.35, 0.65, 2)
    return Made(best, lambda x: 5 * max(np.hypot(*(x - best)) - 0.2, 0) ** 2)


def _whole(rng):
    best = np.array([rng.integers(2, 12), rng.uniform(0.2, 0.8)])
    ranges = [Range.between(1, 30, log=True, whole=True), UNIT]
    return Made(
        best, lambda x: 0.3 * math.log(x[0] / best[0]) ** 2 + (x[1] - best[1]) ** 2, ranges=ranges
    )


def _holes(rng):
    best = rng.uniform(0.35, 0.6, 2)

    def height(x):
        return math.nan if x[0] > 0.7 else math.inf if x[1] < 0.25 else 2 * ((x - best) ** 2).sum()

    return Made(best, height)


def _cliff(rng):
    """It improves right up to where the runs fail."""
    best = rng.uniform(0.4, 0.8, 1)
    return Made(best, lambda x: 0.3 * (best - x)[0] if x[0] <= best[0] else math.nan)


SURFACES = {
    **{f"bowl in {axes}": _bowl(axes) for axes in (1, 2, 3, 4)},
    "skewed": _skewed,
    "kink": _kink,
    "slanted valley": _slanted,
    "curved valley": _curved,
    "gully": _gully,
    "flat valley": _flat_valley,
    "end": _end,
    "levelling off": _levelling_off,
    **{f"two basins in {axes}": _two_basins(axes) for axes in (1, 2)},
    "well in a plateau": _well_in_a_plateau,
    "flat floor": _flat_floor,
    "whole numbers": _whole,
    "bounds and failures": _holes,
    "cliff": _cliff,
}


def search(made, rng, **options):
    """The outcome and the trials. Errors come from the chunks, however few, as real ones do."""
    ranges = made.ranges or [UNIT] * len(made.best)
    options = {"rel_error": PRECISION, "most_chunks": 4096} | options
    problem = Problem(ranges=dict(zip("xyzw", ranges, strict=False)), **options)
    draws, trials, wanted, rounds = {}, {}, first_round(ranges), 0
    while wanted:
        for place, count in wanted.items():
            old, x = draws.get(place, []), np.array(place)
            draws[place] = [*old, *rng.standard_normal(count - len(old))]
            trials[place] = Trial(place, count, _estimate(made, x, np.array(draws[place])))
        rounds += 1
        outcome, wanted = next_round(problem, list(trials.values()), rounds)
    return outcome, list(trials.values())


def _estimate(made, x, draws):
    height = made.height(x)
    if not math.isfinite(height):
        # The bound looks better than any true value.
        return Estimate(None, None) if math.isnan(height) else Estimate(50.0, 1.0, "lower")
    chunks = 100 * (1 + height) * (1 + made.noise(x) * draws)
    return Estimate(chunks.mean(), chunks.std(ddof=1) / math.sqrt(len(chunks)))


def outcomes(name, seeds, **options):
    """For each seed: which intervals cover, their widths, the loss, the ending and the chunks."""
    for seed in seeds:
        rng = np.random.default_rng(seed)
        made = SURFACES[name](rng)
        outcome, trials = search(made, rng, **options)
        best, low, high = np.array(
            [(at.value, at.low, at.high) for at in outcome.location.values()]
        ).T
        yield (
            (low <= made.best) & (made.best <= high),
            high - low,
            made.height(best),
            outcome.ending,
            sum(trial.chunks for trial in trials),
            len(trials),
        )
