"""The classes of `examples/own_model.ipynb`."""

import simcore
from simcore import Parameter

STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))


@simcore.kernel
def move(place, side, leap, chance, sites):
    """Write each step's sites, x·L + y. A move takes three uniform numbers."""
    for step in range(len(sites)):
        for walker in range(len(place)):
            whether, direction, where = chance[step, walker]
            dx, dy = STEPS[int(4 * direction)]
            x, y = divmod(place[walker], side)
            stepped = (x + dx) % side * side + (y + dy) % side
            place[walker] = int(where * side**2) if whether < leap else stepped
            sites[step, walker] = place[walker]


class Leaping(simcore.LatticeModel):
    name = "leaping"
    parameters = (
        Parameter(name="L", description="Box side", default=16, integer=True, minimum=3),
        Parameter(
            name="leap", description="Chance to leap", default=0, minimum=0, maximum=1, symbol="p"
        ),
        simcore.SEARCHERS,
        simcore.WARMUP,
    )

    def start(self, params, rng):
        side, leap = params["L"], params["leap"]
        place = rng.integers(side**2, size=params["N"])
        return lambda sites: move(place, side, leap, rng.random((*sites.shape, 3)), sites)


class Excess(simcore.Observable):
    name = "excess"
    description = "Search time over that of drawing sites at random"
    symbol = r"\bar{T} / (L^2 - 1)"
    needs = ("mfpt",)

    def formula(self, data):
        return data["mfpt"] / (data.params["L"] ** 2 - 1)
