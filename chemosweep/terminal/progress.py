"""Progress: a bar with live estimates in a terminal or a notebook, and sparse lines elsewhere."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING, Any

from chemosweep.terminal.reports import LONG_CHUNK_SECONDS, results_table, work_done, work_running
from chemosweep.terminal.tables import Table
from chemosweep.terminal.text import duration, plain
from simcore.display import html
from sweepspec.replies import Event, PointResult, Sweep

if TYPE_CHECKING:
    from rich.console import RenderableType

# Every sweep waits for a moment at its start, which is not worth a message.
PATIENCE_SECONDS = 3.0
LINE_INTERVAL_SECONDS = 5.0
MOST_LIVE_POINTS = 60


class ProgressDisplay:
    """The latest state of a followed sweep, as a line of text, a bar or HTML."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        self._points: dict[int, PointResult] = {}
        self._started = self._reason_since = self._printed_at = monotonic()
        self._printed = ""

    def update(self, event: Event) -> None:
        if event.sweep.waiting_reason != self.sweep.waiting_reason:
            self._reason_since = monotonic()
        self.sweep = event.sweep
        if event.point and self.sweep.progress.points <= MOST_LIVE_POINTS:
            # A new dict, because another thread may be drawing from the old dict.
            self._points = {**self._points, event.point.index: event.point}

    def summary(self) -> str:
        sweep = self.sweep
        text = f"{int(100 * sweep.progress.fraction):3}%  {work_done(sweep)}"
        if sweep.ended:
            return f"{text}; {sweep.state} after {duration(monotonic() - self._started)}"
        if sweep.state == "paused":
            return f"{text}; paused until `chemosweep resume {sweep.id}`"
        if sweep.waiting_reason and monotonic() - self._reason_since >= PATIENCE_SECONDS:
            return f"{text}; waiting: {plain(sweep.waiting_reason)}"
        if (running := sweep.progress.running) and running.longest_seconds >= LONG_CHUNK_SECONDS:
            text += f"; {work_running(running)}"
        remaining = sweep.progress.eta_seconds
        return text if remaining is None else f"{text}; about {duration(remaining)} left"

    def due_line(self) -> str | None:
        """A line for a log, if the state has changed. The interval grows with the time spent."""
        now, line = monotonic(), self.summary()
        interval = max(LINE_INTERVAL_SECONDS, (now - self._started) / 10)
        if line == self._printed or now - self._printed_at < interval:
            return None
        self._printed, self._printed_at = line, now
        return line

    def print_due_line(self) -> None:
        if line := self.due_line():
            print(line, file=sys.stderr, flush=True)

    def render(self, width: int, height: int) -> "RenderableType":
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table as Grid
        from rich.text import Text

        bar = Grid.grid(padding=(0, 1))
        filled = ProgressBar(total=1, completed=self.sweep.progress.fraction, width=width // 6)
        bar.add_row(filled, Text(self.summary()))
        table = self._table().text(width).split("\n")
        if not self._points or len(table) > height - 4:
            return bar
        return Group(Text("\n".join([*table, ""])), bar)

    def html(self, *, with_table: bool) -> str:
        table = self._table().html() if with_table and self._points else ""
        bar = html.progress_bar(self.sweep.progress.fraction)
        return html.document(bar, html.paragraph(self.summary()), table)

    def _table(self) -> Table:
        return results_table(self.sweep, [point for _, point in sorted(self._points.items())])


@contextmanager
def show_progress(sweep: Sweep) -> Iterator[ProgressDisplay]:
    display = ProgressDisplay(sweep)
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        with _in_notebook(display, ipython.display.DisplayHandle()):
            yield display
        return
    animated = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    with _bar(display) if animated else _repeating(display.print_due_line):
        yield display
    print(display.summary(), file=sys.stderr, flush=True)


@contextmanager
def _bar(display: ProgressDisplay) -> Iterator[None]:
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
def _in_notebook(display: ProgressDisplay, output: Any) -> Iterator[None]:
    """One output that is rewritten. After the wait it keeps the bar and drops the estimates."""

    def contents(*, with_table: bool) -> dict[str, str]:
        return {"text/html": display.html(with_table=with_table), "text/plain": display.summary()}

    output.display(contents(with_table=False), raw=True)
    try:
        with _repeating(lambda: output.update(contents(with_table=True), raw=True)):
            yield
    finally:
        output.update(contents(with_table=False), raw=True)


@contextmanager
def _repeating(report: Callable[[], object]) -> Iterator[None]:
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(0.5):
            report()

    reporter = threading.Thread(target=repeat, name="chemosweep-progress", daemon=True)
    reporter.start()
    try:
        yield
    finally:
        ended.set()
        reporter.join()
