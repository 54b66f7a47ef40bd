"""A sheet's merged ranges and error cells, which the reader of its values does not give."""

import io
import re
from collections import Counter
from typing import NamedTuple
from xml.etree import ElementTree

from epredict.tables.formats.workbooks.guard import column_number

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^<>]*?ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_ERROR = re.compile(
    rb"""\st=["']e["'][^<>]*+>(?:<[^<>]*f[ />][^#]{0,8200}?)?<(?:\w+:)?v>(#[^<]*)<"""
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Marks(NamedTuple):
    """Each merged range is its rows and its columns, from 0. Errors are counted by their text."""

    merged: list[tuple[range, range]]
    errors: Counter[str]


def xlsx_marks(parts: dict[str, bytes], sheet: str) -> Marks:
    xml = _sheet_xml(parts, sheet)
    merged = [
        (range(int(top) - 1, int(bottom)), range(column_number(left) - 1, column_number(right)))
        for left, top, right, bottom in (_MERGE.findall(xml) if b"mergeCell" in xml else [])
    ]
    errors = _ERROR.findall(xml) if b">#" in xml else []
    return Marks(merged, Counter(error.decode() for error in errors))


def _sheet_xml(parts: dict[str, bytes], sheet: str) -> bytes:
    def elements(ending: str) -> list[ElementTree.Element]:
        name = next(name for name in parts if name.endswith(ending))
        return list(ElementTree.fromstring(parts[name]).iter())

    entry = next(
        e for e in elements("workbook.xml") if e.tag.endswith("sheet") and e.get("name") == sheet
    )
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    target = next(e.attrib["Target"] for e in elements("workbook.xml.rels") if e.get("Id") == link)
    ending = target.replace("\\", "/").lstrip("./").lower()
    return next(
        xml for name, xml in parts.items() if name.replace("\\", "/").lower().endswith(ending)
    )


def xls_marks(data: bytes, sheet: str) -> Marks:
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ignore_workbook_corruption": True}
    own = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options).sheet_by_name(
        sheet
    )
    errors = Counter(
        xlrd.error_text_from_code.get(value, "#?")
        for row in range(own.nrows)
        if xlrd.XL_CELL_ERROR in own.row_types(row)
        for kind, value in zip(own.row_types(row), own.row_values(row), strict=True)
        if kind == xlrd.XL_CELL_ERROR
    )
    return Marks([(range(*ends[:2]), range(*ends[2:])) for ends in own.merged_cells], errors)


def ods_marks(content: bytes, sheet: str) -> Marks:
    def count(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_TABLE}number-{what}", 1))

    marks, top = Marks([], Counter()), 0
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
