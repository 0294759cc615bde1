"""The plug-ins in force: those of the whole process, or those of one call."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from simcore.interface.model import Model
from simcore.interface.observable import Observable
from simcore.usercode.sources import CodeOrigin, source_of


@dataclass(frozen=True)
class LoadedPlugins:
    """`packed` gives another process of ours the same code. It is empty if there is none."""

    models: Mapping[str, Model] = field(default_factory=dict)
    observables: Mapping[str, Observable] = field(default_factory=dict)
    packed: bytes = b""

    @property
    def sources(self) -> set[CodeOrigin | None]:
        return set(map(source_of, (*self.models.values(), *self.observables.values())))


_of_process = [LoadedPlugins()]
_of_call: ContextVar[LoadedPlugins | None] = ContextVar("plugins", default=None)


def active() -> LoadedPlugins:
    return _of_call.get() or _of_process[-1]


def set_for_process(loaded: LoadedPlugins) -> None:
    _of_process[-1] = loaded


@contextmanager
def set_for_call(loaded: LoadedPlugins) -> Iterator[None]:
    """Other threads, and later calls, see nothing of it."""
    before = _of_call.set(loaded)
    try:
        yield
    finally:
        _of_call.reset(before)
