"""The sweeps in `recorded/database.sql`, which the release computed and stored."""

from tests.release.at_a255bef.runs import ANY_LATTICE, PLUGIN_RUNS, RUNS

SCAN = {
    "name": "scan",
    "model": "lattice",
    "params": {"L": 7, "N": 3, "D_c": 0},
    "sweep": {"l_p": [2, 4], "beta": {"log": [1, 100], "num": 2}},
    "measure": ["speedup"],
    "stop": {"rel_error": 0.5, "abs_error": {"speedup": 0.5}, "min_chunks": 4, "max_chunks": 6},
    "goal": {"minimize": "search_cost", "by": ["l_p"]},
    "priority": 2,
    "seed": 5,
}
_POINTS = {
    "lattice": RUNS["history, double"] | {"measure": ANY_LATTICE},
    "snake": RUNS["snake"],
    "obstacles": RUNS["obstacles"],
    "abp": RUNS["abp, a pair"],
    "yukawa": RUNS["yukawa, repulsion"],
    "leaping": PLUGIN_RUNS["the example"],
    "direct": PLUGIN_RUNS["direct"],
    "hooked": PLUGIN_RUNS["hooked"],
}
#: One point of each model, with every observable that it has.
POINTS = {name: spec | {"name": name, "stop": {"chunks": 2}} for name, spec in _POINTS.items()}
SWEEPS = (SCAN, *POINTS.values())
CLIENT_OPTIONS = {}
