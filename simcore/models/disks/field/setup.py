"""Builds the field's arrays from a plan, and draws the whole field for snapshots and watchers."""

import math
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np

from simcore.kernels.compiler import lean_kernel
from simcore.kernels.doubles import WIDTH, aligned_zeros, whole_vectors
from simcore.models.disks.field.grid import (
    SPLINE_VARIANCE,
    bell_curves,
    cell_values,
    empty_grid,
)
from simcore.models.disks.field.plan import PUFF_RADIUS, FieldPlan, quadrature_order
from simcore.models.disks.field.puffs import PuffField, Puffs, secrete
from simcore.running.replay import FieldReplay
from simcore.time_grid import Floats

# The product of two smaller Gaussians would be a denormal number, which is slow.
_LOWEST_EXPONENT = -300.0
# So many are drawn by one product of matrices, which still fit in the processor's cache.
_PUFFS_AT_ONCE = 64
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


def empty_field(plan: FieldPlan) -> PuffField:
    puffs, cells = _puffs(plan), plan.cells
    interval, passes, spread = plan.diffusion_schedule(cells)
    span = int(puffs.span.max())
    return PuffField(
        box=plan.L,
        reach=plan.reach,
        young_for=plan.handover + plan.time_step if plan.handover else 0.0,
        puffs=puffs,
        history=np.zeros((plan.N, 2 * (int(puffs.steps_ago[-1]) + 2), 2)),
        centres=aligned_zeros(plan.N, len(puffs.sharpness), 2),
        weights=aligned_zeros(plan.N, 2, whole_vectors(span) + WIDTH),
        trails=aligned_zeros(plan.N, 2 * len(puffs.sharpness), dtype=np.float32),
        slopes=aligned_zeros(plan.N, 2, WIDTH, dtype=np.float32),
        grid=empty_grid(cells, diffusion_taps(spread), span),
        interval=interval,
        passes=passes,
        decay=math.exp(-plan.alpha_c * plan.time_step),
        clock=np.zeros(1, np.int64),
        scale=np.ones(1),
    )


def diffusion_taps(variance: float) -> Floats:
    """The stencil, centre first, that has a Gaussian's moments up to the seventh.

    It damps every mode for a variance up to one squared grid spacing.

    >>> (diffusion_taps(1.0) * 180).round(6).tolist()
    [70.0, 45.0, 9.0, 1.0]
    """
    powers = np.arange(1.0, 4.0) ** np.array([[2], [4], [6]])
    sides = np.linalg.solve(2 * powers, [variance, 3 * variance**2, 15 * variance**3])
    return np.array([1 - 2 * sides.sum(), *sides])


@lru_cache(maxsize=16)
def _puffs(plan: FieldPlan) -> Puffs:
    step = plan.time_step
    whole_steps = math.ceil(plan.handover / step * (1 - 1e-9))
    edges = [*(step * k for k in range(whole_steps)), plan.handover]
    panels = [_quadrature(plan, *ages) for ages in pairwise(edges)]
    young = sum(len(ages) for ages, _ in panels)
    if plan.cells:
        panels.append(_quadrature(plan, plan.handover, plan.handover + min(step, plan.lifetime)))
    ages, amount = map(np.concatenate, zip(*panels, strict=True))
    variance = plan.source_width**2 + 2 * plan.D_c * ages
    # A puff that is level across the box covers the whole grid evenly.
    level = variance > plan.uniform_variance
    in_cells = np.maximum(variance * (plan.cells / plan.L) ** 2 - SPLINE_VARIANCE, 1e-9)
    span = np.where(level, plan.cells, np.ceil(2 * PUFF_RADIUS * np.sqrt(in_cells))).astype(
        np.int64
    )
    steps_ago, share = np.divmod(ages / step, 1)
    padding = (0, whole_vectors(len(ages)) - len(ages))
    return Puffs(
        young=young,
        steps_ago=steps_ago.astype(np.int64),
        share=share,
        amount=amount,
        variance=np.where(level, np.inf, variance),
        span=span,
        bell=bell_curves(np.where(level, np.inf, in_cells), span),
        sharpness=np.pad(0.5 / variance, padding).astype(np.float32),
        steepness=np.pad(amount / (2 * np.pi * variance**2), padding).astype(np.float32),
        height=np.pad(amount / (2 * np.pi * variance), padding).astype(np.float32),
    )


