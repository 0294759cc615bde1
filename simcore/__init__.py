"""The physics of collective chemotactic search: models, observables and their errors."""

from simcore import theory
from simcore.errors import InputError
from simcore.interface.model import Model
from simcore.interface.observable import (
    CurveObservable,
    Observable,
    PointData,
    Reference,
    Undefined,
)
from simcore.interface.parameters import DENSITY, OWN_START, SEARCHERS, START, WARMUP, Parameter
from simcore.interface.search import Cost, Passage, Request, Search, Snapshot
from simcore.interface.watching import Block, MeanOf, Placed, Watcher, Window
from simcore.kernels.deferred import kernel
from simcore.models.disks import ChemotacticDisks
from simcore.models.lattice import UPDATE, ChemotacticModel, LatticeModel
from simcore.sampling.chunk_values import ChunkValues
from simcore.sampling.simulation import Result, simulate, snapshot, snapshots
from simcore.statistics.curves import CurveEstimate
from simcore.statistics.estimate import Estimate

__all__ = [
    "DENSITY",
    "OWN_START",
    "SEARCHERS",
    "START",
    "UPDATE",
    "WARMUP",
    "Block",
    "ChemotacticDisks",
    "ChemotacticModel",
    "ChunkValues",
    "Cost",
    "CurveEstimate",
    "CurveObservable",
    "Estimate",
    "InputError",
    "LatticeModel",
    "MeanOf",
    "Model",
    "Observable",
    "Parameter",
    "Passage",
    "Placed",
    "PointData",
    "Reference",
    "Request",
    "Result",
    "Search",
    "Snapshot",
    "Undefined",
    "Watcher",
    "Window",
    "kernel",
    "simulate",
    "snapshot",
    "snapshots",
    "theory",
]
