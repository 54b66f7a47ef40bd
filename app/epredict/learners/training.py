"""The rows that one model may learn from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epredict.arrays import Bools, Floats, Ints

VALIDATION_SHARE = 0.1


@dataclass(frozen=True)
class Training:
    """Learners read the data through `copy_cells` and `targets`, which show only `rows`."""

    matrix: Floats
    categorical: Bools
    labels: Ints
    rows: Ints
    label_count: int
    seed: int

    @cached_property
    def targets(self) -> Ints:
        return np.asarray(self.labels)[self.rows]

    @cached_property
    def classes(self) -> Ints:
        return np.unique(self.targets)

    def copy_cells(self) -> Floats:
        """The one copy of the training rows, for the learner to encode in place."""
        return np.asarray(self.matrix)[self.rows]

    def spread_logits(self, logits: Floats) -> Floats:
        """An estimator's logits by label. Of two classes it gives only the second's."""
        spread = np.full(self.label_count, -np.inf)
        spread[self.classes] = 0.0
        spread[self.classes[-len(logits) :]] = logits
        return spread

    def with_validation_last(self) -> tuple["Training", int]:
        """Move a random share of rows to the end, and count the rows before them.

        Both parts are then slices of one copy. Every class keeps a row in the first part.
        """
        draws = np.random.default_rng(self.seed).permutation(len(self.rows))
        held_out = draws < VALIDATION_SHARE * len(self.rows)
        held_out[np.unique(self.targets, return_index=True)[1]] = False
        rows = np.concatenate([self.rows[~held_out], self.rows[held_out]])
        return replace(self, rows=rows), int(np.count_nonzero(~held_out))
