"""How near diffusion runs to the processor's limit: `python -m benchmarks.arithmetic`.

One tap of a convolution costs a pair of vector instructions: an addition and a multiply-add.
The limit is the time of as many pairs in a loop that touches no memory.
"""

import time

import llvmlite.binding
import numba
import numpy as np

from benchmarks.lattice import WORKLOADS, resolved
from benchmarks.markdown import table
from simcore.kernels import LANES
from simcore.kernels.vectors import load, store
from simcore.models.lattice import LATTICE
from simcore.models.lattice.field.grid import convolve_tiles

ROUNDS, PASSES, LOOPS, PAIRS_PER_LOOP = 50, 500, 500_000, 8


@numba.njit
def add_pairs(values, loops):
    """Eight chains of each instruction, so that none waits for its own last result."""
    step = load(values, 0)
    a0, a1, a2, a3 = step + 1.0, step + 2.0, step + 3.0, step + 4.0
    a4, a5, a6, a7 = step + 5.0, step + 6.0, step + 7.0, step + 8.0
    s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = step
    for _ in range(loops):
        a0, a1, a2, a3 = a0 + step, a1 + step, a2 + step, a3 + step
        a4, a5, a6, a7 = a4 + step, a5 + step, a6 + step, a7 + step
        s0, s1, s2, s3 = s0 + a0 * step, s1 + a1 * step, s2 + a2 * step, s3 + a3 * step
        s4, s5, s6, s7 = s4 + a4 * step, s5 + a5 * step, s6 + a6 * step, s7 + a7 * step
    store(values, LANES, s0 + s1 + s2 + s3 + s4 + s5 + s6 + s7)


@numba.njit
def diffuse(grid, passes):
    for _ in range(passes):
        convolve_tiles(grid)


def seconds(work, *arguments):
    start = time.thread_time()
    work(*arguments)
    return time.thread_time() - start


def row(name):
    walk = LATTICE.start(resolved(WORKLOADS[name]), np.random.default_rng(0)).advance.__self__
    grid = walk.field
    values, reach = np.ones(2 * LANES, grid.values.dtype), len(grid.stencil.taps) - 1
    rounds = [
        (seconds(add_pairs, values, LOOPS), seconds(diffuse, grid, PASSES)) for _ in range(ROUNDS)
    ]
    pair, ours = np.median(rounds, axis=0) / (LOOPS * PAIRS_PER_LOOP, PASSES)
    # Two axes, and the middle tap needs no addition.
    limit = 2 * grid.side**2 / LANES * (reach + 0.5) * pair
    times = (f"{each:.2f}" for each in (1e9 * pair, 1e6 * limit, 1e6 * ours))
    return name, reach, *times, f"{limit / ours:.0%}"


def main():
    # Narrower registers cannot hold the sixteen chains, and the loop would then time the cache.
    if not llvmlite.binding.get_host_cpu_features().get("avx512f"):
        print("\nThe arithmetic limit is measured only on a processor with AVX-512.")
        return
    names = "weak memory, wide field", "weak memory, narrow field"
    header = ["Workload", "Reach", "Pair (ns)", "Limit (µs)", "Ours (µs)", "Share of the limit"]
    table("One pass of diffusion", header, map(row, names))


if __name__ == "__main__":
    main()
