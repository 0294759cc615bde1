"""Results as a flat table with one row for each point."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, Literal

from service.exports.extras import need

# A sweep or a point, as the results route gives it.
Record = Mapping[str, Any]

_BATCH_SIZE = 5000


@dataclass(frozen=True)
class Column:
    name: str
    kind: Literal["int64", "float64", "string"]
    read: Callable[[Record], Any]
    role: Literal["parameter", "estimate", "progress", "origin"] = "progress"


def batches(points: Iterable[Record]) -> Iterator[list[Record]]:
    remaining = iter(points)
    while batch := list(islice(remaining, _BATCH_SIZE)):
        yield batch


def tabulate(
    sweep: Record, points: Iterable[Record]
) -> tuple[list[Column], Iterator[list[Record]]]:
    """The columns, which the first points settle, and all the points in batches."""
    remaining = batches(points)
    first = next(remaining, [])
    results = [
        *(column for name in sweep["observables"] for column in _estimate_columns(name)),
        Column("state", "string", lambda point: point["state"]),
        Column("chunks", "int64", lambda point: point["chunks"]),
        Column("cpu_seconds", "float64", lambda point: point["cpu_seconds"]),
        Column("warnings", "string", lambda point: " | ".join(point["warnings"]) or None),
        Column("error", "string", lambda point: point.get("error")),
        Column("model", "string", lambda _: sweep["model"], "origin"),
        Column("model_version", "int64", lambda _: sweep["model_version"], "origin"),
        Column("seed", "int64", lambda _: sweep["spec"]["seed"], "origin"),
        Column("sweep_name", "string", lambda _: sweep["name"] or None, "origin"),
    ]
    index = Column("index", "int64", lambda point: point["index"])
    taken = {index.name, *(column.name for column in results)}
    columns = [index, *_parameter_columns(sweep, first, taken), *results]
    return columns, chain([first] if first else [], remaining)


def _parameter_columns(sweep: Record, points: list[Record], taken: set[str]) -> Iterator[Column]:
    """The axes, then the other resolved parameters."""
    examples: dict[str, object] = {axis["name"]: None for axis in sweep["axes"]}
    for point in points:
        examples.update(point["params"])
    for name, example in examples.items():
        yield Column(
            f"param_{name}" if name in taken else name,
            "int64" if isinstance(example, int) else "float64",
            _parameter_reader(name),
            "parameter",
        )


def _parameter_reader(name: str) -> Callable[[Record], Any]:
    return lambda point: point["params"].get(name, point["coords"].get(name))


def _estimate_columns(observable: str) -> list[Column]:
    def reader(part: str) -> Callable[[Record], Any]:
        return lambda point: (found := point["estimates"].get(observable)) and found[part]

    return [
        Column(observable, "float64", reader("value"), "estimate"),
        Column(f"{observable}_stderr", "float64", reader("stderr"), "estimate"),
        Column(f"{observable}_bound", "string", reader("bound"), "estimate"),
    ]


def provenance(sweep: Record) -> dict[str, str | int]:
    """What is needed to repeat the run. It is flat, as netCDF attributes must be."""
    return {
        "sweep_id": sweep["id"],
        "sweep_name": sweep["name"],
        "sweep_state": sweep["state"],
        "model": sweep["model"],
        "model_version": sweep["model_version"],
        "seed": sweep["spec"]["seed"],
        "spec": json.dumps(sweep["spec"]),
        "versions": json.dumps(sweep["versions"]),
    }


def to_pandas(sweep: Record, points: Iterable[Record]) -> Any:
    """A DataFrame with the columns of the CSV export, and the provenance in its `attrs`."""
    need("pandas", purpose="to_pandas()")
    import pandas as pd

    columns, batched = tabulate(sweep, points)
    rows = list(chain.from_iterable(batched))

    def series(column: Column) -> Any:
        cells = [column.read(point) for point in rows]
        with_gaps = column.kind == "int64" and None in cells
        return pd.Series(cells, dtype="float64" if with_gaps else column.kind)

    frame = pd.DataFrame({column.name: series(column) for column in columns})
    frame.attrs.update(provenance(sweep))
    return frame
