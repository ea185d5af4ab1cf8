"""A numba value that holds one number for each of `LANES` replicates, in vector registers.

The kernel sums over classes for many replicates at once. Left to itself, numba vectorises only an
innermost loop, so those sums would pass through memory at every class. Explicit vectors keep them
in registers, and give every replicate the same instructions wherever it falls in a block. LLVM
splits a vector to fit whatever processor it finds.

Lanes add, subtract, multiply, divide and compare, with lanes or with one number on their right.
The result has the precision of the left side.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 32


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


def _repeated(builder: Any, number: Any) -> Any:
    empty = ir.Constant(ir.VectorType(number.type, LANES), None)
    first = builder.insert_element(empty, number, cgutils.int32_t(0))
    everywhere = ir.Constant(ir.VectorType(cgutils.int32_t, LANES), None)
    return builder.shuffle_vector(first, first, everywhere)


def _converted(context: Any, builder: Any, value: Any, given: Any, dtype: Any) -> Any:
    """Lanes or one number, as lanes of `dtype`."""
    if not isinstance(given, Lanes):
        return _repeated(builder, context.cast(builder, value, given, dtype))
    if given.dtype == dtype:
        return value
    convert = builder.fpext if dtype == types.float64 else builder.fptrunc
    return convert(value, context.get_value_type(Lanes(dtype)))


def _call(builder: Any, name: str, result: Any, *args: Any) -> Any:
    function = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, function, name), args)


def _suffix(dtype: Any) -> str:
    return f"v{LANES}f{dtype.bitwidth}"


def _row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    block_type, row_type = signature.args[:2]
    block = context.make_array(block_type)(context, builder, args[0])
    row = context.cast(builder, args[1], row_type, types.intp)
    return builder.gep(block.data, [builder.mul(row, cgutils.intp_t(LANES))])


@intrinsic
def load(_typing: Any, block: Any, row: Any) -> Any:
    """Row `row` of a C-ordered (rows, LANES) array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        pointer = builder.bitcast(_row(context, builder, signature, args), vector.as_pointer())
        return builder.load(pointer, typ=vector, align=4)

    return Lanes(block.dtype)(block, row), generate


@intrinsic
def store(_typing: Any, block: Any, row: Any, _lanes: Any) -> Any:
    """The reverse of `load`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _row(context, builder, signature, args)
        builder.store(args[2], builder.bitcast(pointer, args[2].type.as_pointer()), align=4)
        return context.get_dummy_value()

    return types.none(block, row, Lanes(block.dtype)), generate


def _window(context: Any, builder: Any, signature: Any, args: Any) -> tuple[Any, Any]:
    """The address of a replicate in a row, and which lanes from there are inside the array."""
    array_type, row_type, start_type = signature.args[:3]
    array = context.make_array(array_type)(context, builder, args[0])
    replicates = builder.extract_value(array.shape, array_type.ndim - 1)
    row = context.cast(builder, args[1], row_type, types.intp)
    start = context.cast(builder, args[2], start_type, types.intp)
    pointer = builder.gep(array.data, [builder.add(builder.mul(row, replicates), start)])
    left = _repeated(builder, builder.trunc(builder.sub(replicates, start), cgutils.int32_t))
    return pointer, builder.icmp_signed("<", ir.Constant(left.type, list(range(LANES))), left)


@intrinsic
def read(_typing: Any, array: Any, row: Any, start: Any) -> Any:
    """Replicates from `start` of a C-ordered (…, R) array, whose leading axes count as one.

    Lanes past the last replicate hold zero.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer, inside = _window(context, builder, signature, args)
        zeros = ir.Constant(context.get_value_type(signature.return_type), None)
        name = f"llvm.masked.load.{_suffix(array.dtype)}.p0"
        return _call(builder, name, zeros.type, pointer, cgutils.int32_t(4), inside, zeros)

    return (Lanes(array.dtype)(array, row, start), generate) if array.layout == "C" else None


@intrinsic
def write(_typing: Any, array: Any, row: Any, start: Any, lanes: Any) -> Any:
    """The reverse of `read`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer, inside = _window(context, builder, signature, args)
        value = _converted(context, builder, args[3], lanes, array.dtype)
        name = f"llvm.masked.store.{_suffix(array.dtype)}.p0"
        _call(builder, name, ir.VoidType(), value, pointer, cgutils.int32_t(4), inside)
        return context.get_dummy_value()

    return (types.none(array, row, start, lanes), generate) if array.layout == "C" else None


@intrinsic
def like(_typing: Any, model: Any, value: Any) -> Any:
    """Lanes or one number, as lanes at the precision of `model`, which is lanes or an array."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _converted(context, builder, args[1], value, model.dtype)

    return Lanes(model.dtype)(model, value), generate


@intrinsic
def where(_typing: Any, is_true: Any, then: Any, otherwise: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        other = _converted(context, builder, args[2], otherwise, then.dtype)
        return builder.select(args[0], args[1], other)

    return then(is_true, then, otherwise), generate


@intrinsic
def anywhere(_typing: Any, is_true: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(is_true), generate


@intrinsic
def sqrt(_typing: Any, lanes: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.sqrt.{_suffix(lanes.dtype)}", args[0].type, args[0])

    return lanes(lanes), generate


@intrinsic
def frexp(_typing: Any, lanes: Any) -> Any:
    """As `math.frexp`, for positive float64. LLVM's own takes one lane at a time."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def each(number: int) -> Any:
            return _repeated(builder, ir.IntType(64)(number))

        bits = builder.bitcast(args[0], each(0).type)
        exponent = builder.sub(builder.lshr(bits, each(52)), each(1022))
        fraction = builder.sub(bits, builder.shl(exponent, each(52)))
        parts = builder.bitcast(fraction, args[0].type), builder.sitofp(exponent, args[0].type)
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(lanes, 2)(Lanes(types.float64)), generate


def _define(symbol: Callable[..., Any], build: Callable[..., Any], compares: bool = False) -> None:
    @type_callable(symbol)
    def typed(_context: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            if isinstance(left, Lanes):
                return Lanes(types.boolean) if compares else left

        return result

    @lower_builtin(symbol, Lanes, types.Any)
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = signature.args
        return build(builder, args[0], _converted(context, builder, args[1], right, left.dtype))


# "contract" allows fused multiply-add and nothing else of fast-math.
for _symbols, _name in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul, operator.imul), "fmul"),
    ((operator.truediv,), "fdiv"),
):
    for _symbol in _symbols:
        _define(_symbol, lambda b, x, y, name=_name: getattr(b, name)(x, y, flags=["contract"]))
_define(operator.lt, lambda b, x, y: b.fcmp_ordered("<", x, y), compares=True)
_define(operator.gt, lambda b, x, y: b.fcmp_ordered(">", x, y), compares=True)
_define(operator.and_, lambda b, x, y: b.and_(x, y))
_define(min, lambda b, x, y: b.select(b.fcmp_ordered("<", y, x), y, x))
