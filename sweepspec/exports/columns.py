"""Results as a flat table with one row for each point."""

import importlib
import json
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import Any, Literal

from sweepspec.replies import PointResult, Sweep

_Kind = Literal["int64", "float64", "string"]

WARNING_SEPARATOR = " | "
FORMULA_SEPARATOR = "; "
_BATCH_SIZE = 5000
_CASTS: dict[_Kind, type] = {"int64": int, "float64": float}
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


@dataclass(frozen=True)
class Column:
    name: str
    kind: _Kind
    read: Callable[[PointResult], Any]
    role: Literal["parameter", "estimate", "progress", "origin"] = "progress"

    def cells(self, points: Iterable[PointResult]) -> list[Any]:
        """Values of the column's kind, or None. A misfit raises, as pandas would truncate it."""
        found = list(map(self.read, points))
        if self.kind == "string":
            return [None if cell is None else str(cell) for cell in found]
        cast = _CASTS[self.kind]
        cells = [None if cell is None else cast(cell) for cell in found]
        if cells != found:
            raise ValueError(f"{self.name} has values that {self.kind} cannot hold; export as JSON")
        return cells


def _kind_of(values: Iterable[Any]) -> _Kind:
    """The first kind that holds all these values as they are.

    >>> [_kind_of(values) for values in ([1, 2], [0.25, 1], [0.5, 2**53 + 1], [])]
    ['int64', 'float64', 'string', 'float64']
    """
    present = [value for value in values if value is not None]
    if present and all(type(value) is int and abs(value) < 2**63 for value in present):
        return "int64"
    return "float64" if fit_floats(present) else "string"


def fit_floats(values: Iterable[Any]) -> bool:
    return all(each is None or (type(each) is not str and float(each) == each) for each in values)


def tabulate(
    sweep: Sweep, points: Iterable[PointResult]
) -> tuple[list[Column], Iterator[list[PointResult]]]:
    """The columns, which the first batch determines, and all the points in batches."""
    unread = iter(points)
    remaining = iter(lambda: list(islice(unread, _BATCH_SIZE)), [])
    first = next(remaining, [])
    # A model may have a parameter of its own that is called seed.
    seed_is_axis = _has_seed_axis(sweep) and not any("seed" in point.params for point in first)
    seed = Column("seed", "int64", lambda _: sweep.spec["seed"], "origin")
    if seed_is_axis:
        seed = Column("seed", "int64", lambda point: point.coords["seed"], "parameter")
    if search := sweep.search:
        seed = Column("seed", "int64", lambda point: search.points[point.index].seed, "parameter")
    results = [
        *(column for name in sweep.observables for column in _estimate_columns(name)),
        Column("state", "string", lambda point: point.state),
        Column("chunks", "int64", lambda point: point.chunks),
        Column("cpu_seconds", "float64", lambda point: point.cpu_seconds),
        Column("warnings", "string", lambda point: WARNING_SEPARATOR.join(point.warnings) or None),
        Column("error", "string", lambda point: point.error),
        Column("same_as", "int64", lambda point: point.same_as),
        Column("model", "string", lambda _: sweep.model, "origin"),
        Column("model_version", "int64", lambda _: sweep.model_version, "origin"),
        seed,
        Column("sweep_name", "string", lambda _: sweep.name or None, "origin"),
    ]
    if rules := FORMULA_SEPARATOR.join(f"{name} = {text}" for name, text in sweep.derive.items()):
        results.append(Column("sweep_derive", "string", lambda _: rules, "origin"))
    results += _interval_columns(sweep)
    if hashes := " ".join(f"{each.name}={each.sha256}" for each in sweep.sources):
        results.append(Column("code_sha256", "string", lambda _: hashes, "origin"))
    index = Column("index", "int64", lambda point: point.index)
    taken = {index.name, *(column.name for column in results)}
    parameters = [
        column
        for column in _parameter_columns(sweep, first, taken)
        if not (seed_is_axis and column.name == "param_seed")
    ]
    # An observable called `density_ran`, say, keeps its name. The derived column is renamed.
    named: dict[str, Column] = {}
    for column in (*results, *parameters):
        name = unused(column.name, named)
        named[name] = replace(column, name=name)
    columns = list(named.values())
    columns = [index, *columns[len(results) :], *columns[: len(results)]]
    return columns, chain([first] if first else [], remaining)


