"""Short vectors of floats that kernels keep in registers.

The auto-vectoriser is slow to compile and needs tap counts at compile time. These few operations
map straight to LLVM's portable vectors, which it splits to fit any processor. Nothing here checks
bounds, and every index counts elements from the start of a contiguous array.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from simcore.lattice.plan import LANES

_INT32 = ir.IntType(32)
_INT64 = ir.IntType(64)


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


register_model(Vector)(_VectorModel)


def _operation(
    result: Callable[..., Any], emit: Callable[[Any, Any, Any, Sequence[Any]], Any]
) -> Any:
    """An intrinsic from the type of its result and the instructions that compute it."""

    def typer(_: Any, *arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            unpacked = cgutils.unpack_tuple(builder, values[0])
            return emit(context, builder, result(*arguments)(*arguments), unpacked)

        return result(*arguments)(types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(typer)


def _address(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(data, [context.cast(builder, values[1], signature.args[1], types.intp)])


def _shuffle(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    mask = ir.Constant(ir.VectorType(_INT32, len(lanes)), list(lanes))
    return builder.shuffle_vector(first, second, mask)


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: Vector) -> Any:
    if isinstance(given, Vector):
        return value
    blank = ir.Constant(context.get_value_type(vector), None)
    scalar = context.cast(builder, value, given, vector.dtype)
    return _shuffle(
        builder, builder.insert_element(blank, scalar, _INT32(0)), blank, [0] * vector.lanes
    )


def _loader(lanes: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        pointer = context.get_value_type(signature.return_type).as_pointer()
        address = _address(context, builder, signature, values)
        return builder.load(builder.bitcast(address, pointer), align=4)

    return _operation(lambda array, _: Vector(array.dtype, lanes), emit)


def _store(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    address, vector = _address(context, builder, signature, values), values[2]
    if signature.args[2].dtype != signature.args[0].dtype:
        vector = builder.fpext(vector, ir.VectorType(ir.DoubleType(), vector.type.count))
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=4)
    return context.get_dummy_value()


def _zeros(lanes: int) -> Any:
    return _operation(
        lambda array: Vector(array.dtype, lanes),
        lambda context, _, signature, __: context.get_value_type(signature.return_type)(None),
    )


def shuffler(*lanes: int) -> Any:
    """An operation that picks these lanes from two vectors laid end to end."""
    return _operation(
        lambda first, _: Vector(first.dtype, len(lanes)),
        lambda _, builder, __, values: _shuffle(builder, values[0], values[1], lanes),
    )


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        vector = next(given for given in signature.args if isinstance(given, Vector))
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair, vector) for pair in pairs))

    return generate


def _define_arithmetic(function: Any, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return next((given for given in (left, right) if isinstance(given, Vector)), None)

    type_callable(function)(lambda _: typer)
    generate = _binary(
        lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])
    )
    for operands in (Vector, Vector), (Vector, types.Float), (types.Float, Vector):
        lower_builtin(function, *operands)(generate)


def _count_below(builder: Any, left: Any, right: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered("<", left, right), ir.IntType(left.type.count))
    return builder.ctpop(builder.zext(bits, _INT64))


def _bits_as_exponent(_: Any, builder: Any, __: Any, values: Sequence[Any]) -> Any:
    whole = ir.VectorType(_INT64, values[0].type.count)
    shifted = builder.shl(builder.bitcast(values[0], whole), whole([52] * whole.count))
    return builder.bitcast(shifted, values[0].type)


for _function, _instruction in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
):
    _define_arithmetic(_function, _instruction)

load, load4 = _loader(LANES), _loader(4)
zeros, zeros4 = _zeros(LANES), _zeros(4)
#: store(array, index, vector); single precision widens to fit a double-precision array.
store = _operation(lambda *_: types.none, _store)
#: at(array, index) is array[index] without the test for a negative index.
at = _operation(
    lambda array, _: array.dtype,
    lambda context, builder, *call: builder.load(_address(context, builder, *call)),
)
larger = _operation(
    lambda left, _: left,
    _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b)),
)
#: count_below(left, right) is the number of lanes in which left < right.
count_below = _operation(lambda *_: types.int64, _binary(_count_below))
#: The doubles whose exponent fields are the lowest bits of the given doubles.
bits_as_exponent = _operation(lambda vector: vector, _bits_as_exponent)
