"""One SQLite file and several hosts.

Each host sees the folder through a FUSE mount of its own. As on many network disks, it then has
its own locks and its own cache, and SQLite alone would let both hosts write.
"""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager

import pytest
from sqlalchemy import text

from service.errors import Fatal
from service.settings import Settings
from service.store import hosts, merging
from service.store.read_only import open_read_only
from service.store.schema import open_database
from tests.support.networks import needs_root
from tests.support.sites import CHEMOSWEEP, unavailable

pytestmark = pytest.mark.slow

BEAT_SECONDS = 0.05
# Stores each line that it is given, in the middle of a transaction if it is told to hold.
WRITER = f"""
import sys
from contextlib import closing
from service.settings import Settings
from service.store import hosts
from service.store.schema import open_database
hosts.BEAT_SECONDS = {BEAT_SECONDS}
with closing(open_database(Settings(db=sys.argv[1]))) as database:
    for line in sys.stdin:
        with database.write() as connection:
            connection.exec_driver_sql("CREATE TABLE IF NOT EXISTS notes (note)")
            connection.exec_driver_sql("INSERT INTO notes VALUES (?)", (line.strip(),))
            if line == "hold\\n":
                print(flush=True)
                input()
        print(flush=True)
"""


@pytest.fixture(autouse=True)
def haste(monkeypatch):
    monkeypatch.setattr(hosts, "BEAT_SECONDS", BEAT_SECONDS)
    monkeypatch.setattr(hosts, "WATCH_SECONDS", 0.3)


@pytest.fixture
def impatience(monkeypatch):
    monkeypatch.setattr(hosts, "SILENCE_SECONDS", 0.5)


@pytest.fixture
def views(tmp_path):
    """The database as two hosts see it. It really is in `disk`."""
    needs_root("bindfs")
    (tmp_path / "disk").mkdir()
    with ExitStack() as stack:
        for name in ("here", "there"):
            (tmp_path / name).mkdir()
            mount = ["bindfs", "-o", "attr_timeout=0,entry_timeout=0", "disk", name]
            if subprocess.run(mount, cwd=tmp_path, check=False).returncode:
                unavailable("cannot mount with FUSE")
            stack.callback(subprocess.run, ["umount", "--lazy", tmp_path / name], check=True)
        yield tmp_path / "here" / "a.db", tmp_path / "there" / "a.db"


@contextmanager
def writer(file, *prefix):
    arguments = [*prefix, sys.executable, "-c", WRITER, file]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(arguments, text=True, **pipes) as process:
        try:
            tell(process, "first")
            yield process
        finally:
            process.kill()


def tell(process, line):
    print(line, file=process.stdin, flush=True)
    assert process.stdout.readline(), process.stderr.read()


def opened(file):
    return closing(open_database(Settings(db=str(file))))


def notes(database):
    with database.read() as connection:
        assert connection.scalar(text("PRAGMA integrity_check")) == "ok"
        return connection.scalars(text("SELECT note FROM notes")).all()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


# A command watches the other host for the full time.
@pytest.mark.parametrize("also_a_command", [False, pytest.param(True, marks=pytest.mark.soak)])
def test_a_second_host_is_refused_and_touches_nothing(views, tmp_path, also_a_command):
    here, there = views
    (link := tmp_path / "link.db").symlink_to(here)
    with writer(there, "unshare", "--uts", "sh", "-c", 'hostname node7; exec "$@"', "-") as first:
        # The writer maps this file, and its pages would reach the disk at some later moment.
        with there.with_name("a.db-shm").open("rb") as index:
            os.fsync(index)
        before = contents(tmp_path / "disk")
        for name in (here, link):
            with pytest.raises(Fatal, match="in use on the host node7"):
                open_database(Settings(db=str(name)))
        with ExitStack() as stack, pytest.raises(RuntimeError, match="in use on the host node7"):
            open_read_only(here, Settings(), stack)
        [remark] = merging.merge(Settings(db=str(tmp_path / "all.db")), [str(here)])
        assert (remark.is_failure, "host node7" in remark.text) == (True, True)
        if also_a_command:
            command = [*CHEMOSWEEP, "list", "--db", here]
            listing = subprocess.run(command, capture_output=True, text=True, check=False)
            assert (listing.returncode, "host node7" in listing.stderr) == (1, True)
        assert contents(tmp_path / "disk") == before
        first.communicate("second\n")
    assert list(contents(tmp_path / "disk")) == ["a.db"]
    with opened(here) as database:
        assert notes(database) == ["first", "second"]


