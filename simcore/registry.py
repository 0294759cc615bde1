"""Finds models by name: the built-in ones, and those that other packages register."""

import logging
from functools import cache
from importlib.metadata import EntryPoint, entry_points

from simcore.errors import InputError, unknown
from simcore.model import Model

ENTRY_POINT_GROUP = "chemosweep.models"
_BUILT_IN = {
    "lattice": "simcore.lattice:LATTICE",
    "snake": "simcore.lattice:SNAKE",
    "obstacles": "simcore.lattice:OBSTACLES",
    "abp": "simcore.disks:ABP",
    "yukawa": "simcore.disks:YUKAWA",
}

logger = logging.getLogger(__name__)


@cache
def _entries() -> dict[str, EntryPoint]:
    entries = {
        name: EntryPoint(name, target, ENTRY_POINT_GROUP) for name, target in _BUILT_IN.items()
    }
    for entry in entry_points(group=ENTRY_POINT_GROUP):
        if entries.setdefault(entry.name, entry).value != entry.value:
            logger.warning("Ignoring %s: the model name %r is taken", entry.value, entry.name)
    return entries


@cache
def _load(name: str) -> Model:
    entry = _entries()[name]
    try:
        found = entry.load()
        model = found() if isinstance(found, type) else found
    except Exception as error:
        raise InputError(f"{name!r} ({entry.value}) failed to load: {error!r}", "model") from error
    if not isinstance(model, Model) or getattr(model, "name", None) != name:
        raise InputError(f"{entry.value} must be a simcore.Model named {name!r}", "model")
    return model


def get_model(name: str) -> Model:
    """The model of this name."""
    if not isinstance(name, str) or name not in _entries():
        raise unknown("model", name, _entries(), field="model")
    return _load(name)


@cache
def all_models() -> dict[str, Model]:
    """Every model that loads. One broken package must not take the others down."""
    models = {}
    for name in _entries():
        try:
            models[name] = _load(name)
        except InputError as error:
            logger.warning("%s", error)
    return models
