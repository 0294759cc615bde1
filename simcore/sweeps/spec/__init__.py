"""Sweep files: reading them as people type them, checking them, and addressing their points."""

from simcore.sweeps.spec.documents import read_document, read_sweep_file
from simcore.sweeps.spec.forecast import preview
from simcore.sweeps.spec.json_schema import sweep_schema
from simcore.sweeps.spec.limits import Limits
from simcore.sweeps.spec.parsing import parse_name, parse_priority, parse_spec, parse_stop
from simcore.sweeps.spec.positions import with_line
from simcore.sweeps.spec.sweep import Goal, SweepSpec

__all__ = [
    "Goal",
    "Limits",
    "SweepSpec",
    "parse_name",
    "parse_priority",
    "parse_spec",
    "parse_stop",
    "preview",
    "read_document",
    "read_sweep_file",
    "sweep_schema",
    "with_line",
]
