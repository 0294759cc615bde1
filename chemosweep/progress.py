"""Progress on standard error: a bar over live estimates in a terminal, sparse lines elsewhere."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from chemosweep.client.records import Event, PointResult, Sweep
from chemosweep.tables import results_table, work_done
from chemosweep.text import duration, plain

if TYPE_CHECKING:
    from rich.console import RenderableType

# Every sweep waits for a moment at its start, which is not worth a message.
PATIENCE_SECONDS = 3.0
LINE_INTERVAL_SECONDS = 5.0
MOST_LIVE_POINTS = 60


class Display:
    """What is known of a followed sweep, and how to say it."""

    def __init__(self, sweep: Sweep, clock: Callable[[], float] = time.monotonic) -> None:
        self.sweep = sweep
        self._clock = clock
        self._points: dict[int, PointResult] = {}
        self._started = self._reason_since = self._printed_at = clock()
        self._printed = ""

    def update(self, event: Event) -> None:
        if event.sweep.waiting_reason != self.sweep.waiting_reason:
            self._reason_since = self._clock()
        self.sweep = event.sweep
        if event.point and self.sweep.progress.points <= MOST_LIVE_POINTS:
            # Replaced, not changed: another thread draws it.
            self._points = {**self._points, event.point.index: event.point}

    def summary(self) -> str:
        sweep = self.sweep
        text = f"{int(100 * sweep.progress.fraction):3}%  {work_done(sweep)}"
        if sweep.ended:
            return f"{text}; {sweep.state} after {duration(self._clock() - self._started)}"
        if sweep.state == "paused":
            return f"{text}; paused until `chemosweep resume {sweep.id}`"
        if sweep.waiting_reason and self._clock() - self._reason_since >= PATIENCE_SECONDS:
            return f"{text}; waiting: {plain(sweep.waiting_reason)}"
        remaining = sweep.progress.eta_seconds
        return text if remaining is None else f"{text}; about {duration(remaining)} left"

    def due_line(self) -> str | None:
        """A line for a log, if there is news. Lines thin out, so a week's run leaves few."""
        now, line = self._clock(), self.summary()
        interval = max(LINE_INTERVAL_SECONDS, (now - self._started) / 10)
        if line == self._printed or now - self._printed_at < interval:
            return None
        self._printed, self._printed_at = line, now
        return line

    def render(self, width: int, height: int) -> "RenderableType":
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        bar = Table.grid(padding=(0, 1))
        filled = ProgressBar(total=1, completed=self.sweep.progress.fraction, width=width // 6)
        bar.add_row(filled, Text(self.summary()))
        points = [point for _, point in sorted(self._points.items())]
        table = results_table(self.sweep, points, width=width).split("\n")
        if not points or len(table) > height - 4:
            return bar
        return Group(Text("\n".join([*table, ""])), bar)


@contextmanager
def show_progress(sweep: Sweep) -> Iterator[Display]:
    display = Display(sweep)
    animated = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    with _bar(display) if animated else _lines(display):
        yield display
    print(display.summary(), file=sys.stderr, flush=True)


@contextmanager
def _bar(display: Display) -> Iterator[None]:
    from rich.console import Console
    from rich.live import Live

    console = Console(stderr=True, force_jupyter=False)
    with Live(
        console=console,
        get_renderable=lambda: display.render(*console.size),
        transient=True,
        redirect_stdout=False,
    ):
        yield


@contextmanager
def _lines(display: Display) -> Iterator[None]:
    ended = threading.Event()

    def report() -> None:
        while not ended.wait(0.5):
            if line := display.due_line():
                print(line, file=sys.stderr, flush=True)

    reporter = threading.Thread(target=report, name="chemosweep-progress", daemon=True)
    reporter.start()
    try:
        yield
    finally:
        ended.set()
        reporter.join()
