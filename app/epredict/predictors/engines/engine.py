"""What inductive (split, cross), full and Gaussian predictors all do."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from epredict.arrays import Floats, Ints
from epredict.conformal import Calibration, Ranks
from epredict.predictors.rows.batch import Labels


class Cases(NamedTuple):
    """Rows, each paired with every label (`labels` is 1 × labels) or with its own (rows × 1).

    An inductive engine reads the `scores`, folds × rows × labels. The others score anew,
    from the `matrix` and the `labels`. `membership` is rows × labels × groups.
    """

    matrix: Floats
    labels: Labels
    scores: Floats
    membership: Floats | None


class TrueLabelEvidence(NamedTuple):
    """For true labels: e-values and scores as folds × rows, and p-values for the drift alarm."""

    e_values: Floats
    scores: Floats
    p_values: Sequence[float | None]


class Engine(Protocol):
    """Only the copies that sessions make ever change."""

    @property
    def sizes(self) -> Ints:
        """Each fold's calibration rows."""

    @property
    def nbytes(self) -> int: ...

    @property
    def can_rank(self) -> bool:
        """With groups, that takes the cell of every calibration row."""

    def assess(self, cases: Cases, ranked: bool) -> tuple[Floats, Ranks | None]:
        """E-values, and ranks if asked for, as folds × rows × labels."""

    def extremes(self) -> tuple[Calibration, Floats] | None:
        """The calibration set as it stands, and each fold's greatest possible score.

        None if e-values have no ceiling.
        """

    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "Engine":
        """An independent copy, as it is now or as `snapshot` recorded it.

        Ranks and fuzzy groups need something of every row, which `keeps_rows` asks for.
        """

    def snapshot(self) -> dict[str, Any] | None:
        """A session copy's state, or None where that grows with every row and must be replayed."""

    def learn(self, cases: Cases, draws: Floats) -> TrueLabelEvidence:
        """Assess each row's true label, then add the row to the calibration set.

        Only an inductive engine takes more than one row.
        """

    def add(self, cases: Cases) -> None:
        """Add rows under their own labels."""
