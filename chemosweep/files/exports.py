"""An export read back as the reply of the results route, from which it was made."""

import csv
import json
import math
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from chemosweep.files.export_spec import inferred_spec, installed_model, subset_spec
from chemosweep.files.outputs import FilePath
from simcore import InputError, Model
from simcore.models.registry import get_model
from simcore.sampling.series import identity
from sweepspec.exports.columns import WARNING_SEPARATOR, need
from sweepspec.exports.dataset import ROW_DIMENSION
from sweepspec.exports.writers import NETCDF_SLASH, from_text
from sweepspec.replies import RangeSearch, ResultsPage
from sweepspec.reply_base import Json, timestamp
from sweepspec.spec import SweepSpec
from sweepspec.spec.files.spreadsheets import COUNTER_NAME

_PARTS = {"value": "", "stderr": "_stderr", "bound": "_bound"}
_OWN_COLUMNS = (
    *("index", "state", "chunks", "cpu_seconds", "warnings", "error", "same_as"),
    *("model", "model_version", "seed", "sweep_name", "sweep_derive", "code_sha256"),
)


@dataclass(frozen=True)
class ExportedTable:
    """A row for each point, with None for a gap. `curves` has each row's `x`, `value` and so on."""

    rows: list[Json]
    provenance: Json = field(default_factory=dict)
    curves: dict[str, list[Json | None]] = field(default_factory=dict)


