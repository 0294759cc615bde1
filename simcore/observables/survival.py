"""The survival curve S(t) = P(T > t), with the stretched exponential that `xi` comes from."""

import numpy as np

from simcore.interface.observable import CurveObservable, PointData
from simcore.statistics.pooling import ALL
from simcore.statistics.survival import fit_stretched_exponential
from simcore.time_grid import NODES, PADDING, Floats


class SurvivalProbability(CurveObservable):
    name = "survival"
    description = "Survival curve"
    symbol = "S(t)"
    x_name = x_symbol = "t"
    x_unit = "time"
    log_y = True
    always = True

    def formula(self, data: PointData) -> tuple[Floats, Floats]:
        shares = data.main.survival[:, :-PADDING]
        return data.main.constant("tick") * NODES[: shares.shape[1]], shares

    def continued(self, x: Floats, values: Floats) -> tuple[Floats, Floats] | None:
        # As for the MFPT, the unfinished searches might take as long again.
        return (np.append(x, 2 * x[-1]), np.c_[values, values[:, -1]]) if values[ALL, -1] else None

    def fit(self, data: PointData) -> dict[str, float] | None:
        tick, discrete = data.main.constant("tick"), data.model.on_lattice
        if fitted := fit_stretched_exponential(data.main, discrete=discrete):
            xi = float(fitted.exponent[ALL])
            return {"xi": xi, "scale": fitted.scale * tick, "offset": discrete * tick}
        return None
