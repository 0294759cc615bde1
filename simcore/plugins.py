"""Loads the models and observables of a user's files and classes, and makes them active.

Code enters only here, from whoever started the process. It travels to that process's own children
and actors as `packed` bytes, and never through a request, a sweep file or a database.
"""

import os
import pickle
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard

from simcore.errors import InputError, quote
from simcore.interface.model import Model
from simcore.interface.observable import Observable
from simcore.models import registry
from simcore.observables import BUILT_IN, OBSERVABLES, installed_observables
from simcore.usercode import checks, installed
from simcore.usercode.files import FileCode
from simcore.usercode.loaded import (
    LoadedPlugins,
    active,
    hash_of,
    origin_of,
    set_for_call,
    set_for_process,
    with_origin,
)
from simcore.usercode.tracebacks import explain, remember

if TYPE_CHECKING:
    from simcore.usercode.objects import ObjectCode

#: A model's name, or a model of one's own.
ModelRef = str | Model | type[Model]
#: A Python file, or a model or an observable as a class or an instance.
Plugin = str | os.PathLike[str] | Model | Observable | type[Model] | type[Observable]
Plugins = Plugin | Iterable[Plugin]
#: A plug-in as it was read. `load` runs it, and `texts` gives its lines for tracebacks.
Code: TypeAlias = "FileCode | ObjectCode"

_lock = threading.RLock()
# By hash, so that unchanged code is run and compiled once. None while it is being loaded.
_loaded: dict[str, tuple[Code, list[Any] | None]] = {}


def listed(plugins: Plugins | None) -> list[Plugin]:
    """One plug-in may stand for a list of it."""
    if plugins is None:
        return []
    is_list = isinstance(plugins, Iterable) and not isinstance(plugins, str | bytes)
    return list(plugins) if is_list else [plugins]  # type: ignore[arg-type, list-item]


def is_own_model(model: object) -> TypeGuard[Model | type[Model]]:
    """Whether the model is given as a class or an instance, and not by name."""
    return isinstance(model, Model) or (isinstance(model, type) and issubclass(model, Model))


def load(plugins: Plugins | LoadedPlugins | None) -> LoadedPlugins:
    """Read the plug-ins as they are now, run them and check them."""
    if isinstance(plugins, LoadedPlugins):
        return plugins
    installed.notice_edits()
    given = [each for each in listed(plugins) if not _is_registered(each)]
    with _naming_the_field():
        return _assembled([_read(each) for each in given])


@contextmanager
def using(plugins: Plugins | LoadedPlugins | None) -> Iterator[LoadedPlugins]:
    """Make the plug-ins active during the block, in this thread. With none, nothing changes."""
    loaded = load(plugins)
    with set_for_call(loaded if loaded.packed else active()):
        yield loaded


def adopt(packed: bytes) -> None:
    """Make the plug-ins that another process has packed active in this whole process."""
    codes: list[Code] = pickle.loads(packed) if packed else []
    for code in codes:
        remember(code.texts())
    with _naming_the_field():
        set_for_process(_assembled(codes))


def name_of(model: Any) -> Any:
    """A model's name. What is no model stays as it is, for `get_model` to refuse."""
    if not is_own_model(model):
        return model
    with _naming_the_field(), _showing_mistakes(f"class {getattr(model, '__name__', '')}"):
        # A class may set its name only when it is called.
        return getattr(checks.instance_of(model), "name", None)


def any_present() -> bool:
    """Whether any plug-in is active or installed. This loads none."""
    return bool(active().packed) or installed.has_entries()


def installed_hashes() -> dict[str, str]:
    """The hashes of the models and observables of installed packages, which no node is sent."""
    things = {f"model {name!r}": each for name, each in registry.installed_models().items()}
    others = {f"observable {name!r}": each for name, each in installed_observables().items()}
    return {label: hash_of(each) for label, each in {**things, **others}.items() if hash_of(each)}


@contextmanager
def _naming_the_field() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.message, "plugin") from None


def _is_registered(plugin: object) -> bool:
    """Whether the plug-in is a built-in or installed model, which needs no loading."""
    name = getattr(plugin, "name", None)
    if not is_own_model(plugin) or not isinstance(name, str):
        return False
    model = registry.installed_models().get(name)
    return model is not None and (plugin is model or plugin is type(model))


def _read(plugin: object) -> Code:
    if isinstance(plugin, str | os.PathLike):
        return FileCode.read(plugin)
    kind = plugin if isinstance(plugin, type) else type(plugin)
    if not issubclass(kind, Model | Observable):
        wanted = "a file's path, or a class or an instance of simcore.Model or simcore.Observable"
        raise InputError(f"must be {wanted}, got {quote(plugin)}")
    # This loads cloudpickle, which most calls can do without.
    from simcore.usercode.objects import ObjectCode

    with _showing_mistakes(f"class {kind.__name__}"):
        return ObjectCode.capture(plugin)


@contextmanager
def _showing_mistakes(origin: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not error.field:
            raise
        raise InputError(f"{origin} failed to load: {explain(error)}") from None


def _things_of(code: Code) -> list[Any]:
    origin, sha256, _ = code.origin
    with _lock, _showing_mistakes(origin):
        known, things = _loaded.get(sha256, (None, None))
        if known and things is None:
            advice = 'put the calls that use it under `if __name__ == "__main__":`'
            raise InputError(f"{origin} loads itself as a plug-in: {advice}")
        if things is None or known != code:
            _loaded[sha256] = code, None
            try:
                things = [with_origin(thing, code.origin) for thing in code.load()]
            finally:
                del _loaded[sha256]
            _loaded[sha256] = code, things
    if not things:
        raise InputError(f"{origin} defines no subclass of simcore.Model or simcore.Observable")
    return things


def _assembled(given: Sequence[Code]) -> LoadedPlugins:
    codes = sorted({code.origin.sha256: code for code in given}.values(), key=lambda c: c.origin)
    if not codes:
        return LoadedPlugins()
    things = [thing for code in codes for thing in _things_of(code)]
    observables = [thing for thing in things if isinstance(thing, Observable)]
    models = [thing for thing in things if isinstance(thing, Model)]
    for observable in observables:
        checks.check_observable(observable, BUILT_IN)
    named = _by_name(observables)
    with set_for_call(LoadedPlugins(observables=named)):
        known = list(OBSERVABLES)
    for observable in observables:
        checks.check_needs(observable, known)
    for model in models:
        with _showing_mistakes(f"class {type(model).__name__}"):
            checks.check_new_model(model, known, registry.BUILT_IN)
    return LoadedPlugins(_by_name(models), named, pickle.dumps(codes))


def _by_name(things: Iterable[Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for thing in sorted(things, key=lambda each: each.name):
        if (other := named.setdefault(thing.name, thing)) is not thing:
            both = " and ".join(map(_described, (other, thing)))
            raise InputError(f"{both} both have the name {thing.name!r}: change one")
    return named


def _described(thing: object) -> str:
    origin, kind = origin_of(thing), type(thing).__name__
    return f"{kind} in {origin.name}" if origin and origin.name.endswith(".py") else kind
