"""A terminal, a pipe or a disk that is lost costs no results."""

import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.service import compute
from tests.support.sites import CHEMOSWEEP, PATIENCE, wait_until

SCRIPT = "import chemosweep; chemosweep.run('scan.json', out='r.csv')"


@pytest.mark.parametrize(
    "program",
    [
        (*CHEMOSWEEP, "run", "scan.json", "--out", "r.csv", "--plot", "r.svg"),
        (sys.executable, "-c", SCRIPT),
    ],
    ids=["command", "python"],
)
def test_a_detached_run_outlives_its_terminal(served, pool, program):
    pool.run = lambda order: None
    screen, terminal = pty.openpty()
    running = subprocess.Popen(
        program,
        env=os.environ | {"TERM": "xterm", "PYTHONUNBUFFERED": ""},
        stdout=terminal,
        stderr=terminal,
        start_new_session=True,
    )
    os.close(terminal)
    shown = bytearray()
    wait_until(lambda: shown.extend(os.read(screen, 4096)) or b"0%" in shown)
    os.close(screen)
    pool.run = compute
    status = running.wait(PATIENCE)
    assert len(Path("r.csv").read_text().splitlines()) == 3
    assert status == 0
    assert "--plot" not in program or "</svg>" in Path("r.svg").read_text()


@pytest.mark.parametrize(
    ("redirection", "status"),
    [(">&3 2>&3", 0), ("2>/dev/full", 0), (">/dev/full 2>&1", 1), (">&- 2>&-", 0)],
    ids=["closed pipe", "full disk for messages", "full disk for the table", "no streams"],
)
def test_a_lost_stream_loses_no_file(served, pool, redirection, status):
    pool.run = lambda order: None
    reader, writer = os.pipe()
    os.close(reader)
    shell = ["sh", "-c", f'exec 3>&1; exec "$@" {redirection}', "sh"]
    running = subprocess.Popen(
        [*shell, *CHEMOSWEEP, "run", "scan.json", "--out", "r.csv"], stdout=writer
    )
    os.close(writer)
    wait_until(lambda: pool.submitted or running.poll() is not None)
    pool.run = compute
    assert running.wait(PATIENCE) == status
    assert len(Path("r.csv").read_text().splitlines()) == 3
