"""Counting ranks, with a tolerance so that rounding never breaks a tie."""

import math
import mmap
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import kernel

TIE = 1e-9
_RECENT_LIMIT, _LONG_RUN = 4096, 2**15


@lru_cache(maxsize=256)
def exact(level: float) -> Fraction:
    """The decimal that the user wrote: in floats, 0.29 × 100 falls short of 29."""
    return Fraction(repr(float(level)))


class Ranks(NamedTuple):
    """Each score's rank from the top, as folds × rows × labels, among `sizes` calibration rows.

    With groups those are the rows of its own cell. Without, `sizes` is folds × 1 × 1.
    """

    places: Ints
    sizes: Ints


def rank_of_last(bag_scores: Floats, in_cell: Bools | bool = True) -> Ints:
    """1 + how many of a bag's other scores, of those `in_cell`, are at least its last one."""
    at_least = bag_scores[..., :-1] >= bag_scores[..., -1:] * (1 - TIE)
    return np.asarray(1 + (at_least & in_cell).sum(axis=-1))


def count_earlier(values: Floats, floors: Floats) -> Ints:
    """For `floors` of rows × labels: how many earlier rows have a value of at least each one."""
    return _count_earlier(np.ascontiguousarray(values), np.ascontiguousarray(floors))


@kernel
def _count_earlier(values: Floats, floors: Floats) -> Ints:
    counts = np.empty(floors.shape, np.int64)
    for row in range(len(floors)):
        for label in range(floors.shape[1]):
            count, floor = 0, floors[row, label]
            for earlier in range(row):
                count += values[earlier] >= floor
            counts[row, label] = count
    return counts


class RankIndex:
    """A growing bag of non-negative values that can rank new ones in logarithmic time."""

    def __init__(self, sorted_values: Floats) -> None:
        self._settled = sorted_values
        self._recent: Floats = np.empty(0)

    def __len__(self) -> int:
        return len(self._settled) + len(self._recent)

    def rank(self, values: Floats) -> Ints:
        """1 + the number of members that are at least each value."""
        floor = values * (1 - TIE)
        below = self._settled.searchsorted(floor) + self._recent.searchsorted(floor)
        return np.asarray(1 + len(self) - below)

    def largest(self, k: int) -> float:
        """The k-th largest member. For k = 0 that is infinity."""
        if not k:
            return math.inf
        # Of the long run, only a stretch as long as the short one can hold it.
        passed = max(0, k - 1 - len(self._recent))
        stop = len(self._settled) - passed
        near = np.concatenate([self._settled[max(0, stop - k + passed) : stop], self._recent])
        return float(np.partition(near, passed - k)[passed - k])

    def add(self, values: Floats) -> None:
        # Additions collect in a short run, so that few of them pay for moving the long one.
        self._recent = _merged(self._recent, np.sort(values))
        if len(self._recent) >= _RECENT_LIMIT:
            self._settled, self._recent = _merged(self._settled, self._recent), np.empty(0)


def _merged(first: Floats, second: Floats) -> Floats:
    size = len(first) + len(second)
    # A long run gets pages of its own. Each is a little longer than the last, so the usual
    # allocator could neither reuse the room of the old ones nor give it back.
    merged = np.frombuffer(mmap.mmap(-1, 8 * size)) if size >= _LONG_RUN else np.empty(size)
    np.concatenate([first, second], out=merged)
    # The stable sort finds the two sorted runs, and only merges them.
    merged.sort(kind="stable")
    return merged
