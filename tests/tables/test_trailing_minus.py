"""Ledgers write −44.65 as 44.65-."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from epredict.tables import Reader, Table
from epredict.tables.column_type import ColumnType
from epredict.tables.parsing.numbers import parse_number, parse_numbers
from epredict.tables.parsing.values import ValueReader
from tests.tables.inspection import values, warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(text, -44.65) for text in ("44.65-", "44,65-", "$44.65-", "44,65- €", " 44.65− ")],
        *[(text, -1234.5) for text in ("1,234.50-", "1.234,50-", "1 234,5-")],
        ("7-", -7),
        *[(text, None) for text in ("5,-", "5.-", "-5-", "(5)-", "5--", "1e5-", "5-6")],
    ],
)
def test_a_value_and_a_column_are_read_alike(text, expected):
    assert parse_number(text) == expected
    np.testing.assert_equal(parse_numbers(pl.Series([text])), np.array([expected], float))


def test_amounts_need_no_warning(column):
    table = column(["223.78", "44.65-", "1.62-"])
    assert values(table) == [223.78, -44.65, -1.62] and not table.warnings


def test_a_table_stored_before_keeps_them_missing(column, tmp_path):
    table = column(["223.78", "44.65-", "-1", "1e-2", "5"])
    table._columns["x"] = replace(table._columns["x"], reads_minus_last=False)
    table.save(tmp_path / "table")
    stored = Table.load(tmp_path / "table")
    assert values(stored) == [223.78, None, -1, 0.01, 5]
    assert np.isnan(Reader([stored.column_type("x")]).read(stored).matrix[1, 0])


def test_a_stored_label_keeps_its_trailing_minus():
    reader = ValueReader(ColumnType("x", "category", ["-3", "2", "2-"], made_from="number"))
    assert [reader.category_text(text) for text in ("2-", "3-")] == ["2-", "-3"]


def test_whole_numbers_may_be_grades(column):
    cells = ["1", "2-", "2", "3-"]
    assert values(column(cells)) == [1, -2, 2, -3]
    assert "'type=x:category'" in warnings(column(cells))["trailing_minus"]
    assert values(column(cells, types={"x": "category"})) == cells
