"""Times of day, dates and phones that look like numbers, and columns that a text spilled into."""

from dataclasses import replace

import numpy as np
import pytest

from epredict.tables import Features, Reader, Table, table_of_columns
from tests.tables.inspection import values, warnings

COMPACT = [20240100 + day for day in range(1, 32)]
PHONES = [5_550_000_000 + 7919 * (at * at % 101) + at for at in range(30)]


def expanded(table, cells):
    types = [table.column_type("x")]
    return Features(types).expand(Reader(types).read({"x": cells}).matrix)


def test_the_hour_is_a_feature_where_the_times_differ(column):
    cells = ["1969-12-31 13:20", "2024-02-04T13:20:00", "2024-02-05", None]
    np.testing.assert_array_equal(
        expanded(column(cells[:3]), cells)[:, 1:],
        [[12, 2, 40 / 3], [2, 6, 40 / 3], [2, 0, 0], [np.nan] * 3],
    )
    assert expanded(column(cells[:2]), cells).shape == (4, 3)


def test_a_table_stored_before_gives_no_hour(column, tmp_path):
    table = column(cells := ["2024-02-04 13:20", "2024-02-05 08:00"])
    table._columns["x"] = replace(table._columns["x"], has_times=False)
    table.save(tmp_path / "table")
    assert expanded(Table.load(tmp_path / "table"), cells).shape == (2, 3)


@pytest.mark.parametrize(
    "cells",
    [
        COMPACT,
        np.array(COMPACT, float),
        *([f"{day}{end}" for day in COMPACT] for end in ("", ".0")),
    ],
)
def test_compact_dates(cells):
    table = table_of_columns({"x": cells, "y": cells, "z": cells}, {"y": "number"})
    assert table.rows()[-1] == {"x": "2024-01-31", "y": 20240131, "z": "2024-01-31"}
    assert "'type=z:number'" in warnings(table)["compact_dates"]
    reader = Reader([table.column_type("x")])
    for rows in (table, {"x": cells}, [{"x": cell} for cell in cells]):
        np.testing.assert_array_equal(reader.read(rows).matrix[:, 0], table.numbers("x"))


@pytest.mark.parametrize(
    ("name", "cells", "kind"),
    [
        ("x", [*COMPACT, 99999999], "date"),
        ("x", [*COMPACT, "2024-02-01"], "date"),
        ("x", COMPACT[:3], "number"),
        ("visit_date", COMPACT[:3], "date"),
        ("order_id", COMPACT, "number"),
        ("date_id", COMPACT, "date"),
        ("x", list(range(20240101, 20240201)), "number"),
    ],
)
def test_which_numbers_are_dates(name, cells, kind):
    assert table_of_columns({name: cells}, {}).columns[0]["type"] == kind


@pytest.mark.parametrize(
    ("name", "cells", "left_out"),
    [
        *[(name, PHONES, "id") for name in ("phone", "Mobile No.", "homePhone", "tel2")],
        ("phone", np.array([*PHONES, np.nan]), "id"),
        ("x", [f"+1{phone}" for phone in PHONES], "id"),
        *[(name, PHONES, None) for name in ("revenue", "phone_bytes", "iphone")],
        ("phone", [0, 1] * 15, None),
    ],
)
def test_phone_numbers_are_ids(name, cells, left_out):
    [found] = table_of_columns({name: cells}, {}).columns
    assert (found["type"], found["left_out"]) == ("text" if left_out else "number", left_out)


def messages(header, text="call me when you are back from trip {}"):
    lines = [f"{at % 2},{text.format(at)},," for at in range(40)]
    return "\n".join([header, *lines, f"1,{text.format(40)}, then more,ok", f"0,{text},7,"])


@pytest.mark.parametrize("header", ["y,x,,", "y,x,Unnamed: 2,Unnamed: 3"])
def test_spill_columns_are_left_out_and_kept(upload, header):
    table = upload(messages(header))
    assert [each["left_out"] for each in table.columns] == [None, "text", "constant", "constant"]
    assert "spill_columns" in warnings(table) and "constant_column" not in warnings(table)
    assert values(table, table.columns[3]["name"])[-2] == "ok"


def test_a_name_a_type_or_no_text_keeps_a_sparse_column(upload):
    for table in (
        upload(messages("y,x,a,b")),
        upload(messages("y,x,,"), types={"column_4": "category"}),
        upload(messages("y,x,,", text="5")),
    ):
        assert table.columns[3]["left_out"] is None


def test_only_a_column_of_compact_dates_takes_them_as_floats():
    """So a column of dates that a release stored keeps its reading."""
    cells = [*(f"2024-01-{day}" for day in range(10, 32)), "20240131.0"]
    table = table_of_columns({"x": cells}, {})
    assert table.rows()[-2:] == [{"x": "2024-01-31"}, {"x": None}]
    with pytest.raises(ValueError, match="is not a date"):
        Reader([table.column_type("x")]).read([{"x": "20240131.0"}])
