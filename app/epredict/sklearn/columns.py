"""The user's columns and values, as the table code takes them."""

import math
from collections.abc import Collection, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from epredict.errors import Notice
from epredict.message_format import counted, listed
from epredict.tables import NARROW_FLOATS


def plain_column(column: Any, reads_durations: bool = False) -> Any:
    """An array of numbers, or a list of plain values with None for every kind of missing.

    Narrow floats stay narrow, since the reader must know that a float32 of 0.1 means 0.1.
    """
    # NumPy would fill the gaps in pyarrow's categories with other values.
    is_coded = hasattr(getattr(column, "type", None), "index_type")
    values = np.asarray(column.cast(column.type.value_type) if is_coded else column)
    if values.ndim > 1:
        return list(map(str, values.tolist()))
    if values.dtype.kind == "f":
        return values.astype(f"f{min(values.itemsize, 8)}", copy=False)
    if values.dtype.kind in "iu":
        return values
    if values.dtype.kind == "m" and reads_durations:
        return values / np.timedelta64(1, "s")
    if values.dtype.kind == "M":
        return [
            None if text == "NaT" else text for text in np.datetime_as_string(values, "us").tolist()
        ]
    given = values.tolist()
    plain = list(map(plain_value, given))
    kinds = {type(own) for own, value in zip(given, plain, strict=True) if value is not None}
    if reads_durations and any(issubclass(kind, timedelta) for kind in kinds):
        return [plain_value(_in_seconds(value)) for value in given]
    return np.array(plain, np.float32) if kinds == {np.float32} else plain


def widened(columns: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    """For a model's probabilities: they stand for no decimal, and True stands for 1."""
    try:
        return columns | {name: np.asarray(columns[name], np.float64) for name in names}
    except ValueError as error:
        raise ValueError(
            f"The probabilities in {listed(names)} must be numbers: {error}."
        ) from None


def without_infinities(columns: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Notice]]:
    """As in a file, they count as missing. Also returns a warning for each column with any."""
    finite, notices = dict(columns), {}
    for name, column in columns.items():
        if isinstance(column, list):
            if count := column.count(math.inf) + column.count(-math.inf):
                finite[name] = [None if own in (math.inf, -math.inf) else own for own in column]
        elif count := int(np.count_nonzero(np.isinf(column))):
            finite[name] = np.where(np.isinf(column), np.nan, column)
        if count:
            detail = f"Column {name!r} is infinite in {counted(count, 'row')}, read as missing."
            notices[name] = Notice(code="stray_values", detail=detail)
    return finite, notices


def plain_labels(y: Any) -> Any:
    """A flat array of the labels as they were given."""
    is_numeric = hasattr(y, "__array__") and np.asarray(y).dtype.kind in "fiu"
    return np.asarray(y, None if is_numeric else object).ravel()


def plain_row(row: Mapping[Any, Any]) -> dict[Any, Any]:
    return {
        name: value
        if isinstance(value, NARROW_FLOATS) and value == value
        else plain_value(_in_seconds(value))
        for name, value in row.items()
    }


def plain_groups(groups: Any, row_count: int) -> Any:
    """The entity of each row, as `groups` gives it."""
    values = np.asarray(groups, None if hasattr(groups, "dtype") else object)
    if values.shape not in ((row_count,), (row_count, 1)):
        raise ValueError(
            f"groups must hold one entity for each of the {row_count:,} rows of X, and has the "
            f"shape {values.shape}. Groups to hold the guarantee in are set in the constructor."
        )
    return plain_column(values.ravel())


def plain_value(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, int):
        return value
    # Half of a surrogate pair, as from an undecodable file name, cannot enter a table.
    return str(value).encode(errors="backslashreplace").decode()


def _in_seconds(value: Any) -> Any:
    return value.total_seconds() if isinstance(value, timedelta) else value