def read_export(path: FilePath) -> ResultsPage:
    file, suffixes = Path(path).expanduser(), (".json", *_READERS)
    if file.suffix.lower() not in suffixes:
        raise InputError(f"must end in one of {', '.join(suffixes)}, got {str(path)!r}", "path")
    try:
        return ResultsPage.from_json(_upgrade(_read(file)))
    except FileNotFoundError:
        raise InputError(f"there is no file {str(path)!r}", "path") from None
    except (LookupError, TypeError, ValueError, OSError, csv.Error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        problem = f"cannot read {str(path)!r} as an export of chemosweep: {cause}"
        raise InputError(problem, "path") from None


def _read(file: Path) -> Json:
    if file.suffix.lower() in _READERS:
        written = datetime.fromtimestamp(file.stat().st_mtime, UTC)
        return _rebuild_reply(_READERS[file.suffix.lower()](file), file.name, written)
    page: Json = json.loads(file.read_bytes())
    if page["next"] is not None:
        raise ValueError("it holds only one page of the points; download it with ?format=json")
    return page


def _rebuild_reply(table: ExportedTable, file_name: str, written: datetime) -> Json:
    """The file's name and time stand in for the sweep's id and time, if it holds neither."""
    if not table.rows:
        raise ValueError("it has no rows")
    provenance, columns = table.provenance, list(table.rows[0])
    order, rows = _renumbered(table.rows)
    observables = [
        name for name in columns if f"{name}_stderr" in columns and f"{name}_bound" in columns
    ]
    rounded = [name for name in columns if f"{name}_ran" in columns]
    parameters = _parameters(columns, observables, provenance.get("model") or rows[0]["model"])
    values = [
        {name: row[column] for name, column in parameters.items() if row[column] is not None}
        for row in rows
    ]
    status = json.loads(provenance.get("status", "{}"))
    search = status.get("search") and RangeSearch.from_json(status["search"])
    if "spec" in provenance:
        document = json.loads(provenance["spec"])
        whole = SweepSpec.from_json({"stop": {}} | document, search)
        indices = [int(table.rows[place]["index"]) for place in order]
        if indices != list(range(whole.count)):
            document.pop("points", None)
            document |= subset_spec(whole, indices)
            status.pop("progress", None)
            # A part of a search's points is only a list of points.
            search = status["search"] = None
    else:
        document = inferred_spec(rows, values, list(parameters), observables)
    spec = SweepSpec.from_json({"stop": {}} | document, search)
    sweep = _sweep(spec, rows, provenance, file_name, written) | status | {"spec": document}
    sweep["observables"] = observables
    if "same_as" in columns:
        wholes = {"density": "N"} | spec.rounded
        sweep.setdefault("rounded", {name: wholes[name] for name in rounded if name in wholes})
    points = [_point(spec, sweep, row, own) for row, own in zip(rows, values, strict=True)]
    for name, curves in table.curves.items():
        for point, place in zip(points, order, strict=True):
            if curve := curves[place]:
                about = {"name": name, "model": spec.model, "point": point["index"]}
                about["on_lattice"] = sweep.get("on_lattice")
                about |= sweep["curves"][name] | {"chunks": point["chunks"]}
                point.setdefault("curves", {})[name] = about | curve
    return {"sweep": sweep, "points": points, "next": None}


def _parameters(columns: list[str], observables: list[str], model_name: str) -> dict[str, str]:
    """The column of each parameter. A user may have added others: a row counter, or own results."""
    model = installed_model(model_name)
    known = {each.name for each in model.parameters} if model else set()
    taken = {*_OWN_COLUMNS, *(name + part for name in observables for part in _PARTS.values())}
    start = columns.index("index") if "index" in columns else 0
    end = next((place for place, name in enumerate(columns) if name in observables), len(columns))
    found = {}
    for place, column in enumerate(columns):
        name = column.removeprefix("param_") if column.removeprefix("param_") in taken else column
        is_ran = column.endswith("_ran") and column.removesuffix("_ran") in columns
        is_added = place > end or (place < start and COUNTER_NAME.fullmatch(column))
        if column not in taken and not is_ran and (name in known or not is_added):
            found[name] = column
    return found


def _renumbered(rows: list[Json]) -> tuple[list[int], list[Json]]:
    """Number the rows anew, since a user may have removed, sorted or joined some.

    Returns the rows' old positions and the renumbered rows, both in the order of the points.
    """
    # A repeated index begins the rows of another sweep.
    keys: list[tuple[int, int]] = []
    part, seen = 0, set[int]()
    for row in rows:
        if row["index"] in seen:
            part, seen = part + 1, set()
        seen.add(row["index"])
        keys.append((part, row["index"]))
    order = sorted(range(len(rows)), key=keys.__getitem__)
    first: dict[tuple[int, int], int] = {}
    numbered = []
    for index, place in enumerate(order):
        row, (part, old) = rows[place], keys[place]
        repeated = old if row.get("same_as") is None else row["same_as"]
        original = first.setdefault((part, repeated), index)
        numbered.append(row | {"index": index, "same_as": None if original == index else original})
    return order, numbered


def _sweep(
    spec: SweepSpec, rows: list[Json], provenance: Json, file_name: str, written: datetime
) -> Json:
    states = [row["state"] for row in rows]
    done, failed = states.count("done"), states.count("failed")
    distinct = [row for row in rows if row["same_as"] is None]
    state = "running" if done + failed < len(rows) else "failed" if failed else "done"
    return {
        "id": provenance.get("sweep_id", file_name),
        "name": spec.name,
        "model": spec.model,
        "model_version": provenance.get("model_version") or rows[0]["model_version"],
        "state": provenance.get("sweep_state", state),
        "priority": spec.priority,
        "created_at": timestamp(written),
        "versions": json.loads(provenance.get("versions", "{}")),
        "revision": 0,
        "progress": {
            "points": spec.count,
            "done": done,
            "failed": failed,
            "chunks": sum(row["chunks"] for row in distinct),
            "cpu_seconds": math.fsum(row["cpu_seconds"] for row in distinct),
            "fraction": (done + failed) / spec.count,
        },
        "axes": [axis.to_json() for axis in spec.axes],
        "sources": [
            {"kind": "model" if name == spec.model else "observable", "name": name}
            | {"origin": file_name, "sha256": sha256}
            for name, sha256 in re.findall(r"(\S+)=(\w+)", rows[0].get("code_sha256") or "")
        ],
    }


def _point(spec: SweepSpec, sweep: Json, row: Json, values: Json) -> Json:
    index, rounded = row["index"], sweep.get("rounded", {})
    given = spec.given(index)
    # An earlier release could cut the decimals off the values of a point that had not run.
    params = values | given | (values if row["chunks"] else {})
    ran: Json = {}
    for name, whole_name in rounded.items():
        if row.get(f"{name}_ran") is not None:
            ran |= {name: row[f"{name}_ran"], whole_name: params[whole_name]}
            del params[name]
    return {
        "index": index,
        "params": params,
        "coords": spec.coords(index),
        "state": row["state"],
        "chunks": int(row["chunks"]),
        "cpu_seconds": float(row["cpu_seconds"]),
        "warnings": row["warnings"].split(WARNING_SEPARATOR) if row["warnings"] else [],
        "error": row["error"],
        "estimates": {
            name: {part: row[name + suffix] for part, suffix in _PARTS.items()}
            for name in (sweep["observables"] if row["chunks"] else ())
        },
        "ran": ran,
        "derived": {name: given[name] for name in spec.derive if name in given},
        "same_as": row["same_as"],
    }


def _upgrade(page: Json) -> Json:
    """Add the rounded values and the repeats, which exports of the first release lack."""
    sweep = page["sweep"]
    if "rounded" in sweep:
        return page
    spec = SweepSpec.from_json({"stop": {}} | sweep["spec"])
    first: dict[object, int] = {}
    for point in page["points"]:
        with suppress(InputError, KeyError):
            _add_what_ran(get_model(spec.model), spec, point)
        if point["chunks"]:
            same = frozenset(identity(spec.model, point["params"]).items())
            original = first.setdefault(same, point["index"])
            point["same_as"] = None if original == point["index"] else original
    return page | {"sweep": sweep | {"rounded": spec.rounded}}


def _add_what_ran(model: Model, spec: SweepSpec, point: Json) -> None:
    params, point["ran"] = point["params"], {}
    for parameter in model.parameters:
        if parameter.added_later and parameter.default is not None:
            params.setdefault(parameter.name, parameter.check(parameter.default))
    for each in model.roundings(spec.given(point["index"]), params):
        params.pop(each.name, None)
        point["ran"] |= {each.name: each.ran, each.whole_name: each.whole}
        if each.warning:
            point["warnings"].insert(0, each.warning)


def _read_csv(file: Path) -> ExportedTable:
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


def _read_parquet(file: Path) -> ExportedTable:
    need("pyarrow", purpose="Reading Parquet")
    import pyarrow.parquet as pq

    with file.open("rb") as opened:
        table = pq.ParquetFile(opened).read()
    provenance = (table.schema.metadata or {}).get(b"PANDAS_ATTRS", "{}")
    return ExportedTable(table.to_pylist(), json.loads(provenance))


def _read_netcdf(file: Path) -> ExportedTable:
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


_READERS = {".csv": _read_csv, ".parquet": _read_parquet, ".nc": _read_netcdf}
