"""A plug-in model that needs no compiling and misbehaves on request.

It is steered by files in the folder $DICE_FOLDER. Every chunk that begins adds a line to `runs`.
While `hold` exists, chunks wait if `runs` has more lines than the number in it. While `broken`
exists, a point's `fault` strikes. While `hurried` exists, chunks do not take their `seconds`.
"""

import ctypes
import os
import signal
import time
from pathlib import Path

import numpy as np

from simcore import Cost, Model, Parameter, Passage, Search
from simcore.time_grid import NODES

RAISES, HANGS, CRASHES, EXITS, INTERRUPTS, LEAKS, SWELLS = range(1, 8)
LEAK_BYTES, _leaked = 20 << 20, []


class Dice(Model):
    name = "dice"
    version = int(os.environ.get("DICE_VERSION", "1"))
    summary = "Exponential search times with a random mean"
    on_lattice = True
    parameters = (
        Parameter(name="L", description="Box side", default=10, integer=True, minimum=1),
        Parameter(name="N", description="Searchers", default=1, integer=True, minimum=1),
        Parameter(name="seconds", description="How long a chunk takes", default=0, minimum=0),
        Parameter(name="fault", description="What goes wrong", default=0, integer=True),
    )

    def search(self, params, rng, request):
        # A run with a power is the check of `rng`, and no chunk.
        if request.power == 1 and (folder := os.environ.get("DICE_FOLDER")):
            _behave(params, Path(folder))
        mean = params["L"] * rng.uniform(0.5, 1.5)
        survival = np.append(np.exp(-NODES[:40] / mean), 0.0)
        passage = Passage(tick=1.0, survival=survival, mean=mean, drift=0.0)
        return Search(passage=passage, turns=3.0, steps=4.0)

    def cost(self, params, request):
        return Cost(params["seconds"] + 1e-4, 1e6)

    def snapshots(self, params, rng, *, interval, trail):
        return iter(())


def _is_held(folder):
    try:
        free_runs = int((folder / "hold").read_text() or 0)
    except FileNotFoundError:
        return False
    return (folder / "runs").read_text().count("\n") > free_runs


def _behave(params, folder):
    with (folder / "runs").open("a") as runs:
        runs.write(f"{os.getpid()} {params['L']} {params['fault']}\n")
    while _is_held(folder):
        time.sleep(0.02)
    fault = params["fault"] if (folder / "broken").exists() else 0
    if fault == RAISES:
        raise ArithmeticError("the dice fell off the table")
    if fault == HANGS:
        # Like a compiled kernel, this call keeps the interpreter's lock.
        ctypes.PyDLL(None).sleep(3600)
    if fault == SWELLS:
        _held = np.ones(600 << 17)
        (folder / "swollen").touch()
        time.sleep(3600)
    if fault == CRASHES:
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == EXITS:
        os._exit(0)
    if fault == INTERRUPTS:
        raise KeyboardInterrupt("the dice were snatched")
    if fault == LEAKS:
        _leaked.append(b"x" * LEAK_BYTES)
    if params["seconds"] and not (folder / "hurried").exists():
        time.sleep(params["seconds"])
