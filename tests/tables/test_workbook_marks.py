"""What a workbook says beside its values: errors, and the day from which it counts."""

import io
import struct
from datetime import date

import pytest
import xlrd
import xlsxwriter
import xlwt

from tests.tables.inspection import grid, values, warnings
from tests.tables.test_finding import NAMES, ROWS
from tests.tables.test_other_formats import unzipped
from tests.tables.writing import ERROR, as_ods, as_workbook, as_xls, as_zip, cells_of

SERIALS = [["x", "y"], [43860, 1], [43861.5, 2]]


def with_replaced(content, old, new):
    parts = unzipped(content)
    assert any(old in xml for xml in parts.values())
    return as_zip({name: xml.replace(old, new) for name, xml in parts.items()})


def xlsx_from_1904(rows):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"date_1904": True, "default_date_format": "d/m/yy"}) as book:
        sheet = book.add_worksheet()
        for cell in cells_of(rows):
            sheet.write(*cell)
    return output.getvalue()


def xls_from_1904(rows):
    book, output = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = True
    sheet = book.add_sheet("Data")
    for cell in cells_of(rows):
        sheet.write(*cell)
    book.save(output)
    return output.getvalue()


def ods_from_1904(rows):
    start, day = b"<office:spreadsheet>", b'<table:null-date table:date-value="1904-01-01"/>'
    settings = b"<table:calculation-settings>%b</table:calculation-settings>" % day
    return with_replaced(as_ods(rows), start, start + settings)


@pytest.mark.parametrize("write", [xlsx_from_1904, xls_from_1904, ods_from_1904])
def test_serials_count_from_the_day_that_the_workbook_declares(upload, write):
    table = upload(write(SERIALS), types={"x": "date"})
    assert values(table) == ["2024-01-31", "2024-02-01T12:00:00"]


@pytest.mark.parametrize("write", [as_workbook, as_xls, as_ods])
def test_serials_count_from_1900_otherwise(upload, write):
    assert values(upload(write(SERIALS), types={"x": "date"}))[0] == "2020-01-30"


def test_a_formatted_date_is_not_moved_twice(upload):
    content = xlsx_from_1904([*SERIALS[:2], [date(2024, 2, 5), 2]])
    assert values(upload(content, types={"x": "date"})) == ["2024-01-31", "2024-02-05"]


@pytest.mark.parametrize(
    "formula", [b"<f>1/0</f>", b"<f>SUM(T[#All])</f>", b'<f t="shared"/>', b""]
)
@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#GETTING_DATA", "#PYTHON!", "Err:502"])
def test_any_error_value_is_missing_and_counted(upload, error, formula):
    rows = [[ROWS[0][0], ERROR, *ROWS[0][2:]], *ROWS[1:]]
    content = as_workbook([NAMES, *rows], Notes=[[ERROR]])
    cell = b"%b<v>%b</v>" % (formula, error.encode())
    table = upload(with_replaced(content, b"<f>1/0</f><v>#DIV/0!</v>", cell))
    assert values(table, "mass") == [None] + [row[1] for row in ROWS[1:]]
    assert f"('{error}') in 1 cell," in warnings(table)["error_cells"]


def test_an_xls_whose_formatting_is_damaged_is_read(upload):
    # Its cells refer to formats that it lacks, since the records of those get an unknown type.
    content = as_xls([NAMES, *ROWS])
    content = content.replace(struct.pack("<HH", 0xE0, 20), struct.pack("<HH", 0x999, 20))
    with pytest.raises(KeyError):
        xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    table = upload(content)
    assert grid(table) == ROWS and "merged range" in warnings(table)["formatting_unread"]
