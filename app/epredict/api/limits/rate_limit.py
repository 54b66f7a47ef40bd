"""How often one key may call, counted within one server process."""

import math
import time

from limits import parse_many
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from epredict.errors import Busy, InvalidInput


class RateLimit:
    def __init__(self, setting: str) -> None:
        try:
            # The longest first, so that `Retry-After` is the longest wait. One given twice would
            # count each request twice.
            self._limits = sorted(set(parse_many(setting)), key=lambda own: -own.get_expiry())
        except ValueError:
            detail = "EPREDICT_RATE_LIMIT must be like '100/second' or '100/second;5000/hour'."
            raise InvalidInput("invalid_setting", detail) from None
        self._limiter = FixedWindowRateLimiter(MemoryStorage())

    def count(self, caller: bytes) -> None:
        """A refused request counts against no limit."""
        for limit in self._limits:
            if not self._limiter.test(limit, caller.hex()):
                reset = self._limiter.get_window_stats(limit, caller.hex()).reset_time
                detail = (
                    f"This key's requests are limited to {limit}. Wait, or send rows in batches."
                )
                raise Busy("rate_limited", detail, max(1, math.ceil(reset - time.time())))
        for limit in self._limits:
            self._limiter.hit(limit, caller.hex())
