"""The mean first-passage time, over all targets and all start times in the window."""

from collections.abc import Iterator

from simcore.interface.observable import Observable, PointData
from simcore.statistics.drift import clear_drift, percent
from simcore.statistics.estimate import Estimate, Quantity
from simcore.statistics.jackknife import ALL


class MeanFirstPassageTime(Observable):
    name = "mfpt"
    description = "Mean first-passage time"
    symbol = r"\bar{T}"
    unit = "time"
    always = True

    def formula(self, data: PointData) -> Quantity:
        return data.main.search_time()

    def warnings(self, data: PointData, estimate: Estimate) -> Iterator[str]:
        run = data.main
        if share := run["censored"][ALL]:
            effect = "is a lower bound" if estimate.bound else "counts them up to then"
            yield (
                f"{100 * share:.3g}% of the searches were unfinished at t = {run.cap:.6g}: "
                f"mfpt {effect}"
            )
        if not estimate.bound and (drift := clear_drift(run)):
            yield (
                f"mfpt drifts by {percent(drift)} between the window's halves, "
                "so the state may not be steady: raise warmup"
            )
