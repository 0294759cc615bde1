"""The physics of collective chemotactic search: models, observables and their errors."""

from simcore import theory
from simcore.errors import InputError
from simcore.lattice import LatticeModel
from simcore.model import Model
from simcore.parameters import DENSITY, SEARCHERS, WARMUP, Parameter
from simcore.report import Estimate
from simcore.search import Cost, Passage, Request, Search, Snapshot
from simcore.simulation import Result, simulate, snapshot, snapshots

__all__ = [
    "DENSITY",
    "SEARCHERS",
    "WARMUP",
    "Cost",
    "Estimate",
    "InputError",
    "LatticeModel",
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
    "theory",
]
