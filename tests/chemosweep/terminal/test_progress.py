import io
import json
import os
import pty
import subprocess
from contextlib import suppress
from pathlib import Path

from rich.console import Console

from chemosweep import Event, PointResult, Sweep
from chemosweep.terminal.progress import ProgressDisplay
from tests.support.replies import point_reply, sweep_reply
from tests.support.sites import CHEMOSWEEP


class Followed:
    def __init__(self, monkeypatch):
        self.now = 0.0
        monkeypatch.setattr("chemosweep.terminal.progress.monotonic", lambda: self.now)
        self.display = ProgressDisplay(Sweep.from_json(sweep_reply()))

    def hear(self, point=None, **changes):
        self.display.update(Event(sweep=Sweep.from_json(sweep_reply(**changes)), point=point))


def test_a_week_of_progress_leaves_few_lines_each_with_the_time_remaining(monkeypatch):
    followed, lines, week = Followed(monkeypatch), [], 7 * 86400
    for followed.now in range(0, week, 60):
        followed.hear(
            progress={"fraction": followed.now / week, "eta_seconds": week - followed.now}
        )
        lines += filter(None, [followed.display.due_line()])
    assert 10 < len(lines) < 100
    assert all(line.endswith(" left") for line in lines)


def test_no_news_gives_no_line(monkeypatch):
    followed = Followed(monkeypatch)
    followed.now = 10
    assert followed.display.due_line()
    followed.now = 1000
    assert followed.display.due_line() is None


def test_a_wait_is_explained_once_it_lasts(monkeypatch):
    followed = Followed(monkeypatch)
    followed.hear(waiting_reason="no workers")
    assert "no workers" not in followed.display.summary()
    followed.now = 5
    assert "waiting: no workers" in followed.display.summary()


def test_long_chunks_show_while_they_run(monkeypatch):
    followed = Followed(monkeypatch)
    followed.hear(progress={"running": {"chunks": 2, "seconds": 70, "longest_seconds": 42}})
    assert "2 chunks running for up to 42 s" in followed.display.summary()
    followed.hear(progress={"running": {"chunks": 2, "seconds": 0.2, "longest_seconds": 0.1}})
    assert "running" not in followed.display.summary()


def test_a_terminal_shows_live_estimates_if_they_fit_and_never_reads_markup(monkeypatch):
    def screen(height):
        console = Console(file=io.StringIO(), width=120)
        console.print(followed.display.render(120, height))
        return console.file.getvalue()

    followed = Followed(monkeypatch)
    followed.hear(PointResult.from_json(point_reply(2)), waiting_reason="[/oops] :smile:")
    followed.now = 5
    assert "100.0 ± 1.0" in screen(24)
    assert "100.0 ± 1.0" not in screen(5)
    assert "[/oops] :smile:" in screen(5)


def test_a_terminal_gets_a_bar_and_a_table_that_fits_it(remote, dice):
    screen, terminal = pty.openpty()
    Path("scan.json").write_text(
        json.dumps(dice | {"sweep": {"L": [10, 20, 30], "N": [1, 2]}, "params": {"seconds": 0.02}})
    )
    ran = subprocess.Popen(
        [*CHEMOSWEEP, "run", "scan.json"],
        env=os.environ | {"TERM": "xterm", "COLUMNS": "60"},
        stdout=terminal,
        stderr=terminal,
    )
    os.close(terminal)
    shown = b""
    with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as reader:
        while part := reader.read(4096):
            shown += part
    assert ran.wait() == 0
    hide_cursor, show_cursor = b"\x1b[?25l", b"\x1b[?25h"
    assert shown.count(hide_cursor) == shown.count(show_cursor) == 1
    rows = [line for line in shown.rpartition(show_cursor)[2].decode().splitlines() if "±" in line]
    assert len(rows) > 6
    assert max(map(len, rows)) <= 60
