"""Vectors of doubles for kernels that work in the plane, built like those of `vectors`.

A point (x, y) is a vector of two lanes. Heavy arithmetic takes `WIDTH` points at a time, as one
vector of their x and one of their y. Nothing here checks bounds.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import DTypeLike, NDArray

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined
from simcore.kernels.intrinsics import INT64, Vector, address_of, operation, spread
from simcore.kernels.vectors import load, shuffler, store

#: The doubles in one cache line, which `vectors.load8` reads.
WIDTH = 8
LANE_NUMBERS = np.arange(float(WIDTH))


def whole_vectors(count: int) -> int:
    """`count`, rounded up to a multiple of `WIDTH`."""
    return -(-count // WIDTH) * WIDTH


def aligned_zeros(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line of 64 bytes, so that no whole vector straddles two."""
    room = np.zeros(math.prod(shape) + LANES, dtype)
    return room[-room.ctypes.data % 64 // room.itemsize :][: math.prod(shape)].reshape(shape)


def _call(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    """Call the LLVM function that suits the last argument, a vector."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    vector = arguments[-1].type
    name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, arguments, **options)


def _on_each_lane(name: str) -> Any:
    return operation(
        lambda vector: vector,
        lambda _, builder, __, values: _call(builder, name, values[0].type, values[0]),
    )


def _over_all_lanes(name: str, *start: Any) -> Any:
    def emit(_: Any, builder: Any, __: Any, values: Sequence[Any]) -> Any:
        freedom = ("reassoc", "nnan", "nsz")
        reduction = f"vector.reduce.{name}"
        return _call(builder, reduction, ir.DoubleType(), *start, values[0], fastmath=freedom)

    return operation(lambda _: types.float64, emit)


def _conversion(dtype: Any, instruction: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        result = context.get_value_type(signature.return_type)
        return getattr(builder, instruction)(values[0], result)

    return operation(lambda vector: Vector(dtype, vector.lanes), emit)


def _join(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    vector = context.get_value_type(signature.return_type)(None)
    for k, value in enumerate(values):
        vector = builder.insert_element(vector, value, INT64(k))
    return vector


def _point(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    """The address of a row of an array with two columns."""
    start = address_of(context, builder, signature, [values[0], values[1].type(0)])
    rows = builder.bitcast(start, ir.VectorType(ir.DoubleType(), 2).as_pointer())
    return builder.gep(rows, [context.cast(builder, values[1], signature.args[1], types.intp)])


def _set_point(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    builder.store(values[2], _point(context, builder, signature, values), align=8)
    return context.get_dummy_value()


#: These work on each lane, and `total` and `least` over all lanes.
sqrt, rounded, floor, ceil = map(_on_each_lane, ("sqrt", "rint", "floor", "ceil"))
total, least = _over_all_lanes("fadd", ir.DoubleType()(0)), _over_all_lanes("fmin")
#: From double precision to single, which takes half the registers, and back.
narrowed, widened = _conversion(types.float32, "fptrunc"), _conversion(types.float64, "fpext")
#: bits(comparison) is a whole number whose bit k is set if the comparison holds in lane k.
bits = operation(
    lambda _: types.int64,
    lambda _, builder, __, values: builder.zext(
        builder.bitcast(values[0], ir.IntType(values[0].type.count)), INT64
    ),
)
#: lowest_bit(number) is the place of the lowest bit that is set.
lowest_bit = operation(
    lambda number: number,
    lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(0)),
)
#: lane(vector, k) is the number in lane k.
lane = operation(
    lambda vector, _: vector.dtype, lambda _, builder, __, values: builder.extract_element(*values)
)
#: filled(number) has that number in all `WIDTH` lanes.
filled = operation(
    lambda _: Vector(types.float64, WIDTH),
    lambda context, builder, signature, values: spread(
        context, builder, values[0], signature.args[0], signature.return_type
    ),
)
#: as_point(x, y) joins two numbers.
as_point = operation(lambda *_: Vector(types.float64, 2), _join)
#: point(array, i) and set_point(array, i, point) read and write row i of an array of points.
point = operation(
    lambda *_: Vector(types.float64, 2),
    lambda context, builder, *call: builder.load(_point(context, builder, *call), align=8),
)
set_point = operation(lambda *_: types.none, _set_point)
_xs, _ys = shuffler(*range(0, 2 * WIDTH, 2)), shuffler(*range(1, 2 * WIDTH, 2))
_interleave = shuffler(*(k + half for k in range(WIDTH) for half in (0, WIDTH)))


@inlined
def wrapped(indices: Any, period: float) -> Any:
    """Whole numbers modulo `period`. The half keeps rounding from missing an exact multiple."""
    return indices - period * floor((indices + 0.5) * (1 / period))


@inlined
def load_xy(points: Any, first: int) -> tuple[Any, Any]:
    """The x and the y of `WIDTH` rows of an array of points."""
    rows = load(points, 2 * first)
    return _xs(rows, rows), _ys(rows, rows)


@inlined
def store_xy(points: Any, first: int, x: Any, y: Any) -> None:
    store(points, 2 * first, _interleave(x, y))
