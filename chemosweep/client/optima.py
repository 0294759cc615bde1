"""A sweep's optima in the user's hands: as a table or a plot."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from chemosweep.client.results import Results
from chemosweep.errors import InputError
from chemosweep.files import FilePath
from chemosweep.terminal.reports import optima_report
from chemosweep.terminal.tables import table_width
from simcore import Estimate
from sweepspec import replies
from sweepspec.spec.names import matches

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The optima of a sweep with no more points than this are plotted among all of them.
MOST_POINTS_AROUND = 1000


class Optima(replies.Optima):
    """One optimum for each value of the axes in `by`. It prints as a table."""

    # The sweep for the table, and its points, if they are few, for the plot.
    _results: Results | None = None

    def _among(self, results: Results) -> Self:
        vars(self)["_results"] = results
        return self

    def __repr__(self) -> str:
        if self._results is None:
            return super().__repr__()
        return optima_report(self._results.sweep, self).text(table_width())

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

    def _unbiased(
        self, point: replies.PointResult, optimum: replies.Optimum
    ) -> replies.PointResult:
        value = Estimate(optimum.value, optimum.stderr)
        return replace(point, estimates={**point.estimates, self.observable: value})
