"""The disks' chemical field along given paths: from the solver, and exactly."""

import numpy as np

from simcore.kernels.compiler import lean_kernel
from simcore.models.disks import forces
from simcore.models.disks.field import puffs as field
from simcore.models.disks.field.plan import plan_for
from simcore.models.disks.field.setup import empty_field

# Only a kernel can call these stages of a step, so each becomes a kernel of its own here.
secrete, sense, repel = (
    lean_kernel(stage.py_func) for stage in (field.secrete, field.sense, forces.repel)
)


def field_along(params, path):
    """The field at t = 0 of sources that have been at `path(t)` since t = −warmup."""
    field = empty_field(plan_for(params))
    for step in range(-round(params["warmup"] / params["time_step"]), 1):
        secrete(field, path(step * params["time_step"]))
    return field


def fourier_solution(params, starts, velocities):
    """The wave numbers and exact modes at t = 0, for sources at starts + velocities·t."""
    box, width = params["L"], params["source_width"]
    duration = round(params["warmup"] / params["time_step"]) * params["time_step"]
    highest = int(box / width)
    k = 2 * np.pi / box * np.arange(-highest, highest + 1)
    kx, ky = np.meshgrid(k, k, indexing="ij")
    modes = np.zeros(kx.shape, complex)
    for (x, y), (vx, vy) in zip(starts, velocities, strict=True):
        rate = (
            params["D_c"] * (kx**2 + ky**2) + params["alpha_c"] - 1j * (kx * vx + ky * vy) + 1e-12
        )
        modes += -np.expm1(-rate * duration) / rate * np.exp(-1j * (kx * x + ky * y))
    return k, modes * np.exp(-0.5 * width**2 * (kx**2 + ky**2)) / box**2


def on_square_grid(k, modes, coordinates):
    waves = np.exp(1j * np.outer(coordinates, k))
    return (waves @ modes @ waves.T).real
