"""The physics of collective chemotactic search: models, observables and their errors."""

from simcore.errors import InputError
from simcore.model import Model
from simcore.parameters import Parameter
from simcore.report import Estimate
from simcore.search import Cost, Passage, Request, Search, Snapshot
from simcore.simulation import Result, simulate, snapshot, snapshots

__all__ = [
    "Cost",
    "Estimate",
    "InputError",
    "Model",
    "Parameter",
    "Passage",
    "Request",
    "Result",
    "Search",
    "Snapshot",
    "simulate",
    "snapshot",
    "snapshots",
]
