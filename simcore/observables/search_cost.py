"""The MFPT times the density: the walking that all searchers do in one search, per area."""

from simcore.interface.model import density_of
from simcore.interface.observable import Observable, PointData
from simcore.statistics.estimate import Quantity


class SearchCost(Observable):
    name = "search_cost"
    description = "MFPT times density"
    symbol = r"\bar{T}\varphi"
    unit = "time"
    always = True

    def formula(self, data: PointData) -> Quantity:
        return data.main.search_time(density_of(data.model, data.params))
