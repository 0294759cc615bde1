"""One run of a disk model: warm up, watch a window, and go on until its searches have ended."""

import numpy as np
from numpy.typing import NDArray

from simcore.disks.probes import sweep_probes
from simcore.disks.schedule import HEADING_SAMPLES, probes_per_side, schedule
from simcore.disks.swarm import Block, Swarm
from simcore.kernels.compiler import vector_kernel
from simcore.kernels.first_passage import close_record, open_record
from simcore.kernels.voronoi import area_variance
from simcore.parameters import Params
from simcore.search import Request, Search
from simcore.time_grid import NODES, Floats, node_at_or_below

NEGLIGIBLE_SURVIVAL = 1e-7
HEADING_TICK = 0.05
# A frame costs about as much as ten steps of free disks.
STEPS_PER_FRAME = 64
MOST_FRAMES = 512


def measure(swarm: Swarm, params: Params, request: Request) -> Search:
    phases = schedule(params, power=request.power)
    box, per_side = float(params["L"]), probes_per_side(params)
    record = open_record(per_side**2, phases.window)
    headings = HeadingLog(params, phases.window) if request.persistence else None
    frame_stride = max(STEPS_PER_FRAME, phases.window // MOST_FRAMES)
    variances: list[float] = []
    polarizations: list[float] = []

    swarm.skip(phases.warmup, phases.block)
    for block in swarm.run(phases.window, phases.block):
        sweep_probes(record, block.path, block.start, box, per_side)
        frames = slice(-block.start % frame_stride, len(block.directions), frame_stride)
        if headings:
            headings.add(block)
        if request.order:
            variances += [area_variance(frame, box) for frame in block.path[frames]]
        if request.polarization:
            polarizations += np.hypot(*block.directions[frames].mean(axis=1).T).tolist()

    now = phases.window
    for block in swarm.run(phases.cap, phases.block):
        sweep_probes(record, block.path, now, box, per_side)
        now += len(block.directions)
        unfound = int(record.unfound[0]) / per_side**2
        if not unfound or (request.power > 1 and unfound**request.power < NEGLIGIBLE_SURVIVAL):
            break
    return Search(
        passage=close_record(record, now=now, tick=params["time_step"], discrete=False),
        orientation=headings.correlation() if headings else None,
        orientation_tick=headings.stride * params["time_step"] if headings else None,
        area_variance=float(np.mean(variances)) if request.order else None,
        polarization=float(np.mean(polarizations)) if request.polarization else None,
    )


class HeadingLog:
    """The directions of some disks at equal intervals, as many as fit in a few megabytes."""

    def __init__(self, params: Params, window: int) -> None:
        self.stride = max(1, min(8, round(HEADING_TICK / params["time_step"])))
        samples = -(-window // self.stride)
        disks = min(params["N"], max(4, HEADING_SAMPLES // samples))
        self._log = np.empty((min(samples, HEADING_SAMPLES // disks), disks, 2), np.float32)
        self._filled = 0

    def add(self, block: Block) -> None:
        due = block.directions[-block.start % self.stride :: self.stride, : self._log.shape[1]]
        due = due[: len(self._log) - self._filled]
        self._log[self._filled : self._filled + len(due)] = due
        self._filled += len(due)

    def correlation(self) -> Floats:
        """⟨e(0)·e(t)⟩ at the nodes of the time grid, up to half the log's length."""
        lags = NODES[: node_at_or_below(len(self._log) // 2) + 1].astype(np.int64)
        return _mean_products(self._log.reshape(len(self._log), -1), lags) / self._log.shape[1]


@vector_kernel
def _mean_products(rows: NDArray[np.float32], lags: NDArray[np.int64]) -> Floats:
    """The mean dot product of rows each lag apart. Starts much closer than that add nothing."""
    means = np.empty(len(lags))
    for k, lag in enumerate(lags):
        total, starts = 0.0, 0
        for start in range(0, len(rows) - lag, 4 + lag // 4):
            for column in range(rows.shape[1]):
                total += rows[start, column] * rows[np.uint64(start + lag), column]
            starts += 1
        means[k] = total / starts
    return means
