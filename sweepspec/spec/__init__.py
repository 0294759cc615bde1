"""From a sweep file to its points.

`files` turns text into plain data. `parsing` makes a `SweepSpec` of that, with `names`, `values`,
`axes` and `formulas`. `screening` checks its points against the model, and `forecast` prices them.
"""

from sweepspec.spec.files.documents import read_document, read_sweep_file
from sweepspec.spec.files.text import with_line
from sweepspec.spec.forecast import preview
from sweepspec.spec.json_schema import sweep_schema
from sweepspec.spec.limits import Limits
from sweepspec.spec.parsing import parse_name, parse_priority, parse_spec, parse_stop
from sweepspec.spec.sweep import Goal, SweepSpec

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
