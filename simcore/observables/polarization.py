"""The length |Σ e_i|/N of the mean heading, which is near 1 in a travelling band."""

import numpy as np

from simcore.interface.model import Traits
from simcore.interface.observable import Observable, PointData
from simcore.interface.watching import Block, MeanOf, Watcher, Window
from simcore.statistics.estimate import Quantity
from simcore.time_grid import Floats


class Polarization(Observable):
    name = "polarization"
    description = "Length of the mean heading"
    symbol = "P"

    def suits(self, traits: Traits) -> bool:
        return traits.several_searchers

    def watch(self, window: Window) -> Watcher:
        def lengths(block: Block) -> Floats:
            # Lattice walkers may turn at any step, but disks hardly turn between two frames.
            directions = block.directions(slice(None) if window.on_lattice else block.frames)
            totals = directions.view(np.complex128)[..., 0].sum(axis=1)
            return np.asarray(np.abs(totals) / window.searchers)

        return MeanOf("polarization", lengths)

    def formula(self, data: PointData) -> Quantity:
        return data.main["polarization"]
