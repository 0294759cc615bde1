"""What the client returns, with its tables, files and plots: results, optima and snapshots."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from chemosweep.client.specs import protect_table
from chemosweep.files.exports import read_export
from chemosweep.files.outputs import FilePath, check_output, write_atomically
from chemosweep.terminal.reports import more, optima_report, results_report, sweeps_table
from chemosweep.terminal.tables import Report
from simcore import ChunkValues, Estimate, InputError, Snapshot
from sweepspec import exports, replies
from sweepspec.replies import PointResult, Sweep
from sweepspec.reply_base import Json
from sweepspec.spec.names import matches

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.axes import Axes

MOST_ROWS = 30
#: The optima of a sweep with no more points than this are plotted among all of them.
MOST_POINTS_AROUND = 1000


@dataclass(frozen=True, kw_only=True, repr=False)
class Results:
    """A sweep and all its points, in order. It stays usable after its client is closed.

    It can be indexed and looped over like a list of its points, and prints as a table.
    """

    sweep: Sweep
    points: tuple[PointResult, ...]

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[PointResult]:
        return iter(self.points)

    def __getitem__(self, index: int) -> PointResult:
        return self.points[index]

    def __str__(self) -> str:
        return str(results_report(self.sweep, self.points))

    def __repr__(self) -> str:
        return str(results_report(self.sweep, self.points, most=MOST_ROWS))

    def _repr_html_(self) -> str:
        return results_report(self.sweep, self.points, most=MOST_ROWS).html()

    def to_json(self) -> Json:
        """The results route's reply, with all pages joined."""
        points = [point.to_json() for point in self.points]
        return {"sweep": self.sweep.to_json(), "points": points, "next": None}

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each point. Needs the extra `pandas`."""
        return exports.to_pandas(self.sweep, self.points)

    def to_xarray(self) -> "xarray.Dataset":
        """The observables with the sweep's axes as coordinates. Needs the extra `xarray`.

        Each curve has one more dimension.
        """
        dataset: xarray.Dataset = exports.to_xarray(self.sweep, self.points)
        return dataset

    def chunk_values(self, index: int) -> ChunkValues:
        """As `Client.chunk_values`. Each call opens the service or the database again."""
        if "_new_client" not in vars(self):
            raise InputError(
                "results from a file or a copy hold no chunks: "
                f"use chemosweep.Client().chunk_values({self.sweep.id!r}, {index!r})"
            )
        with vars(self)["_new_client"]() as client:
            values: ChunkValues = client.chunk_values(self.sweep, index)
        return values

    def __getstate__(self) -> dict[str, Any]:
        # `_new_client` holds the service's token, which must not be saved.
        return {name: each for name, each in vars(self).items() if name != "_new_client"}

    def export(self, format: str) -> Iterator[bytes]:
        """The bytes of a file, in pieces. `format` is `json`, `csv`, `parquet` or `netcdf`."""
        yield from exports.export(format, self.sweep, self.points)

    def save(self, path: FilePath) -> None:
        """Write .json, .csv, .parquet or .nc, as the suffix says."""
        protect_table(Path(path).expanduser(), self.sweep)
        target, format = check_table_file(path)
        write_atomically(target, self.export(format))

    def plot(
        self,
        path: FilePath | None = None,
        *,
        y: str | None = None,
        x: str | None = None,
        by: str | None = None,
        at: Mapping[str, Any] | None = None,
        kind: str | None = None,
        log_x: bool | None = None,
        log_y: bool | None = None,
        title: str | None = None,
        ax: "Axes | None" = None,
    ) -> Any:
        """Plot an observable, and return the new matplotlib figure, or `ax` if that is given.

        - `path`: a .png, .svg or .pdf file to save it to.
        - `y`: the observable; by default the goal's, or `mfpt`. A curve is drawn for each point.
        - `x`: an axis, another parameter or an observable; by default the longest axis of numbers.
        - `by`: the axis that colours the lines, or runs up a heat map.
        - `at`: values at which to hold some axes, as `{"beta": 10}`.
        - `kind`: "lines", with one for each value of the other axes, or "heatmap".
        - `log_x`, `log_y`: whether the scales are logarithmic. In a heat map, y is the colour.
        - `title`: a title in place of the sweep's name and parameters.
        - `ax`: matplotlib axes of your own to draw on.
        """
        looks: dict[str, Any] = {"log_x": log_x, "log_y": log_y, "title": title, "ax": ax}
        return plot(self, path, y=y, x=x, by=by, at=at, kind=kind, **looks)


def plot(
    results: Results | Iterable[Results],
    path: FilePath | None = None,
    *,
    ax: "Axes | None" = None,
    **options: Any,
) -> Any:
    """Plot the results of one or more sweeps together. The arguments are those of `Results.plot`.

    The legend tells the sweeps apart by their names and by what differs between them. `by` and
    `at` concern the sweeps that have the axis.
    """
    listed = [results] if isinstance(results, Results | str) else results
    sweeps = list(listed) if isinstance(listed, Iterable) else []
    if not sweeps or not all(isinstance(each, Results) for each in sweeps):
        problem = "must be `Results`, as `run` and `Client.results` give them, or a list of them"
        raise InputError(problem, "results")
    from chemosweep.plots.sweep_figure import plot_sweeps

    return plot_sweeps([(each.sweep, each.points) for each in sweeps], path, ax, options)


def holds_curves(path: FilePath | None) -> bool:
    """Whether a file of this format holds curves, which take long to fetch."""
    return Path(path or "").suffix.lower() in (".json", ".nc")


def check_table_file(path: FilePath, *, exported_here: bool = True) -> tuple[Path, str]:
    """The file and its format, if it can be written and its library is installed."""
    formats = {format.suffix: name for name, format in exports.FORMATS.items()}
    target = check_output(path, formats)
    format = formats[target.suffix.lower()]
    if exported_here:
        try:
            exports.require(format)
        except exports.MissingExtra as error:
            raise InputError(str(error), "out") from None
    return target, format


def load(path: FilePath) -> Results:
    """Read a .json, .csv, .parquet or .nc export, also one of an earlier release.

    It needs no database and no model. A CSV file holds no spec, so the axes are worked out from
    its columns.

    ```python
    import chemosweep

    sweep = {"model": "lattice", "params": {"L": 12}, "sweep": {"beta": [0, 10]}}
    chemosweep.run(sweep).save("scan.json")
    chemosweep.load("scan.json").plot("scan.png")
    ```
    """
    page = read_export(path)
    return Results(sweep=page.sweep, points=page.points)


class Optima(replies.Optima):
    """One optimum for each value of the axes in `by`. It prints as a table."""

    # The table needs the sweep. The plot also shows the sweep's points, if there are few.
    _results: Results | None = None

    def _with_results(self, results: Results) -> Self:
        vars(self)["_results"] = results
        return self

    def __repr__(self) -> str:
        if self._results is None:
            return super().__repr__()
        return str(optima_report(self._results.sweep, self))

    def _repr_html_(self) -> str | None:
        return None if self._results is None else optima_report(self._results.sweep, self).html()

    def plot(
        self, path: FilePath | None = None, *, ax: "Axes | None" = None, **options: Any
    ) -> Any:
        """Plot the sweep with the optima and their ties marked. The arguments are `Results.plot`'s.

        With one of the axes in `by` as `x`, or for a sweep of over 1,000 points, it shows the
        optima alone, at their unbiased values.
        """
        from chemosweep.plots.sweep_figure import plot_sweeps

        results = self._results
        found = [(each, each.point) for each in self.optima if each.point]
        if results is None or not found:
            raise InputError("there is no optimum from `Client.optimum` to plot")
        options = {"y": self.observable, **options}
        marks, points = {point.index: "optimum" for _, point in found}, results.points
        if points and not matches(str(options.get("x")), self.by):
            marks = {index: "tied with it" for each, _ in found for index in each.ties} | marks
            axes = results.sweep.axes
            if 0 < len(self.by) < len(axes) and not any(axis.is_range for axis in axes):
                options = {"by": self.by[0], **options}
        else:
            points = tuple(self._unbiased(point, optimum) for optimum, point in found)
            options = {"x": next(iter(self.by), None), **options}
        return plot_sweeps([(results.sweep, points)], path, ax, options, marks)

    def _unbiased(self, point: PointResult, optimum: replies.Optimum) -> PointResult:
        value = Estimate(optimum.value, optimum.stderr)
        return replace(point, estimates={**point.estimates, self.observable: value})


class Sweeps(list[Sweep]):
    """A list that a notebook shows as a table."""

    def _repr_html_(self) -> str:
        table = sweeps_table(self[:MOST_ROWS])
        return Report(table=table, more=more(len(self) - MOST_ROWS, "sweep")).html()


class SnapshotDict(dict[str, Any]):
    """The snapshot route's reply, which a notebook shows as a picture."""

    on_lattice: bool | None = None

    def plot(self, path: FilePath | None = None, *, ax: "Axes | None" = None) -> Any:
        """As `Snapshot.plot`."""
        arrays = {
            name: np.array(self[name])
            for name in ("positions", "headings", "field", "solid")
            if self.get(name) is not None
        }
        paths = np.array(self["paths"], float)
        state = Snapshot(
            time=0,
            box=self["box"],
            # The reply has a path for each searcher, and a snapshot the positions at each time.
            paths=paths.swapaxes(0, 1) if paths.size else np.zeros((0, 0, 2)),
            field_name=self["field_name"],
            on_lattice=self.on_lattice,
            **arrays,
        )
        return state.plot(path, ax=ax)

    def _repr_png_(self) -> Any:
        return self.plot()._repr_png_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"<a snapshot with the keys {', '.join(self)}>")
