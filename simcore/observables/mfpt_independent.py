"""The MFPT of N searchers that ignore each other: the area under S₁(t)^N.

S₁ is the survival curve of one searcher with its own field, in the same box. That one curve
serves only if all targets and all searchers are alike. They are not from a nest, nor unless
the model declares so. The N searchers are then run, each in a box of its own, which gives the mean
over the targets j of the area under S₁(t | j)^N.
"""

from collections.abc import Iterator, Mapping

from simcore.errors import InputError
from simcore.interface.model import Model, start_of, traits_of
from simcore.interface.observable import PointData, Reference
from simcore.interface.parameters import STEADY, UNIFORM, Params
from simcore.interface.search import Request
from simcore.observables.lone_searcher import OfLoneSearchers
from simcore.statistics.estimate import Estimate, Unfinished
from simcore.time_grid import area_weights


class IndependentSearchTime(OfLoneSearchers):
    name = "mfpt_independent"
    description = "MFPT of independent searchers"
    symbol = r"\bar{T}^\mathrm{ind}"
    unit = "time"
    brings = ("speedup",)

    def references(self, model: Model, params: Params) -> Mapping[str, Reference]:
        # A single searcher is its own reference.
        if params.get("N", 1) == 1:
            return {}
        crowd = super().references(model, params)
        if (apart := model.apart(params)) is not None:
            return {"apart": Reference(model, apart), **crowd}
        if (start := start_of(model, params)) not in (STEADY, UNIFORM):
            problem = f"with start: {start}, {self.name} needs each searcher in a box of its own"
            raise InputError(f"{problem}, which {model.name} cannot run", "measure")
        # The higher the power of S₁, the sooner its run may end. A lone walker is cheap, so it
        # always runs for long enough to give S₁², and one run then serves every N.
        power = 2 if model.on_lattice else params["N"]
        return {"lone": Reference(model, model.lone(params), Request(power=power)), **crowd}

    def formula(self, data: PointData) -> Unfinished:
        searchers = data.params.get("N", 1)
        if searchers == 1:
            return data.main.search_time()
        if "apart" in data.references:
            return data.references["apart"].search_time()
        lone = data.references["lone"]
        weights = area_weights(lone.survival.shape[1], discrete=data.model.on_lattice)
        area = lone.constant("tick") * (lone.survival**searchers * weights).sum(axis=1)
        return Unfinished(area, rise=lone.shortfall(searchers))

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        # Disks take all that tells them apart into their separate boxes.
        if data.model.on_lattice or "apart" not in data.references:
            yield from super().warnings(data, estimate)
        # A model that does its own measuring cannot be run in separate boxes.
        is_power = "lone" in data.references and "apart" not in data.references
        if is_power and not traits_of(data.model).targets_alike:
            yield self._undeclared("targets")
