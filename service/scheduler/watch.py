"""The log lines by which an operator sees that work goes on, or why it does not."""

import logging
import math
from collections.abc import Sequence

from service.scheduler.sweep_run import SweepRun
from workers.orders import PoolStatus

REPEAT_SECONDS = 60.0

_log = logging.getLogger(__name__)


class Watch:
    def __init__(self) -> None:
        self._last_outage_line = -math.inf
        self._next_summary = -math.inf
        self._waiting_reason: str | None = None
        self._chunks_seen: dict[str, int] = {}

    def database_down(self, time: float, error: Exception, unsaved: int) -> None:
        if time >= self._last_outage_line + REPEAT_SECONDS:
            _log.warning("%s; keeping %d chunks in memory and trying again", error, unsaved)
            self._last_outage_line = time

    def database_up(self) -> None:
        if self._last_outage_line > -math.inf:
            _log.info("the database is back")
            self._last_outage_line = -math.inf

    def progress(self, time: float, runs: Sequence[SweepRun], status: PoolStatus) -> None:
        if status.waiting_reason != self._waiting_reason:
            self._waiting_reason = status.waiting_reason
            level = logging.ERROR if status.needs_user else logging.INFO
            _log.log(level, "workers: %s", status.waiting_reason or f"{status.slots} slots")
        if time < self._next_summary:
            return
        self._next_summary = time + REPEAT_SECONDS
        for run in runs:
            sweep, progress = run.sweep, run.progress
            line = (
                f"sweep {sweep.id}: {progress.done} of {sweep.spec.count} points done,"
                f" {progress.failed} failed, {progress.chunks} chunks"
            )
            if self._chunks_seen.get(sweep.id) == progress.chunks:
                reason = status.waiting_reason or f"its chunks wait for or use {status.slots} slots"
                level = logging.WARNING if status.waiting_reason else logging.INFO
                _log.log(level, "%s; no new estimate for a minute: %s", line, reason)
            elif sweep.id in self._chunks_seen:
                _log.info("%s", line)
        self._chunks_seen = {run.sweep.id: run.progress.chunks for run in runs}
