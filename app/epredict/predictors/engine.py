"""What inductive (split, cross) and full predictors both do."""

from typing import Any, NamedTuple, Protocol

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.calibration import Calibration
from epredict.conformal.groups import GroupCells


class Evidence(NamedTuple):
    """Both are folds × rows × labels. A full predictor has one fold."""

    e_values: Floats
    ranks: Ints | None


class Lesson(NamedTuple):
    """What one true label gave: each fold's e-value and score, and the p-value for drift."""

    e_values: Floats
    scores: Floats
    p_value: float


class Engine(Protocol):
    """Turns rows of features into evidence. Only the copies that sessions make ever change."""

    block_rows: int

    @property
    def sizes(self) -> Ints:
        """Each fold's calibration rows."""

    @property
    def cells(self) -> list[GroupCells]: ...

    @property
    def nbytes(self) -> int: ...

    def probabilities(self, features: Floats) -> Floats:
        """The frozen learners' output, folds × rows × labels; no folds for a full predictor."""

    def assess(
        self,
        features: Floats,
        probabilities: Floats,
        labels: Ints | None,
        membership: Floats | None,
        ranked: bool = False,
    ) -> Evidence:
        """The evidence against one given label for each row, or against every label."""

    def extremes(self) -> tuple[Calibration, Floats]:
        """The calibration set as it stands, and each fold's greatest possible score."""

    def select(
        self, probabilities: Floats, points: Ints, confidence: Floats, rate: float
    ) -> tuple[Ints, Bools]:
        """Each row's label as this rule judges it, and whether to accept that label."""

    def for_session(self, ranked: bool, fuzzy: bool, snapshot: Any = None) -> "Engine":
        """An independent copy, as it is now or as `snapshot` recorded it."""

    def snapshot(self) -> dict[str, Any] | None:
        """A session copy's state, or None where that grows with every row and must be replayed."""

    def learn(
        self,
        features: Floats,
        probabilities: Floats,
        label: Ints,
        membership: Floats | None,
        draw: float,
    ) -> Lesson:
        """Assess one row's true label, then add the row to the calibration set."""

    def replay(
        self, features: Floats, labels: Ints, scores: Floats, membership: Floats | None
    ) -> None:
        """Add rows that were learnt before, with their `Lesson` scores as folds × rows."""
