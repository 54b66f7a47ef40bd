"""The rows that one model may learn from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from epredict.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class TrainingRows:
    """Learners read the data through `copy_matrix` and `targets`, which show only `rows`.

    `validating` marks those of `rows` that a learner may keep back, to stop early on.
    """

    matrix: Floats
    categorical: Bools
    labels: Ints
    rows: Ints
    validating: Bools
    label_count: int
    seed: int

    @cached_property
    def targets(self) -> Ints:
        return np.asarray(self.labels)[self.rows]

    @cached_property
    def classes(self) -> Ints:
        return np.unique(self.targets)

    def copy_matrix(self) -> Floats:
        """The one copy of the training rows, for the learner to encode in place."""
        return np.asarray(self.matrix)[self.rows]

    def spread_logits(self, logits: Floats) -> Floats:
        """An estimator's logits by label. Of two classes it gives only the second's."""
        spread = np.full(self.label_count, -np.inf)
        spread[self.classes] = 0.0
        spread[self.classes[-len(logits) :]] = logits
        return spread

    def with_validation_last(self) -> tuple["TrainingRows", int]:
        """Move the validating rows to the end, and count the rows before them.

        Both parts are then slices of one copy. Every class keeps a row in the first part.
        """
        held_out = self.validating.copy()
        held_out[np.unique(self.targets, return_index=True)[1]] = False
        rows = np.concatenate([self.rows[~held_out], self.rows[held_out]])
        return replace(self, rows=rows, validating=np.sort(held_out)), int(
            np.count_nonzero(~held_out)
        )
