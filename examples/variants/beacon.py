"""The one target emits an attractant, which acts as a negative amount of the walkers' repellent."""

import numpy as np

from simcore import START, ChemotacticModel, Parameter, kernel, parts

EMISSION = Parameter(name="emission", description="Attractant per step", default=1, minimum=0)


@kernel
def search(walkers, field, beta, emission, sites):
    for step in range(len(sites)):
        parts.deposit(field, field.L // 2 * (field.L + 1), -emission)
        for site in walkers.site:
            parts.deposit(field, site, 1.0)
        parts.diffuse(field)
        for i in range(len(walkers.site)):
            parts.sense(walkers, i, field, beta)
            sites[step, i] = parts.jump(walkers, i)


class Beacon(ChemotacticModel):
    name, parameters = "beacon", (*ChemotacticModel.parameters, EMISSION, START.only("uniform"))

    def targets(self, params):
        return (np.indices((params["L"], params["L"])) == params["L"] // 2).all(axis=0)

    def dynamics(self, params, walkers, field):
        return lambda sites: search(walkers, field, params["beta"], params["emission"], sites)
