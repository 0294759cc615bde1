"""What the paper leaves open, and the other values that `--choices` tries for it.

The list covers every claim, whatever its verdict. Adding to it after seeing a result would let
any claim hold in the end, so change it only when the sweeps themselves change.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from sweepspec.reply_base import Json


@dataclass(frozen=True)
class Choice:
    """`change` makes another spec of each of the shipped `sweeps`. `name` is that of its folder."""

    name: str
    description: str
    sweeps: Collection[str]
    change: Callable[[Json], Json]


def _setting(**values: object) -> Callable[[Json], Json]:
    """A list takes the place of an axis, and any other value is held fixed."""

    def change(spec: Json) -> Json:
        axes = {name: each for name, each in values.items() if isinstance(each, list)}
        fixed = {name: each for name, each in values.items() if name not in axes}
        return {**spec, "params": spec["params"] | fixed, "sweep": spec.get("sweep", {}) | axes}

    return change


def _densities_up_to(highest: float) -> Callable[[Json], Json]:
    def change(spec: Json) -> Json:
        if densities := spec.get("sweep", {}).get("density"):
            return _setting(density=[each for each in densities if each <= highest])(spec)
        return {**spec, "points": [row for row in spec["points"] if row["density"] <= highest]}

    return change


_WEAK_MEMORY = (
    *("lone_walker", "coupling", "lone_coupling", "dilute", "density"),
    *("crowded", "steepest_descent", "persistence", "strong_coupling"),
)
_DENSITIES = ("crowded", "steepest_descent", "uncoupled")
_PLANE = ("memory", "no_memory", "permanent_trails", "best_memory_dense")
_LATTICE = (
    *(*_WEAK_MEMORY, *_PLANE, "best_memory_lone", "best_memory_sparse"),
    *("uncoupled", "ageing", "survival", "band", "no_band"),
)
_SNAKES = ("snake", "best_snake")
_LONE_DISK = ("lone_disk", "lone_disk_no_decay")

CHOICES = (
    Choice("parallel", "All walkers jump at once", _LATTICE, _setting(update="parallel")),
    *(
        Choice(
            f"weak_memory_{place}",
            f"Weak memory is D_c = {D_c:g} and α_c = {alpha_c:g}",
            _WEAK_MEMORY,
            _setting(D_c=D_c, alpha_c=alpha_c),
        )
        # A shorter and a longer range, and a shorter life. All have 2√(D_c α_c) ≥ 1.
        for place, (D_c, alpha_c) in enumerate([(0.5, 0.5), (10, 0.1), (2.5, 1)], start=1)
    ),
    *(
        Choice(f"disk_{beta}", f"The lone disk has β = {beta}", _LONE_DISK, _setting(beta=beta))
        for beta in (100, 1000)
    ),
    *(
        Choice(
            f"yukawa_{short}_{long}",
            f"The Yukawa ranges are {short} and {long}",
            ("yukawa", "best_repulsion"),
            _setting(screening=[short, long]),
        )
        for short, long in ((1, 2), (10, 50))
    ),
    Choice("figure_4_sparser", "Figure 4 ends at φ = 0.1", _DENSITIES, _densities_up_to(0.1)),
    Choice("figure_8_sparser", "Figure 8 ends at φ = 0.01", _PLANE, _densities_up_to(0.01)),
    *(
        Choice(f"snake_{beta}", f"The snake has β = {beta}", _SNAKES, _setting(beta=beta))
        for beta in (3, 100)
    ),
    *(
        Choice(f"survival_{beta}", f"Figure 11 has β = {beta}", ("survival",), _setting(beta=beta))
        for beta in (10, 250)
    ),
    Choice("band_stronger", "Bands have β = 300", ("band", "no_band"), _setting(beta=300)),
    Choice("band_wider", "Bands have D_c = 1", ("band", "no_band"), _setting(D_c=1)),
)
