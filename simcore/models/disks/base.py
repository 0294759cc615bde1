"""What the disk models share: parameters, the choice of a time step, and their runs."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from simcore.errors import InputError
from simcore.interface.model import Model, Traits, begins_with_run, density_of, start_of, traits_of
from simcore.interface.parameters import (
    DENSITY,
    NEST,
    SEARCHERS,
    UNIFORM,
    WARMUP,
    Parameter,
    Params,
)
from simcore.interface.search import APART, Cost, Request, Search, Snapshot
from simcore.models.disks import schedule
from simcore.models.disks.placement import Placement
from simcore.models.disks.schedule import two_digits
from simcore.observables import extras_for, is_field_read
from simcore.running.loop import Timing, run_batch, run_loop
from simcore.running.replay import FieldReplay

if TYPE_CHECKING:
    from simcore.models.disks.swarm import DiskDynamics, Swarm

# The default step and the longest allowed, in units of 1/rate of the fastest process. These and
# the weights of the rates are choices, which the convergence table in docs/models/abp.md tests.
ACCURATE_STEP, STABLE_STEP = 0.25, 1.0
# With these weights, a default step turns a disk at random by √(2·0.05) ≈ 0.3 radians,
ROTATION_WEIGHT = 5.0
# lasts a twentieth of the MFPT L²/(2·N·v) of disks that fly straight,
SEARCH_WEIGHT = 10
# and lasts a third of the time in which a disk responds to a torque or a force.
RESPONSE_WEIGHT = 0.75

# The log of headings is the largest thing that a watcher keeps.
_WATCHERS_BYTES = 2**22
# Denser disks may cluster, which takes longer than a short run lasts.
_DILUTE_PACKING = 0.1


def length(name: str, description: str, symbol: str, **limits: Any) -> Parameter:
    return Parameter(name=name, description=description, symbol=symbol, unit="length", **limits)


GEOMETRY = (
    length("L", "Side of the periodic box", "L", default=100, minimum=2, maximum=1e6),
    SEARCHERS,
    DENSITY,
    length(
        "l_p", "Persistence length, and so the speed", "l_p", default=5, minimum=1e-3, maximum=1e6
    ),
)
STIFFNESS = Parameter(
    name="stiffness",
    description="k/γ_t of the harmonic core; by default 10·l_p",
    minimum=0,
    maximum=1e9,
    symbol=r"k/\gamma_t",
)
NUMERICS = (
    WARMUP,
    Parameter(
        name="time_step",
        description="By default a quarter of the longest stable step",
        minimum=1e-30,
        symbol=r"\Delta t",
        unit="time",
    ),
    length(
        "probe_spacing",
        "Distance between the targets watched; of all means, it affects only cover_time",
        r"\Delta x_\mathrm{probe}",
        minimum=1e-3,
        maximum=1e6,
    ),
)


class Load(NamedTuple):
    """What a model's interaction adds to a run. `reach` is its range between two centres."""

    seconds_per_step: float = 0.0
    memory_bytes: float = 0.0
    reach: float = 0.0