def unused(name: str, taken: Container[str]) -> str:
    """
    >>> unused("x", ["y"]), unused("x", ["x", "x_"])
    ('x', 'x__')
    """
    return unused(f"{name}_", taken) if name in taken else name


def _interval_columns(sweep: Sweep) -> list[Column]:
    """The interval of an optimum in each range. Only the optimum's reading has one."""

    def read(name: str, end: str, point: PointResult) -> Any:
        location = sweep.search and sweep.search.location_read_by(point.index)
        return getattr(location[name], end) if location else None

    return [
        Column(f"{axis.name}_optimum_{end}", "float64", partial(read, axis.name, end), "estimate")
        for axis in sweep.axes
        for end in ("low", "high")
        if axis.is_range
    ]


def _has_seed_axis(sweep: Sweep) -> bool:
    return any(axis.name == "seed" for axis in sweep.axes)


def _parameter_columns(
    sweep: Sweep, points: list[PointResult], taken: set[str]
) -> Iterator[Column]:
    """The axes, the derived and the other parameters, and what ran in place of rounded values."""
    # A point that no model has resolved shows its values as typed, such as 1 among 0.25 and 0.5.
    examples = defaultdict(list, {axis.name: list(axis.values) for axis in sweep.axes})
    # Until a plug-in's model has run, its types may be unknown. A column of floats loses nothing.
    are_types_known = not sweep.sources or any(point.chunks for point in points)
    examples.update({name: [] if are_types_known else [0.0] for name in sweep.derive})
    for point in points:
        for name, value in point.params.items():
            examples[name].append(value)
    rounded = sweep.rounded
    for name in rounded:
        examples[name].append(0.0)

    def given(name: str, point: PointResult) -> Any:
        fixed = sweep.spec.get("params", {}).get(name) if name in rounded else None
        return point.params.get(name, point.coords.get(name, point.derived.get(name, fixed)))

    def ran(name: str, point: PointResult) -> Any:
        return point.ran.get(name)

    for name, values in examples.items():
        title = f"param_{name}" if name in taken else name
        yield Column(title, _kind_of(values), partial(given, name), "parameter")
    for name in rounded:
        yield Column(f"{name}_ran", "float64", partial(ran, name), "parameter")


def _estimate_columns(observable: str) -> list[Column]:
    def reader(part: str) -> Callable[[PointResult], Any]:
        return lambda point: (found := point.estimates.get(observable)) and getattr(found, part)

    return [
        Column(observable, "float64", reader("value"), "estimate"),
        Column(f"{observable}_stderr", "float64", reader("stderr"), "estimate"),
        Column(f"{observable}_bound", "string", reader("bound"), "estimate"),
    ]


def provenance(sweep: Sweep) -> dict[str, str | int]:
    """What is needed to repeat the run, and to load it. It is flat, as netCDF attributes are."""
    rest = {k: v for k, v in sweep.to_json().items() if k not in ("spec", "axes", "versions")}
    return {
        "sweep_id": sweep.id,
        "sweep_name": sweep.name,
        "sweep_state": sweep.state,
        "model": sweep.model,
        "model_version": sweep.model_version,
        **({} if _has_seed_axis(sweep) else {"seed": sweep.spec["seed"]}),
        "spec": json.dumps(sweep.spec),
        "versions": json.dumps(sweep.versions),
        "status": json.dumps(rest),
    }


def to_pandas(sweep: Sweep, points: Iterable[PointResult]) -> Any:
    """A DataFrame with the columns of the CSV export, and the provenance in its `attrs`."""
    need("pandas", purpose="to_pandas()")
    import pandas as pd

    columns, batched = tabulate(sweep, points)
    rows = list(chain.from_iterable(batched))

    def series(column: Column) -> Any:
        cells = column.cells(rows)
        if column.kind == "int64" and None in cells:
            return pd.Series(cells, dtype="float64" if fit_floats(cells) else "Int64")
        return pd.Series(cells, dtype=column.kind)

    frame = pd.DataFrame({column.name: series(column) for column in columns})
    frame.attrs.update(provenance(sweep))
    return frame
