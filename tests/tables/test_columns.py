import pytest

from epredict.errors import InvalidInput
from tests.tables.inspection import grid, values, warnings


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1", "", "NA", "n/a", "null", "?", "-", " 2.5 "], [1, *[None] * 6, 2.5]),
        (["1,234", "1,5"], [1.234, 1.5]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "2.345"], [1.234, 2.345]),
        (["1'234.5", "1 234", "12,34,567.5"], [1234.5, 1234, 1234567.5]),
        (["12.3%", "-5 %"], [0.123, -0.05]),
        (["$5", "-£6.50", "7 €", "($8)", "−9", "１０"], [5, -6.5, 7, -8, -9, 10]),
        (["R$ 1.234,50", "500円"], [1234.5, 500]),
        (["007", "12"], ["007", "12"]),
        (["12345678901234567891", "5"], ["12345678901234567891", "5"]),
        (["NA", "None", "FR"], ["NA", "None", "FR"]),
        (["TRUE", "false", "True"], ["true", "false", "true"]),
        (["1.2.10", "1.2.11"], ["1.2.10", "1.2.11"]),
        (["31/01/2024", "01/02/2024", "NA"], ["2024-01-31", "2024-02-01", None]),
        (["1/31/24 1:05 PM", "1/2/24 12:00 AM"], ["2024-01-31T13:05:00", "2024-01-02"]),
        (["31 Jan 2024", "January 31st, 2024", "31-JAN-24", "2024年1月31日"], ["2024-01-31"] * 4),
        (["2024-01-31T23:30:00-01:00", "2024/2/1 0:30"], ["2024-02-01T00:30:00"] * 2),
    ],
)
def test_values(column, cells, expected):
    assert values(column(cells)) == expected


@pytest.mark.parametrize(
    ("cells", "code", "options", "settled"),
    [
        (["1,234", "12"], "ambiguous_number", {"decimal": ","}, [1.234, 12]),
        (["01/02/2024"], "ambiguous_date", {"date_order": "month_first"}, ["2024-01-02"]),
    ],
)
def test_what_is_ambiguous_stays_text_until_settled(column, cells, code, options, settled):
    table = column(cells)
    assert (values(table), table.columns[0]["type"]) == (cells, "text")
    assert f"`{next(iter(options))}=" in warnings(table)[code]
    assert values(column(cells, **options)) == settled


def test_other_columns_settle_a_convention(upload):
    table = upload("a;b;c;d\n1,234;0,5;01/02/2024;31/01/2024\n")
    assert grid(table) == [[1.234, 0.5, "2024-02-01", "2024-01-31"]]
    assert (table.read_as["decimal"], table.read_as["date_order"]) == (",", "day_first")


def test_thousands_in_a_comma_separated_file_are_read_with_a_warning(column):
    table = column(["1,234", "12"], separator=",")
    assert values(table) == [1234, 12]
    assert "ambiguous_number" in warnings(table)


def test_a_stray_word_is_reported_with_its_row(column):
    table = column(["1", "2", "oops", "4"])
    assert values(table) == [1, 2, None, 4]
    assert "'oops' in row 3" in warnings(table)["stray_values"]


def test_many_words_make_a_category_and_say_so(column):
    cells = ["2", "3", "4", "5more"] * 5
    assert values(column(cells)) == cells
    assert "type=x:number" in warnings(column(cells))["mixed_column"]
    assert values(column(cells, types={"X": "number"}))[:4] == [2, 3, 4, None]


def test_a_forced_type_does_not_guess(column):
    with pytest.raises(InvalidInput, match="date_order"):
        column(["01/02/2024"], types={"x": "date"})


def test_spellings_merge(column):
    table = column(["New York", " New  York", "new york", "New York", "Rome"])
    assert values(table) == ["New York"] * 4 + ["Rome"]
    assert table.column_type("x").categories == ["New York", "Rome"]
    assert "'new york' as 'New York'" in warnings(table)["case_merged"]


@pytest.mark.parametrize(
    ("name", "cells", "reason"),
    [
        ("code", [f"C{row}" for row in range(50)], "id"),
        ("PassengerId", [7, 9, 8], "id"),
        ("", [0, 1, 2], "id"),
        ("n", list(range(50)), "id"),
        ("note", [f"this is remark {row} of many" for row in range(50)], "text"),
        ("site", ["A"] * 5, "constant"),
        ("weight", [row * 1.5 for row in range(50)], None),
        ("income", [row * row + 1000 for row in range(50)], None),
        ("paid", [3, 1, 2], None),
        ("store_id", [1, 2] * 10, None),
        ("colour", ["red", "green", "blue"], None),
        ("ticked", ["x", "", "x"], None),
        ("town", [f"T{row % 3000}" for row in range(6000)], None),
    ],
)
def test_columns_left_out(upload, name, cells, reason):
    lines = [f"{cell},{row % 2},{row % 3}\n" for row, cell in enumerate(cells)]
    table = upload(f"{name},y,z\n" + "".join(lines))
    assert table.columns[0]["left_out"] == reason
    assert (f"{reason}_column" in warnings(table)) == (reason is not None)


def test_dates_that_contradict_the_given_order_are_reported(column):
    table = column(["13/01/2024", "02/01/2024"], date_order="month_first")
    assert "month_first" in warnings(table)["ambiguous_date"]
