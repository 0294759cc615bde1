"""One reader for each file format that holds columns."""

import csv
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sweepspec.exports.columns import need
from sweepspec.exports.dataset import ROW_DIMENSION
from sweepspec.exports.writers import NETCDF_SLASH, from_text
from sweepspec.reply_base import Json


@dataclass(frozen=True)
class ExportedTable:
    """A row for each point, with None for a gap. `curves` has each row's `x`, `value` and so on."""

    rows: list[Json]
    provenance: Json = field(default_factory=dict)
    curves: dict[str, list[Json | None]] = field(default_factory=dict)


def read_csv(file: Path) -> ExportedTable:
    with file.open(encoding="utf-8-sig", newline="") as lines:
        header, *rows = filter(None, csv.reader(lines))
    return ExportedTable([dict(zip(header, map(_cell, row), strict=True)) for row in rows])


def _cell(text: str) -> object:
    """The export marks all text that looks like a number, or like R's word for a gap."""
    if text == "NA":
        return None
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return from_text(text) or None


def read_parquet(file: Path) -> ExportedTable:
    need("pyarrow", purpose="Reading Parquet")
    import pyarrow.parquet as pq

    with file.open("rb") as opened:
        table = pq.ParquetFile(opened).read()
    provenance = (table.schema.metadata or {}).get(b"PANDAS_ATTRS", "{}")
    return ExportedTable(table.to_pylist(), json.loads(provenance))


def read_netcdf(file: Path) -> ExportedTable:
    need("xarray", "h5netcdf", "h5py", purpose="Reading netCDF")
    import xarray as xr

    dataset: Any = xr.load_dataset(file, engine="h5netcdf")
    slashed = [name for name in {*dataset.variables, *dataset.dims} if NETCDF_SLASH in name]
    dataset = dataset.rename({name: name.replace(NETCDF_SLASH, "/") for name in slashed})
    grid = dict(dataset["index"].sizes)
    # The parameters come first, as in the other formats.
    columns = {
        name: _cells(dataset.variables[name].set_dims(grid).values)
        for name in ["index", *dataset.coords, *dataset.data_vars]
        if {*dataset.variables[name].dims} <= {*grid}
        and not (name == ROW_DIMENSION and name in grid)
    }
    count = len(columns["index"])
    rows = [{name: cells[row] for name, cells in columns.items()} for row in range(count)]
    names = [
        name
        for name in json.loads(dataset.attrs.get("status", "{}")).get("curves", ())
        if name in dataset
    ]
    curves = {name: _curves(dataset, name, grid, rows) for name in names}
    # A parameter is saved as param_NAME if a curve or a dimension has its name. Undo that.
    renamed = {f"param_{name}": name for name in dataset.variables if name not in rows[0]}
    rows = [{renamed.get(name, name): cell for name, cell in row.items()} for row in rows]
    provenance = {name: np.asarray(value).item() for name, value in dataset.attrs.items()}
    return ExportedTable(rows, provenance, curves)


def _cells(values: Any) -> list[Any]:
    return [None if cell == "" or cell != cell else cell for cell in values.ravel().tolist()]


def _curves(dataset: Any, name: str, grid: Json, rows: list[Json]) -> list[Json | None]:
    """Each row's curve of this name. The columns of the curve's fit are removed from `rows`."""
    [along] = {*dataset[name].dims} - {*grid}
    x_name = along if along in dataset.coords else along.removesuffix("_index")
    sizes = grid | {along: dataset.sizes[along]}
    parts = (
        dataset[each].variable.set_dims(sizes).values.reshape(len(rows), -1)
        for each in (x_name, name, f"{name}_stderr")
    )
    observables = [each.removesuffix("_bound") for each in rows[0] if each.endswith("_bound")]
    others = {*dataset.coords, *(o + end for o in observables for end in ("", "_stderr", "_bound"))}
    fitted = [each for each in rows[0] if each.startswith(f"{name}_fit_") and each not in others]
    curves: list[Json | None] = []
    for row, x, value, stderr in zip(rows, *parts, strict=True):
        fit = {column.removeprefix(f"{name}_fit_"): row.pop(column) for column in fitted}
        there = ~np.isnan(value)
        curve = {
            "x": x[there].tolist(),
            "value": value[there].tolist(),
            "stderr": None if np.isnan(stderr).all() else stderr[there].tolist(),
            "fit": {key: each for key, each in fit.items() if each is not None} or None,
        }
        curves.append(curve if there.any() else None)
    return curves


READERS: dict[str, Callable[[Path], ExportedTable]] = {
    ".csv": read_csv,
    ".parquet": read_parquet,
    ".nc": read_netcdf,
}
