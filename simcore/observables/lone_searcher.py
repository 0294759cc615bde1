"""The base of the observables that run a searcher alone, where it is always number 0.

If a step treats searchers by their number, that run shows only the first of them. Unless the model
rules this out, a further run compares the first searcher of the crowd with some others.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from simcore.interface.model import Model, Traits, start_of, traits_of
from simcore.interface.observable import Observable, PointData, Reference
from simcore.interface.parameters import OWN, Params
from simcore.interface.search import BRIEF, Request
from simcore.interface.watching import Block, LatticeBlock, MeanOf, Watcher, Window
from simcore.statistics.estimate import Estimate
from simcore.statistics.pooling import ALL, FEW_CHUNKS, curve_errors
from simcore.time_grid import Floats

# Walkers that jump in turn differ by up to this much through their order alone.
_LEAST_DIFFERENCE = 0.02
# The first so many searchers show alternating species. The middle and last show species in blocks.
_FIRST_SEARCHERS = 16


class OfLoneSearchers(Observable):
    @property
    def watches(self) -> bool:
        """`watch` serves the reference alone. The main run is not watched, so stored ones count."""
        return False

    def suits(self, traits: Traits) -> bool:
        return traits.several_searchers

    def references(self, model: Model, params: Params) -> Mapping[str, Reference]:
        if not _may_differ(model, params) or (crowd := model.of_one_kind(params)) is None:
            return {}
        request = Request.watching([self.name], power=BRIEF)
        return {self._crowd: Reference(model, crowd, request)}

    def watch(self, window: Window) -> Watcher:
        count = window.searchers
        compared = [*range(min(count, _FIRST_SEARCHERS)), count // 2, count - 1]

        def differences(block: Block) -> Floats:
            features = _features(block, window.box, compared)
            return (features[:, 1:] - features[:, :1]).reshape(len(features), -1)

        return MeanOf(self._crowd, differences, curve=True)

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        if not _may_differ(data.model, data.params):
            return
        if self._crowd not in data.references:
            yield self._undeclared("searchers")
        elif (crowd := data.references[self._crowd]).chunks >= FEW_CHUNKS:
            differences = crowd[self._crowd]
            errors = curve_errors(differences)
            assert errors is not None
            # By Student's t, chance takes one of the 150 features so far in under 1% of the points.
            margin = (4 + 40 / crowd.chunks) * errors
            if (abs(differences[ALL]) > np.maximum(margin, _LEAST_DIFFERENCE)).any():
                yield (
                    f"{self.name} does not hold: the searchers move differently by their number, "
                    "and one that runs alone is always number 0"
                )

    def _undeclared(self, things: str) -> str:
        return (
            f"{self.name} holds only if all {things} are alike. If they are, give the model "
            f"`{things}_alike = True`"
        )

    @property
    def _crowd(self) -> str:
        return f"crowd of {self.name}"


def _may_differ(model: Model, params: Params) -> bool:
    # A model that places its walkers itself is apt to do so by their number.
    places_walkers = model.on_lattice and start_of(model, params) == OWN
    return params.get("N", 1) > 1 and (places_walkers or not traits_of(model).searchers_alike)


def _features(block: Block, box: float, searchers: list[int]) -> Floats:
    """Numbers from −1 to 1 that say where these searchers are and go, by step and searcher."""
    # As an index of rows and columns, it spares the work on all the other searchers.
    columns: Any = np.s_[:, searchers]
    phases, headings = 2 * np.pi / box * block.positions(columns), block.directions(columns)
    features = [np.cos(phases), np.sin(phases), headings, abs(headings[..., :1])]
    if isinstance(block, LatticeBlock):
        features += [block.moved[columns][..., None], block.turned[columns][..., None]]
    return np.concatenate(features, axis=-1)
