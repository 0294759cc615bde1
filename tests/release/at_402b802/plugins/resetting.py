"""Walkers that sense nothing, and now and then return to the site 0. They never interact."""

from functools import partial

from simcore import ChemotacticModel, kernel
from simcore.parts import chance, jump

RETURN_CHANCE = 0.05


@kernel
def wander(walkers, sites):
    for step in range(len(sites)):
        for i in range(len(walkers.site)):
            if chance(walkers) <= RETURN_CHANCE:
                walkers.site[i] = 0
            else:
                jump(walkers, i)
            sites[step, i] = walkers.site[i]


class Resetting(ChemotacticModel):
    name = "resetting"

    def dynamics(self, params, walkers, field):
        return partial(wander, walkers)
