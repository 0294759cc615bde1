"""The sweeps in `recorded/database.sql`, which the release computed and stored.

Chunks are stored under the hashes of the plug-in files, so not a byte of those may change.
"""

import shlex
from pathlib import Path

PLUGINS = Path(__file__).with_name("plugins")
VARIANTS = PLUGINS / "variants"
PLUGIN_FILES = [*sorted(VARIANTS.glob("*.py")), PLUGINS / "own_code.py", PLUGINS / "resetting.py"]
PLUGIN_FLAGS = " ".join(f"--plugin {shlex.quote(str(file))}" for file in PLUGIN_FILES)
CLIENT_OPTIONS = {"plugins": PLUGIN_FILES}

#: A plug-in's model, observables and curve, with a word, a rounded density and repeated points.
SCAN = {
    "name": "scan",
    "model": "walls",
    "params": {"L": 9, "beta": 5, "filling": 0.1, "block": 2},
    "sweep": {"density": [0.04, 0.041], "update": ["parallel", "sequential"]},
    "measure": ["speedup", "priced_search", "profile", "msd"],
    "stop": {"chunks": 3},
}
CURVES = {
    "name": "curves",
    "model": "lattice",
    "params": {"L": 9, "N": 4, "beta": 5, "update": "sequential"},
    "measure": ["diffusivity", "pair_correlation", "cover_time", "banding", "gain", "counted"],
    "stop": {"chunks": 2},
}
SHORT = {
    "name": "short",
    "model": "lattice",
    "params": {"L": 11, "N": 10, "beta": 5, "alpha_c": 0.5, "update": "sequential"},
}
PACKAGE = {
    "name": "package",
    "model": "leaping",
    "params": {"L": 7, "N": 3},
    "sweep": {"seed": [1, 2]},
    "measure": ["place"],
    "stop": {"chunks": 2},
}
SEARCH = {
    "name": "search",
    "model": "lattice",
    "params": {"L": 7},
    "sweep": {"l_p": {"log": [1.5, 30]}},
    "goal": {"minimize": "mfpt"},
    "stop": {"rel_error": 0.05, "min_chunks": 4},
}
#: Its stored speedup is near −1.2 and must be 0: S₁(t)^N does not hold for these walkers.
RESETTING = {
    "name": "resetting",
    "model": "resetting",
    "params": {"L": 15, "N": 10},
    "measure": ["speedup"],
}
#: Its stored MFPT is near 7, and is near 11 once a band has formed, long after the warm-up.
BAND = {
    "name": "band",
    "model": "lattice",
    "params": {"L": 50, "N": 250, "beta": 46, "D_c": 0.5, "alpha_c": 0.02, "update": "sequential"},
}
SWEEPS = (SCAN, CURVES, SHORT, PACKAGE, SEARCH, RESETTING, BAND)
