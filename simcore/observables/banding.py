"""How nearly the searchers form one closed band.

With m_x = |Σ exp(2πi·x/L)|/N and m_y likewise, this is the mean of |m_x − m_y|. A thin band that
spans the box is at one place along one axis and everywhere along the other, so it gives the share
of the searchers that it holds. A uniform crowd, a clump and two evenly spaced bands give about 0.
"""

import numpy as np

from simcore.interface.model import Traits
from simcore.interface.observable import Observable, PointData
from simcore.interface.watching import Block, MeanOf, Watcher, Window
from simcore.statistics.estimate import Quantity
from simcore.time_grid import Floats


class Banding(Observable):
    name = "banding"
    description = "Share of the searchers in one band that spans the box"
    symbol = "B"

    def suits(self, traits: Traits) -> bool:
        return traits.several_searchers

    def watch(self, window: Window) -> Watcher:
        def shares(block: Block) -> Floats:
            phases = 2j * np.pi / window.box * block.positions(block.frames)
            along_x, along_y = np.abs(np.exp(phases).mean(axis=1)).T
            return np.asarray(np.abs(along_x - along_y))

        return MeanOf("banding", shares)

    def formula(self, data: PointData) -> Quantity:
        return data.main["banding"]
