"""Columns of arrays and dataframes, read as the service reads a table's."""

import math
from typing import Any

import numpy as np
from sklearn.utils import _safe_indexing

from epredict.arrays import Floats
from epredict.tables import ColumnType, Reader


def column_names(data: Any) -> list[str]:
    """An array's columns are named by their positions."""
    if hasattr(data, "columns"):
        return [str(name) for name in data.columns]
    shape = data.shape if hasattr(data, "shape") else np.asarray(data, object).shape
    return [str(place) for place in range(shape[1])] if len(shape) == 2 else []


def column_types(data: Any, names: list[str]) -> list[ColumnType]:
    types = []
    for name in names:
        column = _column(data, name)
        if str(getattr(column, "dtype", "")).lower().startswith("categor"):
            types.append(ColumnType(name, "category"))
        elif np.asarray(column).dtype.kind == "M":
            types.append(ColumnType(name, "date"))
        else:
            numeric = all(
                type(value) in (int, float) for value in _values(column) if value is not None
            )
            types.append(ColumnType(name, "number" if numeric else "category"))
    return types


def read_columns(data: Any, types: list[ColumnType], row_count: int) -> Floats:
    matrix = np.empty((row_count, len(types)))
    for place, kind in enumerate(types):
        column = _column(data, kind.name)
        values = np.asarray(column)
        if kind.kind == "number" and values.dtype.kind in "iuf" and not np.isinf(values).any():
            matrix[:, place] = values + 0.0
        else:
            rows = [{kind.name: value} for value in _values(column)]
            matrix[:, place] = Reader([kind]).read_rows(rows).matrix[:, 0]
    return matrix


def _column(data: Any, name: str) -> Any:
    names = column_names(data)
    if name not in names:
        raise ValueError(f"X has no column {name!r}.")
    return _safe_indexing(
        data if hasattr(data, "shape") else np.asarray(data, object), names.index(name), axis=1
    )


def _values(column: Any) -> list[Any]:
    """Plain Python values, with None for every kind of missing."""
    values = np.asarray(column)
    if values.dtype.kind == "M":
        return [
            None if text == "NaT" else text for text in values.astype("M8[s]").astype(str).tolist()
        ]
    return list(map(_plain, values.tolist()))


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    return value if isinstance(value, str | int) else str(value)
