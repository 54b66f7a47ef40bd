"""SPSS, Stata and SAS files."""

import io
import re
from collections.abc import Callable
from typing import Any

import polars as pl

from epredict.errors import EpredictError, Notice
from epredict.phrases import listed
from epredict.tables.formats.grid import Grid, unreadable
from epredict.tables.formats.parquet import plain_cells
from epredict.tables.options import Limits, ReadOptions

# By pyreadstat's name for each format: its first bytes, and its program.
_FORMATS = {
    "sav": (rb"\$FL[23]", "SPSS"),
    "por": (rb".{40}ASCII SPSS PORT FILE", "SPSS"),
    "dta": (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "Stata"),
    "sas7bdat": (rb"\x00{12}\xc2\xea\x81\x60", "SAS"),
    "xport": (rb"HEADER RECORD\*{7}LIB", "SAS"),
}


def statistical_format(data: bytes) -> str | None:
    found = (name for name, (start, _) in _FORMATS.items() if re.match(start, data[:80], re.DOTALL))
    return next(found, None)


def read_statistical(data: bytes, form: str, options: ReadOptions, limits: Limits) -> Grid:
    import pyreadstat

    reader: Callable[..., Any] = getattr(pyreadstat, f"read_{form}")
    given = {"encoding": options.encoding} if options.encoding and form != "por" else {}
    try:
        _, about = reader(io.BytesIO(data), metadataonly=True, output_format="dict", **given)
        limits.check_shape(about.number_rows or 0, about.number_columns)
        frame, about = reader(io.BytesIO(data), output_format="polars", **given)
    except (EpredictError, MemoryError):
        raise
    except Exception as error:
        fault = f"is from {_FORMATS[form][1]}, but could not be read ({str(error)[:100]})"
        raise unreadable(fault, "Export it as CSV, or name its `encoding`") from error
    grid, partly = Grid(frame.columns, [], {"format": form}), []
    for cells in frame.get_columns():
        labels = about.variable_value_labels.get(cells.name, {})
        values = [value for value in cells.drop_nulls().unique().to_list() if value != ""]
        if values and all(value in labels for value in values):
            texts = [labels.get(value) for value in cells.to_list()]
            cells = pl.Series(texts, dtype=pl.String)
            grid.categories.append(len(grid.columns))
        elif any(value in labels for value in values):
            partly.append(cells.name)
        grid.columns.append(plain_cells(cells))
    if partly:
        detail = (
            f"In {listed(partly)}, only some values have labels, so the codes are read. If a code "
            "such as 99 means that there was no answer, declare it missing and save the file again."
        )
        grid.warnings.append(Notice(code="partly_labelled", detail=detail))
    return grid
