"""The part that all lattice models share: they move walkers, and this measures them."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from simcore.interface.model import Model, Traits, declares, has_own_step
from simcore.interface.parameters import Params
from simcore.interface.search import Cost, Mask, Request, Search, Snapshot
from simcore.interface.watching import Advance
from simcore.models.lattice.schedule import (
    Schedule,
    cover_time,
    default_warmup,
    lone_warmup,
    make_schedule,
)
from simcore.models.lattice.sublattices import (
    CHUNKS_FOR_FEW_WALKERS,
    FEW_WALKERS,
    draw_split,
    mean_imbalance,
)
from simcore.models.lattice.terrain import Terrain, checked_mask, make_terrain, persistence_for
from simcore.models.lattice.trajectory import Trajectory, side_by_side
from simcore.models.registry import get_model
from simcore.observables import extras_for
from simcore.time_grid import Floats

# What measuring takes beside the model's own step, as measured.
_SETTING_UP_SECONDS, _MEASURING_SECONDS_PER_VISIT = 5e-4, 5e-9
_BYTES_PER_SITE, _BYTES_PER_WALKER = 40, 200
# A plug-in's window lasts about this long, by its own `step_cost` and an allowance for measuring.
# Both numbers are part of its run lengths, so they are never retuned.
_WINDOW_SECONDS, _ALLOWANCE_PER_VISIT = 0.09, 5e-9
# Among solid sites the last targets are in corners, which walkers reach from one side only.
_SLOWER_AMONG_SOLIDS = 2
# Marks the parameters of the reference in which each walker has a box to itself.
_APART = "in separate boxes"
# Marks those of the reference in which all walkers follow the first one's model.
_ONE_KIND = "of one kind"


class LatticeModel(Model):
    """Walkers on an L × L periodic lattice. A subclass needs to define only `start`.

    It needs the parameters `L` and `warmup`, and `N` if there can be several walkers.
    """

    on_lattice = True
    shows_steps = True
    measures: Sequence[str] = extras_for(Traits(on_lattice=True, several_searchers=True))
    kernel_modules: Sequence[str] = ("simcore.models.lattice.measuring", "simcore.kernels.voronoi")
    #: Whether walkers start independently on uniformly random open sites, and never wait or leap.
    keeps_sublattices = False
    field_name = "concentration"
    _step_methods: tuple[str, ...] = ("start",)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # These compare with a plain periodic box, or with a smaller copy of this one.
        if cls.solid is not LatticeModel.solid:
            cls._leave_out("order", "pair_correlation", "mfpt_split")
        if cls.targets is not LatticeModel.targets:
            cls._leave_out("mfpt_split")

    @classmethod
    def _leave_out(cls, *names: str) -> None:
        cls.measures = tuple(name for name in cls.measures if name not in names)

    @abstractmethod
    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        """Place the walkers, and return a function that moves them on.

        That function gets an array of shape (steps, N). For each step in turn it moves the
        walkers and writes their sites, x·L + y, to that step's row.
        """

    def start_with_field(
        self, params: Params, rng: np.random.Generator
    ) -> tuple[Advance, Callable[[], Floats] | None]:
        """As `start`, with a function that gives the present (L, L) field for snapshots."""
        return self.start(params, rng), None

    def solid(self, params: Params) -> Mask | None:
        """An (L, L) array that is true at [x, y] if no walker ever stands there.

        Such a site is no target. Every chunk has the same ones, so draw none at random unless the
        seed is a parameter. `order`, `pair_correlation` and `mfpt_split` are then not offered.
        """
        return None

    def targets(self, params: Params) -> Mask | None:
        """An (L, L) array that is true where a target may be, if not on every open site.

        Walkers may cross the other sites. `mfpt_split` is then not offered.
        """
        return None

    def _solid(self, params: Params) -> Mask | None:
        return checked_mask(self.solid(params), "solid", params["L"])

    def _terrain(self, params: Params) -> Terrain:
        targets = checked_mask(self.targets(params), "targets", params["L"])
        return make_terrain(self._solid(params), targets)

    def _defines(self, hook: str) -> bool:
        """Whether a subclass has this method of its own. Unlike calling it, that costs nothing."""
        return getattr(type(self), hook) is not getattr(LatticeModel, hook)

    def memory_time(self, params: Params) -> float:
        """The steps over which the model forgets, which the default warm-up outlasts."""
        return 0.0

    def cover_time(self, params: Params) -> float:
        """Roughly the steps needed to visit every site. It sets the length of a run."""
        free = cover_time(params["L"], params.get("N", 1), params.get("l_p", 4 / 3))
        return _SLOWER_AMONG_SOLIDS * free if self._defines("solid") else free

    def step_cost(self, params: Params) -> Cost:
        """The CPU time of one step of all walkers, and the memory that their state takes."""
        return Cost(5e-8 * params.get("N", 1), 16 * params["L"] ** 2)

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if "warmup" not in params:
            params["warmup"] = default_warmup(self.cover_time(params), self.memory_time(params))
        return params

    def longest_window(self, params: Params) -> float:
        """The steps beyond which a window is cut short, though never to less than a cover time."""
        measuring = _ALLOWANCE_PER_VISIT * params.get("N", 1)
        return float(_WINDOW_SECONDS / (self.step_cost(params).cpu_seconds + measuring))

    def fewest_chunks(self, params: Params) -> int:
        if declares(self, "keeps_sublattices"):
            may_split = params["L"] % 2 == 0 or self._defines("solid")
        else:
            # Walkers may keep their sublattice without saying so.
            may_split = has_own_step(self)
        return CHUNKS_FOR_FEW_WALKERS if may_split and 1 < params.get("N", 1) <= FEW_WALKERS else 0

    def apart(self, params: Params) -> Params | None:
        if not self._needs_every_walker():
            return None
        alone = {**params, "N": 1}
        warmup = lone_warmup(self.cover_time(alone), self.memory_time(alone))
        return {**params, "warmup": max(params["warmup"], warmup), _APART: True}

    def of_one_kind(self, params: Params) -> Params | None:
        return {**params, _ONE_KIND: True}

    def _needs_every_walker(self) -> bool:
        """Whether targets or walkers may differ, so that independent walkers need not give S₁^N."""
        are_alike = declares(self, "targets_alike") and declares(self, "searchers_alike")
        return not are_alike or self._defines("solid") or self._defines("targets")

    def _alone(self, params: Params) -> Iterator["LatticeModel"]:
        """For each walker, the model that it follows when it has a box to itself."""
        return repeat(self, params["N"])

    def free(self, params: Params, l_p: float) -> tuple[Model, Params]:
        walkers, terrain = get_model("lattice"), self._terrain(params)
        if terrain.solid is not None:
            l_p = persistence_for(l_p, terrain.solid)
        resolved = walkers.resolve({"L": params["L"], "N": params.get("N", 1), "l_p": l_p})
        return walkers if terrain.targets is None else _FreeWalkers(terrain), resolved

    def cost(self, params: Params, request: Request) -> Cost:
        walkers, step = params.get("N", 1), self.step_cost(params)
        if _APART in params:
            lone = next(self._alone(params)).step_cost({**params, "N": 1})
            step = Cost(walkers * lone.cpu_seconds, walkers * lone.memory_bytes)
        step_seconds = step.cpu_seconds + _MEASURING_SECONDS_PER_VISIT * walkers
        return Cost(
            _SETTING_UP_SECONDS + self._schedule(params, request).steps * step_seconds,
            step.memory_bytes + _BYTES_PER_SITE * params["L"] ** 2 + _BYTES_PER_WALKER * walkers,
        )

    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        from simcore.models.lattice.measuring import measure

        side, walkers = params["L"], params.get("N", 1)
        schedule, terrain = self._schedule(params, request), self._terrain(params)
        if terrain.solid is not None:
            # Where the sublattices differ, so do even and odd steps, however long the warm-up.
            schedule = replace(schedule, warmup=schedule.warmup + int(rng.integers(2)))

        def begin() -> Trajectory:
            if _APART not in params:
                model = next(self._alone(params)) if _ONE_KIND in params else self
                return Trajectory(model.start(params, rng), side, walkers)
            # With a stream each, it does not matter how the steps are cut into blocks.
            boxes = zip(self._alone(params), rng.spawn(walkers), strict=True)
            alone = self.lone({name: each for name, each in params.items() if name != _APART})
            lone = [model.start(dict(alone), stream) for model, stream in boxes]
            return Trajectory(side_by_side(lone), side, walkers)

        is_split = declares(self, "keeps_sublattices") and walkers > 1
        imbalance = mean_imbalance(side, walkers, terrain.solid) if is_split else None
        if imbalance is None:
            return measure(begin(), params, schedule, request, terrain)
        trajectory, control, weight = draw_split(begin, rng, imbalance)
        search = measure(trajectory, params, schedule, request, terrain)
        return replace(search, control=control, weight=weight)

    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        advance, field = self.start_with_field(params, rng)
        return Trajectory(advance, params["L"], params.get("N", 1)).snapshots(
            warmup=round(params["warmup"]),
            interval=max(1, round(interval)),
            trail=round(trail),
            field=field,
            field_name=self.field_name,
            solid=self._solid(params),
        )

    def _schedule(self, params: Params, request: Request) -> Schedule:
        is_steady = self.starts_steady(params)
        return make_schedule(
            side=params["L"],
            walkers=params.get("N", 1),
            cover=self.cover_time(params),
            warmup=0 if is_steady else round(params["warmup"]),
            longest_window=self.longest_window(params),
            senses_nothing=is_steady,
            # N boxes are as dear as a lone walker's long run, and get its shorter window.
            request=replace(request, power=2) if _APART in params else request,
        )


class _FreeWalkers(LatticeModel):
    """Walkers that sense nothing, on another model's terrain. It is not registered."""

    name = "free walkers"
    version = 1
    summary = "The reference for crossings"
    parameters = ()
    keeps_sublattices = True

    def __init__(self, terrain: Terrain) -> None:
        self._given = terrain

    def solid(self, params: Params) -> Mask | None:
        return self._given.solid

    def targets(self, params: Params) -> Mask | None:
        return self._given.targets

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        from simcore.models.lattice.steps import Walkers, take_free_steps

        box = {name: params[name] for name in ("L", "N", "l_p")}
        return partial(take_free_steps, Walkers.scattered(rng, **box, solid=self._given.solid))
