"""Short vectors of floats that kernels keep in registers.

One instruction works on all numbers of a vector, which are called its lanes. numba finds such
instructions by itself only in simple loops, so these operations ask for them. They fit any
processor. Nothing here checks bounds, and every index counts elements from the start of a
contiguous array.
"""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import binding, ir
from numba import config, types

from simcore.kernels import LANES
from simcore.kernels.compiler import inlined
from simcore.kernels.intrinsics import (
    INT32,
    INT64,
    Vector,
    address_of,
    binary,
    operation,
    shuffle,
    spread,
)


def _loader(lanes: int | None) -> Any:
    """An operation that loads this many numbers, or else a register's worth."""

    def emit(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        address = address_of(context, builder, signature, values)
        return builder.load(builder.bitcast(address, pointer), align=4)

    return operation(lambda array, _: Vector(array.dtype, lanes or _register_lanes(array)), emit)


def _register_lanes(array: Any) -> int:
    """Processors without AVX-512 are taken to have the 256 bits of AVX2."""
    features = config.CPU_FEATURES
    if features is None:
        features = binding.get_host_cpu_features().flatten() if config.ENABLE_AVX else ""
    return (512 if "+avx512f" in features else 256) // int(array.dtype.bitwidth)


def _gather4(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    dtype = signature.args[0].dtype
    vector = context.get_value_type(Vector(dtype, 4))(None)
    for lane, index in enumerate(values[1:]):
        number = builder.load(address_of(context, builder, signature, [values[0], index]))
        vector = builder.insert_element(vector, number, INT32(lane))
    widen = builder.sitofp if isinstance(dtype, types.Integer) else builder.fpext
    return widen(vector, context.get_value_type(signature.return_type))


def _store(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    address, vector = address_of(context, builder, signature, values), values[2]
    if signature.args[2].dtype != signature.args[0].dtype:
        vector = builder.fpext(vector, ir.VectorType(ir.DoubleType(), vector.type.count))
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=4)
    return context.get_dummy_value()


def _put(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    value = context.cast(builder, values[2], signature.args[2], signature.args[0].dtype)
    builder.store(value, address_of(context, builder, signature, values))
    return context.get_dummy_value()


def _zeros(lanes: int) -> Any:
    return operation(
        lambda array: Vector(array.dtype, lanes),
        lambda context, _, signature, __: context.get_value_type(signature.return_type)(None),
    )


def shuffler(*lanes: int) -> Any:
    """An operation that picks these lanes from two vectors laid end to end."""
    return operation(
        lambda first, _: Vector(first.dtype, len(lanes)),
        lambda _, builder, __, values: shuffle(builder, values[0], values[1], lanes),
    )


def _extreme(symbol: str) -> Any:
    return operation(
        lambda left, _: left,
        binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(symbol, a, b), a, b)),
    )


def _where(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    choices = zip(values[1:], signature.args[1:], strict=True)
    vectors = (spread(context, builder, *choice, signature.return_type) for choice in choices)
    return builder.select(values[0], *vectors)


def _rearranger(*picks: int | None) -> Any:
    """An operation that rearranges the lanes of a vector of four. None stands for a zero."""

    def emit(_: Any, builder: Any, __: Any, values: Sequence[Any]) -> Any:
        order = [4 if k is None else k for k in picks]
        return shuffle(builder, values[0], values[0].type(None), order)

    return operation(lambda vector: vector, emit)


def _count_below(builder: Any, left: Any, right: Any) -> Any:
    below = builder.bitcast(builder.fcmp_ordered("<", left, right), ir.IntType(left.type.count))
    return builder.ctpop(builder.zext(below, INT64))


def _join(_: Any, builder: Any, __: Any, values: Sequence[Any]) -> Any:
    front, back = (shuffle(builder, a, b, range(8)) for a, b in (values[:2], values[2:]))
    return shuffle(builder, front, back, range(16))


def _bits_as_exponent(_: Any, builder: Any, __: Any, values: Sequence[Any]) -> Any:
    whole = ir.VectorType(INT64, values[0].type.count)
    shifted = builder.shl(builder.bitcast(values[0], whole), whole([52] * whole.count))
    return builder.bitcast(shifted, values[0].type)


#: load(array, index) is array[index : index + LANES], and the others take 8 or 4 numbers.
load, load8, load4 = _loader(LANES), _loader(8), _loader(4)
#: zeros(array) is a vector of zeros in the array's precision.
zeros, zeros4 = _zeros(LANES), _zeros(4)
#: load_register(array, index) loads register_lanes(array) numbers: as many as one register holds.
load_register = _loader(None)
register_lanes = operation(
    lambda _: types.int64, lambda _, __, call, ___: INT64(_register_lanes(call.args[0]))
)
#: gather4(array, i, j, k, l) is a vector of those four elements, as doubles.
gather4 = operation(lambda *_: Vector(types.float64, 4), _gather4)
#: joined(a, b, c, d) lays four vectors of four end to end.
joined = operation(lambda first, *_: Vector(first.dtype, 16), _join)
#: store(array, index, vector); single precision widens to fit a double-precision array.
store = operation(lambda *_: types.none, _store)
#: at(array, index) is array[index] without the test for a negative index.
at = operation(
    lambda array, _: array.dtype,
    lambda context, builder, *call: builder.load(address_of(context, builder, *call)),
)
#: put(array, index, number) is array[index] = number, likewise.
put = operation(lambda *_: types.none, _put)
larger, smaller = _extreme(">"), _extreme("<")
#: where(comparison, a, b) is as in NumPy.
where = operation(
    lambda mask, a, _: a if isinstance(a, Vector) else Vector(types.float64, mask.lanes), _where
)
#: count_below(left, right) is the number of lanes in which left < right.
count_below = operation(lambda *_: types.int64, binary(_count_below))
#: The doubles whose exponent fields are the lowest bits of the given doubles.
_as_exponent = operation(lambda vector: vector, _bits_as_exponent)

#: The last of four lanes, in all four.
last = _rearranger(3, 3, 3, 3)
_swap_pairs, _swap_halves = _rearranger(1, 0, 3, 2), _rearranger(2, 3, 0, 1)
_shift_one, _shift_two = _rearranger(None, 0, 1, 2), _rearranger(None, None, 0, 1)
_LN_2 = math.log(2)
# Adding this rounds to a whole number n, and leaves the exponent field of 2**n in the lowest bits.
_ROUNDER = 1.5 * 2.0**52 + 1023


@inlined
def largest(vector: Any) -> Any:
    """The largest of four lanes, in all four."""
    of_pairs = larger(vector, _swap_pairs(vector))
    return larger(of_pairs, _swap_halves(of_pairs))


@inlined
def cumulative(vector: Any) -> Any:
    """(a, a + b, a + b + c, a + b + c + d) from the four lanes (a, b, c, d)."""
    of_pairs = vector + _shift_one(vector)
    return of_pairs + _shift_two(of_pairs)


@inlined
def power_of_two(exponents: Any) -> Any:
    """2**x for doubles up to 0, to a relative 4e-6. Anything below 2**−200 is raised to that.

    With n the whole number nearest to x and r = (x − n)·ln 2, it is 2**n times the Taylor series
    of e**r to fifth order.
    """
    bounded = larger(exponents, -200.0)
    rounded = bounded + _ROUNDER
    rest = (bounded - (rounded - _ROUNDER)) * _LN_2
    square = rest * rest
    higher_orders = (rest * (1 / 6) + 0.5) + square * (rest * (1 / 120) + 1 / 24)
    return ((rest + 1.0) + square * higher_orders) * _as_exponent(rounded)