def test_a_killed_host_is_read_merged_copied_and_taken_over(views, tmp_path, impatience):
    here, there = views
    with writer(there):
        here.chmod(0o640)
    before = contents(tmp_path / "disk")
    with ExitStack() as stack:
        assert notes(open_read_only(here, Settings(), stack)) == ["first"]
    [remark] = merging.merge(Settings(db=str(tmp_path / "all.db")), [str(here)])
    assert not remark.is_failure
    assert contents(tmp_path / "disk") == before
    shutil.copytree(tmp_path / "disk", tmp_path / "copy")
    for file in (here, tmp_path / "copy" / "a.db"):
        with opened(file) as database:
            assert notes(database) == ["first"]
        assert (list(contents(file.parent)), file.stat().st_mode & 0o777) == (["a.db"], 0o640)


@pytest.mark.parametrize("last", ["second", "hold"])
def test_a_suspended_host_that_wakes_can_do_no_harm(views, impatience, last):
    here, there = views
    with writer(there) as sleeper:
        tell(sleeper, last)
        sleeper.send_signal(signal.SIGSTOP)
        with opened(here) as database:
            with database.write() as connection:
                connection.execute(text("INSERT INTO notes VALUES ('new')"))
            before = contents(here.parent)
            sleeper.send_signal(signal.SIGCONT)
            said, complaint = sleeper.communicate("late\n")
            assert (said, "taken the database over" in complaint) == ("", True)
            assert contents(here.parent) == before
    with opened(here) as database:
        assert notes(database) == ["first", *[last] * (last != "hold"), "new"]


def test_of_hosts_that_come_at_once_only_one_has_the_file(views):
    holders, overlaps, turns = [], [], []

    def use(file):
        while turns.count(file) < 30:
            with closing(hosts.join(file)):
                holders.append(file)
                time.sleep(0.002)
                overlaps.append(len(set(holders)))
                holders.remove(file)
            turns.append(file)

    threads = [threading.Thread(target=use, args=[file]) for file in views * 2]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(overlaps) >= 60
    assert set(overlaps) == {1}


def test_containers_of_one_host_share_the_file_and_wait_for_nobody(tmp_path, monkeypatch):
    needs_root("unshare")
    monkeypatch.setattr(hosts, "_recover", None)
    container = ("unshare", "--uts", "sh", "-c", 'hostname f00d; exec "$@"', "-")
    with writer(tmp_path / "a.db", *container), opened(tmp_path / "a.db") as database:
        assert notes(database) == ["first"]
    with opened(tmp_path / "a.db") as database:
        assert notes(database) == ["first"]
    assert list(contents(tmp_path)) == ["a.db"]


@pytest.mark.parametrize("stall", [0, 1.2])
def test_a_live_host_keeps_the_file_however_old_its_mark_looks(tmp_path, monkeypatch, stall):
    monkeypatch.setattr(hosts, "WATCH_SECONDS", 0.6)
    (mark := tmp_path / "a.db-host-0123456789-01234567-node7").touch()
    ended = threading.Event()

    def beat():
        while not ended.wait(BEAT_SECONDS):
            os.utime(mark, (0, time.time() - 120))

    os.utime(mark, (0, time.time() - 120))
    threading.Timer(stall, beat).start()
    try:
        with pytest.raises(Fatal, match="node7"):
            hosts.join(tmp_path / "a.db")
    finally:
        ended.set()


def test_a_takeover_without_room_changes_nothing(tmp_path, monkeypatch, impatience):
    def full(*_):
        raise OSError(28, "No space left on device")

    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        connection.execute("CREATE TABLE notes (note)")
    (tmp_path / "a.db-host-0123456789-01234567-node7").touch()
    before = contents(tmp_path)
    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(Fatal, match=r"node7.*No space left.*delete a\.db-host-\*"):
        hosts.join(tmp_path / "a.db")
    assert contents(tmp_path) == before
