"""Spatial order η = 1 − σ/√0.28, with σ² the variance of the normalised Voronoi areas."""

import numpy as np

from simcore.interface.model import Traits
from simcore.interface.observable import Observable, PointData
from simcore.interface.watching import Block, MeanOf, Watcher, Window
from simcore.statistics.estimate import Quantity
from simcore.time_grid import Floats

# That of many independent random points, which thus have η = 0.
_RANDOM_VARIANCE = 0.28


class Order(Observable):
    name = "order"
    description = "Spatial order of the Voronoi areas"
    symbol = r"\eta_\mathcal{A}"
    extra_cost = 0.11

    def suits(self, traits: Traits) -> bool:
        # It compares with random points in a plain periodic box.
        return traits.several_searchers and not traits.has_solid_sites

    def watch(self, window: Window) -> Watcher:
        from simcore.kernels.voronoi import area_variance

        def variances(block: Block) -> list[float]:
            # The kernel would be compiled once more for the disks' read-only arrays.
            frames = block.positions(block.frames).copy()
            return [area_variance(frame, window.box) for frame in frames]

        return MeanOf("area_variance", variances)

    def formula(self, data: PointData) -> Quantity:
        spread: Floats = np.sqrt(data.main["area_variance"].clip(0) / _RANDOM_VARIANCE)
        return 1 - spread
