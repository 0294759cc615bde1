"""The MFPT if each searcher had a share of the box to itself, of side L/√N."""

from collections.abc import Mapping

from simcore.errors import InputError
from simcore.interface.model import Model, Traits
from simcore.interface.observable import PointData, Reference
from simcore.interface.parameters import Params
from simcore.observables.lone_searcher import OfLoneSearchers
from simcore.statistics.estimate import Quantity


class SplitSearchTime(OfLoneSearchers):
    name = "mfpt_split"
    description = "MFPT with the box split"
    symbol = r"\bar{T}^\mathrm{split}"
    unit = "time"

    def suits(self, traits: Traits) -> bool:
        # A smaller box has no fair share of the solid sites, targets or species.
        return traits.several_searchers and not traits.is_heterogeneous

    def references(self, model: Model, params: Params) -> Mapping[str, Reference]:
        # A single searcher has the whole box already.
        if params.get("N", 1) == 1:
            return {}
        try:
            in_its_share, time_scale = model.split(params)
        except InputError as error:
            raise InputError(f"for {self.name}, {error.message}", error.field) from None
        split = Reference(model, in_its_share, time_scale=time_scale)
        return {"split": split, **super().references(model, params)}

    def formula(self, data: PointData) -> Quantity:
        return data.references.get("split", data.main).search_time()
