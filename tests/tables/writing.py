"""Rows as files of each format."""

import io
import zipfile
from xml.sax.saxutils import escape

import polars as pl
import pyreadstat
import xlsxwriter
import xlwt

ERROR = object()
_ODS_NAMES = {
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "text": "urn:oasis:names:tc:opendocument:xmlns:text:1.0",
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def workbook(fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        fill(book)
    return output.getvalue()


def cells_of(rows):
    return [
        (r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v not in ("", None)
    ]


def as_workbook(rows, merged=(), **other_sheets):
    """Each of `merged` is its first row and column, then its last. Other sheets come first."""

    def fill(book):
        for name, own in (other_sheets | {"Data": rows}).items():
            sheet = book.add_worksheet(name)
            for ends in merged:
                sheet.merge_range(*ends, "")
            for row, column, value in cells_of(own):
                if value is ERROR:
                    sheet.write_formula(row, column, "=1/0", None, "#DIV/0!")
                else:
                    sheet.write(row, column, value)

    return workbook(fill)


def as_xls(rows, merged=()):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for row, column, value in cells_of(rows):
        if value is ERROR:
            sheet.row(row).set_cell_error(column, "#DIV/0!")
        else:
            sheet.write(row, column, value)
    book.save(output)
    return output.getvalue()


def as_ods(rows, merged=()):
    spans = {
        (top, left): f' table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in merged
    }

    def cell(place, value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int | float) else '"string"'
        if value is ERROR:
            kind, value = '"string" calcext:value-type="error"', "#DIV/0!"
        start = f"<table:table-cell{spans.get(place, '')} office:value-type={kind}>"
        filled = f"{start}<text:p>{escape(str(value))}</text:p></table:table-cell>"
        return "<table:table-cell/>" if value in ("", None) else filled

    lines = ("".join(cell((r, c), v) for c, v in enumerate(row)) for r, row in enumerate(rows))
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    names = " ".join(f'xmlns:{short}="{full}"' for short, full in _ODS_NAMES.items())
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = "<manifest:manifest/>"
    return as_zip(
        {"mimetype": _ODS_TYPE, "content.xml": content, "META-INF/manifest.xml": manifest}
    )


def as_zip(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def as_statistical(form, columns, folder, **options):
    getattr(pyreadstat, f"write_{form}")(pl.DataFrame(columns), str(folder / "file"), **options)
    return (folder / "file").read_bytes()
