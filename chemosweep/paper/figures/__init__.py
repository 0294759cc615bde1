"""The twelve figures, and the sweeps that each needs for its picture and its claims."""

from collections.abc import Callable
from dataclasses import dataclass

from chemosweep.paper.figures import (
    controls,
    density,
    lone_searcher,
    memory,
    order,
    pictures,
    survival,
)
from chemosweep.paper.figures.sheet import Sheet
from chemosweep.paper.table import Tables


@dataclass(frozen=True)
class PaperFigure:
    title: str
    draw: Callable[[Tables], Sheet]
    sweeps: tuple[str, ...]


FIGURES = {
    1: PaperFigure("The field at weak and at strong memory", pictures.fields, ("fields",)),
    2: PaperFigure(
        "One searcher against its effective persistence",
        lone_searcher.collapse,
        ("lone_walker", "no_reversal", "free_disk", "lone_disk", "lone_disk_no_decay"),
    ),
    3: PaperFigure("The coupling scan", order.coupling_scan, ("coupling", "lone_coupling")),
    4: PaperFigure("The optimum against density", density.optimum, ("density",)),
    5: PaperFigure(
        "Speedup against order", order.speedup, ("yukawa", "chemotactic_disks", "persistence")
    ),
    6: PaperFigure(
        "Repulsion against independent and split search",
        order.splitting,
        ("yukawa", "split_search", "chemotactic_disks"),
    ),
    7: PaperFigure("Trajectories", pictures.trajectories, ("trajectories",)),
    8: PaperFigure(
        "Strong memory", memory.overview, ("memory", "no_memory", "permanent_trails", "ageing")
    ),
    9: PaperFigure("The snake and the obstacle control", controls.snake, ("snake", "obstacles")),
    10: PaperFigure(
        "Persistence against order", order.persistence, ("persistence", "strong_coupling")
    ),
    11: PaperFigure("Survival and its stretching exponent", survival.stretching, ("survival",)),
    12: PaperFigure("A travelling band", pictures.band, ("band", "no_band")),
}
