"""Operations on a column as a file gave it: text, or numbers that the format had typed."""

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.parsing.categories import canonical_text
from epredict.tables.parsing.narrow_floats import as_decimals

# A panic in polars derives from BaseException.
POLARS_FAILURES = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)

_SAMPLE_SIZE = 64


def as_texts(cells: pl.Series) -> pl.Series:
    if not cells.dtype.is_float():
        return cells.cast(pl.String)
    texts = [None if number is None else canonical_text(number) for number in cells.to_list()]
    return pl.Series(texts, dtype=pl.String)


def without_narrow_floats(cells: pl.Series) -> pl.Series:
    if cells.dtype not in (pl.Float32, pl.Float16):
        return cells
    return pl.Series(as_decimals(cells.to_numpy()), nan_to_null=True)


def trimmed_texts(cells: pl.Series) -> list[str | None]:
    return [text or None for text in as_texts(cells).str.strip_chars().to_list()]


def sample_of(texts: pl.Series) -> list[str]:
    """A few values from all over the column, since files are often sorted."""
    present = texts.drop_nulls()
    if len(present) <= _SAMPLE_SIZE:
        return present.to_list()
    # Not at even steps, which could fall in with a pattern in the rows.
    rows = np.random.default_rng(0).integers(len(present), size=_SAMPLE_SIZE)
    return present.gather(np.sort(rows)).to_list()


def spread_over(cells: pl.Series, distinct: pl.Series, values: Floats) -> Floats:
    """For each cell, the value that belongs to its text. NaN for an empty cell."""
    if distinct.is_empty():
        return np.full(len(cells), np.nan)
    found = cells.replace_strict(distinct, pl.Series(values), default=None, return_dtype=pl.Float64)
    return found.to_numpy(writable=True)


def commonest_first(cells: pl.Series) -> pl.Series:
    """The distinct values. Ties go by value, so that the order of the rows does not matter."""
    counts = cells.drop_nulls().alias("value").value_counts()
    return counts.sort("count", "value", descending=[True, False]).get_column("value")
