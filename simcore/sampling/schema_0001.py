"""Points of sweeps that were stored under the database's first schema, and go on as they began.

Such a point is bundled: each chunk is one full-length run with its references inside the same
tally, stored under the point's key. Schema 0001 also hashed no code, so the keys of an installed
model's runs hold no hash while its code stays the same. `service/store/schema_0001.py` has the
database's side of both.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from simcore.interface.model import Model, naming_params
from simcore.interface.observable import Reference
from simcore.interface.parameters import Params
from simcore.interface.search import Cost, Length, Search
from simcore.running.backends import RunInput
from simcore.sampling.lengths import ALL_FULL
from simcore.sampling.points import Point
from simcore.sampling.series import PROCESS_BYTES, Hashes, Series, digest, references_by_role

#: The references inside a bundled run. Schema 0001 knew no others, so those are runs apart.
BUNDLED_ROLES = ("lone", "split")


def as_stored(point: Point, *, bundled: bool, predates_hashes: bool) -> Point:
    """Adapt a point to its sweep.

    If `bundled`, its references are inside the main tally. If it `predates_hashes`, its model's
    hash stays out of the keys, also in a new sweep of the unchanged model.
    """
    if predates_hashes:
        hashes = _UnkeyedHashes(point.hashes.model, point.hashes.observables, point.model)
        point = replace(point, hashes=hashes)
    return BundledPoint(**_fields(point, lengths=ALL_FULL)) if bundled else point


@dataclass(frozen=True)
class _UnkeyedHashes(Hashes):
    """The hash of the model `unkeyed` is verified, but stays out of the keys."""

    unkeyed: str = ""

    def model_label(self, name: str) -> str:
        return name if name == self.unkeyed else super().model_label(name)


class BundledSeries(Series):
    def follow_ups(self, given: RunInput, own: Search) -> dict[str, Reference]:
        return self._references(given.model, given.params) | super().follow_ups(given, own)

    @cached_property
    def _cost(self) -> Cost:
        seconds, memory = super()._cost
        for each in self._references(self.installed_model(), self.params).values():
            cost = each.model.cost(each.params, each.request)
            seconds += cost.cpu_seconds
            memory = max(memory, PROCESS_BYTES + cost.memory_bytes)
        return Cost(seconds, memory)

    def _references(self, model: Model, params: Params) -> dict[str, Reference]:
        references = references_by_role(self.measure, lambda each: each.references(model, params))
        return {role: each for role, each in references.items() if role in BUNDLED_ROLES}


class BundledPoint(Point):
    @cached_property
    def key(self) -> str:
        """Every digit of the parameters counts."""
        exact = naming_params(self.installed_model(), self.params)
        return digest(self.model, self.version, exact, self.measure, self.seed)

    def series(self, length: Length) -> list[Series]:
        main, *references = super().series(length)
        apart = (each for each in references if each.role not in BUNDLED_ROLES)
        return [BundledSeries(**_fields(main, measure=self.measure)), *apart]


def _fields(instance: Point | Series, **changes: Any) -> dict[str, Any]:
    return {each.name: getattr(instance, each.name) for each in fields(instance)} | changes
