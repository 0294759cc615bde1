"""The shipped sweeps with made-up results, so that claims and figures are tested in no time.

A world is a function from a sweep's name and a point's parameters to the point's observables.
"""

import math
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np

from chemosweep.client.specs import check_spec, read_spec
from chemosweep.paper.sweep_files import FOLDER
from chemosweep.paper.table import Row, SweepTable
from service.optima.optimum import find_optima
from service.optima.ranking import Standing
from simcore import Estimate, theory
from simcore.models.registry import get_model
from simcore.observables import reported
from sweepspec.replies import Curve, Location, PointResult, Sweep
from sweepspec.spec import Goal

NAMES = sorted(path.stem for path in FOLDER.glob("*.yaml"))


@cache
def shipped(name):
    return check_spec(read_spec(FOLDER / f"{name}.yaml"))


@cache
def gridded(name):
    """A grid stands in for the points that a search of ranges would choose."""
    spec = read_spec(FOLDER / f"{name}.yaml")
    ranges = shipped(name).ranges
    for axis in ranges:
        spec["sweep"][axis]["num"] = 3 if axis == "l_p" and "beta" in ranges else 7
    return check_spec(spec)


def _located(name, optimum):
    """The interval spans the best point and its ties."""
    spec, location = gridded(name), {}
    for axis in shipped(name).ranges if optimum.point else ():
        values = [spec.coords(index)[axis] for index in range(spec.count)]
        tied = [values[index] for index in (optimum.point.index, *optimum.ties)]
        location[axis] = Location(
            value=tied[0],
            low=min(tied),
            high=max(tied),
            reaches_low_end=min(tied) == min(values),
            reaches_high_end=max(tied) == max(values),
        )
    return replace(optimum, location=location)


def made_up_tables(world, *, error=1e-5):
    return {name: _table(name, world, error) for name in NAMES}


def _table(name, world, error):
    spec = gridded(name)
    observables = reported(get_model(spec.model), spec.measure)
    points = [_point(name, index, observables, world, error) for index in range(spec.count)]
    progress = {"points": spec.count, "chunks": 8 * spec.count, "cpu_seconds": 1.0}
    sweep = Sweep.from_json(
        {
            "id": name,
            "name": spec.name,
            "model": spec.model,
            "state": "done",
            "spec": spec.to_json(),
            "observables": observables,
            "versions": {},
            "created_at": "2025-01-01T00:00:00",
            "progress": progress,
        }
    )

    def optimum(sweep, observable, *, by, maximize):
        standings = [
            Standing(
                point["index"], "done", 8, **point["estimates"][observable], even=None, odd=None
            )
            for point in points
        ]
        goal = Goal(observable, maximize, tuple(by))
        found = find_optima(
            spec, goal, standings, lambda best: [PointResult.from_json(points[i]) for i in best]
        )
        return replace(found, optima=tuple(_located(name, each) for each in found.optima))

    def survival(sweep, index, name):
        t = np.arange(0, 4e4, 500)
        fit = {"xi": 1.0, "scale": 8e3, "offset": 0.0}
        curve = {"x": t.tolist(), "value": np.exp(-t / 8e3).tolist(), "stderr": [1e-4] * len(t)}
        return Curve.from_json({**curve, "name": name, "fit": fit, "chunks": 8})

    rows = tuple(Row(PointResult.from_json(point)) for point in points)
    return SweepTable(
        client=SimpleNamespace(optimum=optimum, curve=survival), sweep=sweep, rows=rows
    )


@cache
def _params(name, index):
    return gridded(name).point(index).params


def _point(name, index, observables, world, error):
    spec, params = gridded(name), _params(name, index)
    values = {"memory_number": 2 * math.sqrt(params.get("D_c", 0) * params.get("alpha_c", 0))}
    values |= world(name, SimpleNamespace(**{**spec.coords(index), **params, **spec.given(index)}))
    if not isinstance(mfpt := values.get("mfpt", 1.0), Estimate):
        values.setdefault("search_cost", mfpt * params.get("N", 1) / params["L"] ** 2)
    estimates = {}
    for observable in observables:
        value = values.get(observable, 1.0)
        estimate = value if isinstance(value, Estimate) else Estimate(value, error * abs(value))
        estimates[observable] = vars(estimate)
    ran = {
        each.name: each.ran for each in get_model(spec.model).roundings(spec.given(index), params)
    }
    place = {"index": index, "params": params, "coords": spec.coords(index), "ran": ran}
    return {**place, "state": "done", "chunks": 8, "warnings": [], "estimates": estimates}


