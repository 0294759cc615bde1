"""Walkers that now and then return to the nest, in search of the one target at (0, 2)."""

import numpy as np

from simcore import START, ChemotacticModel, Parameter, kernel, parts

RATE = Parameter(name="rate", description="Chance to return", default=0, minimum=0, maximum=1)


@kernel
def search(walkers, field, beta, rate, sites):
    for step in range(len(sites)):
        for site in walkers.site:
            parts.deposit(field, site, 1.0)
        parts.diffuse(field)
        for i in range(len(walkers.site)):
            parts.sense(walkers, i, field, beta)
            ahead = parts.jump(walkers, i)
            sites[step, i] = walkers.site[i] = 0 if parts.chance(walkers) <= rate else ahead


class Resetting(ChemotacticModel):
    name, parameters = "resetting", (*ChemotacticModel.parameters, START, RATE)

    def targets(self, params):
        return np.arange(params["L"] ** 2).reshape(params["L"], -1) == 2

    def dynamics(self, params, walkers, field):
        return lambda sites: search(walkers, field, params["beta"], params["rate"], sites)
