"""A sweep's results as files, and as pandas and xarray objects."""

from simcore.sweeps.exports.columns import to_pandas
from simcore.sweeps.exports.dataset import to_xarray
from simcore.sweeps.exports.extras import MissingExtra
from simcore.sweeps.exports.formats import FORMATS, export, require

__all__ = [
    "FORMATS",
    "MissingExtra",
    "export",
    "require",
    "to_pandas",
    "to_xarray",
]
