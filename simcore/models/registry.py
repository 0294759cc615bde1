"""Finds models by name: the built-in ones, those of installed packages, and plug-ins."""

from functools import cache
from importlib.metadata import EntryPoint

from simcore.errors import InputError, unknown
from simcore.interface.model import Model
from simcore.usercode import installed
from simcore.usercode.checks import check_model
from simcore.usercode.loaded import active

ENTRY_POINT_GROUP = installed.MODELS
BUILT_IN = {
    "lattice": "simcore.models.lattice:LATTICE",
    "snake": "simcore.models.lattice:SNAKE",
    "obstacles": "simcore.models.lattice:OBSTACLES",
    "abp": "simcore.models.disks:ABP",
    "yukawa": "simcore.models.disks:YUKAWA",
}


@cache
def _entries() -> dict[str, EntryPoint]:
    ours = {name: EntryPoint(name, target, ENTRY_POINT_GROUP) for name, target in BUILT_IN.items()}
    return ours | installed.entries(ENTRY_POINT_GROUP, taken=BUILT_IN)


def get_model(name: str) -> Model:
    """The model of this name. A plug-in goes before an installed package."""
    own = active().models
    if not isinstance(name, str) or not (name in own or name in _entries()):
        refusal = unknown("model", name, {**_entries(), **own}, field="model")
        raise InputError(installed.with_plugin_hint(refusal.message), "model")
    return own.get(name) or installed.load(_entries()[name], Model, check_model)


def installed_models() -> dict[str, Model]:
    """The built-in models, and those of other packages that load."""
    return installed.load_all(_entries(), Model, check_model)


def all_models() -> dict[str, Model]:
    return {**installed_models(), **active().models}


def on_lattice(name: str) -> bool | None:
    """Whether a stored sweep's model is one of the lattice; None if this machine lacks it."""
    try:
        return get_model(name).on_lattice
    except InputError:
        return None
