"""Merged ranges, error cells and day zero, which the reader of a sheet's values does not give."""

import io
import re
from collections import Counter
from datetime import date
from typing import NamedTuple
from xml.etree import ElementTree

from epredict.tables.formats.grid import USUAL_DAY_ZERO
from epredict.tables.formats.workbooks.error_values import error_values
from epredict.tables.formats.workbooks.guard import column_number

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^<>]*?ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_MAC_DAY_ZERO = date(1904, 1, 1)
_ODS_DAY_ZERO = re.compile(rb"""<table:null-date\s[^<>]*?date-value=["'](\d{4}-\d\d-\d\d)""")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Marks(NamedTuple):
    """Each merged range is its rows and its columns, from 0. Errors are counted by their text."""

    merged: list[tuple[range, range]]
    errors: Counter[str]
    day_zero: date = USUAL_DAY_ZERO


def xlsx_marks(parts: dict[str, bytes], sheet: str) -> Marks:
    xml = _sheet_xml(parts, sheet)
    merged = [
        (range(int(top) - 1, int(bottom)), range(column_number(left) - 1, column_number(right)))
        for left, top, right, bottom in (_MERGE.findall(xml) if b"mergeCell" in xml else [])
    ]
    is_1904 = any(e.get("date1904") in ("1", "true") for e in _elements(parts, "workbook.xml"))
    return Marks(merged, error_values(xml), _MAC_DAY_ZERO if is_1904 else USUAL_DAY_ZERO)


def _elements(parts: dict[str, bytes], ending: str) -> list[ElementTree.Element]:
    name = next(name for name in parts if name.endswith(ending))
    return list(ElementTree.fromstring(parts[name]).iter())


def _sheet_xml(parts: dict[str, bytes], sheet: str) -> bytes:
    entries, links = _elements(parts, "workbook.xml"), _elements(parts, "workbook.xml.rels")
    entry = next(e for e in entries if e.tag.endswith("sheet") and e.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = next(e.attrib["Target"] for e in links if e.get("Id") == link)
    ending = target.replace("\\", "/").lstrip("./").lower()
    return next(
        xml for name, xml in parts.items() if name.replace("\\", "/").lower().endswith(ending)
    )


def xls_marks(data: bytes, sheet: str) -> Marks:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ignore_workbook_corruption": True}
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options)
    own = book.sheet_by_name(sheet)
    errors = Counter(
        xlrd.error_text_from_code.get(value, "#?")
        for row in range(own.nrows)
        if xlrd.XL_CELL_ERROR in own.row_types(row)
        for kind, value in zip(own.row_types(row), own.row_values(row), strict=True)
        if kind == xlrd.XL_CELL_ERROR
    )
    merged = [(range(*ends[:2]), range(*ends[2:])) for ends in own.merged_cells]
    return Marks(merged, errors, _MAC_DAY_ZERO if book.datemode else USUAL_DAY_ZERO)


def ods_marks(content: bytes, sheet: str) -> Marks:
    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_TABLE}number-{what}", 1))

    declared = _ODS_DAY_ZERO.search(content)
    day_zero = date.fromisoformat(declared[1].decode()) if declared else USUAL_DAY_ZERO
    marks, top = Marks([], Counter(), day_zero), 0
    if b"-spanned" not in content and b'value-type="error"' not in content:
        return marks
    tables = ElementTree.fromstring(content).iter(f"{_TABLE}table")
    for row in next(t for t in tables if t.get(f"{_TABLE}name") == sheet).iter(
        f"{_TABLE}table-row"
    ):
        left = 0
        for cell in row:
            rows, columns = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if rows * columns > 1:
                marks.merged.append((range(top, top + rows), range(left, left + columns)))
            if cell.get(_ODS_TYPE) == "error":
                repeats = count(cell, "columns-repeated") * count(row, "rows-repeated")
                marks.errors["".join(cell.itertext()).strip()] += repeats
            left += count(cell, "columns-repeated")
        top += count(row, "rows-repeated")
    return marks
