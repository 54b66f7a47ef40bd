"""Some rows, with all that is known of them so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from epredict.arrays import Bools, Floats
from epredict.errors import Notice

# A class's name, or a number.
Label = str | float
# A reviewer's answer where no class or number fits, as for a case that is out of scope.
NONE_OF_THESE = "none of these"


class Labels(Protocol):
    """True or postulated labels of any kind, in an array of any shape."""

    def __getitem__(self, index: Any) -> Self: ...

    @property
    def present(self) -> Bools:
        """False where a row has no label."""

    @property
    def encoded(self) -> NDArray[Any]:
        """As learners take them: a class's index, or a number."""

    @property
    def plain(self) -> Sequence[Label]:
        """As replies give them, and sessions store them."""

    @property
    def keys(self) -> Floats:
        """For groups that go by the label's value."""

    @property
    def spellings(self) -> Mapping[float, str]:
        """The text of each key."""

    @property
    def numbers(self) -> Floats:
        """For groups that take a range of labels. NaN where a label is no number."""


@dataclass(slots=True)
class Batch:
    """`matrix` holds the features, then the columns that only groups use."""

    matrix: Floats
    # By key, all free text, and each category that training did not have.
    texts: dict[float, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    labels: Labels | None = None
    # The frozen learners' outputs, folds × rows × outputs, once they have been run.
    outputs: Floats | None = None
    # A key for each row's entity, or NaN for one of its own. None if the rows name no entities.
    entities: Floats | None = None

    def __len__(self) -> int:
        return len(self.matrix)

    def __getitem__(self, rows: Any) -> "Batch":
        labels = None if self.labels is None else self.labels[rows]
        outputs = None if self.outputs is None else np.ascontiguousarray(self.outputs[:, rows])
        entities = None if self.entities is None else self.entities[rows]
        return Batch(self.matrix[rows], self.texts, self.warnings, labels, outputs, entities)

    @property
    def true_labels(self) -> Labels:
        assert self.labels is not None, "these rows were read without their labels"
        return self.labels


def as_number(text: object) -> float:
    try:
        return float(str(text))
    except ValueError:
        return np.nan
