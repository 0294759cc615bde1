"""The standard deviation of the first-passage time T, over all targets and searches.

⟨T²⟩ is the integral of 2t·S(t), and on the lattice Σ (2t + 1)·S(t). Searches that begin with the
run have each their own T, and give ⟨T²⟩ directly.
"""

import numpy as np

from simcore.interface.observable import Observable, PointData
from simcore.interface.search import MEAN_SQUARE
from simcore.statistics.estimate import Quantity, Unfinished
from simcore.statistics.pooling import ALL
from simcore.time_grid import NODES, area_weights


class SearchTimeDeviation(Observable):
    name = "fpt_std"
    description = "Standard deviation of the first-passage time"
    symbol = r"\sigma_T"
    unit = "time"

    def formula(self, data: PointData) -> Quantity:
        run, discrete = data.main, data.model.on_lattice
        if MEAN_SQUARE in run:
            square = run[MEAN_SQUARE]
        else:
            nodes = run.survival.shape[1]
            weights = area_weights(nodes, discrete=discrete) * (2 * NODES[:nodes] + discrete)
            square = (run.survival * weights).sum(axis=1)
        square, mean = square * run.constant("tick") ** 2, run["mean"]
        deviation = np.sqrt((square - mean**2).clip(0))
        if not (missing := run.shortfall()):
            return Unfinished(deviation)
        # As for the MFPT, the unfinished searches might take as long again.
        variance = square[ALL] + 3 * missing * run.cap - (mean[ALL] + missing) ** 2
        return Unfinished(deviation, rise=max(np.sqrt(max(variance, 0)) - deviation[ALL], 0))
