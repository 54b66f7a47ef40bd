"""A column that a file can spell in two ways, in the way that a predictor learned it."""

from dataclasses import replace

import numpy as np
import polars as pl

from epredict.errors import Notice
from epredict.message_format import quoted
from epredict.tables.column import Column
from epredict.tables.parsing.numbers import parse_numbers
from epredict.tables.parsing.values import ValueReader
from epredict.tables.table import Table


def as_in_training(
    table: Table, column: Column, cells: pl.Series, reader: ValueReader, warnings: list[Notice]
) -> tuple[Column, pl.Series]:
    wanted = reader.type.spelling or ("words" if reader.type.kind in ("date", "text") else None)
    if column.twin and column.spelling != wanted:
        twin = table.twin(column)
        if wanted or _readable(twin, reader) > _readable(cells, reader):
            if not wanted and reader.type.kind == "number":
                warnings.append(_guess_notice(column))
            return replace(column, decimal=None), twin
    # Before `float32_as_decimal`, only Parquet's float32s were read as decimals.
    was_widened = not reader.type.float32_as_decimal and table.read_as.get("format") != "parquet"
    if column.was_float32 and was_widened:
        cells = cells.cast(pl.Float32).cast(pl.Float64)
    return column, cells


def _readable(cells: pl.Series, reader: ValueReader) -> int:
    """How many of the cells mean something to a predictor that does not say which it learned."""
    if reader.type.kind == "number":
        return int(np.isfinite(parse_numbers(cells)).sum())
    counts = cells.drop_nulls().alias("value").value_counts().rows()
    return sum(count for value, count in counts if reader.knows(value))


def _guess_notice(column: Column) -> Notice:
    detail = (
        f"The predictor learned numbers in column {quoted(column.name)}, so it was given the "
        "file's codes there, and not their labels or dates. Check that training had the same codes."
    )
    return Notice(code="codes_read", detail=detail)
