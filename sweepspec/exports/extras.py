"""The optional libraries, and the extras that install them."""

import importlib

_EXTRAS = {
    "pandas": "pandas",
    "pyarrow": "pandas",
    "xarray": "xarray",
    "h5netcdf": "xarray",
    "h5py": "xarray",
}


class MissingExtra(ImportError):
    """An optional library is not installed."""


def need(*libraries: str, purpose: str) -> None:
    for library in libraries:
        try:
            importlib.import_module(library)
        except ImportError as error:
            extra = _EXTRAS[library]
            raise MissingExtra(
                f"{purpose} needs {library}, from the extra chemosweep[{extra}]; "
                f'in a clone, run: pip install ".[{extra}]"'
            ) from error
