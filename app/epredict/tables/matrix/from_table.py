"""A stored table to a matrix, a few columns at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.errors import InvalidInput, Notice
from epredict.message_format import listed, quoted
from epredict.tables.column import Column
from epredict.tables.column_type import ColumnType, EncodedRows
from epredict.tables.matrix.spellings import as_in_training
from epredict.tables.names import match_names, nearest_names
from epredict.tables.parsing.dates import (
    date_readings,
    date_texts,
    days_of_milliseconds,
    parse_dates,
)
from epredict.tables.parsing.narrow_floats import undo_widening
from epredict.tables.parsing.numbers import parse_numbers
from epredict.tables.parsing.raw_columns import spread_over
from epredict.tables.parsing.strays import Strays
from epredict.tables.parsing.units import parse_amounts
from epredict.tables.parsing.values import ValueReader, invalid_value, not_in_unit, seconds_notice
from epredict.tables.table import Table

# The upload's doubts that bear on every row, and so on what is predicted from them.
_LASTING_WARNINGS = ("short_rows", "long_rows")


def encode_table(table: Table, readers: Sequence[ValueReader]) -> EncodedRows:
    names = _names_in(table, [reader.type.name for reader in readers])
    encoded = EncodedRows(np.empty((table.row_count, len(readers))))
    encoded.warnings += [notice for notice in table.warnings if notice["code"] in _LASTING_WARNINGS]
    for index, (column, values) in enumerate(table.stored(names)):
        column, values = as_in_training(table, column, values, readers[index], encoded.warnings)
        encoded.matrix[:, index] = _read_column(readers[index], column, values, encoded)
    return encoded


def _names_in(table: Table, wanted: Sequence[str]) -> list[str]:
    offered = [column["name"] for column in table.columns]
    found = match_names(wanted, offered)
    if absent := [name for name, match in zip(wanted, found, strict=True) if match is None]:
        raise InvalidInput(
            "missing_column",
            f"The dataset has no column {listed(absent)}. The nearest it has are "
            f"{listed(nearest_names(absent[0], offered))}. Add or rename the column, or upload "
            "the file again with the `header` or `separator` parameter."
            + table.elsewhere(absent[0]),
        )
    return [name for name in found if name is not None]


def _read_column(
    reader: ValueReader, column: Column, values: pl.Series, encoded: EncodedRows
) -> Floats:
    wanted = _as_the_file_spells(reader.type, column)
    if wanted.has_keys:
        own_reader = (
            reader if wanted == reader.type or not wanted.made_from else ValueReader(wanted)
        )
        return _categories(own_reader, values, encoded)
    if wanted.kind == "number":
        result = column.as_uploaded(_numbers(wanted, column, values, encoded), values)
        if wanted.was_float32 and not column.was_float32:
            result = undo_widening(result)
    else:
        values = date_texts(values, wanted.is_compact)
        result = parse_dates(values, wanted.date_order)
        if column.kind == "number":
            result = np.where(np.isnan(result), days_of_milliseconds(column.floats(values)), result)
    if strays := Strays.find(values, result):
        _check_strays(wanted, column, strays)
        encoded.warnings.append(strays.warning(column.name, wanted.kind))
    return result


def _as_the_file_spells(wanted: ColumnType, column: Column) -> ColumnType:
    """What the file shows of its own conventions comes before the predictor's."""
    if column.decimal:
        wanted = replace(
            wanted, decimal=column.decimal, thousands_mark="." if column.decimal == "," else None
        )
    return replace(wanted, date_order=column.date_order or wanted.date_order)


def _categories(reader: ValueReader, values: pl.Series, encoded: EncodedRows) -> Floats:
    distinct = values.drop_nulls().unique(maintain_order=True)
    if distinct.dtype.is_float():
        distinct = distinct.filter(distinct.is_finite())
    unseen: dict[float, str] = {}
    keys = np.array([reader.read(value, None, unseen) for value in distinct.to_list()])
    reader.report(unseen, encoded)
    return spread_over(values, distinct, keys)


def _numbers(wanted: ColumnType, column: Column, values: pl.Series, encoded: EncodedRows) -> Floats:
    numbers = parse_amounts(values, wanted.decimal, wanted.unit)
    if wanted.counts_seconds and (np.abs(parse_numbers(values)) > 0).any():
        encoded.warnings.append(seconds_notice(column.name))
    if wanted.decimal == "." or values.dtype != pl.String or column.decimal:
        return numbers
    with_point = parse_amounts(values, ".", wanted.unit)
    if not wanted.thousands_mark:
        has_comma = values.str.contains(",", literal=True).fill_null(False).to_numpy()
        numbers = np.where(has_comma, numbers, with_point)
    if not np.array_equal(numbers, with_point, equal_nan=True):
        detail = (
            f"Column {quoted(column.name)} was read with a decimal comma, as in training. If it "
            "has a decimal point, upload the file again with `decimal=.`."
        )
        encoded.warnings.append(Notice(code="ambiguous_number", detail=detail))
    return numbers


def _check_strays(wanted: ColumnType, column: Column, strays: Strays) -> None:
    """Refuse dates that would need a guess, and a column that is mostly something else."""
    if wanted.kind == "date" and not wanted.date_order:
        for text, row in strays.first_rows().items():
            if date_readings(text):
                problem = (
                    f"{quoted(text)} could be day first or month first. Upload the file again "
                    "with `date_order=day_first` or `date_order=month_first`."
                )
                raise invalid_value(row, column.name, problem)
    if len(strays.rows) >= strays.readable:
        problem = (
            f"{quoted(strays.texts[0])} is not a {wanted.kind}, nor are most of the column's "
            f"values, but the predictor was trained on {wanted.kind}s there."
        )
        if wanted.unit:
            problem = not_in_unit(strays.texts[0], wanted.unit)
        raise invalid_value(int(strays.rows[0]), column.name, problem)
