"""Values with errors along an axis, such as S(t), and their form in storage."""

import binascii
import json
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simcore.display.curves import Drawable, Drawing, Frame
from simcore.time_grid import NODES, Floats

#: Single precision as text. Double is {"double": text}, so that no earlier release misreads it.
Packed = str | dict[str, str]
#: The relative error that `to_single` leaves.
PRECISION = 2.0**-24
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


@np.errstate(all="ignore")
def to_single(curve: Floats) -> Floats:
    """Rounded to seven digits, so that it packs into half the room.

    This is only for a curve whose scatter is known to be far larger than that rounding.
    Numbers beyond the range of single precision stay as they are.

    >>> to_single(np.array([1 + 1e-9, 4e-50, 4e40])).tolist()
    [1.0, 4e-50, 4e+40]
    """
    single = curve.astype(np.float32)
    return np.where(abs(single - curve) <= PRECISION * abs(curve), single, curve)


@np.errstate(all="ignore")
def pack_curve(curve: ArrayLike) -> Packed:
    """A curve as compact text. Packing changes no number."""
    double = np.asarray(curve, "<f8")
    single = double.astype("<f4")
    if (single == double).all():
        return _text(single.tobytes())
    return {"double": _text(double.tobytes())}


def _text(data: bytes) -> str:
    return binascii.b2a_base64(data, newline=False).decode()


def unpack_curve(packed: Packed) -> Floats:
    text, kind = (packed, "<f4") if isinstance(packed, str) else (packed["double"], "<f8")
    return np.frombuffer(binascii.a2b_base64(text), kind).astype(np.float64)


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
