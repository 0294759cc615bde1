"""A tally is a run's result as it is sent and stored: for each role, the sums that were measured.

Format 3 is the byte 3, followed by a raw deflate stream of

    a line of JSON   {role: {name: 0 for a number, or [bytes per entry, length] for an array}}
    the numbers      as little-endian doubles, in that order
    the arrays       likewise in order, each as `_pack` writes it

Formats 1 and 2 are JSON text with the arrays in base64. They are only read.
"""

import json
import math
import struct
import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from simcore.interface.search import Search
from simcore.statistics.curves import to_single, unpack_curve
from simcore.statistics.pooling import RunTally
from simcore.time_grid import Floats

#: Bytes, or the text of an earlier format.
Tally = bytes | str

_FORMAT, _TEXT_FORMATS = 3, (1, 2)
# Deflate refers to this text instead of spelling out the usual names. It is part of the format.
_DICTIONARY = (
    b'{"lone":{"split":{"mean square time":0,"number of runs":0,"number of searches":0,"weight":0,'
    b'{"main":{"orientation":[4,],"orientation_tick":0,"area_variance":0,"polarization":0,'
    b'"crossings":0,{"main":{"turns":0,"steps":0,"control":0,"turn_rate":0,"step_rate":0,'
    b'"shared_sites":0,"tick":0,"survival":[4,96],"mean":0,"drift":0,"censored":0}}\n'
)
# A window of 2 kB and small tables pack a tally as well as the defaults, and are set up sooner.
_WINDOW_BITS, _MEMORY_LEVEL = 11, 4


def encode_tally(runs: Mapping[str, Search]) -> bytes:
    """Runs by their role: "main", or the name of a reference."""
    layout: dict[str, dict[str, Any]] = {role: {} for role in runs}
    numbers, arrays = [], []
    for role, search in runs.items():
        for name, value in _sums(search).items():
            if isinstance(value, float | int) or not np.ndim(value):
                numbers.append(float(value))
                layout[role][name], is_finite = 0, math.isfinite(numbers[-1])
            else:
                array = _narrowest(value)
                arrays.append(_pack(array))
                layout[role][name] = array.itemsize, array.size
                is_finite = bool(np.isfinite(array).all())
            if not is_finite:
                whose = "the watcher's" if name in search.others else "the model's"
                raise FloatingPointError(f"{whose} {name} is not finite")
    line = json.dumps(layout, separators=(",", ":")).encode()
    plain = b"".join([line, b"\n", struct.pack(f"<{len(numbers)}d", *numbers), *arrays])
    deflate = zlib.compressobj(wbits=-_WINDOW_BITS, memLevel=_MEMORY_LEVEL, zdict=_DICTIONARY)
    return bytes([_FORMAT]) + deflate.compress(plain) + deflate.flush()


def decode_chunk(tallies: Sequence[Tally]) -> dict[str, RunTally]:
    """The runs of one chunk by role. If two tallies hold the same role, the later one counts."""
    runs: dict[str, RunTally] = {}
    for tally in tallies:
        runs |= _decode_text(tally) if isinstance(tally, str) else _decode(tally)
    return runs


def _sums(search: Search) -> dict[str, Any]:
    sums = {**search.all_sums, **vars(search.passage), "censored": search.passage.survival[-1]}
    # Survival and orientation fall from 1 and scatter widely, so single precision will do.
    sums["survival"] = np.asarray(search.passage.survival, np.float32)
    if "orientation" in sums and np.ndim(sums["orientation"]):
        sums["orientation"] = to_single(np.asarray(search.orientation))
    return sums


def _narrowest(values: Any) -> Any:
    """In single precision if that changes no number, or else in double."""
    array = np.asarray(values)
    if array.dtype == "<f4":
        return array
    with np.errstate(all="ignore"):
        double, single = array.astype("<f8"), array.astype("<f4")
    return single if (single == double).all() else double


def _pack(array: Any) -> bytes:
    """Second differences of the floats' bit patterns: all lowest bytes, then all next ones, ….

    For a smooth curve they are small. Zigzag coding (0, −1, 1, … → 0, 1, 2, …) then makes most
    high bytes zero. Integers wrap around, so every array comes back to the bit.
    """
    size = array.itemsize
    bits = array.flatten().view(f"<i{size}")
    for _ in range(2):
        bits[1:] = bits[1:] - bits[:-1]
    zigzag = (bits << 1) ^ (bits >> (8 * size - 1))
    return bytes(zigzag.view(np.uint8).reshape(-1, size).T.tobytes())


def _unpack(data: bytes, start: int, size: int, length: int) -> Floats:
    planes = np.frombuffer(data, np.uint8, size * length, start).reshape(size, length)
    zigzag = np.frombuffer(planes.T.tobytes(), f"<u{size}")
    bits = (zigzag >> 1) ^ -(zigzag & 1)
    for _ in range(2):
        np.add.accumulate(bits, out=bits)
    return np.frombuffer(bits, f"<f{size}").astype(np.float64)


def _decode(tally: bytes) -> dict[str, Any]:
    _require_format(tally[0], (_FORMAT,))
    inflate = zlib.decompressobj(-_WINDOW_BITS, _DICTIONARY)
    line, _, data = inflate.decompress(tally[1:]).partition(b"\n")
    layout, count = _layout(line)
    numbers, start = iter(struct.unpack_from(f"<{count}d", data)), 8 * count
    runs: dict[str, Any] = {role: {} for role in layout}
    for role, run in runs.items():
        for name, shape in layout[role].items():
            if shape:
                run[name] = _unpack(data, start, *shape)
                start += math.prod(shape)
            else:
                run[name] = next(numbers)
    return runs


@lru_cache(maxsize=256)
def _layout(line: bytes) -> tuple[dict[str, dict[str, Any]], int]:
    """A tally's line of JSON, and how many numbers follow it. Most runs share a few lines."""
    layout = json.loads(line)
    return layout, sum(not shape for run in layout.values() for shape in run.values())


def _decode_text(tally: str) -> dict[str, Any]:
    document = json.loads(tally)
    _require_format(document["format"], _TEXT_FORMATS)
    return {
        role: {
            name: unpack_curve(value) if isinstance(value, str | dict) else value
            for name, value in run.items()
        }
        for role, run in document["runs"].items()
    }


def _require_format(format: object, known: tuple[int, ...]) -> None:
    if format not in known:
        raise ValueError(f"tally format {format!r} needs a newer chemosweep")
