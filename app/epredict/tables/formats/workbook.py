"""Excel workbooks."""

from typing import TYPE_CHECKING, Literal

import polars as pl

from epredict.errors import EpredictError, InvalidInput, Notice
from epredict.phrases import listed, quoted
from epredict.tables.formats.grid import Grid, is_blank, no_rows, unreadable
from epredict.tables.formats.layout import find_layout
from epredict.tables.formats.workbook_guard import check_workbook
from epredict.tables.names import match_names
from epredict.tables.options import Limits, ReadOptions

if TYPE_CHECKING:
    from fastexcel import ExcelReader

_SAMPLE_ROWS = 200
# How a number cell reads as text: no leading zeros, and no zeros that end a fraction.
_NUMBER_CELL = r"^-?(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?$"


def read_workbook(data: bytes, options: ReadOptions, limits: Limits) -> Grid:
    import fastexcel

    try:
        warnings = check_workbook(data, limits)
        book = fastexcel.read_excel(data)
        sheet, texts = _choose_sheet(book, options.sheet)
        numbers = _load(book, sheet, "float")
    except (EpredictError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # The reader's panics have no class that can be imported.
        raise unreadable("is a damaged workbook") from error
    grid = _lay_out([_exact(*pair) for pair in zip(texts, numbers, strict=True)], options)
    grid.columns = [_typed(cells) for cells in grid.columns]
    grid.read_as |= {"format": "xlsx", "sheet": sheet, "sheets": book.sheet_names}
    grid.warnings += warnings
    if options.sheet is None and len(book.sheet_names) > 1:
        detail = (
            f"Of the sheets {listed(book.sheet_names)}, only {quoted(sheet)} is read. "
            "Choose another with the `sheet` parameter."
        )
        grid.warnings.append(Notice(code="several_sheets", detail=detail))
    return grid


def _load(book: "ExcelReader", sheet: str, dtype: Literal["string", "float"]) -> list[pl.Series]:
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype)
    return loaded.to_polars().get_columns() if loaded.width else []


def _choose_sheet(book: "ExcelReader", given: str | None) -> tuple[str, list[pl.Series]]:
    """The one named, else the first visible one that holds a table rather than a few notes."""
    if given is not None:
        sheet = _named_sheet(book.sheet_names, given)
        return sheet, _load(book, sheet, "string")
    sizes = {}
    for sheet in book.sheet_names:
        texts = _load(book, sheet, "string")
        rows_filled = sorted(len(cells) - cells.null_count() for cells in texts)
        is_table = len(texts) > 1 and rows_filled[-2] >= 5
        if is_table and (len(book.sheet_names) == 1 or _is_visible(book, sheet)):
            return sheet, texts
        sizes[sheet] = sum(rows_filled[:-1]), sum(rows_filled)
    fullest = max(sizes, key=sizes.__getitem__)
    return fullest, _load(book, fullest, "string")


def _is_visible(book: "ExcelReader", sheet: str) -> bool:
    return book.load_sheet(sheet, n_rows=1).visible == "visible"


def _named_sheet(names: list[str], given: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if sheet := match_names([given], names)[0] or by_number.get(given):
        return sheet
    raise InvalidInput(
        "unknown_sheet", f"There is no sheet {quoted(given)}. There are {listed(names, most=20)}."
    )


def _exact(texts: pl.Series, numbers: pl.Series) -> pl.Series:
    """As text, the reader rounds numbers to nine places. Put their digits back."""
    rounded = texts.str.contains(_NUMBER_CELL) & (texts.cast(pl.Float64, strict=False) != numbers)
    return numbers.cast(pl.String).zip_with(rounded.fill_null(False), texts)


def _lay_out(columns: list[pl.Series], options: ReadOptions) -> Grid:
    skipped = options.skip_rows or 0
    used = [cells.slice(min(skipped, len(cells))) for cells in columns]
    filled = [at for at, cells in enumerate(used) if not is_blank(cells).all()]
    if not filled:
        raise no_rows()
    used = used[filled[0] : filled[-1] + 1]
    frame = pl.DataFrame(used)
    blank = pl.DataFrame([is_blank(cells) for cells in used]).select(pl.all_horizontal(pl.all()))
    positions = (~blank.to_series()).arg_true().head(_SAMPLE_ROWS)
    rows = frame[positions].fill_null("").rows()
    layout = find_layout(rows, options)
    first = positions[layout.titles]
    grid = Grid(
        list(rows[layout.titles]) if layout.has_header else None,
        frame.slice(first + layout.has_header).get_columns(),
        layout.report(skipped + first),
        layout.warnings,
    )
    grid.tidy()
    return grid


def _typed(texts: pl.Series) -> pl.Series:
    """Number cells as numbers, so that no decimal mark can be read into 1.234."""
    is_number = texts.str.contains(_NUMBER_CELL) | texts.str.contains(r"^-?[0-9.]+e-[0-9]+$")
    if is_number.all() and texts.str.contains(".", literal=True).any():
        return texts.cast(pl.Float64, strict=False)
    return texts
