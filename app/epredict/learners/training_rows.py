"""The rows that one model may learn from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from epredict.arrays import Bools, Floats, Ints

Task = Literal["classification", "regression"]


@dataclass(frozen=True)
class TrainingRows:
    """Learners read the data through `copy_matrix` and `targets`, which show only `rows`.

    `validating` marks those of `rows` that a learner may keep back, to stop early on. For
    regression the `labels` are numbers, and a model has one output.
    """

    matrix: Floats
    categorical: Bools
    labels: Ints | Floats
    rows: Ints
    validating: Bools
    label_count: int
    seed: int
    task: Task = "classification"
    # For regression: marks one half of `rows`, so that each half's model can predict the other.
    in_first_half: Bools | None = None

    @cached_property
    def targets(self) -> Any:
        return np.asarray(self.labels)[self.rows]

    @cached_property
    def classes(self) -> Ints:
        """The outputs that these rows can teach."""
        return np.zeros(1, np.int64) if self.task == "regression" else np.unique(self.targets)

    @property
    def constant(self) -> Floats | None:
        """If every row has the same label, and so there is nothing to learn: its logit or value."""
        if self.targets.min() < self.targets.max():
            return None
        return np.array(self.targets[:1]) if self.task == "regression" else np.zeros(1)

    def part(self, chosen: Bools) -> "TrainingRows":
        rows, validating = self.rows[chosen], self.validating[chosen]
        return replace(self, rows=rows, validating=validating, in_first_half=None)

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
        if self.task == "classification":
            held_out[np.unique(self.targets, return_index=True)[1]] = False
        elif held_out.all():
            held_out[:] = False
        rows = np.concatenate([self.rows[~held_out], self.rows[held_out]])
        moved = replace(self, rows=rows, validating=np.sort(held_out), in_first_half=None)
        return moved, int(np.count_nonzero(~held_out))

    def outputs_of(self, estimator: Any, inputs: Any) -> Floats:
        """What an estimator that learned these rows gives, as rows × `classes`."""
        if self.task == "regression":
            return np.asarray(estimator.predict(inputs))[:, None]
        return np.asarray(estimator.predict_proba(inputs))
