"""The mean of 1 − occupied sites/N, which is 0 if no two walkers ever share a site.

A search ends at once if its target is occupied, so the occupied sites number L²·(1 − S(0)).
Where some sites are no targets, they are counted instead.
"""

import math
from collections.abc import Iterator

import numpy as np

from simcore.interface.model import Model, Traits, traits_of
from simcore.interface.observable import Observable, PointData, Undefined
from simcore.interface.search import Passage, Sums
from simcore.interface.watching import Block, LatticeBlock, Watcher, Window
from simcore.statistics.curves import PRECISION
from simcore.statistics.estimate import Estimate, Quantity

# Walkers have merged if they cover 1% fewer sites than independent ones, by three errors.
_CLEAR_LOSS, _CLEAR_ERRORS = 0.01, 3
# A tenth of _CLEAR_LOSS, so that rounding can never cause the warning.
_COARSEST_RESOLUTION = 1e-3


class SharedSites(Observable):
    name = "shared_sites"
    description = "Share of walkers that stand on another's site"
    symbol = r"f_\mathrm{shared}"
    always = True

    def suits(self, traits: Traits) -> bool:
        return traits.on_lattice and traits.several_searchers and traits.shows_steps

    def watch(self, window: Window) -> Watcher:
        return _Occupation(window) if window.targets is None else _CountedOccupation(window)

    def formula(self, data: PointData) -> Quantity:
        if data.params["N"] == 1:
            return 0.0
        if "shared_sites" in data.main:
            return data.main["shared_sites"].clip(0)
        # Chunks that were stored without this sum still hold S(0), though in single precision.
        sites_per_walker = data.params["L"] ** 2 / data.params["N"]
        if PRECISION * sites_per_walker > _COARSEST_RESOLUTION:
            raise Undefined("the stored chunks do not hold it; another seed gives new ones")
        shared = 1 - (1 - data.main.survival[:, 0]) * sites_per_walker
        return np.where(shared > PRECISION * sites_per_walker, shared, 0.0)

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        params, remedy = data.params, _remedy(data.model)
        if not remedy or params.get("update", "parallel") != "parallel" or estimate.value is None:
            return
        couplings = getattr(data.model, "couplings", None)
        betas = couplings(params) if couplings else params.get("beta", 0)
        # Attracted walkers gather under either update.
        if np.min(betas) < 0 or not np.any(betas):
            return
        sites = data.main.constant("open_sites") if "open_sites" in data.main else params["L"] ** 2
        by_chance = _shared_by_chance(sites, params["N"])
        # One chunk has no error bar, so the loss must then be ten times as large.
        noise = 10 * _CLEAR_LOSS if estimate.stderr is None else _CLEAR_ERRORS * estimate.stderr
        if estimate.value - by_chance > max(_CLEAR_LOSS * (1 - by_chance), noise):
            yield (
                f"walkers merge: shared_sites is {estimate.value:.2g}, where independent ones give "
                f"{by_chance:.2g}. Two that jump at once from one site choose alike; {remedy}"
            )


def _remedy(model: Model) -> str | None:
    """How to make the walkers jump in turn. None if nothing is known of their order."""
    remedy = "`update: sequential` keeps them apart"
    if any(each.name == "update" and "sequential" in each.choices for each in model.parameters):
        return remedy
    # A variant that offers no choice takes the paper's step in parallel, unless it has its own.
    if traits_of(model).has_field and not traits_of(model).has_own_step:
        return f"{remedy}, once you add simcore.UPDATE to the model's `parameters`"
    return None


def _shared_by_chance(sites: float, walkers: int) -> float:
    """Independent walkers leave a site empty with the probability (1 − 1/sites)^walkers."""
    occupied = -sites * math.expm1(walkers * math.log1p(-1 / sites))
    return 1 - occupied / walkers


class _Occupation(Watcher):
    def __init__(self, window: Window) -> None:
        self._window = window

    def see(self, block: Block) -> None:
        """The first-passage record counts the occupied sites already."""

    def sums(self, passage: Passage) -> Sums:
        steps, sites = self._window.steps, self._window.box**2
        # It is a whole number, and rounding makes "never shared" exactly 0.
        occupied = round((1 - passage.survival[0]) * sites * steps)
        return {"shared_sites": 1 - occupied / (self._window.searchers * steps)}


class _CountedOccupation(Watcher):
    def __init__(self, window: Window) -> None:
        self._window, self._shared = window, 0

    def see(self, block: Block) -> None:
        assert isinstance(block, LatticeBlock)
        self._shared += int(np.count_nonzero(np.diff(np.sort(block.sites)) == 0))

    def sums(self, passage: Passage) -> Sums:
        window = self._window
        solid = 0 if window.solid is None else int(window.solid.sum())
        share = self._shared / (window.searchers * window.steps)
        return {"shared_sites": share, "open_sites": window.box**2 - solid}