class DiskModel(Model):
    """Self-propelled disks with harmonic cores, and one further interaction."""

    on_lattice = False
    shows_steps = targets_alike = searchers_alike = True
    _step_methods: tuple[str, ...] = ("search", "_swarm")
    measures: Sequence[str] = extras_for(Traits(on_lattice=False, several_searchers=True))
    kernel_modules: Sequence[str] = ("simcore.models.disks.swarm", "simcore.kernels.voronoi")

    @abstractmethod
    def _swarm(
        self, params: Params, placement: Placement, rng: np.random.Generator, *, shown: bool = False
    ) -> "Swarm":
        """These disks in one box. If `shown`, a field is kept even where nothing senses it."""

    @abstractmethod
    def rates(self, params: Params) -> dict[str, float]:
        """The rates that the time step must resolve, by their cause. A variant may add to them."""

    @abstractmethod
    def _load(self, params: Params) -> Load:
        """Forecast the interaction's share of a run, for one of its boxes."""

    def _replay(self, params: Params) -> FieldReplay:
        """The field for watchers, if the model's traits say that it shows one."""
        raise NotImplementedError

    def _replay_cost(self, params: Params, timing: Timing) -> Cost:
        raise NotImplementedError

    def _is_field_read(self, params: Params, request: Request) -> bool:
        return is_field_read(self, request, arrangement=APART * (APART in params))

    def speed_range(self, params: Params) -> tuple[float, float]:
        """A disk's typical speed, which sets a run's length, and its top speed, for the time step.

        By default a variant's come from calling its `speed` for disks in likely surroundings.
        """
        return params["l_p"], params["l_p"]

    def _at_typical_speed(self, params: Params) -> Params:
        return {**params, "l_p": self.speed_range(params)[0]}

    def _at_top_speed(self, params: Params) -> Params:
        return {**params, "l_p": self.speed_range(params)[1]}

    def memory_time(self, params: Params) -> float:
        # One disk alone forgets its start in five rotational times.
        return 5.0

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        _check_packing(params)
        params.setdefault("stiffness", min(10 * self.speed_range(params)[1], STIFFNESS.maximum))
        params.setdefault("probe_spacing", _default_probe_spacing(params))
        if "warmup" not in params:
            params["warmup"] = self._default_warmup(params)
        default, cause = self._default_step(params)
        stable = default * STABLE_STEP / ACCURATE_STEP
        if params.setdefault("time_step", default) > stable:
            raise InputError(
                f"must be at most {stable:.3g} to follow {cause} stably (the default is "
                f"{default:g}), got {params['time_step']!r}",
                "time_step",
            )
        return params

    def _default_warmup(self, params: Params) -> float:
        longest = max(schedule.cover_time(self._at_typical_speed(params)), self.memory_time(params))
        # The extra 5% makes up for rounding down to two digits.
        return min(two_digits(1.05 * longest), WARMUP.maximum)

    def _default_step(self, params: Params) -> tuple[float, str]:
        speed = self.speed_range(params)[1]
        rates = {
            "rotational diffusion": ROTATION_WEIGHT,
            "the motion past targets and other disks": speed,
            "searches this short": SEARCH_WEIGHT * params["N"] * speed / params["L"] ** 2,
            **self.rates(params),
        }
        cause = max(rates, key=rates.__getitem__)
        return two_digits(ACCURATE_STEP / rates[cause]), cause

    def _varied(self, params: Params, **changes: float) -> Params:
        """The parameters of a reference run with one searcher.

        It gets its own resolution, refined as much as the user refined the original one. One
        searcher is uniform from the start, so it need not cover the box to warm up.
        """
        varied = {**params, **changes}
        refinement = params["time_step"] / self._default_step(params)[0]
        varied["time_step"] = self._default_step(varied)[0] * refinement
        varied["probe_spacing"] *= _default_probe_spacing(varied) / _default_probe_spacing(params)
        return self._warmed_for_one(varied)

    def _warmed_for_one(self, params: Params) -> Params:
        if begins_with_run(self, params):
            return params
        return {**params, "warmup": max(params["warmup"], self.memory_time(params))}

    def warnings(self, params: Params) -> Sequence[str]:
        if start_of(self, params) == NEST and schedule.nest_radius(params["N"]) > params["L"] / 2:
            return ("the nest is wider than the box, and so overlaps itself across the edges",)
        return ()

    def short_warmup(self, params: Params) -> float | None:
        if density_of(self, params) > _DILUTE_PACKING and params["N"] > 1:
            return None
        memory = self.memory_time(params)
        if params["N"] > 1:
            mfpt = schedule.typical_mfpt(self._at_typical_speed(params), params["N"])
            memory += schedule.SHORT_WARMUP * mfpt
        return float(min(two_digits(memory), params["warmup"]))

    def apart(self, params: Params) -> Params | None:
        traits = traits_of(self)
        are_alike = traits.targets_alike and traits.searchers_alike
        if are_alike and not begins_with_run(self, params):
            return None
        return self._warmed_for_one({**params, APART: True})

    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        timing, is_read = self._timing(params, request), self._is_field_read(params, request)

        def place_disks() -> "DiskDynamics":
            dynamics = self._dynamics(params, rng)
            if is_read:
                dynamics.replay = self._replay(params)
            return dynamics

        if begins_with_run(self, params):
            return run_batch(lambda: place_disks().shift_probes(rng), timing, request)
        return run_loop(place_disks(), timing, request)

    def _timing(self, params: Params, request: Request) -> Timing:
        typical = self._at_typical_speed(params)
        if begins_with_run(self, params):
            return schedule.start_with_run(typical, is_gathered=start_of(self, params) != UNIFORM)
        return schedule.steady_start(typical, request)

    def _place(self, params: Params, rng: np.random.Generator) -> Placement:
        return Placement.drawn(params, rng, in_nest=start_of(self, params) == NEST)

    def _dynamics(self, params: Params, rng: np.random.Generator) -> "DiskDynamics":
        """A run's disks: together, or in the separate boxes of `apart`."""
        from simcore.models.disks.swarm import SeparateBoxes

        placement = self._place(params, rng)
        if APART not in params:
            return self._swarm(params, placement, rng)
        # With a stream for each box, it does not matter how the steps are cut into blocks.
        disks = zip(placement.one_by_one(), rng.spawn(params["N"]), strict=True)
        return SeparateBoxes(params, [self._swarm(params, *each) for each in disks])

    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        swarm = self._swarm(params, self._place(params, rng), rng, shown=True)
        is_steady = not begins_with_run(self, params)
        return swarm.snapshots(interval=interval, trail=trail, is_steady=is_steady)

    def cost(self, params: Params, request: Request) -> Cost:
        # The coefficients are seconds and bytes per step, disk, pair or probe, as measured. They
        # serve forecasts only, which are good to about a factor of two.
        start, disks, step = self._timing(params, request), params["N"], params["time_step"]
        in_box, load = schedule.in_one_box(self._at_top_speed(params)), self._load(params)
        boxes = disks // in_box["N"]
        reach = max(load.reach, 2) + schedule.neighbour_skin(in_box)
        pairs = disks * schedule.neighbours_within(in_box, reach) / 2
        contacts = disks * schedule.neighbours_within(in_box, 2 + 2 * in_box["l_p"] * step) / 2
        moving = 13e-9 * boxes + 13e-9 * disks + 0.8e-9 * pairs
        moving += 0.53 * boxes * load.seconds_per_step
        moving += 11e-9 * contacts * (2 + 3 * params["stiffness"] * step)
        probing = disks * (13e-9 + 25e-9 / params["probe_spacing"] ** 2)
        watched = start.window + start.closing
        seconds = start.runs * (1e-3 + (start.warmup + watched) * moving + watched * probing)
        # Many disks no longer fit in the processor's cache.
        seconds *= 1 + 1.5 * disks / (disks + 1000)
        memory = 9 * schedule.probes_per_side(params) ** 2 + _WATCHERS_BYTES
        memory += 16 * pairs + disks * (48 * start.block + 400)
        if self._is_field_read(params, request):
            replay = self._replay_cost(params, start)
            seconds, memory = seconds + replay.cpu_seconds, memory + replay.memory_bytes
        return Cost(seconds, memory + boxes * load.memory_bytes)


def _default_probe_spacing(params: Params) -> float:
    """One diameter, or less in a small box, so that at least 16 × 16 targets are watched."""
    return min(2.0, two_digits(params["L"] / 16))


def _check_packing(params: Params) -> None:
    side, disks = params["L"], params["N"]
    if disks > 1 and side < 4:
        raise InputError(f"must be at least 4 to hold several disks, got {side!r}", "L")
    most = round(side**2 / math.pi)
    if disks > most:
        problem = f"must be at most {most} at L={side:g}, a packing fraction of 1, got {disks}"
        raise InputError(problem, "N")
