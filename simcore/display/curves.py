"""Curves such as S(t) and g(r), drawn with their error bands."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simcore.display.labels import Scale

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Below this, a survival curve rests on a handful of searches.
LEAST_SURVIVAL = 1e-4
FIT_LABEL = r"fit: $e^{-(t/\tau)^\xi}$"
FIT_LOOK: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}


class Frame(NamedTuple):
    """A curve's axes. `on_lattice` settles their units."""

    x: Scale = Scale("x")
    y: Scale = Scale("value")
    on_lattice: bool | None = None

    @classmethod
    def of(cls, curve: Any, on_lattice: bool | None) -> "Frame":
        """From a curve's observable or its reply, which describe it by the same names."""
        x = Scale(curve.x_name, curve.x_symbol, curve.x_unit, curve.log_x)
        return cls(x, Scale(curve.name, curve.symbol, curve.unit, curve.log_y), on_lattice)


SURVIVAL = Frame(Scale("t", "t", "time"), Scale("survival", "S(t)", log=True))


class Drawing(NamedTuple):
    frame: Frame
    x: ArrayLike
    value: ArrayLike
    stderr: ArrayLike | None
    fit: Mapping[str, float] | None


class Drawable:
    """A curve that can be plotted, and that a notebook shows as its plot."""

    def _drawing(self) -> Drawing:
        raise NotImplementedError

    def plot(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        log_x: bool | None = None,
        log_y: bool | None = None,
        label: str | None = None,
        ax: "Axes | None" = None,
    ) -> Any:
        """Plot it in a band of one standard error. `label` names it in a legend.

        The other arguments and the result are those of `Results.plot`.
        """
        from simcore.display.style import new_figure, plotted

        def draw(ax: "Axes | None") -> "Axes":
            axes = ax or new_figure().add_subplot()
            set_up_axes(axes, self, log_x=log_x, log_y=log_y)
            draw_curve(axes, self, label=label)
            if (fit := stretched_exponential(self)) and ax is None:
                axes.lines[-1].set_label(rf"{FIT_LABEL}, $\xi$ = {fit['xi']:.2f}")
            if label or (fit and ax is None):
                axes.legend()
            return axes

        return plotted(draw, path, ax)

    def _repr_png_(self) -> Any:
        return self.plot()._repr_png_()


def set_up_axes(axes: "Axes", curve: Drawable, *, log_x: bool | None, log_y: bool | None) -> None:
    """Give the axes the curve's labels, and its scales unless others are asked for."""
    x, y, on_lattice = curve._drawing().frame
    axes.set(
        xscale="log" if (x.log if log_x is None else log_x) else "linear",
        yscale="log" if (y.log if log_y is None else log_y) else "linear",
        xlabel=x.label(on_lattice),
        ylabel=y.label(on_lattice),
        xmargin=0,
    )


def draw_curve(axes: "Axes", curve: Drawable, **look: Any) -> "Line2D":
    """The curve in a band of one standard error. A survival curve's fit is dashed."""
    drawing = curve._drawing()
    x, value = np.asarray(drawing.x, float), np.asarray(drawing.value, float)
    shown = value >= LEAST_SURVIVAL if drawing.frame.y.name == "survival" else np.isfinite(value)
    if axes.get_xscale() == "log":
        shown &= x > 0
    x, value = x[shown], value[shown]
    [line] = axes.plot(x, value, linewidth=1.4, **look)
    color = line.get_color()
    if drawing.stderr is not None:
        error = np.asarray(drawing.stderr, float)[shown]
        lowest = np.maximum(value - error, value / 10 if axes.get_yscale() == "log" else -np.inf)
        axes.fill_between(x, lowest, value + error, color=color, alpha=0.25, linewidth=0)
    if fit := stretched_exponential(curve):
        fitted = np.exp(-(((x + fit["offset"]) / fit["scale"]) ** fit["xi"]))
        axes.plot(x, np.where(fitted >= LEAST_SURVIVAL, fitted, np.nan), color=color, **FIT_LOOK)
    return line


def stretched_exponential(curve: Drawable) -> Mapping[str, float] | None:
    drawing = curve._drawing()
    return drawing.fit if drawing.frame.y.name == "survival" else None
