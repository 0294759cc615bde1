"""Results as an xarray Dataset, with a dimension for each axis."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.exports.extras import need
from service.exports.table import Record, provenance, tabulate
from simcore.observables import OBSERVABLES

_ROW_DIMENSION = "point"


def to_xarray(sweep: Record, points: Iterable[Record]) -> Any:
    """Each swept axis is a dimension, and the rows of `points` form one more, the first.

    Points are placed by index, so a value that an axis repeats keeps both its results.
    """
    need("xarray", purpose="to_xarray()")
    import xarray as xr

    axes = _dimensions(sweep)
    dimensions, shape = tuple(axes), tuple(map(len, axes.values()))
    columns, batched = tabulate(sweep, points)
    columns = [c for c in columns if c.role != "origin" and c.name not in axes]
    arrays: dict[str, NDArray[Any]] = {
        column.name: np.full(math.prod(shape), "", dtype=object)
        if column.kind == "string"
        else np.full(math.prod(shape), np.nan)
        for column in columns
    }
    for batch in batched:
        indices = [point["index"] for point in batch]
        for column in columns:
            cells = [column.read(point) for point in batch]
            if column.kind == "string":
                cells = [cell or "" for cell in cells]
            arrays[column.name][indices] = cells

    coords: dict[str, Any] = dict(axes)
    variables = {}
    for column in columns:
        values = arrays.pop(column.name).reshape(shape)
        if column.kind == "int64" and not np.isnan(values).any():
            values = values.astype(np.int64)
        if column.role == "parameter":
            coords[column.name] = _squeezed(dimensions, values)
        else:
            observable = OBSERVABLES.get(column.name)
            attributes = {"long_name": observable.description} if observable else {}
            variables[column.name] = (dimensions, values, attributes)
    return xr.Dataset(variables, coords=coords, attrs=provenance(sweep))


def _dimensions(sweep: Record) -> dict[str, NDArray[Any]]:
    spec = sweep["spec"]
    grid = {
        axis["name"]: np.array(axis["values"])
        for axis in sweep["axes"]
        if axis["name"] in spec["sweep"]
    }
    rows = spec.get("points")
    if not rows:
        return grid
    names = {name for row in rows for name in row}
    if len(names) == 1 and all(rows):
        [name] = names
        return {name: np.array([row[name] for row in rows])} | grid
    return {_ROW_DIMENSION: np.arange(len(rows))} | grid


def _squeezed(
    dimensions: tuple[str, ...], values: NDArray[Any]
) -> tuple[tuple[str, ...], NDArray[Any]]:
    """Keep only the dimensions along which a parameter varies, as N does along density."""
    varying: list[str] = []
    for dimension in dimensions:
        first = values.take([0], axis=len(varying))
        if np.array_equal(values, np.broadcast_to(first, values.shape), equal_nan=True):
            values = first.squeeze(axis=len(varying))
        else:
            varying.append(dimension)
    return tuple(varying), values
