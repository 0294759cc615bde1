"""Keeps `simcore.sweeps.spec.sweep_schema()` working. It now lives in `sweepspec`."""

from sweepspec.spec import sweep_schema

__all__ = ["sweep_schema"]
