"""The rows that one model may learn from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from epredict.arrays import Bools, Floats, Ints

TaskName = Literal["classification", "regression"]
Texts = Mapping[float, str]
"""What the cells of text columns stand for."""
NO_TEXTS: Texts = MappingProxyType({})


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
    task: TaskName = "classification"
    # For each of `rows`, its entity's place in a random order. By default each row is an entity.
    places: Ints | None = None
    text_columns: Sequence[int] = ()
    texts: Texts = field(default_factory=dict)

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

    @cached_property
    def entities(self) -> Ints:
        """Numbers the entities of `rows` from 0, in random order, to divide them by."""
        if self.places is None:
            return np.arange(len(self.rows))
        return np.unique(self.places, return_inverse=True)[1].astype(np.int64)

    def part(self, chosen: Bools | Ints) -> "TrainingRows":
        rows, validating = self.rows[chosen], self.validating[chosen]
        return replace(self, rows=rows, validating=validating, places=self.entities[chosen])

    def copy_matrix(self) -> Floats:
        """The one copy of the training rows, for the learner to encode in place."""
        return np.asarray(self.matrix)[self.rows]

    def spread_logits(self, logits: Floats) -> Floats:
        """An estimator's logits by label. Of two classes it gives only the second's."""
        spread = np.full(self.label_count, -np.inf)
        spread[self.classes] = 0.0
        spread[self.classes[-len(logits) :]] = logits
        return spread

    def spared(self, wanted: Bools) -> Bools:
        """Those of the wanted rows that can be kept back, leaving a row of every class."""
        spared = wanted.copy()
        if self.task == "classification":
            spared[np.unique(self.targets, return_index=True)[1]] = False
        elif spared.all():
            spared[:] = False
        return spared

    def with_validation_last(self) -> tuple["TrainingRows", int]:
        """Move the validating rows to the end, and count the rows before them.

        Both parts are then slices of one copy.
        """
        held_out = self.spared(self.validating)
        moved = replace(self, validating=held_out).part(np.argsort(held_out, kind="stable"))
        return moved, int(np.count_nonzero(~held_out))

    def outputs_of(self, estimator: Any, inputs: Any) -> Floats:
        """What an estimator that learned these rows gives, as rows × `classes`."""
        if self.task == "regression":
            return np.asarray(estimator.predict(inputs))[:, None]
        return np.asarray(estimator.predict_proba(inputs))
