"""The paper's lattice model, with the places at which a variant may differ from it."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.interface.model import is_users_hook, traits_of
from simcore.interface.parameters import Parameter, Params
from simcore.interface.search import Cost, Mask, Request
from simcore.interface.watching import Advance
from simcore.models import bands
from simcore.models.lattice.base import Crowd, LatticeModel
from simcore.models.lattice.field.accuracy import Chemistry
from simcore.models.lattice.field.plan import NoField, cheapest_field, cheapest_plan, cost_of_parts
from simcore.models.lattice.parameters import (
    BETA,
    PAPERS_PARAMETERS,
    UPDATE,
    WARMUP_STEPS,
    for_each_walker,
)
from simcore.models.lattice.schedule import MEMORY_TIMES_IN_WARMUP, MOST_VISITS, short_warmup
from simcore.models.lattice.terrain import fill_pockets
from simcore.time_grid import Floats

if TYPE_CHECKING:
    from simcore.models.lattice.field.exact import Field
    from simcore.models.lattice.walkers.state import Walkers

# Pictures need an accurate field even where the walkers hardly sense it. At this β the
# tolerance amounts to 10⁻⁵ of a deposit.
_LEAST_PICTURE_BETA = 100.0


class ChemotacticModel(LatticeModel):
    """The paper's lattice model, as a base for variants of it.

    A subclass defines any of `couplings`, `solid`, `targets` and `dynamics`. It has the parameters
    of `lattice` but for `update`: add `UPDATE` to offer that, unless your `dynamics` ignores it.
    Open sites that `solid` cuts off from the largest open region count as solid.
    """

    parameters: Sequence[Parameter] = PAPERS_PARAMETERS
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.models.lattice.steps")
    keeps_sublattices = targets_alike = searchers_alike = True
    _step_methods = ("start", "dynamics")

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # The traits know this too, but the attribute enters the hash of stored runs.
        if vars(cls).keys() & {"dynamics", "start"} and "keeps_sublattices" not in vars(cls):
            cls.keeps_sublattices = False

    def couplings(self, params: Params) -> ArrayLike:
        """β: one number, or one for each walker."""
        return float(params["beta"])

    def dynamics(self, params: Params, walkers: "Walkers", field: "Field") -> Advance:
        """A function that moves these walkers and this empty field on, as that of `start` does.

        Write it with `simcore.parts`. By default it takes the paper's step.
        """
        from simcore.models.lattice.field.exact import deposit
        from simcore.models.lattice.steps import take_steps_by_parts

        for site in walkers.site:
            deposit(field, site, 1.0)
        return partial(take_steps_by_parts, walkers, field, self._betas(params), _in_turn(params))

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        from simcore.models.lattice.steps import ChemotacticWalk
        from simcore.models.lattice.walkers.jump import walk_among_solids, walk_freely
        from simcore.models.lattice.walkers.state import scatter_walkers

        chemistry, l_p = self._chemistry(params), params["l_p"]
        if self._is_made_of_parts:
            walkers, field = self._parts(params, rng)
            if chemistry.beta == 0 and not self._has_own_dynamics:
                return partial(walk_among_solids, walkers)
            return self.dynamics(params, walkers, field)
        plan = cheapest_plan(chemistry)
        if isinstance(plan, NoField):
            return partial(walk_freely, scatter_walkers(rng, params["L"], params["N"]), l_p)
        return ChemotacticWalk(chemistry, plan, l_p, rng, self._betas(params)).advance

    def start_with_field(
        self, params: Params, rng: np.random.Generator
    ) -> tuple[Advance, Callable[[], Floats] | None]:
        if self._has_own_start:
            return self.start(params, rng), None
        if self._is_made_of_parts:
            walkers, field = self._parts(params, rng)
            return self.dynamics(params, walkers, field), field.picture
        from simcore.models.lattice.steps import ChemotacticWalk

        chemistry = self._chemistry(params)
        beta = math.copysign(max(abs(chemistry.beta), _LEAST_PICTURE_BETA), chemistry.beta)
        plan = cheapest_field(chemistry._replace(beta=beta))
        walk = ChemotacticWalk(chemistry, plan, params["l_p"], rng, self._betas(params))
        return walk.advance, walk.picture

    def memory_time(self, params: Params) -> float:
        # A decay time that is longer than any possible run is the same as no decay.
        return 1 / params["alpha_c"] if params["alpha_c"] > 1e-14 else math.inf

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        if not self._may_line_up(params):
            return None
        warmup = self._default_warmup(params)
        duration = Crowd(self, {**params, "warmup": warmup}).steady_start(Request()).usual_steps
        return bands.onset_runs(self, params, warmup=warmup, duration=duration)

    def _may_line_up(self, params: Params) -> bool:
        memory, beta = self.memory_time(params), self._chemistry(params).beta
        crowd = {"per_area": params["N"] / params["L"] ** 2, "beta": beta, "speed": 1}
        memory = _levelling_time(params) if math.isinf(memory) else memory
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
        plan, landings = cheapest_plan(chemistry), 4 * params["L"] ** 2 if chemistry.in_turn else 0
        return Cost(1e-9 * plan.cost, plan.memory_bytes + landings)

    def warnings(self, params: Params) -> Sequence[str]:
        found = []
        if params["D_c"] == params["alpha_c"] == 0 and self._chemistry(params).beta:
            found.append(
                "with D_c = alpha_c = 0 the trails never fade, so results depend on the warmup"
            )
        marked = super()._solid(params)
        if marked is not None and (enclosed := np.sum(fill_pockets(marked) & ~marked)):
            found.append(f"open sites that are cut off from the rest count as solid: {enclosed}")
        return found

    @classmethod
    def _traits_from_hooks(cls) -> dict[str, bool]:
        return super()._traits_from_hooks() | {"has_species": is_users_hook(cls, "couplings")}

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
        field = Field.empty(L=side, D_c=params["D_c"], alpha_c=params["alpha_c"], solid=solid)
        return walkers, field

    def _solid(self, params: Params) -> Mask | None:
        marked = super()._solid(params)
        return None if marked is None else fill_pockets(marked)

    def _betas(self, params: Params) -> Floats:
        return for_each_walker(BETA, self.couplings(params), params["N"])

    def _chemistry(self, params: Params) -> Chemistry:
        if not traits_of(self).has_species:
            return chemistry_of(params)
        betas = self._betas(params)
        low, high = float(betas.min()), float(betas.max())
        strongest = -max(-low, high) if low < 0 else high
        return chemistry_of({**params, "beta": strongest})._replace(is_mixed=low < high)

    def _species(self, params: Params) -> Iterator[LatticeModel]:
        if not traits_of(self).has_species:
            return super()._species(params)
        kind = type("Species", (_Species, type(self)), {})
        is_one_number = not np.ndim(self.couplings(params))
        return (kind(self, beta, is_one_number) for beta in self._betas(params))

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        # A reference has one walker, whose step in the paper is the same under both updates.
        update = self._by_name.get("update")
        is_ours = update is not None and update.choices == UPDATE.choices
        if is_ours and not traits_of(self).has_own_step:
            return {**varied, "update": "parallel"}
        return varied


class Chemotactic(ChemotacticModel):
    """The built-in model."""

    name = "lattice"
    version = 1
    summary = "Persistent lattice walkers that sense a chemical which they deposit"
    parameters = (*ChemotacticModel.parameters[:-1], UPDATE, WARMUP_STEPS)

    def short_warmup(self, params: Params) -> float | None:
        if self.starts_steady(params):
            return int(params["warmup"])
        # Attracted walkers trap themselves, and bands form, at times that cannot be predicted.
        if params["beta"] < 0 or self._may_line_up(params):
            return None
        memory, levelling = self.memory_time(params), _levelling_time(params)
        # Without decay, a field that has not yet levelled is still ageing.
        if math.isinf(memory) and MEMORY_TIMES_IN_WARMUP * levelling > params["warmup"]:
            return None
        warmup = short_warmup(self.cover_time(params), min(memory, levelling), params["N"])
        return min(warmup, int(params["warmup"]))


class _Species:
    """Mixed into a variant, it gives all walkers one β. A user's step reads β from `couplings`."""

    def __init__(self, variant: ChemotacticModel, beta: float, is_one_number: bool) -> None:
        vars(self).update(vars(variant))
        self.__beta, self.__is_one_number = beta, is_one_number

    def couplings(self, params: Params) -> ArrayLike:
        # The step expects the shape that the variant's own `couplings` gives.
        return self.__beta if self.__is_one_number else np.full(params["N"], self.__beta)


def _in_turn(params: Params) -> bool:
    # A point that was stored before `update` existed does not name it.
    return params.get("update") == "sequential"


def _levelling_time(params: Params) -> float:
    """The decay time of the field's longest wave. Walkers cannot sense its mean."""
    rate: float = params["D_c"] * (2 * math.pi / params["L"]) ** 2
    return 1 / rate if rate else math.inf


def chemistry_of(params: Params) -> Chemistry:
    side, walkers, beta = params["L"], params["N"], params["beta"]
    return Chemistry(side, walkers, beta, params["D_c"], params["alpha_c"], _in_turn(params))
