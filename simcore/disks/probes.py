"""The targets: a square grid of points, each covered while a centre is within 1 of it."""

import numpy as np

from simcore.kernels.compiler import vector_kernel
from simcore.kernels.first_passage import Record, visit
from simcore.time_grid import Floats


@vector_kernel
def sweep_probes(record: Record, path: Floats, start: int, box: float, per_side: int) -> None:
    """Record when each segment of `path` covers each probe. A tick is one time step."""
    per_length = per_side / box
    radius = per_length
    for step in range(len(path) - 1):
        for i in range(path.shape[1]):
            x, y = path[step, i, 0] * per_length, path[step, i, 1] * per_length
            move_x = path[step + 1, i, 0] * per_length - x
            move_y = path[step + 1, i, 1] * per_length - y
            x -= per_side * np.floor(x / per_side)
            y -= per_side * np.floor(y / per_side)
            squared_move = move_x * move_x + move_y * move_y + 1e-30
            first_row = int(np.ceil(y + min(move_y, 0.0) - radius))
            last_row = int(np.floor(y + max(move_y, 0.0) + radius))
            first_column = int(np.ceil(x + min(move_x, 0.0) - radius))
            last_column = int(np.floor(x + max(move_x, 0.0) + radius))
            for column in range(first_column, last_column + 1):
                for row in range(first_row, last_row + 1):
                    dx, dy = column - x, row - y
                    closest = (dx * move_x + dy * move_y) / squared_move
                    squared_half = closest**2 + (radius**2 - dx * dx - dy * dy) / squared_move
                    half = np.sqrt(max(squared_half, 0.0))
                    entry, leaving = max(closest - half, 0.0), min(closest + half, 1.0)
                    if entry < leaving:
                        probe = column * per_side + row
                        if not (0 <= column < per_side and 0 <= row < per_side):
                            probe = column % per_side * per_side + row % per_side
                        now = float(start + step)
                        visit(record, probe, now + entry, now + leaving)
