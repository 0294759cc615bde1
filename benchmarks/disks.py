"""Speed of the off-lattice models, in CPU time: `python -m benchmarks.disks`."""

import time

import freud
import numpy as np
import pde

from benchmarks.markdown import table
from benchmarks.timing import cost_of_order
from simcore.kernels.voronoi import cell_areas
from simcore.models.disks import ABP
from simcore.models.disks.field.setup import concentration
from simcore.models.registry import get_model
from tests.support.disks import field_along, fourier_solution, on_square_grid

BOX = {"L": 100, "N": 32, "l_p": 5}
WORKLOADS = {
    "yukawa": {**BOX, "epsilon": 20},
    "abp": {**BOX, "beta": 1000, "D_c": 10, "alpha_c": 1},
}


def cpu_seconds(call, *arguments, repeats=1):
    start = time.process_time()
    for _ in range(repeats):
        call(*arguments)
    return (time.process_time() - start) / repeats


def share_of_order():
    for model, params in [*WORKLOADS.items(), ("yukawa", BOX)]:
        name = f"`{model}`" + (", cores only" if params is BOX else "")
        yield name, *cost_of_order(get_model(model), params, chunks=8)


def field_step():
    """Sources on straight lines, whose field is known exactly. py-pde gets the coarsest grid
    that matches our error, and its time leaves out the sources and sensors."""
    for D_c in (0.1, 10):
        params = ABP.resolve({**WORKLOADS["abp"], "beta": 100, "D_c": D_c, "warmup": 0.5})
        rng = np.random.default_rng(0)
        starts = rng.uniform(0, params["L"], (params["N"], 2))
        angles = rng.uniform(0, 2 * np.pi, params["N"])
        velocities = params["l_p"] * np.column_stack([np.cos(angles), np.sin(angles)])
        yield compare_fields(params, starts, velocities)


def compare_fields(params, starts, velocities):
    k, modes = fourier_solution(params, starts, velocities)

    def path(t):
        return starts + velocities * t

    def error(values, coordinates):
        exact = on_square_grid(k, modes, coordinates)
        return np.abs(values - exact).max() / exact.max()

    our_error = error(concentration(field_along(params, path), 200), np.arange(200) / 2)
    swarm = ABP._dynamics(params, np.random.default_rng(0))
    swarm.skip(500, 500)
    ours = cpu_seconds(swarm.skip, 5000, 500) / (5000 * params["time_step"])
    cells = 100
    while True:
        values, coordinates, theirs = solve_with_py_pde(params, path, cells, our_error)
        if (their_error := error(values, coordinates)) <= our_error or cells > 400:
            break
        # Its error falls with the square of the spacing.
        cells = min(int(1.03 * cells * np.sqrt(their_error / our_error)), 500)
    return (
        params["D_c"],
        f"{1e3 * ours:.2f}",
        f"{our_error:.2%}",
        f"{1e3 * theirs:.1f}",
        f"{their_error:.2%}",
        f"{cells}²",
        f"{theirs / ours:.0f}×",
    )


def solve_with_py_pde(params, path, cells, tolerance):
    """Euler steps with py-pde's compiled Laplacian, as long as stability and accuracy allow."""
    box, duration = params["L"], params["warmup"]
    pde.config["backend.numba.multithreading"] = "never"
    grid = pde.CartesianGrid([(0, box)] * 2, cells, periodic=True)
    laplace = grid.make_operator("laplace", bc="periodic", backend="numba")
    stable = 0.9 * (box / cells) ** 2 / (4 * params["D_c"])
    accurate = 2 * tolerance / (params["alpha_c"] + params["D_c"])
    steps = int(np.ceil(duration / min(stable, max(accurate, stable / 4), params["time_step"])))
    step, coordinates = duration / steps, grid.axes_coords[0]
    # The tiny start keeps slow denormal numbers out of the tails.
    values, change, seconds = np.full((cells, cells), 1e-30), np.empty((cells, cells)), 0.0
    laplace(values, out=change)
    decay = np.exp(-params["alpha_c"] * step)
    for n in range(steps):
        offsets = coordinates[:, None] - path((n + 0.5) * step - duration).T[:, None]
        across, along = np.exp(-0.5 * ((offsets + box / 2) % box - box / 2) ** 2)
        source = (
            step
            * np.sqrt(decay)
            / (2 * np.pi)
            * np.einsum("xi,yi->xy", across, along, optimize=True)
        )
        values += source / (2 * decay)
        # Thread time leaves out the BLAS threads that idle on after the source term.
        start = time.thread_time()
        laplace(values, out=change)
        change *= params["D_c"] * step
        values += change
        values *= decay
        seconds += time.thread_time() - start
        values += source / 2
    return values, coordinates, seconds / duration


def voronoi_step():
    freud.parallel.set_num_threads(1)
    tessellation = freud.locality.Voronoi()
    for count in (32, 1000, 30_000):
        # freud treats the plane as a slab of height 1, and is fastest with cells of that order.
        box = 0.5 * count**0.5
        points = box * np.random.default_rng(0).uniform(-0.5, 0.5, (count, 2))
        system = (freud.box.Box.square(box), np.column_stack([points, np.zeros(count)]))
        cell_areas(points, box)
        ours = cpu_seconds(cell_areas, points, box, repeats=600_000 // count)
        theirs = cpu_seconds(tessellation.compute, system, repeats=60_000 // count)
        yield (
            count,
            f"{1e6 * ours / count:.2f}",
            f"{1e6 * theirs / count:.1f}",
            f"{theirs / ours:.0f}×",
        )


def main():
    table("What `order` adds to a chunk", ["Model", "Chunk (ms)", "Added"], share_of_order())
    table(
        "The field beside py-pde, in CPU ms per unit of simulated time",
        ["D_c", "Ours, motion included", "Error", "py-pde", "Error", "Its grid", "Ratio"],
        field_step(),
    )
    table(
        "Voronoi areas beside freud, in CPU µs per point",
        ["Points", "Ours", "freud", "Ratio"],
        voronoi_step(),
    )


if __name__ == "__main__":
    main()
