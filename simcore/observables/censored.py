"""The share of searches that had not ended when their run was cut off."""

from simcore.interface.observable import Observable, PointData
from simcore.statistics.estimate import Quantity


class Censored(Observable):
    name = "censored"
    description = "Share of searches cut off unfinished"
    symbol = r"S(t_\mathrm{cap})"
    always = True
    in_tables = False

    def formula(self, data: PointData) -> Quantity:
        return data.main["censored"]
