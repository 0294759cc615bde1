"""Which tests `make quick` runs, and the guard that keeps servers out of them.

A test is quick unless it has one of the markers below. It gets one by itself if it, or one of its
fixtures, calls a function that starts a server. If it starts one in another way, it needs
`@pytest.mark.ray` or the like, and the guard says so.
"""

import inspect
import threading
from contextlib import contextmanager, suppress

import psutil

NOT_QUICK = {"ray", "browser", "postgres", "slow", "soak"}
_STARTERS = {"open_site": "ray", "chromium": "browser", "postgres_server": "postgres"}
_PROGRAMS = {
    "ray": ("gcs_server", "raylet"),
    "browser": ("chrom",),
    "postgres": ("initdb", "pg_ctl", "postgres"),
}
# Each of those programs takes longer than this to start.
_LOOK_SECONDS = 0.3


def add_markers(item):
    functions = [getattr(item, "function", None)]
    functions += [each[-1].func for each in item._fixtureinfo.name2fixturedefs.values()]
    for function in filter(inspect.isfunction, functions):
        for starter in _STARTERS.keys() & inspect.unwrap(function).__code__.co_names:
            item.add_marker(_STARTERS[starter])
    if not any(marker.name in NOT_QUICK for marker in item.iter_markers()):
        item.add_marker("quick")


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
