"""The paper's lattice model, with the places at which a variant may differ from it."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.errors import InputError
from simcore.interface.model import begins_with_run, is_users_hook, start_of, traits_of
from simcore.interface.parameters import NEST, STEADY, UNIFORM, Parameter, Params
from simcore.interface.search import Cost, Mask, Request
from simcore.interface.watching import Advance, Placed
from simcore.models import bands
from simcore.models.lattice.base import Crowd, LatticeModel
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.plan import (
    NoField,
    cheapest_field,
    cheapest_plan,
    cost_of_parts,
    plan_for_watchers,
)
from simcore.models.lattice.parameters import (
    BETA,
    PAPERS_PARAMETERS,
    UPDATE,
    for_each_walker,
)
from simcore.models.lattice.schedule import MOST_VISITS, default_warmup
from simcore.models.lattice.terrain import fill_pockets
from simcore.running.replay import FieldReplay
from simcore.time_grid import Floats

if TYPE_CHECKING:
    from simcore.models.lattice.field.exact import Field
    from simcore.models.lattice.walkers.state import Walkers

# Pictures need an accurate field even where the walkers hardly sense it. At this β the
# tolerance amounts to 10⁻⁵ of a deposit.
_LEAST_PICTURE_BETA = 100.0
# Below this β, chance soon parts walkers that share a site.
_LEAST_MERGING_BETA = 1.0
# Older deposits have faded, or spread evenly, to within e⁻¹⁶ = 10⁻⁷.
_MEMORY_TIMES_MADE_UP = 16


class ChemotacticModel(LatticeModel):
    """The paper's lattice model, as a base for variants of it.

    A subclass defines any of `couplings`, `solid`, `targets` and `dynamics`. It has the parameters
    of `lattice` but for `update` and `start`. Add `UPDATE` to offer the first, unless your
    `dynamics` ignores it, and `START` or `OWN_START` for the second.
    Open sites that `solid` cuts off from the largest open region count as solid.
    """

    parameters: Sequence[Parameter] = PAPERS_PARAMETERS
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.models.lattice.chemotaxis")
    keeps_sublattices = targets_alike = searchers_alike = True
    _step_methods = ("start", "dynamics")

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Redundant beside the traits. But class attributes enter the hash of a user's class, so
        # without this one its stored runs would not be found.
        if vars(cls).keys() & {"dynamics", "start"} and "keeps_sublattices" not in vars(cls):
            cls.keeps_sublattices = False

    def couplings(self, params: Params) -> ArrayLike:
        """β: one number, or one for each walker."""
        return float(params["beta"])

    def dynamics(self, params: Params, walkers: "Walkers", field: "Field") -> Advance:
        """A function that moves these walkers and this empty field on, as that of `start` does.

        Write it with `simcore.parts`. By default it takes the paper's step. What this method does
        to the walkers and the field itself is the state at t = 0.
        """
        from simcore.models.lattice.field.exact import deposit
        from simcore.models.lattice.steps import take_steps_by_parts

        for site in walkers.site:
            deposit(field, site, 1.0)
        return partial(
            take_steps_by_parts, walkers, field, self._betas(params), _is_sequential(params)
        )

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        from simcore.models.lattice.chemotaxis import ChemotacticWalk
        from simcore.models.lattice.walkers.jump import walk_among_solids, walk_freely
        from simcore.models.lattice.walkers.state import scatter_walkers

        chemistry, l_p = self._chemistry(params), params["l_p"]
        if self._is_made_of_parts:
            walkers, field = self._parts(params, rng)
            if chemistry.beta == 0 and not self._has_own_dynamics:
                return Placed(partial(walk_among_solids, walkers), walkers.site)
            return self._placed_dynamics(params, walkers, field)
        plan = cheapest_plan(chemistry)
        if isinstance(plan, NoField):
            walkers = scatter_walkers(rng, params["L"], params["N"], in_nest=chemistry.in_nest)
            return Placed(partial(walk_freely, walkers, l_p), walkers.site)
        walk = ChemotacticWalk(chemistry, plan, l_p, rng, self._betas(params))
        return Placed(walk.advance, walk.walkers.site)

    def start_with_field(
        self, params: Params, rng: np.random.Generator
    ) -> tuple[Advance, Callable[[], Floats] | None]:
        if self._has_own_start:
            return self.start(params, rng), None
        if self._is_made_of_parts:
            walkers, field = self._parts(params, rng)
            return self._placed_dynamics(params, walkers, field), field.picture
        from simcore.models.lattice.chemotaxis import ChemotacticWalk

        chemistry = self._chemistry(params)
        beta = math.copysign(max(abs(chemistry.beta), _LEAST_PICTURE_BETA), chemistry.beta)
        plan = cheapest_field(chemistry._replace(beta=beta))
        walk = ChemotacticWalk(chemistry, plan, params["l_p"], rng, self._betas(params))
        return Placed(walk.advance, walk.walkers.site), walk.picture

    def memory_time(self, params: Params) -> float:
        return _decay_time(params)

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        if not self._may_line_up(params):
            return None
        warmup = default_warmup(self.cover_time(params), self.memory_time(params))
        duration = Crowd(self, {**params, "warmup": warmup}).timing(Request()).usual_steps
        return bands.onset_runs(self, params, warmup=warmup, duration=duration)

    def _may_line_up(self, params: Params) -> bool:
        memory, beta = self.memory_time(params), self._chemistry(params).beta
        crowd = {"per_area": params["N"] / params["L"] ** 2, "beta": beta, "speed": 1}
        memory = levelling_time(params) if math.isinf(memory) else memory
        trail = {"diffusion": params["D_c"], "memory": memory}
        return params["N"] > 1 and beta > 0 and bands.may_line_up(**crowd, **trail)

    def longest_window(self, params: Params) -> float:
        # A fixed number, since `step_cost` changes whenever a kernel is tuned.
        return MOST_VISITS / int(params["N"])

    def starts_steady(self, params: Params) -> bool:
        if self._is_made_of_parts or self._has_own_start:
            return False
        return isinstance(cheapest_plan(self._chemistry(params)), NoField)

    def step_cost(self, params: Params) -> Cost:
        chemistry = self._chemistry(params)
        if self._is_made_of_parts:
            has_field = chemistry.beta != 0 or self._has_own_dynamics
            has_walls = traits_of(self).has_solid_sites
            return cost_of_parts(chemistry, has_field=has_field, has_walls=has_walls)
        plan = cheapest_plan(chemistry)
        landings = 4 * params["L"] ** 2 if chemistry.sequential else 0
        return Cost(1e-9 * plan.cost, plan.memory_bytes + landings)

    def warnings(self, params: Params) -> Sequence[str]:
        found = []
        chemistry, is_steady = self._chemistry(params), not begins_with_run(self, params)
        if chemistry.diffusion == chemistry.decay == 0 and chemistry.beta and is_steady:
            found.append(
                "with D_c = alpha_c = 0 the trails never fade, so results depend on the warmup"
            )
        if _may_merge(chemistry) and not traits_of(self).has_own_step:
            found.append(
                "walkers that leave the nest at once choose alike, and may travel on as one. A "
                "rare run is then far slower, and error bars may be too small, most of all that of "
                "fpt_std: `update: sequential` keeps them apart"
            )
        marked = super()._solid(params)
        if marked is not None and (enclosed := np.sum(fill_pockets(marked) & ~marked)):
            found.append(f"open sites that are cut off from the rest count as solid: {enclosed}")
        return found

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        traits = super()._traits_from_hooks()
        traits["shows_field"] |= not is_users_hook(cls, "start")
        return traits | {"has_species": is_users_hook(cls, "couplings")}

    def _replay(
        self,
        params: Params,
        advance: Advance,
        rng_before: np.random.Generator,
        rng: np.random.Generator,
    ) -> FieldReplay:
        from simcore.models.lattice.replays import PapersReplay, ReplayAmongSolids, free_past
        from simcore.models.lattice.walkers.state import scatter_walkers

        if traits_of(self).has_own_step:
            return super()._replay(params, advance, rng_before, rng)
        assert isinstance(advance, Placed)
        sites, chemistry = np.asarray(advance.sites), chemistry_of(params)
        # Walkers cannot sense the mean of c, so a warm-up need not wait for it to settle.
        steady_mean = math.isfinite(_decay_time(params)) and not begins_with_run(self, params)
        if self._is_made_of_parts:
            return ReplayAmongSolids(chemistry, self._solid(params), sites, steady_mean=steady_mean)
        past = iter([sites[None]])
        if steps := self._made_up_steps(params):
            present = scatter_walkers(rng_before, params["L"], params["N"])
            past = free_past(present, params["l_p"], steps, *rng_before.spawn(1))
        return PapersReplay(chemistry, past, age=math.inf if steady_mean else steps)

    def _made_up_steps(self, params: Params) -> int:
        """If the run skips its warm-up, the steps that the field needs of it."""
        if begins_with_run(self, params) or not self.starts_steady(params):
            return 0
        memory = min(_decay_time(params), levelling_time(params))
        return math.ceil(min(params["warmup"], _MEMORY_TIMES_MADE_UP * memory))

    def _replay_cost(self, params: Params, steps: float) -> Cost:
        if traits_of(self).has_own_step:
            return super()._replay_cost(params, steps)
        if self._is_made_of_parts:
            step = cost_of_parts(chemistry_of(params), has_field=True, has_walls=True)
            return Cost(steps * step.cpu_seconds, step.memory_bytes)
        plan = plan_for_watchers(chemistry_of(params))
        return Cost((steps + self._made_up_steps(params)) * 1e-9 * plan.cost, plan.memory_bytes)

    @cached_property
    def _has_own_start(self) -> bool:
        return is_users_hook(type(self), "start")

    @cached_property
    def _has_own_dynamics(self) -> bool:
        return is_users_hook(type(self), "dynamics")

    @property
    def _is_made_of_parts(self) -> bool:
        """The faster methods for the field assume a periodic box and unit deposits."""
        return self._has_own_dynamics or traits_of(self).has_solid_sites

    def _parts(self, params: Params, rng: np.random.Generator) -> tuple["Walkers", "Field"]:
        from simcore.models.lattice.field.exact import Field
        from simcore.models.lattice.walkers.state import Walkers

        side, solid = params["L"], self._solid(params)
        walkers = Walkers.scattered(rng, L=side, N=params["N"], l_p=params["l_p"], solid=solid)
        if start_of(self, params) == NEST:
            walkers.site[:] = 0
        field = Field.empty(L=side, D_c=params["D_c"], alpha_c=params["alpha_c"], solid=solid)
        return walkers, field

    def _placed_dynamics(self, params: Params, walkers: "Walkers", field: "Field") -> Advance:
        drawn, start = walkers.site.copy(), start_of(self, params)
        advance = self.dynamics(params, walkers, field)
        if start == UNIFORM and (walkers.site != drawn).any():
            problem = (
                f"{type(self).__name__}.dynamics places the walkers, and so does start: {start}"
            )
            raise InputError(f"{problem}. Use simcore.OWN_START", "start")
        # A user's steady model may need the very object that its `dynamics` returns.
        is_wrapped = start != STEADY or not self._has_own_dynamics
        return Placed(advance, walkers.site) if is_wrapped and callable(advance) else advance

    def _solid(self, params: Params) -> Mask | None:
        marked = super()._solid(params)
        return None if marked is None else fill_pockets(marked)

    def _betas(self, params: Params) -> Floats:
        return for_each_walker(BETA, self.couplings(params), params["N"])

    def _chemistry(self, params: Params) -> Chemistry:
        in_nest = start_of(self, params) == NEST
        if not traits_of(self).has_species:
            return chemistry_of(params)._replace(in_nest=in_nest)
        betas = self._betas(params)
        low, high = float(betas.min()), float(betas.max())
        strongest = -max(-low, high) if low < 0 else high
        chemistry = chemistry_of({**params, "beta": strongest})
        return chemistry._replace(is_mixed=low < high, in_nest=in_nest)

    def _may_have_rare_slow_runs(self, params: Params) -> bool:
        chemistry = self._chemistry(params)
        return traits_of(self).has_own_step or chemistry.beta < 0 or _may_merge(chemistry)

    def _alone(self, params: Params) -> Iterator[LatticeModel]:
        # A user's step reads β from `self.couplings`, and may keep its state on `self`. So each
        # walker needs a copy. A subclass would lose the class's keywords and slots.
        is_one_number = not np.ndim(self.couplings(params))
        for beta in self._betas(params):
            model = copy(self)
            vars(model)["couplings"] = partial(_equal_couplings, beta, is_one_number)
            yield model

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        # A reference has one walker, whose step in the paper is the same under both updates.
        update = self._by_name.get("update")
        is_ours = update is not None and update.choices == UPDATE.choices
        if is_ours and not traits_of(self).has_own_step:
            return {**varied, "update": "parallel"}
        return varied


def _equal_couplings(beta: float, is_one_number: bool, params: Params) -> ArrayLike:
    """In the shape that the variant's own `couplings` gives, which its step expects."""
    return beta if is_one_number else np.full(params["N"], beta)


def _decay_time(params: Params) -> float:
    # One that is longer than any possible run is the same as no decay.
    return 1 / params["alpha_c"] if params["alpha_c"] > 1e-14 else math.inf


def _may_merge(chemistry: Chemistry) -> bool:
    is_crowd = chemistry.in_nest and chemistry.walkers > 1 and not chemistry.sequential
    return is_crowd and chemistry.beta >= _LEAST_MERGING_BETA


def _is_sequential(params: Params) -> bool:
    # A point that was stored before `update` existed does not name it.
    return params.get("update") == "sequential"


def levelling_time(params: Params) -> float:
    """The decay time of the field's longest wave. Walkers cannot sense its mean."""
    rate: float = params["D_c"] * (2 * math.pi / params["L"]) ** 2
    return 1 / rate if rate else math.inf


def chemistry_of(params: Params) -> Chemistry:
    side, walkers, beta = params["L"], params["N"], params["beta"]
    return Chemistry(side, walkers, beta, params["D_c"], params["alpha_c"], _is_sequential(params))
