"""Walkers that climb the gradient of an attractant a, which they consume and which grows back.

The field holds what is missing, c = 1 − a. Its decay renews a, and exp(−β·c) ∝ exp(+β·a).
"""

from functools import partial

from simcore import ChemotacticModel, Parameter, kernel
from simcore.parts import concentration, deposit, diffuse, jump, sense


@kernel
def forage(walkers, eaten, beta, uptake, sites):
    for step in range(len(sites)):
        diffuse(eaten)
        for i in range(len(walkers.site)):
            sense(walkers, i, eaten, beta)
            site = sites[step, i] = jump(walkers, i)
            deposit(eaten, site, uptake * (1 - concentration(eaten, site)))


class Attractant(ChemotacticModel):
    name = "attractant"
    summary = "Lattice walkers that jump in turn towards an attractant, and eat it as they land"
    parameters = (
        *ChemotacticModel.parameters,
        Parameter(name="uptake", description="Share eaten", default=0.5, minimum=0, maximum=1),
    )
    field_name = "attractant eaten"
    keeps_sublattices = targets_alike = searchers_alike = True

    def dynamics(self, params, walkers, field):
        return partial(forage, walkers, field, params["beta"], params["uptake"])
