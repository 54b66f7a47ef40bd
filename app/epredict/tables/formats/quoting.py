"""Which quotes enclose the cells of delimited text. Double ones do, unless the file then fails."""

import re

from epredict.errors import InvalidInput, Notice
from epredict.message_format import quoted
from epredict.tables.formats.grid import Grid
from epredict.tables.formats.records import NO_QUOTE, Dialect
from epredict.tables.options import Quote

QUOTES: dict[Quote, str] = {"double": '"', "single": "'", "none": NO_QUOTE}

_JUDGED_ROWS, _JUDGED_COLUMNS = 20, 60


def other_quoting(
    error: InvalidInput, data: bytes, separator: str
) -> tuple[Dialect, Notice] | None:
    """What to try on a file that double quotes could not read, and what to say if it works."""
    if error.code == "unclosed_quote" and _is_plain_tsv(data, separator):
        detail = "The file's quotes do not pair up, so they are read as part of the text."
        return Dialect(separator, NO_QUOTE), Notice(code="quotes_as_text", detail=detail)
    if error.code in ("unclosed_quote", "ragged_row") and _has_single_quoted_cell(data, separator):
        detail = (
            "Cells are read as enclosed in single quotes, since the rows are uneven otherwise. "
            "Upload files of this kind with `quote=single`, so that all are read alike."
        )
        return Dialect(separator, "'"), Notice(code="quote_guessed", detail=detail)
    return None


def kept_quote_notices(grid: Grid) -> list[Notice]:
    """Taking these off unasked would change categories that predictors have learned with them."""
    for cells in grid.columns[:_JUDGED_COLUMNS]:
        texts = [text.strip() for text in cells.head(_JUDGED_ROWS).drop_nulls()]
        if texts and all(len(text) > 1 and text[0] == text[-1] == "'" for text in texts):
            detail = (
                f"Cells such as {quoted(texts[0])} keep their single quotes as part of the text. "
                "To take those off, upload the file with `quote=single`."
            )
            return [Notice(code="quotes_as_text", detail=detail)]
    return []


def _is_plain_tsv(data: bytes, separator: str) -> bool:
    """Tab-separated text often has no quoting at all. Then each line is a whole row."""
    if separator != "\t":
        return False
    return len({line.count(b"\t") for line in data.splitlines() if line.strip()}) == 1


def _has_single_quoted_cell(data: bytes, separator: str) -> bool:
    edge = rb"[\r\n%b]" % re.escape(separator.encode())
    return bool(re.search(rb"(?:^|%b) ?'(?:[^']++|'')*+'(?:%b|$)" % (edge, edge), data))
