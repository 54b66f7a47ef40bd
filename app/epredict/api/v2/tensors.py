"""Open Inference Protocol tensors, as JSON or binary, to and from rows and arrays."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epredict import workload
from epredict.api.v2.schemas import InputTensor
from epredict.errors import InvalidInput
from epredict.tables import ColumnType, match_names, undo_widening

_NUMERIC = {
    "BOOL": "?",
    **{f"INT{8 * size}": f"<i{size}" for size in (1, 2, 4, 8)},
    **{f"UINT{8 * size}": f"<u{size}" for size in (1, 2, 4, 8)},
    **{f"FP{8 * size}": f"<f{size}" for size in (2, 4, 8)},
}


def rows_from(
    inputs: list[InputTensor],
    binary: memoryview,
    types: list[ColumnType],
    features: int,
    most_rows: int,
) -> list[Any]:
    """Rows from one `features` tensor, from one tensor for each column, or from both."""
    by_column: dict[str, list[Any]] = {}
    columns = [column.name for column in types]
    # No value takes less than a byte, and each tensor's name is sought among all the columns.
    binary_values = min(len(binary), sum(math.prod(tensor.shape) for tensor in inputs))
    workload.claim(binary_values + len(inputs) * len(columns))
    widened = [column.name for column in types if not column.float32_as_decimal]
    for tensor in inputs:
        # Shapes come first, since a byte of a tensor becomes tens of bytes as a Python value.
        names = _column_names(tensor, columns, features, len(inputs) == 1)
        if (count := math.prod(tensor.shape)) > most_rows * len(names):
            raise _invalid(tensor, f"it has over {most_rows:,} rows. Send them in parts")
        size = (tensor.parameters or {}).get("binary_data_size")
        if size is None:
            values = _flattened(tensor.data or [])
        elif type(size) is int and 0 <= size <= len(binary):
            values, binary = _decoded(tensor, binary[:size], count), binary[size:]
        else:
            raise _invalid(tensor, "its binary_data_size does not fit the body")
        if len(values) != count:
            raise _invalid(tensor, f"it has {len(values):,} values, but the shape {tensor.shape}")
        decimals, as_sent = _as_decimals(values, tensor.datatype), set(match_names(widened, names))
        for place, name in enumerate(names):
            own = (values if name in as_sent else decimals)[place :: len(names)]
            # A numeric tensor has no null, so NaN is its missing value.
            by_column[name] = [None if value != value else value for value in own]
    if len(set(map(len, by_column.values()))) > 1:
        raise InvalidInput("invalid_tensor", "The inputs have different numbers of rows.")
    return [dict(zip(by_column, row, strict=True)) for row in zip(*by_column.values(), strict=True)]


def to_binary(values: NDArray[Any], datatype: str) -> bytes:
    if datatype != "BYTES":
        return values.astype(_NUMERIC[datatype]).tobytes()
    encoded = [text.encode() for text in values.tolist()]
    return b"".join(len(text).to_bytes(4, "little") + text for text in encoded)


def _column_names(
    tensor: InputTensor, columns: list[str], features: int, is_alone: bool
) -> list[str]:
    is_column = tensor.shape[1:] in ([], [1])
    is_named_so = tensor.name == "features" and not (is_column and "features" in columns)
    # Clients call a lone matrix what they like, such as `input-0`.
    is_whole = is_alone and (not is_column or (len(columns) == 1 and len(tensor.shape) == 2))
    if is_named_so or is_whole:
        if tensor.shape[-1] not in (features, len(columns)):
            raise _invalid(tensor, f"its shape must be [rows, {features}], in feature order")
        return columns[: tensor.shape[-1]]
    if not is_column:
        raise _invalid(
            tensor, "a column's shape is [rows] or [rows, 1]; a matrix is named 'features'"
        )
    return [tensor.name]


def _as_decimals(values: list[Any], datatype: str) -> list[Any]:
    """In JSON too, since clients write a float32 of 0.1 there as 0.10000000149011612."""
    if datatype not in ("FP32", "FP16"):
        return values
    if set(map(type, values)) == {float}:
        return list(undo_widening(np.array(values), _NUMERIC[datatype]).tolist())
    floats = [value for value in values if type(value) is float]
    decimals = iter(_as_decimals(floats, datatype) if floats else ())
    return [next(decimals) if type(value) is float else value for value in values]


def _flattened(data: list[Any]) -> list[Any]:
    return [value for part in data for value in (part if isinstance(part, list) else [part])]


def _decoded(tensor: InputTensor, data: memoryview, count: int) -> list[Any]:
    values: Any
    try:
        if tensor.datatype == "BYTES":
            values = list(islice(_texts(data), count + 1))
        else:
            values = np.frombuffer(data, _NUMERIC[tensor.datatype])
    except (KeyError, ValueError):
        raise _invalid(tensor, f"its bytes cannot be read as {tensor.datatype[:20]!r}") from None
    if len(values) > count:
        raise _invalid(tensor, f"it has more values than the shape {tensor.shape}")
    return values if isinstance(values, list) else list(values.tolist())


def _texts(data: memoryview) -> Iterator[str]:
    place = 0
    while place < len(data):
        start = place + 4
        place = start + int.from_bytes(data[place:start], "little")
        if place > len(data):
            raise ValueError("cut short")
        yield str(data[start:place], "utf-8")


def _invalid(tensor: InputTensor, why: str) -> InvalidInput:
    return InvalidInput("invalid_tensor", f"The input {tensor.name[:100]!r} is wrong: {why}.")
