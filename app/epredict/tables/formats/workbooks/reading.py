"""One sheet of a workbook, as a grid."""

from collections import Counter
from typing import TYPE_CHECKING, Literal

import numpy as np
import polars as pl

from epredict.errors import EpredictError, Notice
from epredict.message_format import counted, listed
from epredict.tables.formats.archives import ZIP, member_names
from epredict.tables.formats.grid import Grid, is_blank, no_rows, unreadable
from epredict.tables.formats.headings import joined_names
from epredict.tables.formats.layout import find_layout
from epredict.tables.formats.tidying import tidy
from epredict.tables.formats.workbooks.error_values import with_old_errors
from epredict.tables.formats.workbooks.guard import check_xlsx, unpack_workbook
from epredict.tables.formats.workbooks.marks import Marks, ods_marks, xls_marks, xlsx_marks
from epredict.tables.formats.workbooks.sheets import Sheet, choose_sheet, named_sheet
from epredict.tables.options import Limits, ReadOptions

if TYPE_CHECKING:
    from fastexcel import ExcelSheet

_SAMPLE_ROWS = 400
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# How a number cell reads as text: no leading zeros, and no zeros that end a fraction.
_NUMBER_CELL = r"^-?(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?$"


def workbook_format(data: bytes) -> str | None:
    if data.startswith(_OLD_OFFICE):
        return "xls"
    names = member_names(data) if data.startswith(ZIP) else []
    if any(name.endswith("workbook.xml") for name in names):
        return "xlsx"
    return "ods" if {"content.xml", "mimetype"} <= set(names) else None


