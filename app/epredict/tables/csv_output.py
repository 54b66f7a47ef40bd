"""CSV that is safe to open in a spreadsheet."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from epredict.tables.parsing.categories import canonical_text

_FORMULA = r"^(?:[\t\r]|\s*[=+\-@＝＋－＠])"
_NUMBER = r"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?$"


def write_csv(columns: Sequence[tuple[str, Sequence[Any] | np.ndarray]]) -> bytes:
    """UTF-8 CSV. Text that would run as a formula gets an apostrophe before it."""
    names = _neutralised(pl.Series([name for name, _ in columns], dtype=pl.String))
    header = pl.DataFrame({str(index): [name] for index, name in enumerate(names)})
    body = pl.DataFrame({str(index): _cells(values) for index, (_, values) in enumerate(columns)})
    output = io.BytesIO()
    for part in (header, body):
        part.write_csv(output, include_header=False)
    return output.getvalue()


def _cells(values: Sequence[Any] | np.ndarray) -> pl.Series:
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiub":
        return pl.Series(values, nan_to_null=True)
    items = values.tolist() if isinstance(values, np.ndarray) else values
    kinds = set(map(type, items)) - {type(None)}
    if kinds == {float}:
        return pl.Series(items, dtype=pl.Float64).fill_nan(None)
    if kinds != {str}:
        items = [
            item if item is None or isinstance(item, str) else canonical_text(item)
            for item in items
        ]
    return _neutralised(pl.Series(items, dtype=pl.String))


def _neutralised(texts: pl.Series) -> pl.Series:
    would_run = texts.str.contains(_FORMULA) & ~texts.str.contains(_NUMBER)
    return ("'" + texts).zip_with(would_run, texts) if would_run.any() else texts
