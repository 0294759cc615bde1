"""From an export's columns back to the reply of the results route."""

import json
import math
import re
from datetime import datetime

from chemosweep.loading.inferring import inferred_spec, installed_model, narrowed
from chemosweep.loading.readers import Table
from sweepspec.exports.columns import WARNING_SEPARATOR
from sweepspec.replies import RangeSearch
from sweepspec.reply_base import Json, timestamp
from sweepspec.spec import SweepSpec
from sweepspec.spec.files.spreadsheets import COUNTER_NAME

_PARTS = {"value": "", "stderr": "_stderr", "bound": "_bound"}
_OWN_COLUMNS = (
    *("index", "state", "chunks", "cpu_seconds", "warnings", "error", "same_as"),
    *("model", "model_version", "seed", "sweep_name", "code_sha256"),
)


def rebuilt(table: Table, file_name: str, written: datetime) -> Json:
    """Where the file does not say so, it stands in for the sweep's id and time."""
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
            document |= narrowed(whole, indices)
            status.pop("progress", None)
            # What is left of a search is a list of points.
            search = status["search"] = None
    else:
        document = inferred_spec(rows, values, list(parameters), observables)
    spec = SweepSpec.from_json({"stop": {}} | document, search)
    sweep = _sweep(spec, rows, provenance, file_name, written) | status | {"spec": document}
    sweep["observables"] = observables
    if "same_as" in columns:
        sweep.setdefault("rounded", _whole_names(spec, rounded))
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
    """Rows may have been removed, sorted or joined. Gives their places and themselves, in order."""
    # A number that comes again begins the rows of another sweep.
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


def _whole_names(spec: SweepSpec, rounded: list[str]) -> dict[str, str]:
    known = {"density": "N"} | spec.rounded
    return {name: known[name] for name in rounded if name in known}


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
        "same_as": row["same_as"],
    }
