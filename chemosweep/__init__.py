"""Parameter sweeps of collective chemotactic search.

`run` takes one sweep to its end. `Client` gives every other operation of the service.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from chemosweep.client.client import Client
    from chemosweep.client.optima import Optima
    from chemosweep.client.results import Results, plot
    from chemosweep.errors import InputError, ServiceError
    from chemosweep.loading import load
    from chemosweep.running import run
    from sweepspec.replies import Curve, Event, PointResult, Survival, Sweep

__all__ = [
    "Client",
    "Curve",
    "Event",
    "InputError",
    "Optima",
    "PointResult",
    "Results",
    "ServiceError",
    "Survival",
    "Sweep",
    "load",
    "plot",
    "run",
]

_HOMES = (
    "chemosweep.errors",
    "sweepspec.replies",
    "chemosweep.client.results",
    "chemosweep.client.client",
    "chemosweep.running",
    "chemosweep.loading",
)


def __getattr__(name: str) -> object:
    # Loaded on first use: every command and child process imports this package.
    if name == "__version__":
        import runpy
        from pathlib import Path

        # By its path, since importing `simcore` would load NumPy and the models.
        script = runpy.run_path(str(Path(__file__).parents[1] / "simcore" / "version.py"))
        return globals().setdefault(name, script["code_version"]())
    if name in __all__:
        # The client's `Optima` extends the reply of that name.
        homes = ("chemosweep.client.optima",) if name == "Optima" else _HOMES
        modules = (_import_module(home) for home in homes)
        return next(getattr(module, name) for module in modules if hasattr(module, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, "__version__"})
