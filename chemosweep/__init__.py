"""Parameter sweeps of collective chemotactic search.

`run` takes one sweep to its end. `Client` gives every other operation of the service.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from chemosweep.client import ServiceError as ServiceError
    from chemosweep.client.client import Client as Client
    from chemosweep.client.results import Optima as Optima
    from chemosweep.client.results import Results as Results
    from chemosweep.client.results import load as load
    from chemosweep.client.results import plot as plot
    from chemosweep.client.running import run as run
    from simcore import InputError as InputError
    from sweepspec.replies import Curve as Curve
    from sweepspec.replies import Event as Event
    from sweepspec.replies import PointResult as PointResult
    from sweepspec.replies import Survival as Survival
    from sweepspec.replies import Sweep as Sweep

# Each name is loaded on first use, since every command and child process imports this package.
_MODULES = {
    "InputError": "simcore",
    "ServiceError": "chemosweep.client",
    "Client": "chemosweep.client.client",
    "run": "chemosweep.client.running",
    **dict.fromkeys(["Optima", "Results", "load", "plot"], "chemosweep.client.results"),
    **dict.fromkeys(["Curve", "Event", "PointResult", "Survival", "Sweep"], "sweepspec.replies"),
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return getattr(_import_module(_MODULES[name]), name)
    if name == "__version__":
        import runpy
        from pathlib import Path

        # By its path, since importing `simcore` would load NumPy and the models.
        script = runpy.run_path(str(Path(__file__).parents[1] / "simcore" / "version.py"))
        return globals().setdefault(name, script["code_version"]())
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, "__version__"})
