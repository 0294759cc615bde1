"""Two species of disks that secrete one chemical, and each turn from it with their own coupling."""

import numpy as np

from simcore import START, ChemotacticDisks, Parameter


class TwoSpeciesDisks(ChemotacticDisks):
    name = "two_species_disks"
    summary = "Disks of two species, with the couplings beta and beta_b to one field"
    parameters = (
        *ChemotacticDisks.parameters,
        START,
        Parameter(name="beta_b", description="Coupling of species B", default=0, symbol=r"\beta_B"),
        Parameter(name="share_b", description="Share of B", default=0.5, minimum=0, maximum=1),
    )
    targets_alike = settles_quickly = True

    def initial_state(self, params, rng):
        return {"is_b": np.arange(params["N"]) < round(params["share_b"] * params["N"])}

    def torque(self, disk, params):
        return -(params["beta_b"] if disk.is_b else params["beta"]) * disk.slope_left

    # This only saves time.
    def senses_field(self, params):
        return params["beta"] != 0 or params["beta_b"] != 0
