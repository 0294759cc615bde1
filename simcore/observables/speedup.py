"""The gain from searching together, γ = 1 − mfpt/mfpt_independent."""

from simcore.interface.model import Traits
from simcore.interface.observable import Observable, PointData
from simcore.statistics.estimate import Quantity


class Speedup(Observable):
    name = "speedup"
    description = "Gain over independent searchers"
    symbol = r"\gamma"
    needs = ("mfpt", "mfpt_independent")

    def suits(self, traits: Traits) -> bool:
        return traits.several_searchers

    def formula(self, data: PointData) -> Quantity:
        if data.params.get("N", 1) == 1:
            return 0.0
        gain: Quantity = 1 - data["mfpt"] / data["mfpt_independent"]
        return gain
