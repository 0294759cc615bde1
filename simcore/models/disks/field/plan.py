"""How the chemical field is divided between a direct sum and a grid.

What a disk secretes is a Gaussian puff that widens and fades. Young puffs are narrow but few, and
are summed directly. Old ones are many but wide, so a coarse grid holds them. The age at which a
puff is handed over changes the cost, not the field.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from simcore.errors import InputError
from simcore.interface.parameters import NEST, Params
from simcore.models.disks.schedule import cover_time, highest_density, nest_radius, two_digits

# The grid's spacing over the width of its youngest puffs. It is chosen; the tests show that it
# keeps the field and its gradient within 1%.
SPACING_PER_WIDTH = 0.8
# A puff is dropped so many widths from its centre, where it is down to exp(−4.3²/2) = 1e-4,
PUFF_RADIUS = 4.3
# and after so many decay times, when e^−10 = 5e-5 of it is left.
LIFETIMES = 10
# The most steps of a source's path that are kept, which bounds the memory.
LONGEST_HISTORY = 1024
# The grid must be wider than the seven cells of the diffusion stencil.
FEWEST_CELLS = 8
# The grid diffuses only every few steps. Until then the variance of a puff may lag by this many
# squared spacings, which is 1% of the youngest puff's 1/0.8².
VARIANCE_LAG = 0.015
# The most steps between two updates. By then their cost no longer counts.
LONGEST_INTERVAL = 256
# The steepest slope of c is 1/(√(2πe)·v·σ²) beside the trail of a fast source, and
# 1/(13.9·D_c·σ) around a source at rest. These are the two factors, rounded.
MOVING_SOURCE, RESTING_SOURCE = 4, 14
# Disks avoid old trails and so level them, at about this share of the rate density·v·σ at which
# they pass a place. The share is chosen, not derived; the convergence table tests the step.
LEVELLING = 0.2
# Without decay nothing sets the warm-up, and this many cover times is our choice.
COVERS_WITHOUT_DECAY = 3


class FieldPlan(NamedTuple):
    """Puffs move to the grid at the age `handover`."""

    L: float
    N: int
    l_p: float
    D_c: float
    alpha_c: float
    source_width: float
    time_step: float
    handover: float = 0.0
    grid_spacing: float = 0.0

    def variance(self, age: float) -> float:
        """Of a puff, along each axis. Its root is the puff's width."""
        return self.source_width**2 + 2 * self.D_c * age

    @property
    def uniform_variance(self) -> float:
        """A puff this wide is level: its longest waves are down to exp(−2π²·0.8) = 1e-7."""
        return 0.8 * self.L**2

    @property
    def lifetime(self) -> float:
        return LIFETIMES / self.alpha_c if self.alpha_c else math.inf

    @property
    def latest_handover(self) -> float:
        """The direct sum takes the nearest image only, so its puffs must fit in the box."""
        room = (self.L / (2 * PUFF_RADIUS)) ** 2 - self.source_width**2
        fitting = 0.0 if room <= 0 else room / (2 * self.D_c) if self.D_c else math.inf
        return min(fitting, self.lifetime, LONGEST_HISTORY * self.time_step)

    @property
    def resolving_spacing(self) -> float:
        """The coarsest grid that resolves the youngest puffs on it."""
        return two_digits(SPACING_PER_WIDTH * math.sqrt(self.variance(self.handover)))

    @property
    def cells(self) -> int:
        """Per side of the grid, or zero if the puffs are gone before they reach it."""
        if self.handover >= self.lifetime:
            return 0
        return max(FEWEST_CELLS, math.ceil(self.L / (self.grid_spacing or self.resolving_spacing)))

    @property
    def reach(self) -> float:
        """Two disks further apart than this do not sense each other's young puffs."""
        if not self.handover:
            return 0.0
        width = math.sqrt(self.variance(self.handover))
        # A source and a sensor each lie one radius from their centre, and the source moves on.
        return PUFF_RADIUS * width + 2 + self.l_p * (self.handover + self.time_step)

    def diffusion_schedule(self, cells: int) -> tuple[int, int, float]:
        """The steps between updates, the stencil's passes in each, and its variance in cells²."""
        per_area = (cells / self.L) ** 2
        spread = 2 * self.D_c * self.time_step * per_area
        # An update is due when the variance lags too far, or the field has decayed by e^−2.
        updates_per_step = max(spread / VARIANCE_LAG, self.alpha_c * self.time_step / 2)
        interval = max(1, int(1 / max(updates_per_step, 1 / LONGEST_INTERVAL)))
        spread = min(interval * spread, self.uniform_variance * per_area)
        passes = max(1, math.ceil(spread))
        return interval, passes, spread / passes

    def seconds_per_step(self) -> float:
        """A rough cost model, which picks the hand-over. Its times are tuned, not derived.

        They must not follow the speed of the kernels: they set the default `grid_spacing`, which
        is part of the name of every stored point.
        """
        seconds, cells = 150e-9, self.cells
        if self.handover:
            widening = math.log(self.variance(self.handover) / self.variance(0))
            puffs = self.handover * (1 / self.time_step + self.alpha_c) + 2 * widening + 1
            neighbours = (self.N - 1) * min(1, math.pi * (self.reach / self.L) ** 2)
            seconds += self.N * (2e-9 * puffs + (1 + neighbours) * (15e-9 + 1.5e-9 * puffs))
        if cells:
            interval, passes, _ = self.diffusion_schedule(cells)
            young, old = self.variance(self.handover), self.variance(self.handover + self.time_step)
            puffs = quadrature_order(math.log(old / young) + self.alpha_c * self.time_step)
            # A puff covers a square of (2·PUFF_RADIUS)² ≈ 75 variances.
            variance = min(math.sqrt(young * old), self.uniform_variance)
            covered = 75 * variance * (cells / self.L) ** 2
            seconds += self.N * (50e-9 + puffs * (20e-9 + 1e-9 * covered))
            # A grid that outgrows the processor's cache is slower per cell.
            per_cell = 1e-9 if cells < 400 else 2.5e-9
            seconds += (100e-9 + per_cell * (cells + 6) ** 2) * passes / interval
        return seconds

    def memory_bytes(self) -> float:
        """The grid with its halo, and for each disk its history, puffs and working space."""
        return 8 * (self.cells + 14) ** 2 + self.N * (48 * self.handover / self.time_step + 900)


