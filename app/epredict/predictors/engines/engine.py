"""What inductive (split, cross), full and Gaussian predictors all do, and what only some can."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

from epredict.arrays import Floats, Ints
from epredict.conformal import Calibration, FoldWeights, Ranks, ScoredRows
from epredict.errors import Notice
from epredict.predictors.guarantees import Promise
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


class Forecasts(NamedTuple):
    """Rows whose label is a number. `outputs` is folds × rows × (centre, knee)."""

    matrix: Floats
    outputs: Floats
    membership: Floats | None
    weights: FoldWeights


class TrueLabelEvidence(NamedTuple):
    """For true labels: e-values and scores as folds × rows, and p-values for the drift alarm."""

    e_values: Floats
    scores: Floats
    p_values: Sequence[float | None]


class Engine(ABC):
    """Only the copies that sessions make ever change."""

    # Whether it needs only its rows' scores and memberships. It then has `add_scored` and
    # `growing`, and can `learn` many rows at once.
    keeps_scores: ClassVar[bool] = False
    # Whether the calibration rows limit an e-value. It then has `extremes`.
    has_ceiling: ClassVar[bool] = True
    # What its guarantee rests on, where that is not the task's exchangeability.
    promise: ClassVar[Promise | None] = None
    # With groups, that takes the cell of every calibration row.
    can_rank = True

    @property
    @abstractmethod
    def sizes(self) -> Ints:
        """Each fold's calibration rows."""

    @property
    @abstractmethod
    def nbytes(self) -> int: ...

    @abstractmethod
    def assess(self, cases: Cases, ranked: bool) -> tuple[Floats, Ranks | None]:
        """E-values, and ranks if asked for, as folds × rows × labels."""

    @abstractmethod
    def for_session(self, keeps_rows: bool, snapshot: Any = None) -> "Engine":
        """An independent copy, as it is now or as `snapshot` recorded it.

        Ranks and fuzzy groups need something of every row, which `keeps_rows` asks for.
        """

    @abstractmethod
    def learn(self, cases: Cases, draws: Floats) -> TrueLabelEvidence:
        """Assess each row's true label, then add the row to the calibration set."""

    @abstractmethod
    def add(self, cases: Cases) -> None:
        """Add rows under their own labels."""

    @property
    def membership_count(self) -> int:
        """How many numbers a solve for one row and label reads, where blocks should mind that."""
        return 0

    @property
    def test_microseconds(self) -> float:
        """About how long one row's e-value under one label takes, once it has its score."""
        return 0

    def snapshot(self) -> dict[str, Any] | None:
        """A session copy's state, or None where that grows with every row and must be replayed."""
        return None

    def remembering(self, ranked: bool) -> "Engine":
        """An engine for assessing the same rows many times, with ranks if they are `ranked`."""
        return self

    def row_notices(self, matrices: Iterable[Floats]) -> list[Notice]:
        """Warn of rows about which it can say nothing."""
        return []

    def extremes(self) -> tuple[Calibration, Floats]:
        """The calibration set as it stands, and each fold's greatest possible score."""
        raise NotImplementedError

    def add_scored(self, rows: ScoredRows) -> None:
        raise NotImplementedError

    def growing(self, cases: Cases) -> "Engine":
        """To assess these same rows, each as if those before it had been added."""
        raise NotImplementedError

    def intervals_under(self, rows: Forecasts, bar: float) -> tuple[Floats, Floats]:
        """For a number: each row's point prediction, and its values whose e is under `bar`."""
        raise NotImplementedError

    def intervals_at(
        self, rows: Forecasts, epsilon: float, draws: Floats | None
    ) -> tuple[Floats, Floats]:
        """The same, for the values that the ranks keep at ε."""
        raise NotImplementedError
