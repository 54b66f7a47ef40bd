"""Dates as people write them, as days since 1970 in UTC."""

import math
import re
from datetime import datetime, timedelta

import numpy as np
import polars as pl

from epredict.arrays import Bools, Floats
from epredict.tables.options import DateOrder
from epredict.tables.parsing.raw_columns import as_texts, spread_over

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_MICROSECONDS_A_DAY = 86_400e6
_LAST_MOMENT = datetime(9999, 12, 31, 23, 59, 59)
_LONGEST = 64
_PIVOT_YEAR = 69  # As POSIX has it: 68 is 2068, and 69 is 1969.

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {"sept": 9} | {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3])
}

_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})\.?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = (
    r"(?:(?:[t_-]|,? | at )(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zone_hour>[01]\d):?(?P<zone_minute>[0-5]\d)?)?)?"
)
_SPELLINGS = [
    re.compile(spelling + _TIME, re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?|[a-z]{3})(?P=mark)(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/])(?P<next>\d\d?)(?P=mark)" + _YEAR,
        r"(?P<first>\d\d?)\. ?(?P<next>\d\d?)\. ?(?P<year>\d{4})",
        r"(?P<first>\d\d)\.(?P<next>\d\d)\.(?P<year>\d\d)",  # Not 1.2.10, a version.
        rf"{_WEEKDAY}{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}",
        rf"{_WEEKDAY}{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}",
        r"(?P<year>\d{4})[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]

_ISO = r"^[1-8][0-9]{3}-[0-9]{2}-[0-9]{2}"
_CLOCK = r"[0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,6})?"
# Spellings that polars reads alone. Time stamps are all different, so Python would be slow.
_QUICK_FORMATS = {
    f"{_ISO}$": "%Y-%m-%d",
    f"{_ISO} {_CLOCK}$": "%Y-%m-%d %H:%M:%S%.f",
    f"{_ISO}T{_CLOCK}$": "%Y-%m-%dT%H:%M:%S%.f",
    f"{_ISO}T{_CLOCK}Z$": "%Y-%m-%dT%H:%M:%S%.fZ",
}


def date_readings(text: str) -> dict[DateOrder, float]:
    """The date that the text spells in each order that makes it one."""
    parts = _split(text)
    if parts is None:
        return {}
    readings: dict[DateOrder, float | None]
    if "first" in parts:
        first, following = parts["first"], parts["next"]
        readings = {
            "day_first": _days(parts, following, first),
            "month_first": _days(parts, first, following),
        }
    else:
        days = _days(parts, parts["month"], parts["day"])
        readings = {"day_first": days, "month_first": days}
    return {order: days for order, days in readings.items() if days is not None}


def parse_date(text: str, order: DateOrder | None) -> float | None:
    """The date that the text spells. `order` settles what could be read both ways."""
    readings = date_readings(text)
    if order in readings:
        return readings[order]
    days = set(readings.values())
    return days.pop() if len(days) == 1 else None


def parse_dates(texts: pl.Series, order: DateOrder | None) -> Floats:
    """`parse_date` for a column, with NaN for None."""
    distinct = texts.drop_nulls().unique()
    days, rest = iso_dates(distinct)
    days[rest] = [parse_date(text, order) for text in distinct.filter(rest).to_list()]
    return spread_over(texts, distinct, days)


def days_of_milliseconds(numbers: Floats) -> Floats:
    """As pandas and JavaScript write dates. NaN for a number that may count something else."""
    # Seconds stay under the lower end until 2286, and microseconds pass the upper within 1970.
    is_plausible = (np.abs(numbers) >= 1e10) & (np.abs(numbers) < 1e13)
    microseconds = np.round(np.where(is_plausible, numbers, np.nan) * 1000)
    return np.asarray(microseconds / _MICROSECONDS_A_DAY)


def hours_of_day(days: Floats) -> Floats:
    """To the second, since rounding gives the same time a different fraction on each day."""
    return np.asarray(np.round((days - np.floor(days)) * 86_400) / 3600)


def iso_dates(texts: pl.Series) -> tuple[Floats, Bools]:
    """The dates in the commonest ISO spellings, and a mask of the other texts."""
    days = np.full(len(texts), np.nan)
    for pattern, layout in _QUICK_FORMATS.items():
        fits = texts.str.contains(pattern)
        if fits.any():
            moments = texts.filter(fits).str.to_datetime(
                layout, time_unit="us", strict=False, cache=False
            )
            days[fits.to_numpy()] = moments.cast(pl.Int64).to_numpy() / _MICROSECONDS_A_DAY
    return days, np.isnan(days)


def date_text(days: float) -> str | None:
    """The shortest ISO spelling that reads back as `days`."""
    if math.isnan(days):
        return None
    whole = math.floor(days)
    midnight = _EPOCH + timedelta(days=whole)
    if days == whole:
        return midnight.date().isoformat()
    microseconds = round((days - whole) * _MICROSECONDS_A_DAY)
    # Far from 1970 a float is coarser than a microsecond, so look around the nearest.
    nearby = [round(microseconds, -6), round(microseconds, -3)]
    nearby += [microseconds + step for step in sorted(range(-32, 33), key=abs)]
    moments = (midnight + count * _MICROSECOND for count in nearby)
    exact = (moment for moment in moments if _since_epoch(moment) == days)
    return next(exact, midnight + microseconds * _MICROSECOND).isoformat()


def _split(text: str) -> dict[str, str] | None:
    text = " ".join(text.split())
    if len(text) <= _LONGEST:
        text = text.lower()
        for spelling in _SPELLINGS:
            if match := spelling.fullmatch(text):
                return match.groupdict("")
    return None


def _days(parts: dict[str, str], month: str, day: str) -> float | None:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < _PIVOT_YEAR else 1900
    try:
        moment = datetime(year, _MONTHS.get(month) or int(month), int(day), *_clock(parts))
        moment -= _zone_offset(parts)
    except (ValueError, OverflowError):
        return None
    return _since_epoch(moment) if moment <= _LAST_MOMENT else None


def _clock(parts: dict[str, str]) -> tuple[int, int, int, int]:
    if not parts["hour"]:
        return 0, 0, 0, 0
    hour = int(parts["hour"])
    if parts["half"] and hour <= 12:
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    microsecond = int(parts["fraction"][:6].ljust(6, "0"))
    return hour, int(parts["minute"]), int(parts["second"] or 0), microsecond


def _zone_offset(parts: dict[str, str]) -> timedelta:
    if not parts["sign"]:
        return timedelta(0)
    offset = timedelta(hours=int(parts["zone_hour"]), minutes=int(parts["zone_minute"] or 0))
    return offset if parts["sign"] == "+" else -offset


def _since_epoch(moment: datetime) -> float:
    return float((moment - _EPOCH) // _MICROSECOND) / _MICROSECONDS_A_DAY


def date_texts(cells: pl.Series, is_compact: bool) -> pl.Series:
    """pandas writes a compact date as 20240131.0 once its column has a gap."""
    texts = as_texts(cells)
    return texts.str.strip_suffix(".0") if is_compact else texts
