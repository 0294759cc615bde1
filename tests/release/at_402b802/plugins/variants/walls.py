"""A closed box with solid blocks in it. Neither walkers nor chemical pass through either."""

import numpy as np

from simcore import UPDATE, ChemotacticModel, Parameter


class Walls(ChemotacticModel):
    name = "walls"
    summary = "The lattice model in a box with walls and solid square blocks"
    parameters = (
        *ChemotacticModel.parameters,
        UPDATE,
        Parameter(name="filling", description="Chance of a block", default=0, minimum=0, maximum=1),
        Parameter(name="block", description="Side of a block", default=4, integer=True, minimum=1),
        Parameter(name="layout", description="Their seed", default=0, integer=True, minimum=0),
    )

    def solid(self, params):
        side = params["L"]
        x, y = np.indices((side, side))
        is_wall = (x == 0) | (x == side - 1) | (y == 0) | (y == side - 1)
        # The seed is a parameter, so that all chunks of a point have the same blocks.
        has_block = np.random.default_rng(params["layout"]).random((side, side)) < params["filling"]
        return is_wall | has_block[(x - 1) // params["block"], (y - 1) // params["block"]]
