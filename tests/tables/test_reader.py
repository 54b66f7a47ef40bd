import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from epredict.tables import ColumnType, Features, Reader, text_key
from tests.tables.inspection import warnings

TYPES = [
    ColumnType("size", "number"),
    ColumnType("sex", "category", ["Female", "1"]),
    ColumnType("day", "date", date_order="day_first"),
]
ROW = {"size": 1.5, "sex": "Female", "day": "1970-01-03"}
CELLS = [1.5, text_key("female"), 2.0]


@pytest.mark.parametrize(
    "row",
    [
        ROW,
        {"day": "3/1/1970", "extra": [1], "sex": " FEMALE ", "size": "1.5"},
        {"SIZE": np.float32(1.5), "Sex": "Female", "day": 19700103},
    ],
)
def test_spellings_of_a_row(row):
    cells = Reader(TYPES).read_rows([ROW, row])
    assert (cells.matrix.tolist(), cells.warnings) == ([CELLS, CELLS], [])


def test_missing_values_and_empty_requests():
    rows = [dict.fromkeys(ROW), {"size": "NA", "sex": " ", "day": ""}]
    assert np.isnan(Reader(TYPES).read_rows(rows).matrix).all()
    assert Reader(TYPES).read_rows([]).matrix.shape == (0, 3)
    assert Reader([]).read_rows([{}]).matrix.shape == (1, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [("size", bad) for bad in (math.nan, math.inf, 10**400, "abc", "1e999", [1], True)]
    + [("sex", math.nan), ("sex", {}), ("day", "30/02/2024"), ("day", 5)],
    ids=lambda value: str(value)[:10],
)
def test_a_bad_value_is_named(name, value):
    with pytest.raises(InvalidInput, match=f"Row 2, column '{name}'") as refusal:
        Reader(TYPES).read_rows([ROW, ROW | {name: value}])
    assert refusal.value.code == "invalid_value"


@pytest.mark.parametrize(
    ("row", "code"), [([1], "invalid_value"), (None, "invalid_value"), ({}, "missing_column")]
)
def test_a_bad_row_is_named(row, code):
    with pytest.raises(InvalidInput, match="Row 2") as refusal:
        Reader(TYPES).read_rows([ROW, row])
    assert refusal.value.code == code


def test_unseen_categories_keep_their_text():
    reader = Reader(TYPES[1:2])
    cells = reader.read_rows([{"sex": value} for value in (1, True, 1.0, "Other")])
    spelled = [reader.spell(0, cell, cells.unseen) for cell in cells.matrix[:, 0]]
    assert spelled == ["1", "true", "1", "Other"]
    assert "'true', 'Other'" in warnings(cells)["unseen_category"]


@pytest.mark.parametrize(
    ("trained_on", "cell", "expected"),
    [
        (["0,5"], "1,234", "1.234"),
        (["0.5"], "1,234", "1234"),
        (["0,5"], "1.234", "1.234"),
        (["1.000,5"], "1.234", "1234"),
        (["0,5"], "3.5", "3.5"),
        (["0.5"], "007", "7"),
        (["0.5"], "", None),
        (["31/01/2024"], "01/02/2024", "2024-02-01"),
        (["01/31/2024"], "01/02/2024", "2024-01-02"),
        (["A1", "007"], "12", "12"),
        (["FR"], "NA", "NA"),
    ],
)
def test_the_predictor_settles_a_file_of_one_row(column, trained_on, cell, expected):
    reader = Reader([column(trained_on).column_type("x")])
    cells = reader.read_table(column([cell]))
    assert reader.spell(0, cells.matrix[0, 0], cells.unseen) == expected
    np.testing.assert_array_equal(cells.matrix, reader.read_rows([{"x": cell}]).matrix)


def test_a_file_that_shows_its_own_convention_keeps_it(column):
    reader = Reader([column(["1.000,5"]).column_type("x")])
    assert reader.read_table(column(["1.234", "0.5"])).matrix.tolist() == [[1.234], [0.5]]


def test_a_file_that_does_not_fit_the_predictor(column):
    numbers = Reader([ColumnType("x", "number")])
    assert "row 4" in warnings(numbers.read_table(column([1, 2, 3, "oops"])))["stray_values"]
    with pytest.raises(InvalidInput, match="Row 1, column 'x'"):
        numbers.read_table(column(["red", "blue", 3]))
    with pytest.raises(InvalidInput, match="date_order"):
        Reader([ColumnType("x", "date")]).read_table(column(["01/02/2024"]))
    with pytest.raises(InvalidInput, match="no column 'size'"):
        Reader(TYPES).read_table(column([1]))


NUMBER_LIKE = st.floats().map(repr) | st.lists(
    st.sampled_from([*"0159.,-+e %$()'\xa0１", "234", "NA"]), max_size=7
).map("".join)
DATE_LIKE = st.builds(
    datetime.strftime,
    st.datetimes(datetime(1000, 1, 1), datetime(9999, 1, 1)),
    st.sampled_from(["%F", "%F %T", "%FT%T.%f", "%FT%TZ", "%d/%m/%Y %H:%M", "%b %d, %Y"]),
)


@pytest.mark.parametrize(
    ("own", "texts"),
    [
        (ColumnType("x", "number"), NUMBER_LIKE),
        (ColumnType("x", "number", decimal=",", thousands_mark="."), NUMBER_LIKE),
        (ColumnType("x", "category"), NUMBER_LIKE),
        (
            ColumnType("x", "category", decimal=",", thousands_mark=".", made_from="number"),
            NUMBER_LIKE,
        ),
        (ColumnType("x", "date", date_order="day_first"), DATE_LIKE),
    ],
)
@given(data=st.data())
def test_a_cell_and_the_same_value_in_json_agree(column, own, texts, data):
    reader = Reader([own])
    drawn = data.draw(st.lists(texts, min_size=1, max_size=20))
    # Enough good values that the bad ones are strays.
    drawn += ["2024-01-31" if own.kind == "date" else "1"] * 21
    cells = reader.read_table(column(drawn, decimal=own.decimal, date_order="day_first"))

    def in_json(text):
        try:
            return reader.read_value(0, text)
        except InvalidInput:
            return math.nan

    assert list(map(float.hex, cells.matrix[:, 0])) == [in_json(text).hex() for text in drawn]
    np.testing.assert_array_equal(reader.read_rows(reader.as_rows(cells)).matrix, cells.matrix)


def test_minus_zero_is_zero():
    assert not np.signbit(Reader(TYPES[:1]).read_rows([{"size": -0.0}]).matrix).any()


def test_dates_add_month_and_weekday():
    features = Features(TYPES)
    rows = [ROW | {"day": day} for day in ("1969-12-31T23:00", "2024-02-04", None)]
    expanded = features.expand(Reader(TYPES).read_rows(rows).matrix)
    np.testing.assert_array_equal(expanded[:, 3:], [[12, 2], [2, 6], [np.nan, np.nan]])
    assert features.categorical.tolist() == [False, True, False, False, False]


def test_nothing_to_expand_is_not_copied():
    matrix = np.ones((2, 2))
    assert Features(TYPES[:2]).expand(matrix) is matrix
    assert Features(TYPES[:1]).expand(matrix).shape == (2, 1)
