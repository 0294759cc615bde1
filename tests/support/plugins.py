"""Plug-ins that need no compiling, as text, and the ways to make them active."""

import linecache
import sys
from contextlib import contextmanager
from importlib.metadata import Distribution
from unittest.mock import patch

from simcore import observables, plugins
from simcore.models import registry
from simcore.usercode import importer, installed

#: Each chunk's MFPT is `mean()` and a little noise.
FLAT = """
import numpy as np
import simcore
from simcore.time_grid import NODES

SIGN = +1

def mean():
    return 500 + 100 * SIGN

class Flat(simcore.Model):
    name = "flat"
    on_lattice = True
    parameters = [
        simcore.Parameter(name="L", description="Side", default=10),
        simcore.Parameter(name="w", description="Width", default=1, symbol="W_0", unit="length"),
    ]

    def search(self, params, rng, request):
        survival = np.append(np.exp(-NODES[:24] / 5), 0)
        value = mean() / params["w"] + rng.normal() / 100
        passage = simcore.Passage(tick=20.0, survival=survival, mean=value, drift=0.0)
        return simcore.Search(passage=passage, turns=3.0, steps=4.0)

    def cost(self, params, request):
        return simcore.Cost(1e-3, 1e6)

    def snapshots(self, params, rng, *, interval, trail):
        return iter(())
"""
#: A chunk's MFPT is near 100, or near 400 in a `share` of them. If `late`, only short ones are low.
PHASES = """
import numpy as np
import simcore
from simcore.time_grid import NODES

class Phases(simcore.Model):
    name = "phases"
    on_lattice = True
    parameters = [
        simcore.Parameter(name="L", description="Side", default=10),
        simcore.Parameter(name="share", description="Share of the slow phase", default=0.4),
        simcore.Parameter(name="late", description="Whether long runs are slow", default=0),
        simcore.Parameter(name="warmup", description="Warm-up", default=100),
    ]

    def short_warmup(self, params):
        return 10

    def search(self, params, rng, request):
        is_slow = rng.random() < params["share"] or (params["late"] and request.length != "short")
        mean = (400 if is_slow else 100) + rng.uniform(-5, 5) * (request.length != "scout")
        survival = np.append(np.exp(-NODES[:24] / 5), 0)
        passage = simcore.Passage(tick=mean / 5, survival=survival, mean=mean, drift=0.0)
        return simcore.Search(passage=passage, turns=3.0, steps=4.0)

    def cost(self, params, request):
        return simcore.Cost(1e-3, 1e6)

    def snapshots(self, params, rng, *, interval, trail):
        return iter(())
"""
WATCHER = """
import simcore

class Column(simcore.Observable):
    name, symbol, unit, description = "column", "X_0", "length", "Mean column"

    def watch(self, window):
        return simcore.MeanOf("x", lambda block: block.positions(block.frames)[..., 0] + 0)

    def formula(self, data):
        return data.main["x"]
"""
FORMULA = """
import simcore

class Scaled(simcore.Observable):
    name, needs = "scaled", ["mfpt"]

    def formula(self, data):
        return 2 * data["mfpt"]
"""


def flipped(text):
    """Of the same size, so that neither the size nor the second of a change gives it away."""
    return text.replace("SIGN = +1", "SIGN = -1")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def run_cell(text, notebook=None):
    """Run code as a notebook does, and give its variables."""
    notebook = {"__name__": "__main__"} if notebook is None else notebook
    file = f"<cell {len(linecache.cache)}>"
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    exec(compile(text, file, "exec"), notebook)
    return notebook


@contextmanager
def serving(*given):
    """As in a service that was started with these plug-ins."""
    plugins.adopt(plugins.load(given).packed)
    try:
        yield
    finally:
        plugins.adopt(b"")


@contextmanager
def package_installed(folder, entry_points):
    """As if pip had put the modules that are in `folder` there."""
    write(folder / "own-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: own\nVersion: 1\n")
    write(folder / "own-1.dist-info/entry_points.txt", entry_points)
    entries = list(Distribution.at(folder / "own-1.dist-info").entry_points)

    def named(group):
        return {entry.name: entry for entry in entries if entry.group == group}

    with (
        patch.dict(registry._entries(), named(installed.MODELS)),
        patch.dict(observables._entries(), named(installed.OBSERVABLES)),
        patch.object(installed, "_all_entries", lambda: entries),
        patch.dict(installed._packages),
        patch.dict(installed._loaded),
        patch.object(sys, "path", [str(folder), *sys.path]),
    ):
        try:
            yield
        finally:
            for package in installed._packages.values():
                importer.forget(package.modules)
