"""The runs whose numbers are pinned: every model, field method and observable.

They must end alike on every CPU type, although those round differently. A lattice run does so
unless a rounding error changes a jump, and disks do so while they are too few to be chaotic.
"""

import json

import simcore

ANY_MODEL = ("order", "speedup", "mfpt_split", "polarization")
ANY_LATTICE = (*ANY_MODEL, "crossing_reduction")


def run(model, measure=(), chunks=2, seed=0, **params):
    stop = {"chunks": chunks}
    return {"model": model, "params": params, "measure": measure, "stop": stop, "seed": seed}


def lattice(L, N, beta, D_c, alpha_c, **more):
    return run("lattice", L=L, N=N, beta=beta, D_c=D_c, alpha_c=alpha_c, **more)


RUNS = {
    "no field": run("lattice", ANY_LATTICE, L=15, N=4, l_p=3, chunks=3),
    "no field, one walker": run("lattice", ANY_LATTICE, L=16, seed=7),
    "even box, a pair": run("lattice", L=12, N=2, chunks=9),
    "even box, weighted starts": lattice(12, 5, 3, 0, 0.1, measure=ANY_LATTICE, chunks=9),
    "even box, many walkers": run("lattice", ("speedup",), L=16, density=0.1, chunks=9),
    "unfinished searches": run("lattice", ("speedup",), L=9, N=2, l_p=1e7),
    "grid, single": lattice(17, 20, 3, 0.5, 0.1, measure=ANY_LATTICE),
    "grid, double": lattice(12, 5, 3000, 0.02, 0.01, l_p=2),
    "grid, attraction": lattice(24, 20, -0.5, 0.1, 0.1),
    "strided grid, single": lattice(17, 1, 3, 0, 0.01),
    "strided grid, double": lattice(17, 20, 3000, 0, 0.1),
    "strided grid, trails never fade": lattice(9, 1, 3, 0, 0),
    "patches, single": lattice(24, 5, 3, 0.001, 0.0001),
    "patches, double": lattice(17, 5, 3000, 0.001, 0.1),
    "history, single": lattice(12, 2, 30, 2.5, 0.1, warmup=50),
    "history, double": lattice(12, 2, 3000, 0.1, 1),
    "history and modes, single": lattice(17, 2, 3, 0.5, 0.01),
    "history and modes, double": lattice(24, 5, 3000, 2.5, 0.0001),
    "modes alone, single": lattice(12, 1, 3, 0.1, 0.1),
    "modes alone, double": lattice(9, 2, 3000, 0.5, 0),
    "snake": run("snake", ("crossing_reduction",), L=15, memory=0.3),
    "obstacles": run("obstacles", ANY_LATTICE, L=14, N=3, blocked_time=20),
    # In a large box, the forecast cost of a step sets the length of a run.
    "large, no field": run("lattice", ("order",), L=230, N=40, chunks=1),
    "large, grid": lattice(90, 60, 3000, 0.5, 0.0001, warmup=100, chunks=1),
    "large, strided grid": lattice(160, 60, 3000, 0, 0.1, measure=("order",), chunks=1),
    "large, patches": lattice(100, 20, 3000, 0.001, 0.1, chunks=1),
    "large, history": lattice(120, 2, 3000, 0.1, 1, chunks=1),
    "large, history and modes": lattice(64, 5, 3000, 0.5, 0.1, chunks=1),
    "large, snake": run("snake", L=120, l_snake=50, chunks=1),
    "large, obstacles": run("obstacles", L=120, N=10, chunks=1),
    "abp, no field": run("abp", L=20, chunks=3),
    "abp, grid": run("abp", L=8, beta=5),
    "abp, grid without diffusion": run("abp", L=16, beta=2, D_c=0, alpha_c=0.5),
    "abp, direct sum": run("abp", L=30, beta=20, alpha_c=5),
    "abp, direct sum and grid": run("abp", L=40, beta=5, D_c=10, alpha_c=0.1),
    "abp, a chosen grid": run("abp", L=30, beta=5, alpha_c=0.2, grid_spacing=2, time_step=0.04),
    "abp, a pair": run("abp", ANY_MODEL, L=16, N=2, l_p=1, beta=2, D_c=2, stiffness=0, warmup=5),
    "yukawa, no repulsion": run("yukawa", ANY_MODEL, L=20, N=4, stiffness=0),
    "yukawa, cores": run("yukawa", L=12, N=3, warmup=2),
    "yukawa, repulsion": run("yukawa", ANY_MODEL, L=12, N=3, epsilon=5, screening=2, warmup=2),
    "yukawa, short range": run("yukawa", L=16, N=2, epsilon=50, screening=0.4, warmup=2),
}
PLUGIN_RUNS = {
    "the example": run("leaping", ("order", "speedup", "mfpt_split"), L=9, density=0.05, leap=0.2),
    "direct": run("direct", ANY_LATTICE, L=12, density=0.1, warmup=5, chunks=9),
    "direct, with turns": run("direct", N=2, headings=0, chunks=9),
    "hooked": run("hooked", ANY_LATTICE, L=10, density=0.08, chunks=9),
}
PICTURES = {
    "lattice": {"L": 8, "N": 3, "beta": 10},
    "snake": {"L": 8, "l_snake": 9},
    "obstacles": {"L": 8, "N": 3},
    "abp": {"L": 8, "beta": 5},
    "yukawa": {"L": 12, "N": 3, "epsilon": 5, "warmup": 2},
}


def numbers_of(result):
    """What a `simcore.Result` says, as plain data."""
    curve = result.survival
    return {
        "params": result.params,
        "chunks": result.chunks,
        "estimates": {
            name: [estimate.value, estimate.stderr, estimate.bound]
            for name, estimate in result.estimates.items()
        },
        "t": curve.t[5::20].tolist(),
        "survival": curve.survival[5::20].tolist(),
        "stderr": None if curve.stderr is None else curve.stderr[5::20].tolist(),
        "fit": curve.fit,
    }


def picture_of(model, params):
    state = simcore.snapshots(model, params, count=2, interval=3, seed=1, trail=2)[-1]
    return {
        "time": state.time,
        "box": state.box,
        "positions": state.positions.tolist(),
        "headings": state.headings.tolist(),
        "oldest": state.paths[0].tolist(),
        "field": None if state.field is None else state.field[1, :8].tolist(),
        "field_name": state.field_name,
    }


def plugin_numbers():
    """Needs a process that has `installed` on its path from the start."""
    numbers = {}
    for name, arguments in PLUGIN_RUNS.items():
        result = simcore.simulate(**arguments)
        picture = picture_of(arguments["model"], {"N": 2})
        warned = "the walkers drift" in result.warnings
        numbers[name] = numbers_of(result) | {"picture": picture, "warned": warned}
    return numbers


if __name__ == "__main__":
    print(json.dumps(plugin_numbers()))
