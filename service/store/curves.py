"""Stored curves. A sweep keeps their labels, so they can be read without their code."""

import json
from collections.abc import Collection, Iterable
from dataclasses import fields
from functools import lru_cache

import numpy as np

from service.store.records import SweepRecord, to_text
from simcore.observables import OBSERVABLES, is_curve
from simcore.statistics.curves import CurveEstimate, unpack_curves
from sweepspec.replies import Curve, CurveInfo

EMPTY = CurveEstimate(x=np.empty(0), value=np.empty(0), stderr=None)


def labels_text(observables: Iterable[str]) -> str:
    """The labels of the curves among these."""
    labels = [each.name for each in fields(CurveInfo)]
    return to_text(
        {
            name: {label: getattr(OBSERVABLES[name], label) for label in labels}
            for name in filter(is_curve, observables)
        }
    )


@lru_cache(maxsize=64)
def read_labels(text: str | None) -> dict[str, CurveInfo]:
    stored = json.loads(text or labels_text(["survival"]))
    return {name: CurveInfo(**labels) for name, labels in stored.items()}


def read_curves(
    sweep: SweepRecord, names: Collection[str], *, index: int, chunks: int, text: str | None
) -> dict[str, Curve]:
    """Those of a point's curves that it has so far."""
    return {
        name: labelled(sweep, name, curve, index=index, chunks=chunks)
        for name, curve in (unpack_curves(text) if text else {}).items()
        if name in names
    }


def labelled(
    sweep: SweepRecord, name: str, curve: CurveEstimate, *, index: int, chunks: int
) -> Curve:
    return Curve(
        **vars(sweep.curves[name]),
        name=name,
        model=sweep.spec.model,
        point=index,
        chunks=chunks,
        x=tuple(curve.x.tolist()),
        value=tuple(curve.value.tolist()),
        stderr=None if curve.stderr is None else tuple(curve.stderr.tolist()),
        fit=curve.fit,
        on_lattice=sweep.plugins.on_lattice,
    )
