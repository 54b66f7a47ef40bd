"""Weka's ARFF, in which OpenML's tables come."""

import re

import polars as pl

from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.options import Limits

ARFF = re.compile(rb"(?:\s|%[^\n]*+)*+@relation\s", re.IGNORECASE)
# The library has no dates, and would round a fraction in a column declared to be whole.
_RETYPED = {r"date\b.*": "string", r"integer\b.*|(?:real|numeric)\s*[\[(].*": "numeric"}
_ATTRIBUTE = r"""(?im)^[ \t]*@attribute[ \t]+('[^'\n]*'|"[^"\n]*"|[^\s{]+)[ \t]*"""


def read_arff(data: bytes, limits: Limits) -> Grid:
    # The liac-arff package, in the copy that scikit-learn keeps up.
    from sklearn.externals import _arff

    text = re.sub(_ATTRIBUTE, r"@attribute \1 ", data.decode())
    text = re.sub(r"(?im)^[ \t]*@relation\s.*", "@relation table", text, count=1)
    for old, new in _RETYPED.items():
        text = re.sub(rf"{_ATTRIBUTE}(?<= )(?:{old})", rf"@attribute \1 {new}", text)
    width = text.count("@attribute ")
    limits.check_shape(text.count("\n") - width, width)
    try:
        document = _arff.loads(text)
    except (_arff.ArffException, ValueError, IndexError, TypeError) as error:
        cause = (
            str(error)[:200].rstrip(".") if isinstance(error, _arff.ArffException) else "bad form"
        )
        raise unreadable(f"is ARFF with a fault ({cause})", "Correct it") from error
    grid = Grid([name for name, _ in document["attributes"]], [], {"format": "arff"})
    for (_, kind), values in zip(
        document["attributes"], zip(*document["data"], strict=True), strict=False
    ):
        is_numeric = kind in ("NUMERIC", "REAL")
        cells = pl.Series(values, dtype=pl.Float64 if is_numeric else pl.String)
        grid.columns.append(cells.fill_nan(None) if is_numeric else cells)
        if isinstance(kind, list):
            grid.categories.append(len(grid.columns) - 1)
    return grid
