"""Sweep files: reading them as people type them, checking them, and addressing their points."""

from service.spec.axes import Axis
from service.spec.documents import read_document, read_sweep_file
from service.spec.limits import Limits
from service.spec.parsing import parse_priority, parse_spec, parse_stop
from service.spec.positions import with_line
from service.spec.schema import sweep_schema
from service.spec.screening import preview
from service.spec.sweep import Goal, SweepSpec

__all__ = [
    "Axis",
    "Goal",
    "Limits",
    "SweepSpec",
    "parse_priority",
    "parse_spec",
    "parse_stop",
    "preview",
    "read_document",
    "read_sweep_file",
    "sweep_schema",
    "with_line",
]