def read_workbook(data: bytes, form: str, options: ReadOptions, limits: Limits) -> Grid:
    try:
        columns, found = _read_cells(data, form, options.sheet, limits)
    except (EpredictError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # The reader's panics have no class that can be imported.
        fault = "is a damaged workbook, one with a password, or an Office document of another kind"
        raise unreadable(fault) from error
    grid = _lay_out(columns, options)
    grid.columns = [_typed(cells) for cells in grid.columns]
    grid.read_as |= found.read_as
    grid.warnings += found.warnings
    grid.other_sheets = found.other_sheets
    grid.day_zero = found.day_zero
    return grid


def _read_cells(
    data: bytes, form: str, wanted: str | None, limits: Limits
) -> tuple[list[pl.Series], Grid]:
    """The chosen sheet's columns, and an empty grid with what was learned on the way."""
    import fastexcel

    parts = {} if form == "xls" else unpack_workbook(data, limits)
    warnings = check_xlsx(parts, limits) if form == "xlsx" else []
    book = fastexcel.read_excel(with_old_errors(data, parts) if form == "xlsx" else data)

    def load(name: str, dtype: Literal["string", "float"] = "string") -> "ExcelSheet":
        loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
        limits.check_shape(loaded.height, loaded.width)
        return loaded

    texts, sheets = {}, []
    for name in book.sheet_names:
        loaded = load(name)
        texts[name] = _columns(loaded)
        sheets.append(Sheet.of(name, loaded.visible == "visible", texts[name]))
    name, notices = (
        choose_sheet(sheets) if wanted is None else (named_sheet(list(texts), wanted), [])
    )
    numbers = load(name, "float")
    columns = [_exact(*pair) for pair in zip(texts[name], _columns(numbers), strict=True)]
    marks, doubts = _marks(data, parts, form, name)
    if columns:
        columns = _marked(columns, marks, numbers.available_columns()[0].absolute_index)
    read_as = {"format": form, "sheet": name, "sheets": book.sheet_names}
    others = {sheet.name: sheet.names for sheet in sheets if sheet.name != name}
    warnings += doubts + notices
    return columns, Grid(None, [], read_as, warnings, other_sheets=others, day_zero=marks.day_zero)


def _marks(
    data: bytes, parts: dict[str, bytes], form: str, sheet: str
) -> tuple[Marks, list[Notice]]:
    """The values are read by now, so a fault in this second pass does not cost the file."""
    try:
        if form == "xls":
            marks = xls_marks(data, sheet)
        elif form == "xlsx":
            marks = xlsx_marks(parts, sheet)
        else:
            marks = ods_marks(parts["content.xml"], sheet)
    except MemoryError:
        raise
    except Exception:  # xlrd fails with errors of every class, AssertionError among them.
        detail = (
            "The sheet's values are read, but not its formatting. So a merged range has its value "
            "only in its first cell, error cells are missing but not counted, and serials are "
            "taken to count from 1900. If that matters, save the workbook again as xlsx."
        )
        return Marks([], Counter()), [Notice(code="formatting_unread", detail=detail)]
    return marks, _error_notices(marks)


def _columns(sheet: "ExcelSheet") -> list[pl.Series]:
    return sheet.to_polars().get_columns() if sheet.width else []


def _marked(columns: list[pl.Series], marks: Marks, first_column: int) -> list[pl.Series]:
    """Error cells become missing, and each cell of a merged range gets its value."""
    if marks.errors:
        columns = [cells.replace(list(marks.errors), None) for cells in columns]
    if not marks.merged:
        return columns
    values = [cells.to_numpy(writable=True) for cells in columns]
    for rows, spanned in marks.merged:
        own = values[max(0, spanned.start - first_column) : max(0, spanned.stop - first_column)]
        if own and spanned.start >= first_column and rows.start < len(own[0]):
            # A title or a note across the sheet stays one cell, which is how it is told from data.
            is_across = spanned.start == first_column and 2 * len(own) > len(values)
            for cells in own[:1] if is_across else own:
                cells[rows.start : rows.stop] = own[0][rows.start]
    return [
        pl.Series(old.name, new.tolist(), pl.String)
        for old, new in zip(columns, values, strict=True)
    ]


def _error_notices(marks: Marks) -> list[Notice]:
    detail = (
        f"The sheet has an error ({listed(marks.errors)}) in "
        f"{counted(marks.errors.total(), 'cell')}, read as missing. "
        "If their values matter, mend the formulas."
    )
    return [Notice(code="error_cells", detail=detail)] if marks.errors else []


def _exact(texts: pl.Series, numbers: pl.Series) -> pl.Series:
    """As text, the reader rounds numbers to nine places. Put their digits back."""
    rounded = texts.str.contains(_NUMBER_CELL) & (texts.cast(pl.Float64, strict=False) != numbers)
    return numbers.cast(pl.String).zip_with(rounded.fill_null(False), texts)


def _lay_out(columns: list[pl.Series], options: ReadOptions) -> Grid:
    skipped = options.skip_rows or 0
    used = [cells[: options.last_row][skipped:] for cells in columns]
    filled = [at for at, cells in enumerate(used) if not is_blank(cells).all()]
    if not filled:
        raise no_rows()
    used = used[filled[0] : filled[-1] + 1]
    frame = pl.DataFrame(used)
    blank = pl.DataFrame([is_blank(cells) for cells in used]).select(pl.all_horizontal(pl.all()))
    positions = (~blank.to_series()).arg_true().head(_SAMPLE_ROWS)
    rows = frame[positions].fill_null("").rows()
    lines = (positions + skipped + 1).to_list()
    layout = find_layout(rows, lines, options)
    if layout.header.stop >= len(rows):
        raise no_rows()
    first, headings = positions[layout.header.stop], [rows[place] for place in layout.header]
    grid = Grid(
        joined_names(headings) if headings else None,
        frame.slice(first).get_columns(),
        layout.report(lines),
        layout.warnings,
        lines=np.arange(first, frame.height) + skipped + 1,
    )
    tidy(grid, headings, options.last_row is not None)
    return grid


def _typed(texts: pl.Series) -> pl.Series:
    """Number cells as numbers, so that no decimal mark can be read into 1.234."""
    is_number = texts.str.contains(_NUMBER_CELL) | texts.str.contains(r"^-?[0-9.]+e-[0-9]+$")
    if is_number.all() and texts.str.contains(".", literal=True).any():
        return texts.cast(pl.Float64, strict=False)
    return texts
