"""Curves as compact text, for storage. Packing changes no number."""

import binascii
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from simcore.time_grid import Floats

#: Single precision as text. Double is {"double": text}, so that no earlier release misreads it.
Packed = str | dict[str, str]
#: The relative error that `to_single` leaves.
PRECISION = 2.0**-24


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


def unpack_curves(packed: Sequence[Packed], *, spare: int) -> tuple[Floats, list[int]]:
    """Curves as rows, and their lengths. Zeros fill each row up to `spare` beyond the longest."""
    curves = list(map(unpack_curve, packed))
    lengths = list(map(len, curves))
    rows = np.zeros((len(curves), max(lengths) + spare))
    for row, curve in zip(rows, curves, strict=True):
        row[: len(curve)] = curve
    return rows, lengths
