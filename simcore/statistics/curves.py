"""Values with errors along an axis, such as S(t), and their form in storage."""

import json
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from simcore.display.curves import Drawable, Drawing, Frame
from simcore.statistics.packing import Packed, pack_curve, to_single, unpack_curve
from simcore.time_grid import NODES, Floats

_FORMAT = 2


class CurveVariants(NamedTuple):
    """`values` has a row for each jackknife variant, and a column for each `x`."""

    x: Floats
    values: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class CurveEstimate(Drawable):
    """A `value` with its `stderr` at each `x`. Neighbouring values are strongly correlated.

    `stderr` is None after one chunk. `fit` holds the parameters of a law fitted to the curve.
    """

    x: Floats
    value: Floats
    stderr: Floats | None
    fit: dict[str, float] | None = None
    frame: Frame = field(default=Frame(), repr=False)

    def _drawing(self) -> Drawing:
        return Drawing(self.frame, self.x, self.value, self.stderr, self.fit)


def pack_curves(curves: Mapping[str, CurveEstimate], *, single: Container[str] = ()) -> str:
    """A point's curves as compact text. Those named in `single` are rounded to seven digits."""
    packed = {name: _packed(curve, is_single=name in single) for name, curve in curves.items()}
    return json.dumps({"format": _FORMAT, "curves": packed}, separators=(",", ":"))


def _packed(curve: CurveEstimate, *, is_single: bool) -> dict[str, Any]:
    def pack(row: Floats) -> Packed:
        return pack_curve(to_single(row) if is_single else row)

    tick = float(curve.x[:2][-1])
    on_time_grid = np.array_equal(curve.x, tick * NODES[: len(curve.x)])
    return {
        **({"tick": tick} if on_time_grid else {"x": curve.x.tolist()}),
        "value": pack(curve.value),
        "stderr": None if curve.stderr is None else pack(curve.stderr),
        "fit": curve.fit,
    }


def unpack_curves(text: str) -> dict[str, CurveEstimate]:
    document = json.loads(text)
    if document["format"] == 1:
        # It held the survival curve alone.
        return {"survival": _unpacked(document | {"value": document["survival"]})}
    return {name: _unpacked(packed) for name, packed in document["curves"].items()}


def _unpacked(packed: Mapping[str, Any]) -> CurveEstimate:
    value = unpack_curve(packed["value"])
    return CurveEstimate(
        x=packed["tick"] * NODES[: len(value)] if "tick" in packed else np.array(packed["x"]),
        value=value,
        stderr=None if packed["stderr"] is None else unpack_curve(packed["stderr"]),
        fit=packed["fit"],
    )
