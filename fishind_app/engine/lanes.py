"""A numba value that holds one number for each of `LANES` replicates, in vector registers.

The kernel sums over classes for many replicates at once. Left to itself, numba vectorises only an
innermost loop, so those sums would pass through memory at every class. Explicit vectors keep them
in registers, and give every replicate the same instructions wherever it falls in a block. LLVM
splits a vector to fit whatever processor it finds.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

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


def _row_pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    block_type, row_type = signature.args[:2]
    block = context.make_array(block_type)(context, builder, args[0])
    row = context.cast(builder, args[1], row_type, types.intp)
    first = builder.gep(block.data, [builder.mul(row, cgutils.intp_t(LANES))])
    return builder.bitcast(first, context.get_value_type(Lanes(block_type.dtype)).as_pointer())


@intrinsic
def load(_typing: Any, block: Any, row: Any) -> Any:
    """Row `row` of a C-ordered (rows, LANES) array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _row_pointer(context, builder, signature, args)
        return builder.load(pointer, typ=context.get_value_type(signature.return_type), align=4)

    return Lanes(block.dtype)(block, row), generate


@intrinsic
def store(_typing: Any, block: Any, row: Any, _lanes: Any) -> Any:
    """Write row `row` of a C-ordered (rows, LANES) array."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _row_pointer(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    return types.none(block, row, Lanes(block.dtype)), generate


@intrinsic
def zero(_typing: Any, block: Any) -> Any:
    """Zeros at the precision of `block`."""

    def generate(context: Any, _builder: Any, signature: Any, _args: Any) -> Any:
        return ir.Constant(context.get_value_type(signature.return_type), None)

    return Lanes(block.dtype)(block), generate


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Give `symbol` a meaning for lanes on its left, and lanes or one number on its right."""

    @intrinsic
    def apply(_typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            a, b = args
            if not isinstance(right, Lanes):
                number = context.cast(builder, b, right, left.dtype)
                first = builder.insert_element(
                    ir.Constant(a.type, None), number, cgutils.int32_t(0)
                )
                everywhere = ir.Constant(ir.VectorType(cgutils.int32_t, LANES), None)
                b = builder.shuffle_vector(first, first, everywhere)
            # "contract" allows fused multiply-add and nothing else of fast-math.
            return getattr(builder, instruction)(a, b, flags=["contract"])

        return left(left, right), generate

    @overload(symbol)
    def _for_lanes(left, right):  # type: ignore[no-untyped-def]  # numba compares signatures
        return (lambda left, right: apply(left, right)) if isinstance(left, Lanes) else None


_define(operator.iadd, "fadd")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
