"""From cells to what learners see."""

from collections.abc import Sequence

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.tables.column_type import ColumnType
from epredict.tables.parsing.dates import hours_of_day

_WEEKDAY_OF_EPOCH = 3


class Features:
    """The columns as they are, then each date's month (1 to 12) and weekday (Monday is 0).

    Last comes the hour (13.5 for 13:30) of each date that has times.
    """

    def __init__(self, types: Sequence[ColumnType], with_calendar: bool = True) -> None:
        self._width = len(types)
        self._dates = [
            index for index, column in enumerate(types) if column.kind == "date" and with_calendar
        ]
        self._timed = [index for index in self._dates if types[index].has_times]
        flags = [column.has_keys for column in types]
        flags += [False] * (2 * len(self._dates) + len(self._timed))
        self.categorical: Bools = np.array(flags, dtype=np.bool_)
        self.text_columns = [index for index, column in enumerate(types) if column.kind == "text"]

    def expand(self, matrix: Floats) -> Floats:
        """Features from the matrix's first columns: the matrix itself if nothing changes."""
        if not self._dates:
            own = matrix if matrix.shape[1] == self._width else matrix[:, : self._width]
            return np.ascontiguousarray(own)
        expanded = np.empty((len(matrix), len(self.categorical)))
        expanded[:, : self._width] = matrix[:, : self._width]
        days = np.floor(matrix[:, self._dates])
        end = self._width + 2 * len(self._dates)
        expanded[:, self._width : end : 2] = _months(days)
        expanded[:, self._width + 1 : end : 2] = (days + _WEEKDAY_OF_EPOCH) % 7
        if self._timed:
            expanded[:, end:] = hours_of_day(matrix[:, self._timed])
        return expanded


def _months(days: Floats) -> Floats:
    missing = np.isnan(days)
    dates = np.where(missing, 0, days).astype(np.int64).astype("datetime64[D]")
    return np.where(missing, np.nan, dates.astype("datetime64[M]").astype(np.int64) % 12 + 1)
