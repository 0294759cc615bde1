"""Random walkers that now and then leap to a random site."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simcore import DENSITY, SEARCHERS, WARMUP, LatticeModel, Parameter


class Leaping(LatticeModel):
    name = "leaping"
    version = 1
    summary = "Random walkers that now and then leap to a random site"
    parameters = (
        Parameter(name="L", description="Box side", default=100, integer=True, minimum=3),
        SEARCHERS,
        DENSITY,
        Parameter(
            name="leap", description="Chance of a leap per step", default=0.1, minimum=0, maximum=1
        ),
        WARMUP,
    )
    # A leap has no heading, so the observables that need one are left out.
    measures = ("order", "mfpt_independent", "speedup", "mfpt_split")
    # No site and no walker is special, so one lone walker gives `mfpt_independent`.
    targets_alike = searchers_alike = True
    kernel_modules = (*LatticeModel.kernel_modules, "leaping.kernel")

    def start(
        self, params: Mapping[str, Any], rng: np.random.Generator
    ) -> Callable[[NDArray[np.int32]], None]:
        # Imported here, so that the service can list and check the model without numba.
        from leaping.kernel import move

        side, leap = params["L"], params["leap"]
        current = rng.integers(side**2, size=params["N"], dtype=np.int32)
        return lambda sites: move(current, side, leap, rng.random(sites.shape), sites)
