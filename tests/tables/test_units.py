"""Units, clock times and durations in cells."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from epredict.tables import ColumnType, EncodedRows, Reader, Table, table_of_columns
from epredict.tables.parsing.units import Unit
from tests.tables.inspection import values, warnings

KILOS = [f"{count}.5kg" for count in range(1, 41)]
UNITS = [
    Unit("word", "kg"),
    Unit("word", "m2", "$"),
    Unit("plain", currency="€"),
    *map(Unit, ("multiples", "clock", "stopwatch", "duration")),
]


def kind(table):
    return table.columns[0]["type"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.37kg", "2 KG", "-3 kgs.", "NA", "1,200.5 kg"], [1.37, 2, -3, None, 1200.5]),
        (["1,5 m²", "1.200,5 m2", "1,234 m²"], [1.5, 1200.5, 1.234]),
        (["21°C", "-3.5 °C", "0°C"], [21, -3.5, 0]),
        (["$15/h", "$20.50/h", "$9 /h"], [15, 20.5, 9]),
        (["1 year", "2 years", "10 Years"], [1, 2, 10]),
        (["300 K", "273 K", "4 K"], [300, 273, 4]),
        (["90 min", "45 min", "120 mins"], [90, 45, 120]),
        (["1.005K", "2M", "950", "$1.5B", "3k"], [1005, 2e6, 950, 1.5e9, 3000]),
        (["12", "950", "7", "1.2K"], [12, 950, 7, 1200]),
        (["13:08", "04:53", "0:00", "24:00"], [47280, 17580, 0, 86400]),
        (["1:08 PM", "12:30 a.m.", "12pm"], [47280, 1800, 43200]),
        (["13:08:05.25", "25:00:00", "-0:00:30"], [47285.25, 90000, -30]),
        (["45:30", "4:13", "1:02:10"], [2730, 253, 3730]),
        (["1:23.4", "0:59.9", "2:01"], [83.4, 59.9, 121]),
        (["2h 50m", "45m", "3h", "1d2h", "1 hour, 5 mins"], [10200, 2700, 10800, 93600, 3900]),
        (["PT1H30M", "P1DT5S", "PT0.5S"], [5400, 86405, 0.5]),
        (["0 days 02:50:00", "1 day, 0:00:01", "0:05:00"], [10200, 86401, 300]),
    ],
)
def test_they_are_numbers_with_a_warning(column, cells, expected):
    table = column(cells)
    assert values(table) == expected and set(warnings(table)) == {"units_read"}
    reader = Reader([table.column_type("x")])
    for rows in (table, [{"x": cell} for cell in cells], {"x": cells}):
        read = reader.read(rows)
        np.testing.assert_array_equal(read.matrix[:, 0], np.array(expected, float))
        assert not read.warnings


@pytest.mark.parametrize(
    "cells",
    [
        ["10mg", "20mg", "40mg"] * 5,
        ["120 Any St."],
        [f"{row}{seat}" for row in range(1, 30) for seat in "ABCD"],
        [f"{row}{seat}" for row in range(1, 30) for seat in "ACDGHK"],
        ["1st", "2nd", "3rd", *(f"{place}th" for place in range(4, 21))],
        [f"{number:03}A" for number in range(30)],
        [
            f"{at} {street} Road"
            for at, street in enumerate(["Mill", "Oak", "Elm", "Ash", "Bay"] * 6)
        ],
        [f"{number}.jpg" for number in range(30)],
        [f"{home}:{away}" for home in range(5) for away in range(5)],
    ],
    ids=lambda cells: cells[0],
)
def test_codes_and_a_few_recurring_values_stay_as_they_are(column, cells):
    table = column(cells)
    assert values(table) == cells and set(warnings(table)) <= {"id_column"}


def test_a_type_settles_it_either_way(column):
    assert values(column(KILOS, types={"x": "category"})) == KILOS
    assert values(column(["10mg", "20mg"] * 2, types={"x": "number"})) == [10, 20] * 2


@pytest.mark.parametrize(
    "units", [("kg", "lb"), ("mW", "MW"), ("Mb", "MB"), ("g", "kg", "lb"), ("months", "years")]
)
def test_mixed_units_are_not_merged(column, units):
    table = column([f"{count} {unit}" for count in range(1, 12) for unit in units])
    assert kind(table) != "number"
    assert all(f"'{unit}'" in warnings(table)["mixed_column"] for unit in units)


def test_a_few_in_another_unit_or_in_none_are_reported(column):
    table = column([*KILOS, "3 lb", "7"])
    assert values(table)[-2:] == [None, 7]
    assert "'3 lb' in row 41" in warnings(table)["stray_values"]
    assert "1 cell with no unit" in warnings(table)["units_read"]


@pytest.mark.parametrize("other", ["$5", "5 €", "12%"])
@pytest.mark.parametrize("cells", [KILOS, [f"{at}h 5m" for at in range(40)]], ids=["kg", "time"])
def test_money_and_percentages_are_other_units(column, cells, other):
    table = column([*cells, other])
    assert values(table)[-1] is None and set(warnings(table)) == {"units_read", "stray_values"}
    assert "no unit" not in warnings(table)["units_read"]
    mixed = column([*cells, *(f"{at}".join(re.split(r"\d+", other)) for at in range(20))])
    assert kind(mixed) != "number" and "mixed_column" in warnings(mixed)
    reader = Reader([table.column_type("x")])
    assert np.isnan(reader.read(table).matrix[-1, 0])
    with pytest.raises(InvalidInput, match="as in training"):
        reader.read([{"x": other}])


def test_money_takes_its_own_sign_alone_but_no_percentage(column):
    for cells in (["$15/h", "$20/h", "$9/h", "$7"], ["$15", "$20", "$7"]):
        table = column(cells)
        reader = Reader([table.column_type("x")])
        assert values(table)[-1] == reader.read([{"x": "$7"}]).matrix[0, 0] == 7
        with pytest.raises(InvalidInput, match="as in training"):
            reader.read([{"x": "7%"}])
    discounts = column(["$15", "10%", "20%"])
    assert Reader([discounts.column_type("x")]).read(discounts).matrix[-1, 0] == 0.2


def test_times_of_two_and_three_parts_are_not_guessed(column):
    table = column(["4:13", "12:05", "1:02:10"])
    assert kind(table) == "category" and "two parts" in warnings(table)["mixed_column"]


def test_mixed_currencies_are_reported(column):
    assert "'$', '€'" in warnings(column(["$5", "$6", "7 €"]))["mixed_currencies"]
    assert not column(["￥5", "6円", "7"]).warnings


@pytest.mark.parametrize(
    ("cells", "other"),
    [
        (KILOS, "3 lb"),
        (KILOS, "3K"),
        (["1 mW", "2 mW", "3 mW"], "3 MW"),
        (["90 min", "45 min", "20 min"], "2 h"),
        (["1K", "2K", "3M"], "3 m"),
        (["$1", "$2"], "€3"),
        (["$1K", "$2K", "$3M"], "£3K"),
        (["1:00", "2:00", "3:00"], "3 kg"),
        (["1h 5m", "2h", "3m"], "P1M"),
        (["1h 5m", "2h", "3m"], "2:50"),
        (["1h 5m", "2h", "3m"], "-1 day, 23:00:00"),
        (["1", "2", "3"], "3 kg"),
    ],
)
def test_another_unit_is_never_the_same_number(column, cells, other):
    reader = Reader([column(cells).column_type("x")])
    for rows in ([{"x": other}], {"x": [other]}, column([other])):
        with pytest.raises(InvalidInput, match=r"Row 1, column 'x'.* is not"):
            reader.read(rows)
    for rows in ({"x": [*cells, other]}, column([*cells, other])):
        read = reader.read(rows)
        assert np.isnan(read.matrix[-1, 0]) and other in warnings(read)["stray_values"]


def test_a_plain_number_is_in_the_unit_and_for_times_that_is_said(column):
    kilos, times = (Reader([ColumnType("x", "number", unit=UNITS[at])]) for at in (0, -1))
    for rows in ([{"x": 90}], [{"x": "90"}], {"x": np.array([90.0])}, column([90])):
        assert kilos.read(rows).matrix == 90 and not kilos.read(rows).warnings
        assert times.read(rows).matrix == 90 and "read_as_seconds" in warnings(times.read(rows))


def test_a_small_file_shows_its_own_decimal_mark(column):
    reader = Reader([column(KILOS).column_type("x")])
    assert reader.read(column(["1,234 kg", "0,5 kg"])).matrix.tolist() == [[1.234], [0.5]]


def test_a_label_with_a_unit_is_never_guessed(column):
    reader = Reader([column(KILOS).column_type("x")])
    for rows in ([{"x": "1,500 kg"}], column(["1,500 kg"], separator=";")):
        with pytest.raises(InvalidInput, match="decimal or for thousands"):
            reader.refuse_guessed_labels(rows)


def test_as_classes_they_keep_their_spelling(column):
    assert set(column(KILOS).column_type("x", as_category=True).categories) == set(KILOS)


def test_a_saved_table_keeps_its_unit_and_an_earlier_one_its_gaps(column, tmp_path):
    table = column(["12", "950", "7", "1.2K"])
    for unit, last in ((Unit("multiples"), 1200), (None, None)):
        table._columns["x"] = replace(table._columns["x"], unit=unit)
        table.save(tmp_path / "table")
        stored = Table.load(tmp_path / "table")
        assert values(stored)[-1] == last and stored.column_type("x").unit == unit


def test_a_predictor_that_learned_categories_still_gets_them(column):
    reader = Reader([ColumnType("x", "category", KILOS)])
    assert reader.as_rows(reader.read(column(KILOS))) == [{"x": cell} for cell in KILOS]


PIECES = [*"0159.,:- $€KMhms", "30", "234", "kg", "m2", "pm", "PT", "e"]


@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: unit.form)
@given(
    texts=st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), max_size=12),
    numbers=st.lists(st.floats(allow_infinity=False) | st.floats(0, 1e5), max_size=12),
    marks=st.sampled_from([{}, {"decimal": ",", "thousands_mark": "."}]),
)
def test_a_file_and_json_agree_and_rows_read_back(unit, texts, numbers, marks):
    reader = Reader([ColumnType("x", "number", unit=unit, **marks)])
    in_json = [
        reader.read_value(0, text) if reader._readers[0].can_read(text) else math.nan
        for text in texts
    ]
    table = table_of_columns({"x": texts + ["1"] * 13}, {"x": "category"})
    np.testing.assert_array_equal(reader.read(table).matrix[: len(texts), 0], in_json)
    matrix = np.array([*in_json, *numbers, 1.234])[:, None]
    np.testing.assert_array_equal(reader.read(reader.as_rows(EncodedRows(matrix))).matrix, matrix)
