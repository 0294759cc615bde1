"""A sweep's results as files, and as pandas and xarray objects."""

from service.exports.dataset import to_xarray
from service.exports.extras import MissingExtra
from service.exports.formats import FORMATS, content_disposition, export, require
from service.exports.table import to_pandas

__all__ = [
    "FORMATS",
    "MissingExtra",
    "content_disposition",
    "export",
    "require",
    "to_pandas",
    "to_xarray",
]
