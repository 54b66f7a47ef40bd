"""Dates and times that a format stores as counts, spelled in ISO 8601."""

import numpy as np
import polars as pl

from epredict.arrays import Floats

DAY = 86_400
_FIRST, _END = (np.datetime64(day, "s").astype(np.int64) for day in ("0001-01-01", "10000-01-01"))
_MOST_MONTHS = 12 * 10_000


def seconds_of_months(months: Floats) -> Floats:
    """When each month begins. Both count from 1970."""
    is_known = np.abs(months) < _MOST_MONTHS
    starts = np.where(is_known, months, 0).astype(np.int64).astype("datetime64[M]")
    return np.where(is_known, starts.astype("datetime64[s]").astype(np.int64), np.nan)


def date_texts(seconds: Floats) -> pl.Series:
    """From seconds since 1970. Null outside the years 1 to 9999."""
    return _moments(seconds).dt.date().cast(pl.String)


def moment_texts(seconds: Floats) -> pl.Series:
    return _moments(seconds).cast(pl.String)


def clock_texts(seconds: Floats) -> pl.Series:
    """HH:MM:SS, where the hours may pass 23."""
    whole = pl.Series(np.floor(np.abs(seconds))).cast(pl.Int64, strict=False)
    hours, minutes, rest = (
        part.cast(pl.String).str.zfill(2) for part in (whole // 3600, whole // 60 % 60, whole % 60)
    )
    return pl.Series(np.where(seconds < 0, "-", "")) + hours + ":" + minutes + ":" + rest


def _moments(seconds: Floats) -> pl.Series:
    known = np.where((seconds >= _FIRST) & (seconds < _END), seconds, np.nan)
    return pl.Series(np.rint(known * 1e6), nan_to_null=True).cast(pl.Int64).cast(pl.Datetime("us"))
