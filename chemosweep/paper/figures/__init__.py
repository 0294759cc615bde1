"""The twelve figures, and the sweeps that each needs for its picture and its claims."""

from collections.abc import Callable
from dataclasses import dataclass

from chemosweep.paper.derived import COUPLING_SEARCHES, MEMORY_SEARCHES
from chemosweep.paper.figures import pictures, strong_memory, weak_memory
from chemosweep.paper.figures.sheet import Sheet
from chemosweep.paper.table import Tables


@dataclass(frozen=True)
class PaperFigure:
    title: str
    draw: Callable[[Tables], Sheet]
    sweeps: tuple[str, ...]


#: Its last sweep is a third of all work, in one round. So this figure comes last, and keeps the
#: cores busy while the searches of others end and their pictures are drawn.
DEAREST_FIGURE = 8
FIGURES = {
    1: PaperFigure("The field at weak and at strong memory", pictures.fields, ("fields",)),
    2: PaperFigure(
        "One searcher against its effective persistence",
        weak_memory.collapse,
        ("lone_walker", "no_reversal", "free_disk", "lone_disk", "lone_disk_no_decay"),
    ),
    3: PaperFigure("The coupling scan", weak_memory.coupling_scan, ("coupling", "lone_coupling")),
    4: PaperFigure(
        "The optimum against density",
        weak_memory.optimum,
        (*COUPLING_SEARCHES, "steepest_descent", "uncoupled"),
    ),
    5: PaperFigure(
        "Speedup against order", weak_memory.speedup, ("yukawa", "chemotactic_disks", "persistence")
    ),
    6: PaperFigure(
        "Repulsion against independent and split search",
        weak_memory.splitting,
        ("best_repulsion", "split_search", "chemotactic_disks"),
    ),
    7: PaperFigure("Trajectories", pictures.trajectories, ("trajectories",)),
    8: PaperFigure(
        "Strong memory",
        strong_memory.overview,
        (*MEMORY_SEARCHES, "no_memory", "permanent_trails", "ageing", "memory"),
    ),
    9: PaperFigure(
        "The snake and the obstacle control",
        strong_memory.search_times,
        ("snake", "best_snake", "obstacles"),
    ),
    10: PaperFigure(
        "Persistence against order", weak_memory.persistence, ("persistence", "strong_coupling")
    ),
    11: PaperFigure("Survival and its stretching exponent", strong_memory.survival, ("survival",)),
    12: PaperFigure("A travelling band", pictures.band, ("band", "no_band")),
}
