"""Clock times and lengths of time, as seconds."""

import re
from decimal import Decimal

_LONGEST = 64
# Outside these, a spelling would be too long to read back.
_LEAST, _MOST = 1e-6, 1e15
_PARTS = {
    "w|wks?|weeks?": Decimal(604_800),
    "d|days?": Decimal(86_400),
    "h|hrs?|hours?": Decimal(3600),
    "m|mins?|minutes?": Decimal(60),
    "s|secs?|seconds?": Decimal(1),
    "ms": Decimal("0.001"),
}
# In 1,500 s the comma may be for thousands.
_AMOUNT = r"\d+(?:\.\d+|,\d\d?)?"
_DURATION = re.compile(
    "".join(rf"(?:({_AMOUNT}) ?(?:{names})(?![a-z])\.?,? ?)?" for names in _PARTS)
    + r"(\d+:\d\d:[\d.]+)?",  # As in Python's "1 day, 2:03:04".
    re.ASCII,
)
# A month, as in P1M, has no fixed length.
_ISO_DURATION = re.compile(r"p((?:\d+[wd])*)(?:t(.+))?", re.ASCII)
_CLOCK = re.compile(r"(\d+)(?::([0-5]\d))?(?::([0-5]\d))?([.,]\d+)? ?(?:([ap])\.?m\.?)?", re.ASCII)


def parse_clock(text: str, starts_with_minutes: bool = False) -> float | None:
    """`starts_with_minutes` settles a time of two parts.

    >>> parse_clock("1:30"), parse_clock("1:30", True), parse_clock("1:30 PM")
    (5400.0, 90.0, 48600.0)
    """
    sign, text = _signed(text)
    seconds = _clock_seconds(text, starts_with_minutes)
    return None if seconds is None else float(sign * seconds) + 0.0


def parse_duration(text: str) -> float | None:
    """
    >>> [parse_duration(text) for text in ("2h 50m", "PT2H50M", "0 days 02:50:00")]
    [10200.0, 10200.0, 10200.0]
    """
    sign, text = _signed(text)
    if iso := _ISO_DURATION.fullmatch(text):
        text = "".join(iso.groups(""))
    if not text or not (match := _DURATION.fullmatch(text)):
        return None
    *amounts, clock = match.groups()
    seconds = _clock_seconds(clock, False) if clock else Decimal(0)
    # Python's "-1 day, 23:00:00" is minus an hour, where others mean minus 47 hours.
    if seconds is None or (sign < 0 and clock and any(amounts)):
        return None
    for amount, length in zip(amounts, _PARTS.values(), strict=True):
        if amount:
            seconds += Decimal(amount.replace(",", ".")) * length
    return float(sign * seconds) + 0.0


def time_text(seconds: float, as_clock: bool) -> str | None:
    """A spelling that reads back as `seconds`, if there is one."""
    if seconds and not _LEAST <= abs(seconds) < _MOST:
        return None
    minutes, rest = divmod(Decimal(repr(abs(seconds))), 60)
    (hours, minutes), own = divmod(minutes, 60), f"{rest.normalize():f}"
    sign = "-" * (seconds < 0)
    if as_clock:
        return f"{sign}{hours:02f}:{minutes:02f}:{'0' * (rest < 10)}{own}"
    parts = [part for part in (f"{hours:f}h", f"{minutes:f}m", f"{own}s") if part[:-1] != "0"]
    return sign + (" ".join(parts) or "0s")


def _signed(text: str) -> tuple[int, str]:
    text = " ".join(text.lower().split()) if len(text) <= _LONGEST else ""
    return (-1, text[1:]) if text.startswith(("-", "−")) else (1, text)


def _clock_seconds(text: str, starts_with_minutes: bool) -> Decimal | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    first, second, third, fraction, half = match.groups()
    # A time of day is no lap time.
    if starts_with_minutes and half:
        return None
    if starts_with_minutes and second and not third:
        first, second, third = "0", first, second
    hours = int(first)
    if not (second or half) or (fraction and not third) or (half and hours > 12):
        return None
    if half:
        hours = hours % 12 + 12 * (half == "p")
    whole = 3600 * hours + 60 * int(second or 0) + int(third or 0)
    return Decimal(f"{whole}{(fraction or '').replace(',', '.')}")
