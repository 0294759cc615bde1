"""Figure 9: the snake, and beside it the obstacles that the paper only describes."""

from typing import Any

from chemosweep.paper.arithmetic import scaled
from chemosweep.paper.derived import best_snakes
from chemosweep.paper.figures.keys import plain_ticks
from chemosweep.paper.figures.sheet import TWO_COLUMNS, Sheet
from chemosweep.paper.phrases import located
from chemosweep.paper.table import Tables
from chemosweep.plots.labels import values_label
from chemosweep.plots.style import COLORS, MARKERS
from simcore import theory

_SCALED_TIME = r"$\bar{T}/L^2$"
_STAR: dict[str, Any] = {
    "marker": "*",
    "markersize": 9,
    "markeredgecolor": "k",
    "markeredgewidth": 0.5,
}


def search_times(tables: Tables) -> Sheet:
    sheet = Sheet("ab", TWO_COLUMNS, 3.2)
    snakes, obstacles = sheet.panels
    boxes, optima = tables["snake"].by("L"), best_snakes(tables)
    for (side, table), color, marker in zip(boxes.items(), COLORS, MARKERS, strict=False):
        series = f"$L$ = {side:g}"
        if (best := optima.get(side)) and (place := best.location.get("memory")):
            height = scaled(best.estimate, side**-2).value
            snakes.place(f"{series}, optimum", place, height, color=color, **_STAR)
            series += f", best at {located(place)}"
        snakes.line(series, table.at("memory"), table["search_cost"], color=color, marker=marker)
    snakes.name_axes("memory", _SCALED_TIME, "snake", xscale="log")
    snakes.axes.set_title("snake")
    snakes.legend()

    side, spells = int(tables["obstacles"].given("L")), tables["obstacles"].by("blocked_time")
    for (spell, table), color, marker in zip(spells.items(), COLORS[3:], MARKERS, strict=False):
        series = values_label({"blocked_time": spell}, "obstacles")
        fractions = table.at("blocked_fraction")
        obstacles.line(series, fractions, table["search_cost"], color=color, marker=marker)
    obstacles.level("random walk", theory.persistent_walk_mfpt(side, 4 / 3) / side**2)
    if side in optima and (least := scaled(optima[side].estimate, side**-2).value):
        obstacles.level("best snake", least, linestyle=":")
    obstacles.name_axes("blocked fraction $f$", _SCALED_TIME, yscale="log")
    plain_ticks(obstacles.axes.yaxis, [1, 2, 5, 10, 20])
    obstacles.axes.set_title(f"random obstacles, $L$ = {side}")
    obstacles.legend(loc="upper left")
    return sheet
