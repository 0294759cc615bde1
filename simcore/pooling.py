"""One role's runs, averaged over a point's chunks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.jackknife import variants
from simcore.tally import RunTally, unpack_curve
from simcore.time_grid import NODES, PADDING, Floats

_AVERAGED = (
    "mean",
    "censored",
    "turns",
    "steps",
    "area_variance",
    "polarization",
    "crossings",
)


@dataclass(frozen=True, kw_only=True)
class Pooled:
    """Arrays have one row per jackknife variant, and curves are padded for interpolation."""

    means: dict[str, Floats]
    drift: Floats
    survival: Floats
    tick: float
    orientation: Floats | None
    orientation_tick: float

    @property
    def cap(self) -> float:
        """The time at which unfinished searches were cut off."""
        return self.tick * float(NODES[self.survival.shape[1] - PADDING - 1])


def pool(runs: Sequence[RunTally]) -> Pooled:
    first = runs[0]
    names = [name for name in _AVERAGED if name in first]
    control = None
    # A correction for the control could push a small censored share below zero.
    if "control" in first and not any(run["censored"] for run in runs):
        control = np.array([run["control"] for run in runs])
    weights = np.array([run["weight"] for run in runs]) if "weight" in first else None
    means = variants(np.array([[run[name] for name in names] for run in runs]), control, weights)
    return Pooled(
        means=dict(zip(names, means.T, strict=True)),
        # A control moves both halves alike, so fitting it here would only add false alarms.
        drift=variants(np.array([[run["drift"]] for run in runs]), None, weights)[:, 0],
        survival=variants(_stack(runs, "survival"), control, weights).clip(0, 1),
        tick=first["tick"],
        orientation=variants(_stack(runs, "orientation")) if "orientation" in first else None,
        orientation_tick=first.get("orientation_tick", 1.0),
    )


def _stack(runs: Sequence[RunTally], name: str) -> Floats:
    curves = [unpack_curve(run[name]) for run in runs]
    # A curve that ends above zero is unknown from there on, and then so is the mean curve.
    cut_off = [len(curve) for curve in curves if curve[-1]]
    length = min(cut_off) if cut_off else max(map(len, curves))
    rows = np.zeros((len(curves), length + PADDING))
    for row, curve in zip(rows, curves, strict=True):
        row[: min(length, len(curve))] = curve[:length]
    rows[:, length:] = rows[:, length - 1, None]
    return rows
