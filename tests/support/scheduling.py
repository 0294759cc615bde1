"""Which tests `make quick` runs, which share a process of xdist, and in what order they start.

A test is quick unless it has one of the markers in `NOT_QUICK`. It gets one by itself if it, or one
of its fixtures, calls a function that starts a server. If it starts one in another way, it needs
`@pytest.mark.ray` or the like, and `watching_for_servers` notices.
"""

import inspect
import threading
from contextlib import contextmanager, suppress

import psutil
import pytest

NOT_QUICK = {"ray", "browser", "postgres", "slow", "soak"}
_STARTERS = {"open_site": "ray", "chromium": "browser", "postgres_server": "postgres"}
_PROGRAMS = {
    "ray": ("gcs_server", "raylet"),
    "browser": ("chrom",),
    "postgres": ("initdb", "pg_ctl", "postgres"),
}
# Each of those programs takes longer than this to start.
_LOOK_SECONDS = 0.3


def schedule(items):
    """Mark the tests, and sort them so that no process is left alone with long ones at the end.

    A file's tests run in one process. So do all files that use one Ray with a wider scope than a
    module's, which would otherwise be started in each process.
    """
    shared = {}
    for item in items:
        _add_markers(item)
        for fixture in _fixtures(item):
            if fixture.scope in ("package", "session") and "ray" in _started_by(fixture.func):
                shared[item.path] = f"{fixture.baseid}/{fixture.argname}"
    for item in items:
        group = shared.get(item.path) or item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))
    long_files = {item.path for item in items if not item.get_closest_marker("quick")}
    items.sort(key=lambda item: (item.path not in shared, item.path not in long_files))


def _add_markers(item):
    for function in (getattr(item, "function", None), *(each.func for each in _fixtures(item))):
        for marker in _started_by(function):
            item.add_marker(marker)
    if not any(marker.name in NOT_QUICK for marker in item.iter_markers()):
        item.add_marker("quick")


def _fixtures(item):
    return [definitions[-1] for definitions in item._fixtureinfo.name2fixturedefs.values()]


def _started_by(function):
    """The markers of the servers that a function starts by a call in its own body."""
    names = inspect.unwrap(function).__code__.co_names if inspect.isfunction(function) else ()
    return [marker for starter, marker in _STARTERS.items() if starter in names]


def running_servers():
    """The markers that this process's descendants call for."""
    markers = set()
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            name = process.name()
            markers |= {marker for marker, names in _PROGRAMS.items() if name.startswith(names)}
    return markers


@contextmanager
def watching_for_servers():
    """Gives a set, to which a thread adds what `running_servers` finds."""
    seen, ended = set(), threading.Event()

    def watch():
        while not ended.wait(_LOOK_SECONDS):
            seen.update(running_servers())

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield seen
    finally:
        ended.set()
        watcher.join()
