"""The paper's lattice model, with the places at which a variant may differ from it."""

import math
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from simcore.interface.model import has_own_step
from simcore.interface.parameters import Parameter, Params
from simcore.interface.search import Cost, Mask, Request
from simcore.interface.watching import Advance
from simcore.models import bands
from simcore.models.lattice.accuracy import Chemistry
from simcore.models.lattice.base import LatticeModel
from simcore.models.lattice.parameters import BETA, PAPERS_PARAMETERS, UPDATE, for_each_walker
from simcore.models.lattice.plan import NoField, cheapest_plan, cost_of_parts
from simcore.models.lattice.schedule import MOST_VISITS, default_warmup
from simcore.models.lattice.terrain import fill_pockets
from simcore.time_grid import Floats

if TYPE_CHECKING:
    from simcore.models.lattice.field import Field
    from simcore.models.lattice.steps import Walkers

Pictured = tuple[Advance, Callable[[], Floats]]


class ChemotacticModel(LatticeModel):
    """The paper's lattice model, as a base for variants of it.

    A subclass defines any of `couplings`, `solid`, `targets` and `dynamics`. It has the parameters
    of `lattice` but for `update`: add `UPDATE` to offer that, unless your `dynamics` ignores it.
    Open sites that `solid` cuts off from the largest open region count as solid.
    """

    parameters: Sequence[Parameter] = PAPERS_PARAMETERS
    kernel_modules = (*LatticeModel.kernel_modules, "simcore.models.lattice.chemotaxis")
    keeps_sublattices = targets_alike = searchers_alike = True
    _step_methods = ("start", "dynamics")

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if cls.couplings is not ChemotacticModel.couplings:
            cls._leave_out("mfpt_split")
        # `declares` knows this too, but the attribute is part of the hash of stored classes.
        if vars(cls).keys() & {"dynamics", "start"} and "keeps_sublattices" not in vars(cls):
            cls.keeps_sublattices = False

    def couplings(self, params: Params) -> ArrayLike:
        """β: one number, or one for each walker."""
        return float(params["beta"])

    def dynamics(self, params: Params, walkers: "Walkers", field: "Field") -> Advance:
        """A function that moves these walkers and this empty field on, as that of `start` does.

        Write it with `simcore.parts`. By default it takes the paper's step.
        """
        from simcore.models.lattice.field import deposit
        from simcore.models.lattice.steps import take_steps

        for site in walkers.site:
            deposit(field, site, 1.0)
        return partial(take_steps, walkers, field, self._betas(params), _in_turn(params))

    def start(self, params: Params, rng: np.random.Generator) -> Advance:
        chemistry = self._chemistry(params)
        if not self._is_made_of_parts:
            from simcore.models.lattice import chemotaxis

            return chemotaxis.start(chemistry, params["l_p"], rng, self._betas(params))
        from simcore.models.lattice.steps import take_free_steps

        walkers, field = self._parts(params, rng)
        if chemistry.beta == 0 and not self._defines("dynamics"):
            return partial(take_free_steps, walkers)
        return self.dynamics(params, walkers, field)

    def start_with_field(
        self, params: Params, rng: np.random.Generator
    ) -> tuple[Advance, Callable[[], Floats] | None]:
        if self._defines("start"):
            return self.start(params, rng), None
        if self._is_made_of_parts:
            walkers, field = self._parts(params, rng)
            return self.dynamics(params, walkers, field), field.picture
        from simcore.models.lattice import chemotaxis

        chemistry, betas = self._chemistry(params), self._betas(params)
        return chemotaxis.start_with_field(chemistry, params["l_p"], rng, betas)

    def memory_time(self, params: Params) -> float:
        # Beyond any possible run, slow decay is the same as none.
        return 1 / params["alpha_c"] if params["alpha_c"] > 1e-14 else math.inf

    def onset_runs(self, params: Params) -> tuple[Params, Params] | None:
        if not self._may_line_up(params):
            return None
        warmup = default_warmup(self.cover_time(params), self.memory_time(params))
        duration = self._schedule({**params, "warmup": warmup}, Request()).steps
        return bands.onset_runs(self, params, warmup=warmup, duration=duration)

    def _may_line_up(self, params: Params) -> bool:
        memory, beta = self.memory_time(params), self._chemistry(params).beta
        crowd = {"per_area": params["N"] / params["L"] ** 2, "beta": beta, "speed": 1}
        memory = levelling_time(params) if math.isinf(memory) else memory
        trail = {"diffusion": params["D_c"], "memory": memory}
        return params["N"] > 1 and beta > 0 and bands.may_line_up(**crowd, **trail)

    def longest_window(self, params: Params) -> float:
        # Not from the cost of a step, which changes whenever a kernel is tuned.
        return MOST_VISITS / int(params["N"])

    def starts_steady(self, params: Params) -> bool:
        if self._is_made_of_parts or self._defines("start"):
            return False
        return isinstance(cheapest_plan(self._chemistry(params)), NoField)

    def step_cost(self, params: Params) -> Cost:
        chemistry = self._chemistry(params)
        if self._is_made_of_parts:
            has_field = chemistry.beta != 0 or self._defines("dynamics")
            return cost_of_parts(chemistry, has_field=has_field, has_walls=self._defines("solid"))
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

    @property
    def _is_made_of_parts(self) -> bool:
        """Otherwise the plan chooses among the kernels for a periodic box and unit deposits."""
        return self._defines("dynamics") or self._defines("solid")

    def _defines(self, hook: str) -> bool:
        return getattr(type(self), hook) is not getattr(ChemotacticModel, hook)

    def _parts(self, params: Params, rng: np.random.Generator) -> tuple["Walkers", "Field"]:
        from simcore.models.lattice.field import Field
        from simcore.models.lattice.steps import Walkers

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
        if not self._defines("couplings"):
            return chemistry_of(params)
        betas = self._betas(params)
        low, high = float(betas.min()), float(betas.max())
        strongest = -max(-low, high) if low < 0 else high
        return chemistry_of({**params, "beta": strongest})._replace(is_mixed=low < high)

    def _needs_every_walker(self) -> bool:
        return self._defines("couplings") or super()._needs_every_walker()

    def _alone(self, params: Params) -> Iterator[LatticeModel]:
        # A step of one's own expects the shape that its `couplings` gives.
        is_one_number = not np.ndim(self.couplings(params))
        for beta in self._betas(params):
            model = copy(self)
            vars(model)["couplings"] = lambda given, beta=beta: (
                beta if is_one_number else np.full(given["N"], beta)
            )
            yield model

    def _varied(self, params: Params, **changes: float) -> Params:
        varied = super()._varied(params, **changes)
        # A reference has one walker, whose step in the paper is the same under both updates.
        update = self._by_name.get("update")
        is_ours = update is not None and update.choices == UPDATE.choices and not has_own_step(self)
        return {**varied, "update": "parallel"} if is_ours else varied


def _in_turn(params: Params) -> bool:
    # A point that was stored before `update` existed does not name it.
    return params.get("update") == "sequential"


def levelling_time(params: Params) -> float:
    """No walker senses the field's mean, so it is also steady once its longest wave is level."""
    rate: float = params["D_c"] * (2 * math.pi / params["L"]) ** 2
    return 1 / rate if rate else math.inf


def chemistry_of(params: Params) -> Chemistry:
    side, walkers, beta = params["L"], params["N"], params["beta"]
    return Chemistry(side, walkers, beta, params["D_c"], params["alpha_c"], _in_turn(params))