def bump(x, centre, width=1.0):
    """1 at `centre`, falling off over `width` decades."""
    return math.exp(-((math.log10(max(x, 1e-9) / centre) / width) ** 2))


def as_the_paper_says(name, p):
    """A world in which every claim is true by construction."""
    free_path = 1 / (math.sqrt(8) * getattr(p, "N", 1) / p.L**2 * 5 / 3)
    match name:
        case "lone_walker" | "lone_coupling" | "no_reversal":
            length = getattr(p, "l_p", 1.5) * (1 + p.beta / 100)
            saving = 0.7 if name == "no_reversal" else 1
            return {"l_p_eff": length, "mfpt": saving * theory.persistent_walk_mfpt(p.L, length)}
        case "free_disk" | "lone_disk" | "lone_disk_no_decay":
            length = p.l_p * (1 + (bump(p.D_c, 1) if p.beta else 0))
            path = (400 + 300 / length) * (1 if p.alpha_c else 0.6)
            return {"l_p_eff": length, "mfpt": path / p.l_p}
        case "coupling" | "persistence" | "strong_coupling":
            strength = p.beta / (p.beta + 100)
            return {
                "l_p_eff": p.l_p + (free_path - p.l_p) * strength,
                "order": 0.6 * strength,
                "speedup": 0.2 * bump(p.beta, 30) - 0.3 * bump(p.beta, 300, 0.3) + strength**30,
            } | ({"speedup": 0.2 * bump(p.beta, 30)} if name == "persistence" else {})
        case "dilute" | "density" | "crowded" | "steepest_descent" | "uncoupled":
            best = 300 if p.density < 0.002 else 1e6 if p.density < 0.02 else 1
            return {"search_cost": 2 - bump(p.beta or 1, best, 3), "l_p_eff": free_path}
        case "yukawa" | "best_repulsion" | "chemotactic_disks":
            strength = p.beta / 1e4 if name == "chemotactic_disks" else p.epsilon / 15
            gain = 0.2 * bump(strength, 1)
            return {"order": strength / (1 + strength), "speedup": gain, "mfpt": 100 * (1 - gain)}
        case "split_search":
            return {"mfpt_independent": 100, "mfpt_split": 80}
        case "memory" | "best_memory_lone" | "best_memory_sparse" | "best_memory_dense":
            memory = bump(p.alpha_c, p.density, 2) * bump(p.D_c, p.density, 3)
            return {
                "mfpt": (1.5 - 0.9 * memory) / p.density,
                "xi": 1 + 0.4 * memory * (p.D_c < 1),
                "order": 0.01 + 0.6 * (p.D_c == 10),
                **dict.fromkeys(["speedup", "crossing_reduction"], memory * (p.D_c < 1)),
            }
        case "no_memory" | "permanent_trails":
            return {"mfpt": (0.9 if p.beta else 3) / p.density, "order": 0.01}
        case "survival":
            return {"xi": 1.02 + 0.3 * (p.alpha_c <= p.density), "mfpt": 8e3}
        case "snake" | "best_snake":
            return {"mfpt": p.L**2 * (1.5 - 0.6 * bump(p.memory, 0.6))}
        case "obstacles":
            return {"mfpt": theory.persistent_walk_mfpt(p.L, 4 / 3) / (1 - p.blocked_fraction)}
        case "band":
            # The first run of each N forms no band.
            share = 0.95 if p.seed else 0.05
            mfpt = 48 + p.seed / 100 if p.seed else 7000 / p.N
            return {"mfpt": mfpt, "polarization": share, "banding": share}
        case "no_band":
            return {"mfpt": 7000 / p.N, "polarization": 0.05}
    return {}
