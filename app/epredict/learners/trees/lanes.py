"""32 masks of 32 bits as one value in vector registers.

Numba vectorises loops through memory only. LLVM lowers these operations for any processor.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types

LANES = 32
_VECTOR = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


class _LanesModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


extending.register_model(_LanesType)(_LanesModel)
_lanes = _LanesType("Lanes")


def _intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], extending.intrinsic(definition))


def _vectors(context: Any, builder: Any, array_type: Any, array: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(data, _VECTOR.as_pointer())


@_intrinsic
def all_ones(typing: Any) -> Any:
    return _lanes(), lambda *_: ir.Constant(_VECTOR, [-1] * LANES)


@_intrinsic
def and_row(typing: Any, lanes: Any, table: Any, row: Any) -> Any:
    """`lanes & table[row]`, for a C-contiguous table of uint32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        index = context.cast(builder, values[2], row, types.intp)
        address = builder.gep(_vectors(context, builder, table, values[1]), [index])
        return builder.and_(values[0], builder.load(address, align=4))

    return _lanes(lanes, table, row), generate


@_intrinsic
def store_lowest_bits(typing: Any, lanes: Any, out: Any) -> Any:
    """Write the position of each lane's lowest set bit to an array of uint32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        flag = ir.Constant(ir.IntType(1), 1)  # No lane is ever zero.
        count_zeros = builder.module.declare_intrinsic(
            f"llvm.cttz.v{LANES}i32", fnty=ir.FunctionType(_VECTOR, [_VECTOR, flag.type])
        )
        positions = builder.call(count_zeros, [values[0], flag])
        builder.store(positions, _vectors(context, builder, out, values[1]), align=4)

    return types.none(lanes, out), generate
