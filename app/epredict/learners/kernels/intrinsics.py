"""Operations for kernels that Numba has no words for. LLVM lowers them for any processor.

Lanes are 32 masks of 32 bits, held as one value in vector registers.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types

LANES = 32
CACHE_LINE = 64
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


def _row_address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The last two arguments are a C-contiguous table of lanes and a row number."""
    data = context.make_array(signature.args[-2])(context, builder, values[-2]).data
    row = context.cast(builder, values[-1], signature.args[-1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


@_intrinsic
def pick(typing: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Choose between integers with no branch, for a condition that cannot be predicted."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choice = builder.select(*values)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), generate


@_intrinsic
def all_ones(typing: Any) -> Any:
    return _lanes(), lambda *_: ir.Constant(_VECTOR, [-1] * LANES)


@_intrinsic
def and_row(typing: Any, lanes: Any, table: Any, row: Any) -> Any:
    """`lanes & table[row]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _row_address(context, builder, signature, values)
        return builder.and_(values[0], builder.load(address, align=4))

    return _lanes(lanes, table, row), generate


@_intrinsic
def store_lowest_bits(typing: Any, lanes: Any, table: Any, row: Any) -> Any:
    """Write the position of each lane's lowest set bit to `table[row]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        flag = ir.Constant(ir.IntType(1), 1)  # No lane is ever zero.
        count_zeros = builder.module.declare_intrinsic(
            f"llvm.cttz.v{LANES}i32", fnty=ir.FunctionType(_VECTOR, [_VECTOR, flag.type])
        )
        positions = builder.call(count_zeros, [values[0], flag])
        builder.store(positions, _row_address(context, builder, signature, values), align=4)

    return types.none(lanes, table, row), generate


@_intrinsic
def prefetch_row(typing: Any, table: Any, row: Any) -> Any:
    """Start to bring `table[row]` into the cache, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        prefetch = builder.module.declare_intrinsic(
            "llvm.prefetch.p0", fnty=ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        )
        address = builder.bitcast(_row_address(context, builder, signature, values), byte)
        to_read, keep_close, is_data = word(0), word(3), word(1)
        for offset in range(0, 4 * LANES, CACHE_LINE):
            line = builder.gep(address, [word(offset)])
            builder.call(prefetch, [line, to_read, keep_close, is_data])

    return types.none(table, row), generate


@_intrinsic
def add_to_line(typing: Any, table: Any, line: Any, first: Any, second: Any, third: Any) -> Any:
    """`table[line] += first, second, third, 0` in one step, for a C-contiguous table of doubles."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector = ir.VectorType(ir.DoubleType(), 4)
        data = context.make_array(table)(context, builder, values[0]).data
        address = builder.gep(builder.bitcast(data, vector.as_pointer()), [values[1]])
        terms = ir.Constant(vector, [0.0] * 4)
        for place, term in enumerate(values[2:]):
            terms = builder.insert_element(terms, term, ir.IntType(32)(place))
        builder.store(builder.fadd(builder.load(address, align=8), terms), address, align=8)

    return types.none(table, types.intp, *[types.float64] * 3), generate
