"""A function that fails in a child, in whatever way, harms neither its caller nor the next."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

from service import children as module
from service.children import Children
from service.errors import CallFailed, TookTooLong, Unavailable
from tests.support.service import wait_until


def running(code):
    return partial(exec, code, {})


def has_ended(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@pytest.fixture
def children():
    with closing(Children()) as children:
        yield children


@pytest.mark.parametrize(
    ("code", "cause", "is_replaced"),
    [
        ("import sys; sys.exit('no fit')", "SystemExit: no fit", False),
        ("raise KeyboardInterrupt('own')", "KeyboardInterrupt: own", False),
        ("import os; os._exit(3)", "its process ended with status 3", True),
        # The copy keeps the connection open.
        ("import os\nif not os.fork(): os.read(0, 1)\nos._exit(4)", "with status 4", True),
    ],
)
def test_a_failure_leaves_the_rest_of_its_batch_alone(children, code, cause, is_replaced):
    before, failure, after = children.call_each(
        [os.getpid, running(code), os.getpid], b"", 60, lambda: False
    )
    assert isinstance(failure, CallFailed)
    assert cause in str(failure)
    assert (before != after) == is_replaced
    assert children.call(os.getpid, b"", 60) == after


def test_a_function_that_takes_too_long_is_ended(children):
    first = children.call(os.getpid, b"", 60)
    with pytest.raises(TookTooLong, match=r"still running after 0\.2 s"):
        children.call(running("while True: pass"), b"", 0.2)
    assert has_ended(first)


def test_what_a_stuck_function_has_started_ends_with_it(children):
    started = children.call(partial(os.spawnlp, os.P_NOWAIT, "sleep", "sleep", "100"), b"", 60)
    with pytest.raises(TookTooLong):
        children.call(signal.pause, b"", 0.1)
    wait_until(lambda: has_ended(started))


def test_a_child_that_is_killed_once_costs_nothing(children, tmp_path):
    mark = str(tmp_path / "mark")
    once = f"import os\nif not os.path.exists(m := {mark!r}): os.mkdir(m); os.kill(os.getpid(), 9)"
    assert children.call(running(once), b"", 60) is None
    assert (tmp_path / "mark").exists()


def test_children_that_were_killed_while_idle_fail_no_call(children):
    children.size = 2
    with children._child() as one, children._child() as other:
        pass
    for each in (one, other):
        each._process.kill()
        each._process.wait()
    assert children.call(os.getppid, b"", 60) == os.getpid()


def test_a_stuck_call_holds_up_no_other_and_ends_when_it_is_abandoned(children):
    stuck, abandoned = children.call(os.getpid, b"", 60), threading.Event()
    with ThreadPoolExecutor(1) as thread:
        batch = thread.submit(children.call_each, [signal.pause] * 3, b"", 600, abandoned.is_set)
        try:
            wait_until(lambda: not children._idle)
            assert children.call(os.getpid, b"", 60) != stuck
        finally:
            abandoned.set()
        assert [type(each) for each in batch.result()] == [TookTooLong] * 3
    assert has_ended(stuck)


def test_a_child_that_has_grown_is_replaced(children, monkeypatch):
    first = children.call(os.getpid, b"", 60)
    monkeypatch.setattr(module, "_LARGEST_BYTES", psutil.Process(first).memory_info().rss + 2e7)
    assert children.call(os.getpid, b"", 60) == first
    children.call(running("import sys; sys.leak = b'x' * 40_000_000"), b"", 60)
    assert has_ended(first)


def test_what_a_child_prints_is_thrown_away(children):
    """An endless loop that prints would fill the log's disk."""
    for stream in (1, 2):
        assert os.path.samestat(
            children.call(partial(os.fstat, stream), b"", 60), Path(os.devnull).stat()
        )


@pytest.mark.parametrize("program", ["/nonexistent", "false"])
def test_a_child_that_cannot_start_is_no_fault_of_the_function(children, monkeypatch, program):
    monkeypatch.setattr("workers.processes.PYTHON", (program,))
    with pytest.raises(Unavailable, match="cannot start a process"):
        children.call(os.getpid, b"", 60)


def test_a_child_ends_with_the_service():
    service = (
        "import functools, os\n"
        "from service.children import CHILDREN\n"
        "print(CHILDREN.call(os.getpid, b'', 60), flush=True)\n"
        "loop = 'import os; os.kill(os.getppid(), 9)\\nwhile True: pass'\n"
        "CHILDREN.call(functools.partial(exec, loop, {}), b'', 600)"
    )
    ended = subprocess.run([sys.executable, "-c", service], capture_output=True, check=False)
    assert ended.returncode == -signal.SIGKILL
    wait_until(lambda: has_ended(int(ended.stdout)))
