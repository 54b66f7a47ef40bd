import io
import json
from datetime import date, datetime
from decimal import Decimal

import polars as pl
import pytest

from epredict.errors import InvalidInput, TooLarge
from epredict.tables import Limits
from tests.tables.inspection import grid, values, warnings
from tests.tables.writing import workbook

ROWS = [{"x": 1.234, "y": "a", "z": True}, {"x": None, "y": "007", "z": False}]
READ = [[1.234, "a", "true"], [None, "007", "false"]]


def parquet(columns):
    output = io.BytesIO()
    pl.DataFrame(columns).write_parquet(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ROWS, indent=1),
        json.dumps({"rows": ROWS}).encode("utf-16"),
        json.dumps({"count": 2, "data": ROWS}),
        json.dumps({key: [row[key] for row in ROWS] for key in "xyz"}),
        json.dumps({key: dict(enumerate(row[key] for row in ROWS)) for key in "xyz"}),
        json.dumps({"columns": list("xyz"), "data": [list(row.values()) for row in ROWS]}),
        json.dumps({3 * place + 1: row for place, row in enumerate(ROWS)}),
        json.dumps({key: {3 * at + 1: row[key] for at, row in enumerate(ROWS)} for key in "xyz"}),
        json.dumps(ROWS).replace("null", "NaN"),
        "// exported\n" + "\r\n\r\n".join(map(json.dumps, ROWS)),
        parquet(ROWS),
    ],
    ids=[
        "list",
        "rows",
        "wrapped",
        "columns",
        "indexed",
        "split",
        "by row",
        "filtered",
        "NaN",
        "lines",
        "parquet",
    ],
)
def test_typed_formats_agree(upload, content):
    assert grid(upload(content)) == READ


@pytest.mark.parametrize("value", ["-Infinity", "1e999"])
def test_json_names_a_value_that_is_not_finite(upload, value):
    with pytest.raises(InvalidInput, match="Row 2, column 'x'"):
        upload(f'[{{"x": 1}}, {{"x": {value}}}]')


def test_a_json_number_is_not_read_with_a_decimal_comma(upload):
    assert values(upload('[{"x": 1.234}, {"x": "2,5"}]')) == [1.234, 2.5]


def test_sparse_json_is_measured_as_a_table(upload):
    with pytest.raises(TooLarge):
        upload(json.dumps([{f"k{row}": 1} for row in range(200)]), Limits(max_bytes=10_000))


def test_parquet_types(upload):
    moment = pl.Series([datetime(2024, 1, 31, 12)]).dt.replace_time_zone("Europe/Paris")
    columns = {
        "single": pl.Series([0.1], dtype=pl.Float32),
        "nan": [float("nan")],
        "money": [Decimal("1.250")],
        "day": [date(2024, 1, 31)],
        "moment": moment,
        "long": pl.Series([2**63 + 1], dtype=pl.UInt64),
        "enum": pl.Series(["a"], dtype=pl.Categorical),
        "list": [[1]],
    }
    table = upload(parquet(columns))
    assert grid(table) == [
        [0.1, None, 1.25, "2024-01-31", "2024-01-31T11:00:00", str(2**63 + 1), "a"]
    ]
    assert "'list'" in warnings(table)["nested_values"]


@pytest.mark.parametrize("cells", [[0] * 100_000, ["long" * 1000] * 100])
def test_parquet_is_measured_unpacked(upload, cells):
    with pytest.raises(TooLarge):
        upload(parquet({"x": cells}), Limits(max_bytes=100_000))


def test_workbook(upload):
    def fill(book):
        book.add_worksheet("Notes").write("A1", "See the next sheet")
        sheet = book.add_worksheet("Data")
        sheet.write("B2", "A title")
        sheet.write_row("B4", ["x", "day", "code", "flag", "sum"])
        sheet.write_row("B5", [1 / 3, datetime(2024, 2, 1), "007", True])
        sheet.write_row("B6", [1e-12, datetime(2024, 2, 3, 10, 30), "12", False])
        sheet.write_row("B7", ["n/a", None, 12, False, 1.234])
        sheet.write_formula("F5", "=1+1", None, 2)

    table = upload(workbook(fill))
    assert grid(table) == [
        [1 / 3, "2024-02-01", "007", "true", 2],
        [1e-12, "2024-02-03T10:30:00", "12", "false", None],
        [None, None, "12", "false", 1.234],
    ]
    assert table.read_as["sheet"] == "Data"
    assert "`sheet`" in warnings(table)["several_sheets"]
    assert upload(workbook(fill), sheet="data", skip_rows=3).rows() == table.rows()
    assert upload(workbook(fill), sheet="notes", header=False).row_count == 1
    with pytest.raises(InvalidInput, match="'Notes', 'Data'"):
        upload(workbook(fill), sheet="Other")


def test_a_far_cell_does_not_become_a_vast_sheet(upload):
    def fill(book):
        sheet = book.add_worksheet()
        sheet.write("A1", "x")
        sheet.write("ZZ1000000", 1)

    with pytest.raises(TooLarge):
        upload(workbook(fill))


def test_shared_text_counts_for_every_cell(upload):
    content = workbook(lambda book: book.add_worksheet().write_column("A1", ["long" * 5000] * 100))
    with pytest.raises(TooLarge):
        upload(content, Limits(max_bytes=200_000))
