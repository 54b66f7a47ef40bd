"""When a session tests its thresholds again, and with how much of δ."""

import math
from typing import NamedTuple

from epredict.conformal.ranks import exact

# The first look has room for so many errors at the strictest rate.
_ERRORS_ALLOWED = 20
_DOUBLINGS = 5


class Looks(NamedTuple):
    """They come at N, 2N, 4N, … 32N test rows, and then every 32N. They are numbered from 0."""

    first: int

    @classmethod
    def at_rate(cls, least_rate: float) -> "Looks":
        return cls(math.ceil(_ERRORS_ALLOWED / exact(least_rate)))

    @property
    def window(self) -> int:
        """The most rows that one look reads: the latest."""
        return self.first << _DOUBLINGS

    def rows_for(self, look: int) -> int:
        if look < 0:
            return 0
        return self.first << look if look <= _DOUBLINGS else self.window * (look - _DOUBLINGS + 1)

    def first_to_need(self, row: int) -> int:
        """For a test row, counted from 1."""
        if row <= self.window:
            return ((row - 1) // self.first).bit_length()
        return _DOUBLINGS + (row - 1) // self.window


def share_of_test(delta: float, test: int) -> float:
    """Over the tests 0, 1, 2, … these add up to δ."""
    return delta / ((test + 1) * (test + 2))
