"""Made-up rows that stand for a fold's training rows, and give none of them away."""

from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.tables import ColumnType

TYPICAL_ROWS = 32
# A value is kept only as the mean of so many rows, or if so many share it.
_CROWD, _MOST_SUMMARISED = 5, 4096
# The key of no category, so learners take it for one that they have never seen.
_RARE = 0.0


def typical_rows(matrix: Floats, rows: Ints, columns: Sequence[ColumnType]) -> Floats:
    """Each column is summarised and then shuffled on its own."""
    sample, rng = matrix[rows[:: len(rows) // _MOST_SUMMARISED + 1]], np.random.default_rng(0)
    typical = np.full((TYPICAL_ROWS, len(columns)), np.nan)
    for at, column in enumerate(columns):
        present = np.sort(sample[:, at][~np.isnan(sample[:, at])])
        slots = round(TYPICAL_ROWS * len(present) / max(1, len(sample)))
        # The typical text is empty.
        if slots and len(present) >= _CROWD and column.kind != "text":
            typical[:slots, at] = (_categories if column.has_keys else _numbers)(present, slots)
        rng.shuffle(typical[:, at])
    return typical


def _numbers(ordered: Floats, slots: int) -> Floats:
    parts = np.array_split(ordered, min(slots, len(ordered) // _CROWD))
    # Clipped, since rounding could move the mean of equal values across a tree's split.
    means = np.array([np.clip((own / len(own)).sum(), own[0], own[-1]) for own in parts])
    return means[np.arange(slots) * len(means) // slots]


def _categories(ordered: Floats, slots: int) -> Floats:
    _, places, counts = np.unique(ordered, return_inverse=True, return_counts=True)
    common = np.sort(np.where(counts[places] >= _CROWD, ordered, _RARE))
    return common[(2 * np.arange(slots) + 1) * len(common) // (2 * slots)]
