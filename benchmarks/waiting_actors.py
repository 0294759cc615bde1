"""A plug-in that has each actor wait for as long as a run once took, and give its stored tally.

Ray, the scheduler, the formulas and the database do their real work. RECORDED_RUNS names the SQLite
file of an earlier run of the same sweep, and WAITING_ACTORS gives their number.
"""

import os
import sqlite3
import time
from functools import cache
from pathlib import Path

import simcore
from simcore.sampling.series import RunResult, Series

_compute = Series.run


class Unused(simcore.Observable):
    """A plug-in must define something."""

    name, description = "unused", "Nothing"

    def formula(self, data):
        return 0.0


@cache
def _recorded():
    return sqlite3.connect(f"file:{os.environ['RECORDED_RUNS']}?immutable=1", uri=True)


@cache
def _wait_for_the_others():
    """With a core each, the actors would start side by side. Here they take turns."""
    Path(f"{os.getpid()}.started").touch()
    while len(list(Path().glob("*.started"))) < int(os.environ["WAITING_ACTORS"]):
        time.sleep(0.1)


def _wait(series, number):
    _wait_for_the_others()
    start = time.perf_counter()
    query = "SELECT binary_tally, cpu_seconds FROM chunks WHERE series_key = ? AND chunk_index <= ?"
    # A run that is computed ahead of need may be new. An earlier one stands in for it.
    row = _recorded().execute(f"{query} ORDER BY chunk_index DESC", (series.key, number)).fetchone()
    if row is None:
        return _compute(series, number)
    time.sleep(max(row[1] - (time.perf_counter() - start), 0))
    return RunResult(*row)


Series.run = _wait
