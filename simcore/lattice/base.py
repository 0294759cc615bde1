"""The part that all lattice models share: they move walkers, and this measures them."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore.lattice.schedule import Schedule, cover_time, default_warmup, make_schedule
from simcore.model import Model
from simcore.parameters import Params
from simcore.search import Cost, Request, Search, Snapshot
from simcore.time_grid import Floats

Sites = NDArray[np.int32]
Advance = Callable[[Sites], None]

_MEASURING_SECONDS_PER_VISIT = 5e-9


class LatticeModel(Model):
    """Walkers on an L × L periodic lattice. A subclass needs to define only `start`.

    It needs the parameters `L` and `warmup`, and `N` if there can be several walkers.
    """

    on_lattice = True
    measures: Sequence[str] = (
        "order",
        "mfpt_independent",
        "speedup",
        "mfpt_split",
        "crossing_reduction",
        "polarization",
    )
    kernel_modules: Sequence[str] = ("simcore.lattice.measuring",)
    #: Whether walkers start uniformly and independently, and step to a neighbour every time.
    keeps_sublattices = False
    field_name = "concentration"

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

    def memory_time(self, params: Params) -> float:
        """The steps over which the model forgets, which the default warm-up outlasts."""
        return 0.0

    def cover_time(self, params: Params) -> float:
        """Roughly the steps needed to visit every site. It sets the length of a run."""
        return cover_time(params["L"], params.get("N", 1), params.get("l_p", 4 / 3))

    def starts_steady(self, params: Params) -> bool:
        """Whether the starting state is the steady one, so that the warm-up can be skipped."""
        return False

    def step_cost(self, params: Params) -> Cost:
        """The CPU time of one step of all walkers, and the memory that their state takes."""
        return Cost(5e-8 * params.get("N", 1), 16 * params["L"] ** 2)

    def complete(self, params: dict[str, Any]) -> dict[str, Any]:
        if "warmup" not in params:
            params["warmup"] = default_warmup(self.cover_time(params), self.memory_time(params))
        return params

    def free(self, params: Params, l_p: float) -> tuple[Model, Params]:
        from simcore.lattice import LATTICE

        return LATTICE, LATTICE.resolve({"L": params["L"], "N": params.get("N", 1), "l_p": l_p})

    def cost(self, params: Params, request: Request) -> Cost:
        measuring_bytes = 40 * params["L"] ** 2 + 200 * params.get("N", 1)
        return Cost(
            1e-3 + self._schedule(params, request).seconds,
            self.step_cost(params).memory_bytes + measuring_bytes,
        )

    def search(self, params: Params, rng: np.random.Generator, request: Request) -> Search:
        from simcore.lattice.measuring import measure
        from simcore.lattice.sublattices import draw_split
        from simcore.lattice.trajectory import Trajectory

        side, walkers = params["L"], params.get("N", 1)
        schedule = self._schedule(params, request)

        def begin() -> Trajectory:
            return Trajectory(self.start(params, rng), side, walkers)

        if not self.keeps_sublattices or side % 2 or walkers == 1:
            return measure(begin(), schedule, request)
        trajectory, control, weight = draw_split(begin, rng)
        return replace(measure(trajectory, schedule, request), control=control, weight=weight)

    def snapshots(
        self, params: Params, rng: np.random.Generator, *, interval: float, trail: float
    ) -> Iterator[Snapshot]:
        from simcore.lattice.trajectory import Trajectory

        advance, field = self.start_with_field(params, rng)
        return Trajectory(advance, params["L"], params.get("N", 1)).snapshots(
            warmup=round(params["warmup"]),
            interval=max(1, round(interval)),
            trail=round(trail),
            field=field,
            field_name=self.field_name,
        )

    def _schedule(self, params: Params, request: Request) -> Schedule:
        walkers = params.get("N", 1)
        measuring = _MEASURING_SECONDS_PER_VISIT * walkers
        return make_schedule(
            walkers=walkers,
            cover=self.cover_time(params),
            warmup=0 if self.starts_steady(params) else round(params["warmup"]),
            step_seconds=self.step_cost(params).cpu_seconds + measuring,
            request=request,
        )