def quadrature_order(change: float) -> int:
    """The puffs needed for a span of ages over which ln(height of a puff) falls by `change`.

    Below 0.3 one puff in the middle will do: its error is change²/24, under 0.4%.
    """
    return 1 if change < 0.3 else 1 + math.ceil(min(change, 2 * LIFETIMES))


def default_plan(params: Params) -> FieldPlan:
    """The plan whose hand-over is the cheapest, on the coarsest grid that resolves it."""
    return _cheapest(FieldPlan(*(params[name] for name in FieldPlan._fields[:7])))


@lru_cache(maxsize=4096)
def _cheapest(plan: FieldPlan) -> FieldPlan:
    latest = plan.latest_handover
    best, lowest = plan, plan.seconds_per_step()
    for steps in (1, 2, 4, 8, 16, 32, 64, LONGEST_HISTORY):
        later = plan._replace(handover=min(steps * plan.time_step, latest))
        if (seconds := later.seconds_per_step()) < lowest:
            best, lowest = later, seconds
        if later.handover == latest:
            break
    return best


def plan_for(params: Params) -> FieldPlan:
    """The plan with the given grid. A coarser grid than the default takes its puffs later."""
    plan, spacing = default_plan(params), params["grid_spacing"]
    if spacing > plan.resolving_spacing:
        coarsest = plan._replace(handover=plan.latest_handover).resolving_spacing
        if spacing > coarsest:
            raise InputError(
                f"must be at most {coarsest:g} to resolve the field (the default is "
                f"{plan.resolving_spacing:g}), got {spacing!r}",
                "grid_spacing",
            )
        age = ((spacing / SPACING_PER_WIDTH) ** 2 - plan.variance(0)) / (2 * plan.D_c)
        plan = plan._replace(handover=min(max(age, plan.handover), plan.latest_handover))
    return plan._replace(grid_spacing=spacing)


def likely_slope(params: Params) -> float:
    """The |∇c| that a disk must expect: beside one source, and among the trails of all.

    Detail of the source's size σ fades at the rate f = D_c/σ² + α_c. The slope beside one source
    joins the limits of motion and of rest. Independent straight paths give the mode k of c the
    variance density·exp(−k²σ²)/(f·√(f² + k²v²)). Summing k² times that over all modes, with
    k = 1/σ in the denominator, gives the mean square slope of the trails.
    """
    speed, width = params["l_p"], params["source_width"]
    density = highest_density(params)
    fading = params["D_c"] / width**2 + params["alpha_c"]
    one_source = 1 / (MOVING_SOURCE * speed * width**2 + RESTING_SOURCE * fading * width**3)
    fading += LEVELLING * density * speed * width
    trails = density / (4 * math.pi * width**4 * fading * math.hypot(fading, speed / width))
    return math.sqrt(one_source**2 + trails)


def likely_concentrations(params: Params) -> tuple[float, float, float]:
    """The mean of c when a run is under way, and what a fresh trail and a nest add at most."""
    decay, width, speed = params["alpha_c"], params["source_width"], params["l_p"]
    age = 1 / decay if decay else COVERS_WITHOUT_DECAY * cover_time(params)
    fading = decay + params["D_c"] / width**2 + speed / width
    # The disks leave a nest by flight, or by diffusion with D = v²/2.
    flight = nest_radius(params["N"]) / speed if params.get("start") == NEST else 0
    nest = highest_density(params) * min(age, flight + flight**2)
    return params["N"] / params["L"] ** 2 * age, 1 / (2 * math.pi * width**2 * fading), nest
