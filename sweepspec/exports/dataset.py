"""Results as an xarray Dataset, with a dimension for each axis."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweepspec.exports.columns import fit_floats, need, provenance, tabulate, unused
from sweepspec.replies import Curve, CurveInfo, PointResult, Sweep, known_observable

ROW_DIMENSION = "point"
# The rows x, value and stderr of one point's curve.
_Samples = NDArray[np.float64]


def to_xarray(sweep: Sweep, points: Iterable[PointResult]) -> Any:
    """Each swept axis is a dimension, and the rows of `points` form one more, the first.

    Points are placed by index, so a value that an axis repeats keeps both its places.
    `same_as` marks the second. Each curve that the points hold has one more dimension.
    """
    need("xarray", purpose="to_xarray()")
    import xarray as xr

    columns, batched = tabulate(sweep, points)
    columns = [column for column in columns if column.role != "origin"]
    row_count, grid = _dimensions(sweep)
    rows = {ROW_DIMENSION: np.arange(row_count)} if row_count else {}
    shape = tuple(map(len, [*rows.values(), *grid.values()]))
    results = {column.name for column in columns if column.role != "parameter"}
    swept = {f"param_{name}" if name in results else name for name in grid}
    columns = [column for column in columns if column.name not in swept]
    arrays: dict[str, NDArray[Any]] = {
        column.name: np.full(math.prod(shape), None, float if column.kind == "float64" else object)
        for column in columns
    }
    curves: dict[str, dict[int, _Samples]] = {name: {} for name in sweep.curves}
    fits: dict[str, NDArray[Any]] = defaultdict(lambda: np.full(shape, np.nan))
    for batch in batched:
        for point in batch:
            for name, curve in point.curves.items():
                curves[name][point.index] = _samples(curve)
                for key, value in (curve.fit or {}).items():
                    fits[f"{name}_fit_{key}"].flat[point.index] = value
        indices = [point.index for point in batch]
        for column in columns:
            arrays[column.name][indices] = column.cells(batch)

    # Results keep their names. A parameter, a fit or a curve's x that clashes is renamed.
    results |= {*rows, *curves, *(f"{name}_stderr" for name in curves)}
    fits = {unused(name, results): values for name, values in fits.items()}
    results |= {*fits}

    def coordinate(name: str) -> str:
        return f"param_{name}" if name in results else name

    coords: dict[str, Any] = rows | {coordinate(name): values for name, values in grid.items()}
    dimensions = tuple(coords)
    variables = {}
    for column in columns:
        values = _typed(arrays.pop(column.name), column.kind).reshape(shape)
        if column.role == "parameter":
            coords[coordinate(column.name)] = _squeezed(dimensions, values)
        else:
            observable = sweep.labels.get(column.name) or known_observable(column.name, sweep)
            attributes = {"long_name": observable.description} if observable else {}
            variables[column.name] = (dimensions, values, attributes)
    dataset = xr.Dataset(variables, coords=coords, attrs=provenance(sweep))
    for name, by_point in curves.items():
        if by_point:
            _add_curve(dataset, name, sweep.curves[name], by_point, dimensions, results)
    return dataset.assign({name: (dimensions, values) for name, values in fits.items()})


def _typed(cells: NDArray[Any], kind: str) -> NDArray[Any]:
    """Whole numbers with gaps become floats or, where that would round them, text."""
    if kind == "int64" and None not in cells:
        return cells.astype(np.int64)
    if kind == "float64" or (kind == "int64" and fit_floats(cells)):
        return cells.astype(np.float64, copy=False)
    return np.array(["" if cell is None else str(cell) for cell in cells], dtype=object)


def _samples(curve: Curve) -> _Samples:
    return np.array([curve.x, curve.value, curve.stderr or [np.nan] * len(curve.x)])


def _add_curve(
    dataset: Any,
    name: str,
    info: CurveInfo,
    by_point: dict[int, _Samples],
    dimensions: tuple[str, ...],
    results: set[str],
) -> None:
    """The curve's x is a dimension if the points share it. NaN follows a shorter curve's end.

    Otherwise the dimension is an index, and x is a coordinate that varies between the points.
    """
    longest = max(by_point.values(), key=lambda samples: samples.shape[1])[0]
    shape = [dataset.sizes[dimension] for dimension in dimensions]
    padded = np.full((3, math.prod(shape), len(longest)), np.nan)
    for index, samples in by_point.items():
        padded[:, index, : samples.shape[1]] = samples
    x, value, stderr = padded.reshape(3, *shape, -1)
    taken = {*dataset.variables, *results}
    x_name = unused(f"{name}_{info.x_name}", taken) if info.x_name in taken else info.x_name
    is_shared = ((x == longest) | np.isnan(x)).all()
    along = (*dimensions, x_name if is_shared else f"{x_name}_index")
    dataset.coords[x_name] = longest if is_shared else (along, x)
    dataset[name] = (along, value, {"long_name": info.description or name})
    dataset[f"{name}_stderr"] = (along, stderr)


def _dimensions(sweep: Sweep) -> tuple[int, dict[str, NDArray[Any]]]:
    """The number of rows of `points` (0 if one parameter labels them), and each axis' values."""
    spec = sweep.layout
    grid = {axis.name: np.array(axis.values) for axis in sweep.axes if axis.name in spec["sweep"]}
    rows = spec.get("points")
    if not rows:
        return 0, grid
    names = {name for row in rows for name in row}
    if len(names) == 1 and all(rows):
        [name] = names
        return 0, {name: np.array([row[name] for row in rows])} | grid
    return len(rows), grid


def _squeezed(
    dimensions: tuple[str, ...], values: NDArray[Any]
) -> tuple[tuple[str, ...], NDArray[Any]]:
    """Keep only the dimensions along which a parameter varies, as N does along density."""
    varying: list[str] = []
    may_be_nan = values.dtype != object
    for dimension in dimensions:
        first = values.take([0], axis=len(varying))
        if np.array_equal(values, np.broadcast_to(first, values.shape), equal_nan=may_be_nan):
            values = first.squeeze(axis=len(varying))
        else:
            varying.append(dimension)
    return tuple(varying), values
