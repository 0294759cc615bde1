"""Made-up replies of the service, for states that a real sweep passes through too quickly."""

from itertools import product

from chemosweep import PointResult, Results, Sweep


def sweep_reply(**changes):
    progress = {"points": 4, "done": 0, "failed": 0, "chunks": 0, "cpu_seconds": 0.0}
    progress |= {"fraction": 0.0, "eta_seconds": None, **changes.pop("progress", {})}
    return {
        "id": "ab12",
        "name": "scan",
        "model": "lattice",
        "model_version": 1,
        "state": "running",
        "priority": 0,
        "spec": {"model": "lattice", "params": {"L": 100, "N": 120}},
        "axes": [],
        "observables": ["mfpt", "xi"],
        "created_at": "2026-01-02T03:04:05+00:00",
        "finished_at": None,
        "versions": {},
        "waiting_reason": None,
        "error": None,
        "revision": 0,
        "progress": progress,
        **changes,
    }


def point_reply(index, coords=None, *, value=100.0, stderr=1.0, bound=None, **changes):
    estimates = {
        "mfpt": {"value": value, "stderr": stderr, "bound": bound},
        "xi": {"value": 1.0, "stderr": 0.01, "bound": None},
    }
    return {
        "index": index,
        "params": {"L": 100, "N": 120, **(coords or {})},
        "coords": coords or {},
        "state": "done",
        "chunks": 16,
        "cpu_seconds": 1.0,
        "warnings": [],
        "error": None,
        "estimates": estimates,
        **changes,
    }


def grid_results(axes, point=lambda index, coords: {}, *, log=(), **changes):
    """Results over the product of `axes`; `point` gives each point's differences."""
    grid = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    return listed_results(grid, point, log=log, **changes)


def listed_results(cases, point=lambda index, coords: {}, *, log=(), **changes):
    names = dict.fromkeys(name for case in cases for name in case)
    axes = [
        {
            "name": name,
            "values": list(dict.fromkeys(case[name] for case in cases if name in case)),
            "log": name in log,
        }
        for name in names
    ]
    sweep = sweep_reply(axes=axes, progress={"points": len(cases)}, **changes)
    points = [point_reply(index, case, **point(index, case)) for index, case in enumerate(cases)]
    return Results(sweep=Sweep.from_json(sweep), points=tuple(map(PointResult.from_json, points)))