def _quadrature(plan: FieldPlan, first: float, last: float) -> tuple[Floats, Floats]:
    """Ages and amounts of the puffs that stand for all that was secreted between two ages."""
    widening = math.log(plan.variance(last) / plan.variance(first))
    fading = plan.alpha_c * (last - first)
    nodes, weights = _gauss_legendre(quadrature_order(widening + fading))
    share = (nodes + 1) / 2
    if len(nodes) > 1 and widening > 1e-6:
        # Fast diffusion changes a puff evenly in the logarithm of its variance, not in time.
        weights = weights * np.exp(widening * share)
        share = np.expm1(widening * share) / math.expm1(widening)
    weights = weights * np.exp(-fading * share)
    survivors = -math.expm1(-fading) / fading if fading else 1.0
    total = (last - first) * math.exp(-plan.alpha_c * first) * survivors
    return first + share * (last - first), weights * total / weights.sum()


def concentration(field: PuffField, pixels: int) -> Floats:
    """The field at the points (i, j)·box/pixels."""
    box, puffs, cells = field.box, field.puffs, field.grid.cells
    points = np.arange(pixels) * box / pixels

    def gaussians(centres: Floats, variance: float | Floats) -> Floats:
        laps = np.subtract.outer(points / box, centres / box)
        laps -= np.rint(laps)
        exponents = np.maximum(laps**2 * (-0.5 * box**2 / variance), _LOWEST_EXPONENT)
        return np.asarray(np.exp(exponents) / np.sqrt(2 * np.pi * variance))

    picture = np.zeros((pixels, pixels))
    if cells:
        spacing = box / cells
        reading = gaussians(
            np.linspace(0, box, cells, endpoint=False), SPLINE_VARIANCE * spacing**2
        )
        reading /= reading.sum(axis=1, keepdims=True)
        picture += field.scale[0] * reading @ cell_values(field.grid) @ reading.T
    young = int(np.sum(puffs.steps_ago[: puffs.young] + 2 <= field.clock[0]))
    count = young * len(field.centres)
    for first in range(0, count, _PUFFS_AT_ONCE):
        disk, puff = np.divmod(np.arange(first, min(first + _PUFFS_AT_ONCE, count)), young)
        across, along = (gaussians(x, puffs.variance[puff]) for x in field.centres[disk, puff].T)
        picture += puffs.amount[puff] * across @ along.T
    return picture


class PuffReplay(FieldReplay):
    """The disks' field, secreted at r − e of the positions and headings that watchers see.

    The field that the disks sense is half a step later. With `steady_mean`, the chemical that a
    steady state would still hold from before the run is added evenly.
    """

    def __init__(self, plan: FieldPlan, pixels: int, *, steady_mean: bool) -> None:
        super().__init__(pixels)
        self._field, self._decay = empty_field(plan), plan.alpha_c * plan.time_step
        self._older = plan.N / (plan.alpha_c * plan.L**2) if steady_mean else 0.0

    def _follow(self, sources: Floats) -> None:
        _secrete_along(self._field, sources)

    def _picture(self) -> Floats:
        older = self._older * math.exp(-self._decay * (self._field.clock[0] - 1))
        return np.asarray(concentration(self._field, self._points).clip(0) + older)


@lean_kernel
def _secrete_along(field: PuffField, sources: Floats) -> None:
    for step in range(len(sources)):
        secrete(field, sources[step])
