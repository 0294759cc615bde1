"""Survival curves with their error bands and fits."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from chemosweep.client.records import PointResult, Survival, Sweep
from chemosweep.plots.labels import set_titles, unit_label, values_label
from chemosweep.plots.style import COLORS, new_figure

# Below this, a curve rests on a handful of searches.
LEAST_SHOWN = 1e-4


def draw_survival(
    axes: Axes, survival: Survival, *, color: ColorType = COLORS[0], label: str | None = None
) -> None:
    """The curve in a band of one standard error, and its stretched exponential, dashed."""
    shown = np.asarray(survival.survival) >= LEAST_SHOWN
    t, share = np.asarray(survival.t)[shown], np.asarray(survival.survival)[shown]
    axes.plot(t, share, color=color, label=label, linewidth=1.4)
    if survival.stderr is not None:
        error = np.asarray(survival.stderr, dtype=float)[shown]
        lowest = np.maximum(share - error, share / 10)
        axes.fill_between(t, lowest, share + error, color=color, alpha=0.25, linewidth=0)
    if fit := survival.fit:
        fitted = np.exp(-(((t + fit.offset) / fit.scale) ** fit.xi))
        axes.plot(t, np.where(fitted >= LEAST_SHOWN, fitted, np.nan), "--", color=color, lw=0.8)


def survival_figure(
    sweep: Sweep,
    curves: Sequence[tuple[PointResult, Survival]],
    *,
    log_x: bool | None = None,
    log_y: bool | None = None,
    title: str | None = None,
) -> Figure:
    figure = new_figure()
    axes = figure.add_subplot()
    axes.set(xscale="log" if log_x else "linear", yscale="linear" if log_y is False else "log")
    for number, (point, curve) in enumerate(curves):
        mfpt = point.estimates.get("mfpt")
        remarks = [
            values_label(point.coords, sweep.model),
            rf"$\xi$ = {curve.fit.xi:.2f}" if curve.fit else "",
            "cut off" if mfpt and mfpt.bound else "",
            "unfinished" if point.state != "done" else "",
        ]
        name = ", ".join(filter(None, remarks)) or f"point {point.index}"
        draw_survival(axes, curve, color=COLORS[number % len(COLORS)], label=name)
    keys = axes.get_legend_handles_labels()[0]
    if any(curve.fit for _, curve in curves):
        keys.append(Line2D([], [], color="0.3", ls="--", lw=0.8, label=r"fit: $e^{-(t/\tau)^\xi}$"))
    axes.legend(handles=keys)
    unit = unit_label("time", sweep.model)
    axes.set(xlabel="$t$" + (f" ({unit})" if unit else ""), ylabel="$S(t)$")
    if not log_x:
        axes.set_xlim(left=0)
    set_titles(axes, sweep, {}, title)
    return figure
