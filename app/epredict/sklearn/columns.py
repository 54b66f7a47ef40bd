"""The columns of arrays and dataframes, as the table code takes them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.utils import _safe_indexing

from epredict.tables import NARROW_FLOATS

# Where each column stands in X. None means wherever X has that name.
Positions = Mapping[str, int | None]


def column_names(data: Any) -> list[str]:
    """An array's columns are named by their positions."""
    if hasattr(data, "columns"):
        return [str(name) for name in data.columns]
    # Rows of different shapes make no array.
    with suppress(ValueError):
        shape = data.shape if hasattr(data, "shape") else np.asarray(data, object).shape
        if len(shape) == 2:
            return [str(place) for place in range(shape[1])]
    return []


def plain_columns(data: Any, positions: Positions) -> dict[str, Any]:
    return {name: plain_column(column) for name, column in _columns(data, positions).items()}


def plain_rows(data: Any, positions: Positions) -> Any:
    """As a predictor reads them. If it takes no columns, empty rows still give their number."""
    return plain_columns(data, positions) or [{}] * len(data)


def categorical_columns(data: Any, positions: Positions) -> list[str]:
    kinds = {name: str(column.dtype).lower() for name, column in _columns(data, positions).items()}
    return [name for name, kind in kinds.items() if kind.startswith(("categor", "enum"))]


def date_columns(data: Any) -> list[int]:
    kinds = (str(kind).lower() for kind in getattr(data, "dtypes", ()))
    return [place for place, kind in enumerate(kinds) if kind.startswith("date")]


def _columns(data: Any, positions: Positions) -> dict[str, Any]:
    places = {name: _place(data, name) if at is None else at for name, at in positions.items()}
    if positions and not hasattr(data, "shape"):
        is_narrow = all(getattr(row, "dtype", None) == np.float32 for row in data)
        data = np.asarray(data, np.float32 if is_narrow else object)
    if isinstance(data, np.ndarray):
        return {name: data[:, place] for name, place in places.items()}
    columns = {name: _safe_indexing(data, place, axis=1) for name, place in places.items()}
    return {
        name: c.toarray().ravel() if hasattr(c, "toarray") else c for name, c in columns.items()
    }


def _place(data: Any, name: str) -> int:
    if name not in (names := column_names(data)):
        raise ValueError(f"X has no column {name!r}.")
    return names.index(name)


def plain_column(column: Any) -> Any:
    """An array of numbers, or a list of plain values with None for every kind of missing.

    Narrow floats stay narrow, since the reader must know that a float32 of 0.1 means 0.1.
    """
    values = np.asarray(column)
    if values.ndim > 1:
        return list(map(str, values.tolist()))
    if values.dtype.kind == "f":
        return values.astype(f"f{min(values.itemsize, 8)}", copy=False)
    if values.dtype.kind in "iu":
        return values
    if values.dtype.kind == "M":
        return [
            None if text == "NaT" else text for text in np.datetime_as_string(values, "us").tolist()
        ]
    given = values.tolist()
    plain = list(map(plain_value, given))
    kinds = {type(own) for own, value in zip(given, plain, strict=True) if value is not None}
    return np.array(plain, np.float32) if kinds == {np.float32} else plain


def plain_labels(y: Any) -> Any:
    """A flat array of the labels as they were given."""
    is_float = hasattr(y, "__array__") and np.asarray(y).dtype.kind == "f"
    return np.asarray(y, None if is_float else object).ravel()


def plain_row(row: Mapping[Any, Any]) -> dict[Any, Any]:
    return {
        name: value if isinstance(value, NARROW_FLOATS) and value == value else plain_value(value)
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
