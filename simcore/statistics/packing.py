"""Curves as compact text, for storage."""

import base64
import binascii
from collections.abc import Sequence

import numpy as np

from simcore.time_grid import Floats

#: The relative rounding error of a packed number. It is far finer than any error bar.
PRECISION = 2.0**-24
_BYTES = 4


def pack_curve(curve: Floats) -> str:
    return base64.b64encode(curve.astype("<f4").tobytes()).decode()


def unpack_curve(text: str) -> Floats:
    return np.frombuffer(base64.b64decode(text), dtype="<f4").astype(np.float64)


def unpack_curves(texts: Sequence[str], *, spare: int) -> tuple[Floats, list[int]]:
    """Curves as rows, and their lengths. Zeros fill each row up to `spare` beyond the longest."""
    packed = [binascii.a2b_base64(text) for text in texts]
    width = max(map(len, packed)) + spare * _BYTES
    rows = np.frombuffer(b"".join([each.ljust(width, b"\0") for each in packed]), dtype="<f4")
    return rows.astype(np.float64).reshape(len(texts), -1), [len(each) // _BYTES for each in packed]
