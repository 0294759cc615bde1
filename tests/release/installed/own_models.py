"""Two models of another package, which between them use all that the release offers to one."""

from dataclasses import replace
from itertools import count

import numpy as np

import simcore
from simcore import Cost, InputError, Parameter, Passage, Search, Snapshot
from simcore.time_grid import NODES

SIDE = Parameter(name="L", description="Box side", default=9, integer=True, minimum=3)


class Direct(simcore.Model):
    """Moves nothing: it draws an MFPT, and answers each request with numbers that follow."""

    name = "direct"
    version = 3
    summary = "Exponential searches"
    on_lattice = False
    measures = (
        *("order", "mfpt_independent", "speedup", "mfpt_split"),
        *("crossing_reduction", "polarization"),
    )
    parameters = (
        replace(SIDE, integer=False),
        simcore.SEARCHERS,
        simcore.DENSITY,
        simcore.WARMUP,
        Parameter(name="l_p", description="Speed", default=2, positive=True),
        Parameter(name="beta", description="Coupling", default=1),
        Parameter(name="D_c", description="Diffusion", default=4),
        Parameter(name="alpha_c", description="Decay", default=0.25),
        Parameter(name="headings", description="Whether it gives orientations", default=1),
    )

    def search(self, params, rng, request):
        control, noise, turning, spread = rng.uniform(-1, 1, size=4).tolist()
        mean = params["L"] ** 2 / params["N"] * (1 + 0.2 * control + 0.05 * noise)
        # The last terms make the numbers show which power and warm-up the run was given.
        mean += 0.01 * request.power + 0.001 * params.get("warmup", 0)
        survival = np.exp(-0.5 * NODES[:130] / mean)
        survival[-1] = 0
        oriented = request.persistence and params["headings"]
        return Search(
            passage=Passage(tick=0.5, survival=survival, mean=mean, drift=0.1 * noise),
            turns=100 + 10 * turning if request.persistence else None,
            steps=350.0 if request.persistence else None,
            orientation=np.exp(-NODES[:60] / (20 + turning)) if oriented else None,
            orientation_tick=0.1 if oriented else None,
            area_variance=0.1 + 0.01 * spread if request.order else None,
            polarization=0.3 + 0.1 * spread if request.polarization else None,
            crossings=params["l_p"] - params["beta"] + 0.1 * spread if request.crossings else None,
            control=control,
            weight=1 + 0.5 * spread,
        )

    def cost(self, params, request):
        return Cost(cpu_seconds=1e-3 * request.power, memory_bytes=1e3)

    def snapshots(self, params, rng, *, interval, trail):
        for frame in count():
            paths = params["L"] * rng.random((round(trail) + 1, params["N"], 2))
            yield Snapshot(
                time=frame * interval,
                box=params["L"],
                positions=paths[-1],
                headings=rng.random(params["N"]),
                paths=paths,
                field=rng.random((4, 4)),
                field_name="noise",
            )


class Hooked(simcore.LatticeModel):
    """Random walkers. Each hook that it overrides leaves a mark on the numbers."""

    name = "hooked"
    version = 2
    summary = "Random walkers that override everything"
    parameters = (
        SIDE,
        simcore.SEARCHERS,
        simcore.DENSITY,
        simcore.WARMUP,
        Parameter(name="east", description="Chance of a step east", minimum=0, maximum=1),
    )
    measures = simcore.LatticeModel.measures
    kernel_modules = (*simcore.LatticeModel.kernel_modules, "own_models")
    keeps_sublattices = True
    field_name = "stripes"

    def start(self, params, rng):
        side, others = params["L"], (1 - params["east"]) / 3
        place = rng.integers(side, size=(params["N"], 2))
        steps = np.array([(0, 1), (-1, 0), (0, -1), (1, 0)])

        def advance(sites):
            assert sites.dtype == np.int32
            directions = (rng.random(sites.shape) / others).astype(int).clip(max=3)
            path = (place + steps[directions].cumsum(axis=0)) % side
            place[:] = path[-1]
            sites[:] = path[..., 0] * side + path[..., 1]

        return advance

    def start_with_field(self, params, rng):
        advance, _ = super().start_with_field(params, rng)
        return advance, lambda: np.indices((params["L"], params["L"]))[1] % 2.0

    def memory_time(self, params):
        return super().memory_time(params) + 7

    def cover_time(self, params):
        return 1.5 * super().cover_time(params)

    def starts_steady(self, params):
        return params["N"] == 1 or super().starts_steady(params)

    def step_cost(self, params):
        return Cost(500 * super().step_cost(params).cpu_seconds, 1e4)

    def complete(self, params):
        if params.setdefault("east", 0.3) == 1:
            raise InputError("leaves no other step", "east")
        return super().complete(params)

    def warnings(self, params):
        return (*super().warnings(params), "the walkers drift")

    def lone(self, params):
        return {**super().lone(params), "east": 0.4}

    def split(self, params):
        share, factor = super().split(params)
        return share, 2 * factor

    def free(self, params, l_p):
        return super().free(params, 2 * l_p)

    def area_per_searcher(self):
        return 2 * super().area_per_searcher()

    def cost(self, params, request):
        seconds, memory = super().cost(params, request)
        return Cost(seconds, memory + 1)

    def search(self, params, rng, request):
        found = super().search(params, rng, request)
        return (
            replace(found, polarization=found.polarization / 2) if request.polarization else found
        )

    def snapshots(self, params, rng, *, interval, trail):
        return super().snapshots(params, rng, interval=2 * interval, trail=trail)


HOOKED = Hooked()
