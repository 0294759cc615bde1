"""Figure 12's single runs, told apart by whether they form one closed band."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from chemosweep.paper.arithmetic import UNKNOWN
from chemosweep.paper.table import Row, SweepTable
from chemosweep.paper.verdicts import CHANCE, reach
from simcore import Estimate, Snapshot

# The paper's band often holds "a large fraction of all searchers". We ask for most of them.
MOST = 0.5
_FEWEST_RUNS = 3
_TRIES = 6


def has_one_band(run: Row) -> bool:
    """Two bands that pass each other have much banding at times, but little polarization."""
    return run.result("banding") > MOST and run.result("polarization") > MOST


def shows_one_band(snapshot: Snapshot) -> bool:
    """As `has_one_band`, at one moment."""
    along_x, along_y = np.abs(np.exp(2j * np.pi / snapshot.box * snapshot.positions).mean(axis=0))
    return bool(min(abs(along_x - along_y), abs(np.exp(1j * snapshot.headings).mean())) > MOST)


def band_snapshot(table: SweepTable) -> tuple[Row, Snapshot]:
    """A state with one band, if one of a few tries has it. Each is a run apart from the sweep's."""
    for run in sorted(table, key=lambda run: -np.nan_to_num(run.result("banding")))[:_TRIES]:
        if shows_one_band(snapshot := table.snapshot(run)):
            break
    return run, snapshot


def _mean_of_runs(runs: Sequence[Row], observable: str) -> Estimate:
    """The error is from the runs' scatter, and widened for fewer runs than a verdict assumes."""
    values = np.array([run.result(observable) for run in runs])
    if np.isnan(values).any():
        return UNKNOWN
    widening = max(1, -stdtrit(len(runs) - 1, CHANCE) / reach())
    return Estimate(float(values.mean()), float(widening * values.std(ddof=1) / len(runs) ** 0.5))


def banded_means(table: SweepTable, observable: str) -> dict[float, Estimate]:
    """The mean of the banded runs, for each N that has enough of them."""
    groups = {number: runs.such_that(has_one_band) for number, runs in table.by("N").items()}
    return {
        number: _mean_of_runs(runs, observable)
        for number, runs in groups.items()
        if len(runs) >= _FEWEST_RUNS
    }
