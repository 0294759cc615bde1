"""Figures 1, 7 and 12: single runs."""

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection

from chemosweep.paper.derived import band_snapshot, banded_means, has_one_band
from chemosweep.paper.figures.sheet import (
    GUIDE,
    TWO_COLUMNS,
    Panel,
    Sheet,
    lattice_label,
    plain_ticks,
)
from chemosweep.paper.table import Row, Tables
from simcore import Snapshot, theory
from simcore.display.numbers import with_error
from simcore.display.snapshots import draw_snapshot, path_segments
from simcore.display.style import COLORS

TRAJECTORY_STEPS = 60


def fields(tables: Tables) -> Sheet:
    sheet, table = Sheet("ab", TWO_COLUMNS, 3.1), tables["fields"]
    for panel, row in zip(sheet.panels, table, strict=True):
        _draw_field(sheet, panel, table.snapshot(row))
        _name_regime(panel, row)
    return sheet


def trajectories(tables: Tables) -> Sheet:
    sheet, table = Sheet("ab", TWO_COLUMNS, 4.05), tables["trajectories"]
    for panel, row in zip(sheet.panels, table, strict=True):
        snapshot = table.snapshot(row, trail=TRAJECTORY_STEPS)
        for walker, path in enumerate(snapshot.paths.swapaxes(0, 1)):
            color = colormaps["tab10"](walker % 10)
            segments = path_segments(path[:, None], snapshot.box)[0]
            lines = LineCollection(list(segments), color=color, linewidth=0.9, capstyle="round")
            panel.axes.add_collection(lines)
            panel.axes.plot(*path[-1], "o", color=color, markersize=3.2, mec="k", mew=0.4)
            panel.record(f"walker {walker}", *path.T.tolist())
        edges = (-0.5, snapshot.box - 0.5)
        _name_box(panel)
        panel.axes.set(xlim=edges, ylim=edges, aspect="equal")
        chi = row["crossing_reduction"]
        _name_regime(panel, row, rf", $\chi$ = {with_error(chi.value, chi.stderr, chi.bound)}")
    return sheet


def band(tables: Tables) -> Sheet:
    sheet = Sheet("ab", TWO_COLUMNS, 3.1, width_ratios=[1.1, 1])
    picture, times = sheet.panels
    bands, uniform = tables["band"], tables["no_band"]
    shown, snapshot = band_snapshot(bands)
    _draw_field(sheet, picture, snapshot)
    drift = np.array([np.cos(snapshot.headings).mean(), np.sin(snapshot.headings).mean()])
    middle = np.full(2, snapshot.box / 2)
    picture.axes.arrow(*middle, *(12 * drift), width=0.7, head_width=3, color="k", zorder=5)
    held = {name: shown.at(name) for name in ("N", "beta", "D_c", "alpha_c")}
    picture.axes.set_title(lattice_label(**held), fontsize=7.5, loc="right")

    means = banded_means(bands, "mfpt")
    times.line("one closed band", list(means), list(means.values()))
    for series, runs, marker, color in (
        ("a run with one", bands.such_that(has_one_band), ".", COLORS[0]),
        ("a run without", bands.such_that(lambda run: not has_one_band(run)), "x", GUIDE),
    ):
        places = [run.at("N") for run in runs], [run.result("mfpt") for run in runs]
        times.curve(series, *places, ls="none", marker=marker, color=color, ms=3, mew=0.6, zorder=4)
    series = lattice_label(alpha_c=uniform.given("alpha_c"))
    times.line(series, uniform.at("N"), uniform["mfpt"], color=COLORS[1], marker="s")
    times.level("$L/2$", theory.band_mfpt(shown.at("L")))
    times.name_axes("N", "mfpt", xscale="log")
    times.axes.set_ylim(0, 1.3 * times.axes.get_ylim()[1])
    plain_ticks(times.axes.xaxis, list(bands.by("N")))
    times.legend(loc="upper right", ncols=2, fontsize=7.5, labelspacing=0.2)
    return sheet


def _draw_field(sheet: Sheet, panel: Panel, snapshot: Snapshot) -> None:
    image = draw_snapshot(panel.axes, snapshot, on_lattice=True, paths=False)
    assert image is not None
    assert snapshot.field is not None
    # Dots that show in print replace the disks, which are drawn to the scale of a site.
    for disks in list(panel.axes.collections):
        disks.remove()
    x, y = snapshot.positions.T
    size = 16 if len(snapshot.positions) < 100 else 4
    panel.axes.scatter(x, y, s=size, color=COLORS[1], ec="white", lw=size / 30)
    place = panel.axes.inset_axes((1.03, 0, 0.04, 1))
    sheet.figure.colorbar(image, place, label="concentration $c$", extend="max")
    sites = np.indices(snapshot.field.shape).reshape(2, -1).tolist()
    panel.record("field", sites[0], sites[1], snapshot.field.ravel().tolist())
    panel.record("walkers", x.tolist(), y.tolist())
    _name_box(panel)


def _name_box(panel: Panel) -> None:
    panel.name_axes("$x$ (sites)", "$y$ (sites)")
    panel.axes.tick_params(direction="out", top=False, right=False)


def _name_regime(panel: Panel, row: Row, more: str = "") -> None:
    chemical = lattice_label(D_c=row.at("D_c"), alpha_c=row.at("alpha_c"))
    number = rf"$2\sqrt{{D_c\alpha_c}}$ = {row.result('memory_number'):.2g}"
    panel.axes.set_title(f"{chemical}\n{number}{more}", fontsize=8)
