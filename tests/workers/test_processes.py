"""How children are stopped and restarted, and how they notice that their parent has gone."""

import os
import signal
import subprocess
import sys
import threading

import pytest

from workers import processes

# Like a compiled kernel, this call keeps the interpreter's lock.
BUSY = "end_with_parent(); print(flush=True); import ctypes; ctypes.PyDLL(None).sleep(600)"
TIDY = """
stopping = stop_request()
print(flush=True)
while not stopping.is_set():
    time.sleep(0.01)
print("cleared up")
"""
DEAF = "import time; print(flush=True); time.sleep(600)"
PARENT = """
import signal
from workers.processes import start_child
child = start_child("child")
signal.pause()
"""


@pytest.fixture
def write_child(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return lambda code: (tmp_path / "child.py").write_text(
        f"from workers.processes import *\n{code}"
    )


@pytest.mark.parametrize("has_started", [True, False])
@pytest.mark.parametrize(
    ("code", "status"), [(BUSY, -signal.SIGIO), (TIDY, 0)], ids=["busy", "tidy"]
)
def test_a_child_stops_when_asked_even_before_it_listens(write_child, code, status, has_started):
    write_child(code)
    with processes.start_child("child", stdout=subprocess.PIPE) as child:
        if has_started:
            child.stdout.readline()
        processes.stop_child(child, patience=60)
    assert child.returncode == status


def test_a_child_that_does_not_stop_is_killed(write_child, caplog):
    write_child(DEAF)
    with processes.start_child("child", stdout=subprocess.PIPE) as child:
        processes.stop_child(child, patience=0.1)
    assert child.returncode == -signal.SIGKILL
    assert "does not stop" in caplog.text


@pytest.mark.parametrize(
    ("code", "rest"), [(BUSY, b""), (TIDY, b"cleared up\n")], ids=["busy", "tidy"]
)
def test_a_child_ends_when_its_parent_is_killed(write_child, code, rest):
    write_child(code)
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"\n"
        parent.kill()
        # The child shares this pipe, which so comes to its end only when the child does.
        assert parent.communicate(timeout=60)[0] == rest


@pytest.mark.parametrize(("healthy", "expected"), [(30, [0.5, 1, 2, 4, 8, 10, 10]), (0, [0.5] * 7)])
def test_only_a_failing_child_is_restarted_ever_more_slowly(monkeypatch, healthy, expected):
    monkeypatch.setattr(processes, "_HEALTHY_SECONDS", healthy)
    pauses, runs = [], []

    class StopsAfterSevenRuns(threading.Event):
        def wait(self, timeout):
            pauses.append(timeout)
            return len(runs) == 7

    processes.keep_running(lambda: runs.append(1), StopsAfterSevenRuns())
    assert pauses == [0, *expected]


@pytest.mark.parametrize("name", ["service", "workers", "sweepspec", "simcore"])
def test_our_packages_come_before_a_users_namesake(tmp_path, monkeypatch, name):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    (tmp_path / "plugin.py").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.curdir)
    command = [*processes.PYTHON, "-c", f"import {name}, plugin"]
    subprocess.run(command, cwd="/", env=processes.child_environment(), check=True)
