"""All that a calibration set needs of its rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal.groups import padded


class ScoredRows(NamedTuple):
    """`scores` is folds × rows. With groups, `patterns` holds the rows' memberships.

    There is one for each row, unless `pattern_of_row` lets rows share them.
    """

    scores: Floats
    patterns: Floats | None = None
    pattern_of_row: Ints | None = None

    @classmethod
    def of(cls, scores: Floats, membership: Floats | None) -> "ScoredRows":
        if membership is None:
            return cls(scores)
        # In order of first appearance, as if the rows came singly.
        places: dict[bytes, int] = {}
        of_row = [places.setdefault(row.tobytes(), len(places)) for row in membership]
        patterns = np.frombuffer(b"".join(places)).reshape(len(places), -1)
        return cls(scores, patterns, np.array(of_row, np.int64))

    @classmethod
    def joined(cls, parts: Sequence["ScoredRows"]) -> "ScoredRows":
        """Of parts that `of` made. Later ones may have more groups."""
        scores = np.concatenate([part.scores for part in parts], axis=1)
        patterns = [part.patterns for part in parts if part.patterns is not None]
        if not patterns:
            return cls(scores)
        width, starts = max(p.shape[1] for p in patterns), np.cumsum([0, *map(len, patterns)])
        return cls(
            scores,
            np.concatenate([padded(own, (0, width)) for own in patterns]),
            np.concatenate([part.pattern_of_row + starts[at] for at, part in enumerate(parts)]),
        )

    def after(self, count: int) -> "ScoredRows":
        """Without the first rows, whose patterns must be in the calibration set already."""
        of_row = None if self.pattern_of_row is None else self.pattern_of_row[count:]
        return ScoredRows(self.scores[:, count:], self.patterns, of_row)
