"""What the disk models share: parameters, the choice of a time step, and their runs."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from simcore.disks import schedule
from simcore.disks.schedule import two_digits
from simcore.errors import InputError
from simcore.model import Model
from simcore.parameters import DENSITY, SEARCHERS, WARMUP, Parameter, Params
from simcore.search import Cost, Request, Search, Snapshot

if TYPE_CHECKING:
    from simcore.disks.swarm import Swarm

# The default step, and the longest allowed, as shares of the fastest process' time.
ACCURATE_STEP, STABLE_STEP = 0.25, 1.0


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
        "Distance between the targets watched; it affects the noise, not the mean",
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
    measures = ("order", "mfpt_independent", "speedup", "mfpt_split", "polarization")
    kernel_modules = ("simcore.disks.measurement",)

    @abstractmethod
    def swarm(self, params: Params, rng: np.random.Generator, *, shown: bool = False) -> "Swarm":
        """Disks placed at random. If `shown`, a field is kept even where nothing senses it."""

    @abstractmethod
    def rates(self, params: Params) -> dict[str, float]:
        """The rates that the interaction asks a time step to resolve, by their cause."""

    @abstractmethod
    def load(self, params: Params) -> Load:
        """Forecast the interaction's share of a run."""

    def memory_time(self, params: Params) -> float:
        """How long one searcher alone takes to forget the start."""
        return 5.0

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        _check_packing(params)
        params.setdefault("stiffness", 10 * params["l_p"])
        params.setdefault("probe_spacing", _default_probe_spacing(params))
        if "warmup" not in params:
            longest = max(schedule.cover_time(params), self.memory_time(params))
            params["warmup"] = min(two_digits(1.05 * longest), WARMUP.maximum)
        default, cause = self._default_step(params)
        stable = default * STABLE_STEP / ACCURATE_STEP
        if params.setdefault("time_step", default) > stable:
            raise InputError(
                f"must be at most {stable:.3g} to follow {cause} stably (the default is "
                f"{default:g}), got {params['time_step']!r}",
                "time_step",
            )
        return params

    def _default_step(self, params: Params) -> tuple[float, str]:
        rates = {
            "rotational diffusion": 5.0,
            "the motion past targets and other disks": params["l_p"],
            "searches this short": 10 * params["N"] * params["l_p"] / params["L"] ** 2,
            **self.rates(params),
        }
        cause = max(rates, key=rates.__getitem__)
        return two_digits(ACCURATE_STEP / rates[cause]), cause

    def _varied(self, params: Params, **changes: float) -> Params:
        """A lone searcher is uniform from the start, so it need not cover the box to warm up.

        It gets its own resolution, refined as much as the user refined the original one.
        """
        varied = {**params, **changes}
        refinement = params["time_step"] / self._default_step(params)[0]
        varied["time_step"] = self._default_step(varied)[0] * refinement
        varied["probe_spacing"] *= _default_probe_spacing(varied) / _default_probe_spacing(params)
        varied["warmup"] = max(params["warmup"], self.memory_time(varied))
        return varied

    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        from simcore.disks.measurement import measure

        return measure(self.swarm(params, rng), params, request)

    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        from simcore.disks.film import film

        return film(self.swarm(params, rng, shown=True), params, interval=interval, trail=trail)

    def cost(self, params: Params, request: Request) -> Cost:
        phases, load = schedule.schedule(params, power=request.power), self.load(params)
        disks, step = params["N"], params["time_step"]
        reach = max(load.reach, 2) + schedule.neighbour_skin(params)
        pairs = disks * schedule.neighbours_within(params, reach) / 2
        contacts = disks * schedule.neighbours_within(params, 2 + 2 * params["l_p"] * step) / 2
        moving = 25e-9 + 25e-9 * disks + 1.5e-9 * pairs + load.seconds_per_step
        moving += 20e-9 * contacts * (2 + 3 * params["stiffness"] * step)
        probing = disks * (18e-9 + 35e-9 / params["probe_spacing"] ** 2)
        watched = phases.window + phases.closing
        seconds = 1e-3 + (phases.warmup + watched) * moving + watched * probing
        # Many disks no longer fit in the processor's cache.
        seconds *= 1 + 1.5 * disks / (disks + 1000)
        memory = 9 * schedule.probes_per_side(params) ** 2 + 8 * schedule.HEADING_SAMPLES
        memory += 16 * pairs + disks * (48 * phases.block + 400)
        return Cost(seconds, memory + load.memory_bytes)


def _default_probe_spacing(params: Params) -> float:
    return min(2.0, two_digits(params["L"] / 16))


def _check_packing(params: Params) -> None:
    side, disks = params["L"], params["N"]
    if disks > 1 and side < 4:
        raise InputError(f"must be at least 4 to hold several disks, got {side!r}", "L")
    most = round(side**2 / math.pi)
    if disks > most:
        problem = f"must be at most {most} at L={side:g}, a packing fraction of 1, got {disks}"
        raise InputError(problem, "N")
