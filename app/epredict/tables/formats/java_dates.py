"""Dates in a format that the file declares, as a pattern of Java's SimpleDateFormat."""

import re
from datetime import datetime

import polars as pl

from epredict.errors import Notice
from epredict.message_format import counted, listed, quoted
from epredict.tables.parsing.numbers import marked_missing

_PART = re.compile(r"'[^']*'|([a-zA-Z])\1*|.")
# Python's directive for a run of one letter: by the whole run, or else by the letter.
_DIRECTIVES = {
    **{"yy": "%y", "y": "%Y", "YY": "%y", "Y": "%Y", "d": "%d", "EEEE": "%A", "E": "%a"},
    **{"MMMM": "%B", "MMM": "%b", "M": "%m", "H": "%H", "h": "%I", "a": "%p", "m": "%M"},
    **{"s": "%S", "S": "%f", "Z": "%z", "X": "%z", "z": "%Z", "%": "%%"},
}


def as_iso_dates(name: str, cells: pl.Series, pattern: str) -> tuple[pl.Series, list[Notice]]:
    """A cell that does not fit is missing. If none fits, they all stay as they are."""
    layout = _strptime_layout(pattern)
    texts = cells.filter(~marked_missing(cells))
    spelled = {text: _iso_text(text, layout) for text in texts.unique(maintain_order=True)}
    dates = cells.replace_strict(spelled, default=None, return_dtype=pl.String)
    if not (misfits := [text for text, date in spelled.items() if date is None]):
        return dates, []
    is_followed = len(misfits) < len(spelled)
    outcome = "are read as missing" if is_followed else "are read as if it declared none"
    detail = (
        f"Column {quoted(name)} declares the date format {quoted(pattern)}, which gives no date "
        f"for {counted(int(texts.is_in(misfits).sum()), 'cell')}: {listed(misfits)}. Such cells "
        f"{outcome}. Correct the format or the cells."
    )
    return dates if is_followed else cells, [Notice(code="date_format", detail=detail)]


def _strptime_layout(pattern: str) -> str | None:
    """None for a pattern that names no date, such as a time of day.

    >>> _strptime_layout("dd/MM/yy 'at' HH:mm"), _strptime_layout("HH:mm")
    ('%d/%m/%y at %H:%M', None)
    """
    layout = _PART.sub(lambda part: _directive(part[0]), pattern)
    # As in yyyy-mm-dd, where mm means minutes and every date would fall in January.
    lacks_month = "%d" in layout and not re.search("%[mbB]", layout)
    return layout if "%y" in layout.lower() and not lacks_month else None


def _directive(part: str) -> str:
    if part.startswith("'"):
        return part[1:-1].replace("%", "%%") or "'"
    return _DIRECTIVES.get(part) or _DIRECTIVES.get(part[0], part)


def _iso_text(text: str, layout: str | None) -> str | None:
    if layout is None:
        return None
    try:
        moment = datetime.strptime(text.strip(), layout)
    except (ValueError, re.error):  # The second is for a pattern that has a field twice.
        return None
    return moment.isoformat().removesuffix("T00:00:00")
