"""Parameter sweeps of collective chemotactic search.

`run` takes one sweep to its end. `Client` gives every other operation of the service.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from chemosweep.client.records import Event, Optima, PointResult, Survival, Sweep
    from chemosweep.client.results import Results
    from chemosweep.client.routes import Client
    from chemosweep.errors import InputError, ServiceError
    from chemosweep.running import run

__all__ = [
    "Client",
    "Event",
    "InputError",
    "Optima",
    "PointResult",
    "Results",
    "ServiceError",
    "Survival",
    "Sweep",
    "run",
]

_HOMES = ("errors", "client.records", "client.results", "client.routes", "running")


def __getattr__(name: str) -> object:
    # Loaded on first use: every command and child process imports this package.
    if name == "__version__":
        return _import_module("importlib.metadata").version(__name__)
    if name in __all__:
        modules = (_import_module(f"{__name__}.{home}") for home in _HOMES)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, "__version__"})
