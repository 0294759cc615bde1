"""A sweep's results in the user's hands: as a table, a DataFrame, a file or a plot."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chemosweep.client.specs import protect_table
from chemosweep.errors import InputError
from chemosweep.files import FilePath, check_output, write_atomically
from chemosweep.terminal.reports import results_report
from chemosweep.terminal.tables import table_width
from sweepspec import exports
from sweepspec.replies import PointResult, ResultsPage, Sweep
from sweepspec.reply_base import Json

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.axes import Axes

MOST_ROWS = 30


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
        return results_report(self.sweep, self.points).text(table_width())

    def __repr__(self) -> str:
        return results_report(self.sweep, self.points, most=MOST_ROWS).text(table_width())

    def _repr_html_(self) -> str:
        return results_report(self.sweep, self.points, most=MOST_ROWS).html()

    def to_json(self) -> Json:
        """The results route's reply, with all pages joined."""
        return ResultsPage(sweep=self.sweep, points=self.points, next=None).to_json()

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each point. Needs the extra `pandas`."""
        return exports.to_pandas(self.sweep, self.points)

    def to_xarray(self) -> "xarray.Dataset":
        """The observables with the sweep's axes as coordinates. Needs the extra `xarray`.

        Each curve has one more dimension.
        """
        dataset: xarray.Dataset = exports.to_xarray(self.sweep, self.points)
        return dataset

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
    """Whether a file of this kind has room for curves, which take long to fetch."""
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
