"""`LatticeModel`: the hooks of a lattice model, and how they are handed to the run loop."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from copy import copy, deepcopy
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from simcore.errors import InputError
from simcore.interface.model import (
    Model,
    Traits,
    begins_with_run,
    is_users_hook,
    start_of,
    traits_of,
)
from simcore.interface.parameters import NEST, UNIFORM, Params
from simcore.interface.search import APART, BRIEF, Cost, Mask, Request, Search, Snapshot
from simcore.interface.watching import Advance, Placed, Sites
from simcore.models.lattice import schedule, sublattices
from simcore.models.lattice.terrain import (
    Terrain,
    checked_mask,
    make_terrain,
    persistence_for,
)
from simcore.models.registry import get_model
from simcore.observables import extras_for, is_field_read, without_unsuited
from simcore.running.loop import Timing, run_batch, run_loop
from simcore.running.replay import FieldReplay, bytes_of_fields
from simcore.time_grid import Floats

# The time and memory that measuring adds to the model's own step. They serve forecasts.
_SETTING_UP_SECONDS, _MEASURING_SECONDS_PER_VISIT = 5e-4, 5e-9
_BYTES_PER_SITE, _BYTES_PER_WALKER, _BYTES_PER_BOX = 40, 200, 4500
_FIELD_SECONDS, _FIELD_SECONDS_PER_SITE = 5e-5, 2e-8
# A plug-in's window lasts about this long, by its own `step_cost` and an allowance for measuring.
# Both numbers are part of its run lengths, so they are never retuned.
_WINDOW_SECONDS, _ALLOWANCE_PER_VISIT = 0.09, 5e-9
# Among solid sites the last targets are in corners, which walkers reach from one side only.
_SLOWER_AMONG_SOLIDS = 2
_PLAIN_LATTICE = Traits(on_lattice=True, several_searchers=True, has_field=True)


class LatticeModel(Model):
    """Walkers on an L × L periodic lattice. A subclass needs to define only `start`.

    It needs the parameters `L` and `warmup`, and `N` if there can be several walkers.
    """

    on_lattice = True
    shows_steps = True
    measures: Sequence[str] = extras_for(_PLAIN_LATTICE)
    # Users' classes copy these names, and so have them in their hashes.
    kernel_modules: Sequence[str] = ("simcore.models.lattice.measuring", "simcore.kernels.voronoi")
    #: Whether walkers start independently on uniformly random open sites, and never wait or leap.
    keeps_sublattices = False
    field_name = "concentration"
    _step_methods: tuple[str, ...] = ("start",)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        traits = _PLAIN_LATTICE._replace(**cls._traits_from_hooks())
        # Set only where needed: a new class attribute would change the hash of a user's class.
        if traits.is_heterogeneous:
            cls.measures = without_unsuited(cls.measures, traits)

    @abstractmethod
    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        """Place the walkers, and return a function that moves them on.

        That function gets an array of shape (steps, N). For each step in turn it moves the
        walkers and writes their sites, x·L + y, to that step's row. A model with the parameter
        `START` or `OWN_START` returns it as `Placed(function, sites at t = 0)`.
        """

    def start_with_field(
        self, params: Params, rng: np.random.Generator
    ) -> tuple[Advance, Callable[[], Floats] | None]:
        """As `start`, with a function that gives the present (L, L) field.

        Snapshots show that field, and watchers can read it.
        """
        return self.start(params, rng), None

    def solid(self, params: Params) -> Mask | None:
        """An (L, L) array that is true at [x, y] if no walker ever stands there.

        Such a site is no target. Every chunk has the same ones, so draw none at random unless the
        seed is a parameter. Observables that assume a plain periodic box are then not offered.
        """
        return None

    def targets(self, params: Params) -> Mask | None:
        """An (L, L) array that is true where a target may be, if not on every open site.

        Walkers may cross the other sites.
        """
        return None

    def memory_time(self, params: Params) -> float:
        """The steps over which the model forgets, which the default warm-up outlasts."""
        return 0.0

    def cover_time(self, params: Params) -> float:
        """Roughly the steps needed to visit every site. It sets the length of a run."""
        free = schedule.cover_time(params["L"], params.get("N", 1), params.get("l_p", 4 / 3))
        return _SLOWER_AMONG_SOLIDS * free if traits_of(self).has_solid_sites else free

    def step_cost(self, params: Params) -> Cost:
        """The CPU time of one step of all walkers, and the memory that their state takes."""
        return Cost(5e-8 * params.get("N", 1), 16 * params["L"] ** 2)

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if "warmup" not in params:
            cover, memory = self.cover_time(params), self.memory_time(params)
            params["warmup"] = schedule.default_warmup(cover, memory)
        return params

    def longest_window(self, params: Params) -> float:
        """The steps beyond which a window is cut short, though never to less than a cover time."""
        measuring = _ALLOWANCE_PER_VISIT * params.get("N", 1)
        return float(_WINDOW_SECONDS / (self.step_cost(params).cpu_seconds + measuring))

    def fewest_chunks(self, params: Params) -> int:
        traits = traits_of(self)
        if traits.keeps_sublattices:
            may_split = params["L"] % 2 == 0 or traits.has_solid_sites
        else:
            # Walkers may keep their sublattice without saying so.
            may_split = traits.has_own_step
        are_few = 1 < params.get("N", 1) <= sublattices.FEW_WALKERS
        return sublattices.CHUNKS_FOR_FEW_WALKERS if may_split and are_few else 0

    def apart(self, params: Params) -> Params | None:
        if begins_with_run(self, params):
            # From t = 0, one walker's run gives a single sample of S₁(t), while N boxes give N.
            return _SeparateBoxes.named_in(params)
        traits = traits_of(self)
        if traits.targets_alike and traits.searchers_alike and not traits.is_heterogeneous:
            return None
        alone = {**params, "N": 1}
        warmup = schedule.lone_warmup(self.cover_time(alone), self.memory_time(alone))
        return _SeparateBoxes.named_in({**params, "warmup": max(params["warmup"], warmup)})

    def of_one_kind(self, params: Params) -> Params | None:
        return _OneSpecies.named_in(params)

    def free(self, params: Params, l_p: float) -> tuple[Model, Params]:
        walkers, terrain = get_model("lattice"), self._terrain(params)
        if terrain.solid is not None:
            l_p = persistence_for(l_p, terrain.solid)
        resolved = walkers.resolve({"L": params["L"], "N": params.get("N", 1), "l_p": l_p})
        return walkers if terrain.targets is None else _FreeWalkers(terrain), resolved

    def cost(self, params: Params, request: Request) -> Cost:
        walkers, crowd = params.get("N", 1), _crowd_of(self, params)
        step, start = crowd.step_cost(), crowd.timing(request)
        step_seconds = step.cpu_seconds + _MEASURING_SECONDS_PER_VISIT * walkers
        seconds = start.runs * crowd.boxes * _SETTING_UP_SECONDS + start.usual_steps * step_seconds
        sites = params["L"] ** 2
        memory = step.memory_bytes + _BYTES_PER_SITE * sites + _BYTES_PER_WALKER * walkers
        if is_field_read(self, request, arrangement=crowd.stored_name):
            replayed = self._replay_cost(params, start.usual_steps)
            seconds += replayed.cpu_seconds
            seconds += start.usual_frames * (_FIELD_SECONDS + _FIELD_SECONDS_PER_SITE * sites)
            memory += replayed.memory_bytes + bytes_of_fields(params["L"])
        return Cost(seconds, memory)

    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        from simcore.models.lattice.dynamics import LatticeDynamics

        crowd, walkers = _crowd_of(self, params), params.get("N", 1)
        timing, terrain = crowd.timing(request), self._terrain(params)
        is_read = is_field_read(self, request, arrangement=crowd.stored_name)

        def place_walkers() -> LatticeDynamics:
            rng_before = deepcopy(rng) if is_read else rng
            advance = crowd.start(rng)
            dynamics = LatticeDynamics(advance, params, terrain, start_of(self, params))
            if is_read:
                dynamics.replay = self._replay(params, advance, rng_before, rng)
            return dynamics

        if begins_with_run(self, params):
            return run_batch(place_walkers, timing, request)
        if terrain.solid is not None:
            # Where the sublattices differ, so do even and odd steps, however long the warm-up.
            timing = replace(timing, warmup=timing.warmup + int(rng.integers(2)))
        imbalance = None
        if traits_of(self).keeps_sublattices and walkers > 1:
            imbalance = sublattices.mean_imbalance(params["L"], walkers, terrain.solid)
        if imbalance is None:
            return run_loop(place_walkers(), timing, request)
        dynamics, control, weight = sublattices.draw_split(place_walkers, rng, imbalance)
        return replace(run_loop(dynamics, timing, request), control=control, weight=weight)

    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        from simcore.models.lattice.dynamics import LatticeDynamics

        advance, field = self.start_with_field(params, rng)
        terrain = Terrain(self._solid(params))
        return LatticeDynamics(advance, params, terrain, start_of(self, params)).snapshots(
            interval=max(1, round(interval)),
            trail=round(trail),
            field=field,
            field_name=self.field_name,
        )

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        return super()._traits_from_hooks() | {
            "has_solid_sites": is_users_hook(cls, "solid"),
            "has_chosen_targets": is_users_hook(cls, "targets"),
            "shows_field": is_users_hook(cls, "start_with_field"),
        }

    def _replay(
        self,
        params: Params,
        advance: Advance,
        rng_before: np.random.Generator,
        rng: np.random.Generator,
    ) -> FieldReplay:
        """The field of the run that `start` has just begun, given its `rng` before and after."""
        from simcore.models.lattice.replays import Twin

        # A user's step may keep its state on `self`.
        start = partial(copy(self).start_with_field, dict(params))
        return Twin(start, params["L"], rng_before, rng)

    def _replay_cost(self, params: Params, steps: float) -> Cost:
        step = self.step_cost(params)
        return Cost(steps * step.cpu_seconds, step.memory_bytes)

    def _solid(self, params: Params) -> Mask | None:
        return checked_mask(self.solid(params), "solid", params["L"])

    def _terrain(self, params: Params) -> Terrain:
        targets = checked_mask(self.targets(params), "targets", params["L"])
        return make_terrain(self._solid(params), targets)

    def _may_have_rare_slow_runs(self, params: Params) -> bool:
        """For searches that begin with the run. An honest error bar then needs more runs."""
        return True

    def _alone(self, params: Params) -> Iterator["LatticeModel"]:
        """For each walker, the model that it follows when it has a box to itself."""
        return repeat(self, params["N"])


class Crowd:
    """A model's walkers together in one box, as in every main run.

    The subclasses arrange them otherwise, for reference runs. Such a run is identified by its
    parameters, which get one more: `stored_name: True`. That enters the keys of stored runs.
    """

    stored_name = ""

    def __init__(self, model: LatticeModel, params: Params) -> None:
        self.model, self.params = model, params

    @classmethod
    def named_in(cls, params: Params) -> Params:
        return {**params, cls.stored_name: True}

    @property
    def boxes(self) -> int:
        return 1

    def start(self, rng: np.random.Generator) -> Advance:
        return self.model.start(self.params, rng)

    def step_cost(self) -> Cost:
        return self.model.step_cost(self.params)

    def timing(self, request: Request) -> Timing:
        model, params = self.model, self.params
        if begins_with_run(model, params):
            return self._timing_with_run()
        is_steady = model.starts_steady(params)
        return schedule.steady_start(
            side=params["L"],
            walkers=params.get("N", 1),
            cover=model.cover_time(params),
            warmup=0 if is_steady else round(params["warmup"]),
            longest_window=model.longest_window(params),
            senses_nothing=is_steady,
            request=request,
        )

    def _timing_with_run(self) -> Timing:
        model, params = self.model, self.params
        start, (solid, targets) = start_of(model, params), model._terrain(params)
        if start == NEST and solid is not None and solid[0, 0]:
            advice = "for a nest elsewhere, place the walkers yourself, with simcore.OWN_START"
            raise InputError(f"the nest, at x = y = 0, is a solid site; {advice}", "start")
        return schedule.start_with_run(
            side=params["L"],
            walkers=params.get("N", 1),
            boxes=self.boxes,
            targets=params["L"] ** 2 if targets is None else int(targets.sum()),
            cover=model.cover_time(params),
            is_gathered=start != UNIFORM,
            has_rare_slow_runs=self.boxes == 1 and model._may_have_rare_slow_runs(params),
            longest_window=model.longest_window(params),
        )


class _OneSpecies(Crowd):
    """All walkers are of the first one's species."""

    stored_name = "of one kind"

    def start(self, rng: np.random.Generator) -> Advance:
        return next(self.model._alone(self.params)).start(self.params, rng)


