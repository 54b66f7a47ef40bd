"""The periods that pandas writes to Parquet, each as the day or moment at which it begins."""

import re

import numpy as np
import polars as pl

from epredict.tables.formats.counted_times import DAY, date_texts, moment_texts, seconds_of_months

# A multiple, as in 2M, does not change how periods are counted. After the dash is how one ends.
_FREQUENCY = re.compile(r'"freq":\s*"\d*([A-Za-z]+)(?:-([A-Z]{3}))?"')
_LAST_MONTHS = "DEC NOV OCT SEP AUG JUL JUN MAY APR MAR FEB JAN"
_LAST_DAYS = "SUN MON TUE WED THU FRI SAT"
_FIRST_MONDAY = -10
# With the names that pandas used before 2.2.
_MONTHS = {"Y": 12, "A": 12, "Q": 3, "M": 1}
_SECONDS = {"h": 3600, "H": 3600, "min": 60, "T": 60, "s": 1, "S": 1}
_SECONDS_IN_PARTS = {"ms": 1e3, "L": 1e3, "us": 1e6, "U": 1e6, "ns": 1e9, "N": 1e9}


def period_starts(ordinals: pl.Series, metadata: str) -> pl.Series | None:
    """None for a frequency that is not known."""
    found = _FREQUENCY.search(metadata)
    if not found or not ordinals.dtype.is_integer():
        return None
    (unit, end), counts = found.groups(), ordinals.cast(pl.Float64).to_numpy()
    months, days = _LAST_MONTHS.split(), _LAST_DAYS.split()
    if unit in _MONTHS and (end or "DEC") in months:
        return date_texts(seconds_of_months(counts * _MONTHS[unit] - months.index(end or "DEC")))
    if unit == "W" and end in days:
        return date_texts((7 * counts + _FIRST_MONDAY + days.index(end)) * DAY)
    if unit == "B":
        # Weekdays, counted from a Thursday.
        return date_texts((counts + 2 * np.floor((counts + 3) / 5)) * DAY)
    if unit == "D":
        return date_texts(counts * DAY)
    if unit in _SECONDS:
        return moment_texts(counts * _SECONDS[unit])
    return moment_texts(counts / _SECONDS_IN_PARTS[unit]) if unit in _SECONDS_IN_PARTS else None
