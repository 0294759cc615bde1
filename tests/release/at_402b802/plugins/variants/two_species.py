"""Two species that deposit one chemical, and each respond to it with a coupling of their own."""

import numpy as np

from simcore import UPDATE, ChemotacticModel, Parameter


class TwoSpecies(ChemotacticModel):
    name = "two_species"
    summary = "Lattice walkers of two species, with the couplings beta and beta_b to one field"
    parameters = (
        *ChemotacticModel.parameters,
        UPDATE,
        Parameter(name="beta_b", description="Coupling of species B", default=0, symbol=r"\beta_B"),
        Parameter(
            name="share_b",
            description="Share of the walkers that are of species B, rounded to whole walkers",
            default=0.5,
            minimum=0,
            maximum=1,
        ),
    )

    def couplings(self, params):
        is_b = np.arange(params["N"]) < round(params["share_b"] * params["N"])
        return np.where(is_b, params["beta_b"], params["beta"])
