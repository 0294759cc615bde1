"""Teaches numba a type for short vectors, and their operators + − * / < >.

An intrinsic is an operation that writes LLVM instructions into the kernel that uses it. `vectors`
and `doubles` build theirs from the parts here. A kernel needs only those two files.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

INT32, INT64 = ir.IntType(32), ir.IntType(64)


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


register_model(Vector)(_VectorModel)


def operation(
    result: Callable[..., Any], emit: Callable[[Any, Any, Any, Sequence[Any]], Any]
) -> Any:
    """An intrinsic from the type of its result and the instructions that compute it."""

    def typer(_: Any, *arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            unpacked = cgutils.unpack_tuple(builder, values[0])
            return emit(context, builder, result(*arguments)(*arguments), unpacked)

        return result(*arguments)(types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(typer)


def address_of(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    """Of array[index], where these are the first two arguments."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(data, [context.cast(builder, values[1], signature.args[1], types.intp)])


def _call_at(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
    kinds, arguments = [], []
    for kind, value in zip(signature.args[1:], values[1:], strict=True):
        if isinstance(kind, types.Array):
            data = context.make_array(kind)(context, builder, value).data
            kinds.append(types.voidptr)
            arguments.append(builder.bitcast(data, cgutils.voidptr_t))
        else:
            kinds.append(kind)
            arguments.append(value)
    convention = context.call_conv
    pointer = convention.get_function_type(types.none, kinds).as_pointer()
    callee = builder.inttoptr(values[0], pointer)
    status, _ = convention.call_function(builder, callee, types.none, kinds, arguments)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return context.get_dummy_value()


#: call_at(address, *arguments) calls a kernel that returns nothing, and passes its errors on.
#: That kernel gets each array as a bare pointer. Nothing checks its signature.
call_at = operation(lambda *_: types.none, _call_at)


def shuffle(builder: Any, first: Any, second: Any, lanes: Sequence[int]) -> Any:
    mask = ir.Constant(ir.VectorType(INT32, len(lanes)), list(lanes))
    return builder.shuffle_vector(first, second, mask)


def spread(context: Any, builder: Any, value: Any, given: Any, vector: Vector) -> Any:
    """A number in every lane. A vector stays as it is."""
    if isinstance(given, Vector):
        return value
    blank = ir.Constant(context.get_value_type(vector), None)
    scalar = context.cast(builder, value, given, vector.dtype)
    return shuffle(
        builder, builder.insert_element(blank, scalar, INT32(0)), blank, [0] * vector.lanes
    )


def binary(emit: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """Lets an instruction on two vectors take a number in place of either."""

    def generate(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        vector = next(given for given in signature.args if isinstance(given, Vector))
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(spread(context, builder, *pair, vector) for pair in pairs))

    return generate


def _define_arithmetic(function: Any, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return next((given for given in (left, right) if isinstance(given, Vector)), None)

    type_callable(function)(lambda _: typer)
    generate = binary(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))
    for operands in (Vector, Vector), (Vector, types.Float), (types.Float, Vector):
        lower_builtin(function, *operands)(generate)


def _define_comparison(function: Callable[..., Any], symbol: str) -> None:
    def typer(left: Any, _: Any) -> Any:
        return Vector(types.boolean, left.lanes) if isinstance(left, Vector) else None

    type_callable(function)(lambda _: typer)
    generate = binary(lambda builder, a, b: builder.fcmp_ordered(symbol, a, b))
    for right in Vector, types.Number:
        lower_builtin(function, Vector, right)(generate)


_define_arithmetic(operator.add, "fadd")
_define_arithmetic(operator.iadd, "fadd")
_define_arithmetic(operator.sub, "fsub")
_define_arithmetic(operator.mul, "fmul")
_define_arithmetic(operator.truediv, "fdiv")
_define_comparison(operator.lt, "<")
_define_comparison(operator.gt, ">")
