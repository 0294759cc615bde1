"""A sweep's results as files, and as pandas and xarray objects."""

from sweepspec.exports.columns import MissingExtra, to_pandas
from sweepspec.exports.dataset import to_xarray
from sweepspec.exports.writers import FORMATS, export, require

__all__ = [
    "FORMATS",
    "MissingExtra",
    "export",
    "require",
    "to_pandas",
    "to_xarray",
]
