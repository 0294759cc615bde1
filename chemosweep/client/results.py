"""A sweep's results in the user's hands: as a table, a DataFrame, a file or a plot."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chemosweep.client.records import Json, PointResult, Sweep
from chemosweep.errors import InputError
from chemosweep.files import PICTURE_SUFFIXES, FilePath, check_output, write_atomically
from chemosweep.isolation import import_own
from chemosweep.tables import results_report

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class Results:
    """A sweep and all its points, in order. It stays usable after its client is closed."""

    sweep: Sweep
    points: tuple[PointResult, ...]

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[PointResult]:
        return iter(self.points)

    def __getitem__(self, index: int) -> PointResult:
        return self.points[index]

    def __str__(self) -> str:
        return results_report(self.sweep, self.points)

    def __repr__(self) -> str:
        return results_report(self.sweep, self.points, most=30)

    def to_json(self) -> Json:
        """The results route's reply, with all pages joined."""
        sweep, points = self._replies()
        return {"sweep": sweep, "points": points, "next": None}

    def to_pandas(self) -> "pandas.DataFrame":
        """One row for each point. Needs the extra `pandas`."""
        return import_own("service.exports").to_pandas(*self._replies())

    def to_xarray(self) -> "xarray.Dataset":
        """The observables with the sweep's axes as coordinates. Needs the extra `xarray`."""
        dataset: xarray.Dataset = import_own("service.exports").to_xarray(*self._replies())
        return dataset

    def export(self, format: str) -> Iterator[bytes]:
        """The bytes of a `json`, `csv`, `parquet` or `netcdf` file."""
        yield from import_own("service.exports").export(format, *self._replies())

    def save(self, path: FilePath) -> None:
        """Write .json, .csv, .parquet or .nc, as the suffix says."""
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
    ) -> "Figure":
        """Plot the observable `y` against the axis `x`, and save it if a path is given.

        `kind` is "lines", with one line for each value of the other axes, or "heatmap", with
        `by` upwards. `at` keeps the points at the given values of some axes.
        """
        from chemosweep.plots.selection import select
        from chemosweep.plots.style import paper_style, save_figure
        from chemosweep.plots.sweep import sweep_figure

        target = None if path is None else check_output(path, PICTURE_SUFFIXES)
        selection = select(self.sweep, self.points, y=y, x=x, by=by, at=at or {}, kind=kind)
        with paper_style():
            figure = sweep_figure(selection, log_x=log_x, log_y=log_y, title=title)
            if target:
                save_figure(figure, target)
        return figure

    def _replies(self) -> tuple[Json, list[Json]]:
        return self.sweep.to_json(), [point.to_json() for point in self.points]


def check_table_file(path: FilePath, *, exported_here: bool = True) -> tuple[Path, str]:
    """The file and its format, if it can be written and its library is installed."""
    exports = import_own("service.exports")
    formats = {format.suffix: name for name, format in exports.FORMATS.items()}
    target = check_output(path, formats)
    format = formats[target.suffix.lower()]
    if exported_here:
        try:
            exports.require(format)
        except exports.MissingExtra as error:
            raise InputError(str(error), "out") from None
    return target, format
