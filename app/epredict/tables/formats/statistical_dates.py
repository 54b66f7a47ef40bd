"""The date and time formats of SPSS, Stata and SAS, of which pyreadstat knows only some."""

import re
from collections.abc import Callable

import numpy as np
import polars as pl

from epredict.arrays import Floats
from epredict.tables.formats.counted_times import (
    DAY,
    clock_texts,
    date_texts,
    moment_texts,
    seconds_of_months,
)

_SINCE_1960, _SINCE_1582 = 3653 * DAY, 141_428 * DAY
_MONTHS_SINCE_1960 = 120
# The months, as YYMM, that began just after a leap second.
_LEAPS = (
    "7207 7301 7401 7501 7601 7701 7801 7901 8001 8107 8207 8307 8507 8801 9001 9101 9207 9307 "
    "9407 9601 9707 9901 0601 0901 1207 1507 1701"
)


def _days(counts: Floats) -> pl.Series:
    return date_texts(counts * DAY - _SINCE_1960)


def _months(length: int) -> Callable[[Floats], pl.Series]:
    return lambda counts: date_texts(
        seconds_of_months(np.floor(counts) * length - _MONTHS_SINCE_1960)
    )


def _stata_weeks(counts: Floats) -> pl.Series:
    """Each year has 52, from 1 January."""
    years, weeks = np.divmod(np.floor(counts), 52)
    return date_texts(seconds_of_months(12 * years - _MONTHS_SINCE_1960) + weeks * 7 * DAY)


def _with_leap_seconds(milliseconds: Floats) -> pl.Series:
    months = [(int(leap[:2]) - 70) % 100 * 12 + int(leap[2:]) - 1 for leap in _LEAPS.split()]
    leaps = seconds_of_months(np.array(months, np.float64)) + np.arange(len(months))
    seconds = milliseconds / 1000 - _SINCE_1960
    return moment_texts(seconds - leaps.searchsorted(seconds, "right"))


# For each program, how to spell the numbers under each format. The first that fits is taken.
_SPELLINGS: dict[str, dict[str, Callable[[Floats], pl.Series]]] = {
    "Stata": {
        r"%-?t[cC](?:HH|Hh|hH|hh)(?:MM|mm|SS|ss?|[aA]\.?[mM]|[:._])*": (
            lambda counts: clock_texts(counts / 1000 % DAY)
        ),
        r"%-?tc.*": lambda counts: moment_texts(counts / 1000 - _SINCE_1960),
        r"%-?tC.*": _with_leap_seconds,
        r"%-?t?d.*": _days,
        r"%-?tw.*": _stata_weeks,
        r"%-?tm.*": _months(1),
        r"%-?tq.*": _months(3),
        r"%-?th.*": _months(6),
    },
    "SPSS": {
        r"[AEJS]?DATE|QYR|MOYR|WKYR": lambda counts: date_texts(counts - _SINCE_1582),
        r"DATETIME|YMDHMS": lambda counts: moment_texts(counts - _SINCE_1582),
        r"[DM]?TIME": clock_texts,
    },
    "SAS": {
        r"DATETIME|DATEAMPM|MDYAMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|EURDFDT|NLDATM[A-Z]*"
        r"|(?:[BE]|IS)8601(?:D[NTXZ]|LX)": lambda counts: moment_texts(counts - _SINCE_1960),
        r"DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|(?:WEEK|WORD)DAT[EX]"
        r"|DAY|DOWNAME|WEEKDAY|WEEK[UVW]|MONTH|MONNAME|QTRR?|YEAR|JULDAY|JULIAN|MINGUO|NENGO"
        r"|EURDF(?:DD|DE|DN|DWN|MN|MY|WDX|WKX)|NLDATE[A-Z]*|(?:[BE]|IS)8601DA": _days,
        r"TOD|TIMEAMPM": lambda counts: clock_texts(counts % DAY),
        r"TIME|HHMM|(?:[BE]|IS)8601TM": clock_texts,
    },
}


def declared_times(cells: pl.Series, declared: str, program: str) -> pl.Series | None:
    """The numbers as the dates or times that their format says, or None if it says neither.

    A week, month, quarter or half-year is its first day.
    """
    # The other two follow a format's name with its width, and take it in any case.
    name = declared if program == "Stata" else declared.upper().rstrip("0123456789.")
    for pattern, spell in _SPELLINGS[program].items():
        if cells.dtype.is_numeric() and re.fullmatch(pattern, name):
            counts = cells.cast(pl.Float64).to_numpy()
            # A count that is no date stays, and is reported as a stray value.
            with np.errstate(over="ignore", invalid="ignore"):
                return spell(counts).fill_null(cells.fill_nan(None).cast(pl.String))
    return None