class _SeparateBoxes(Crowd):
    """Each walker has a box and a field to itself, and they are measured as if they were in one."""

    stored_name = APART

    @property
    def boxes(self) -> int:
        return int(self.params["N"])

    def start(self, rng: np.random.Generator) -> Advance:
        from simcore.models.lattice.dynamics import sites_at_start

        # With a stream for each box, it does not matter how the steps are cut into blocks.
        boxes = zip(self.model._alone(self.params), rng.spawn(self.params["N"]), strict=True)
        params = {name: each for name, each in self.params.items() if name != self.stored_name}
        alone = self.model.lone(params)
        self._boxes = [model.start(dict(alone), stream) for model, stream in boxes]
        if not begins_with_run(self.model, params):
            return self._advance
        sites = [sites_at_start(box, 1, params["start"]) for box in self._boxes]
        return Placed(self._advance, np.concatenate(sites))

    def _advance(self, sites: Sites) -> None:
        paths = np.full((len(self._boxes), len(sites), 1), -1, np.int32)
        for advance, path in zip(self._boxes, paths, strict=True):
            advance(path)
        sites[:] = paths[..., 0].T

    def step_cost(self) -> Cost:
        one_box = next(self.model._alone(self.params)).step_cost({**self.params, "N": 1})
        seconds, memory = one_box
        return Cost(self.boxes * seconds, self.boxes * (memory + _BYTES_PER_BOX))

    def timing(self, request: Request) -> Timing:
        # N boxes cost as much as a lone walker's long run, and so get its shorter window.
        return super().timing(replace(request, power=BRIEF))


def _crowd_of(model: LatticeModel, params: Params) -> Crowd:
    named = (kind for kind in (_SeparateBoxes, _OneSpecies) if kind.stored_name in params)
    return next(named, Crowd)(model, params)


class _FreeWalkers(LatticeModel):
    """Walkers that sense nothing, on another model's terrain. It is not registered."""

    name = "free walkers"
    parameters = ()
    keeps_sublattices = True

    def __init__(self, terrain: Terrain) -> None:
        self._given = terrain

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        return {"has_solid_sites": True, "has_chosen_targets": True}

    def solid(self, params: Params) -> Mask | None:
        return self._given.solid

    def targets(self, params: Params) -> Mask | None:
        return self._given.targets

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        from simcore.models.lattice.walkers.jump import walk_among_solids
        from simcore.models.lattice.walkers.state import Walkers

        box = {name: params[name] for name in ("L", "N", "l_p")}
        return partial(walk_among_solids, Walkers.scattered(rng, **box, solid=self._given.solid))
