"""All that depends on the kind of label. The rest of a predictor sees only scores."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.predictors.calibration import FittedFold
from epredict.predictors.evidence import Evidence
from epredict.predictors.guarantees import Promise
from epredict.predictors.options import SetOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Label, Labels
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.tasks.answers import AnyEvaluation, AnyPredictions
from epredict.predictors.tasks.figures import Outcomes, ReportHeading, Trials
from epredict.predictors.tasks.findings import LabelPlan, Suspects
from epredict.predictors.tasks.proposals import Proposer
from epredict.tables import ColumnType, Kind, Rows, Table


class Task(ABC):
    promise: ClassVar[Promise]
    label_kind: ClassVar[Kind]
    # Whether a session can work out many rows' answers together, each given the rows before it.
    answers_in_runs: ClassVar[bool]
    proposer: ClassVar[type[Proposer]]
    # Whether a rate alone makes a policy, with no word on what counts as wrong.
    has_plain_policy: ClassVar[bool]
    # Shaped 1 × labels: enough labels to find every group that a row could be in.
    every_label: Labels

    @abstractmethod
    def __init__(self, plan: Plan, column: ColumnType, folds: Sequence[FittedFold] = ()) -> None:
        """Without `folds` it can read labels and calibrate, but not yet score."""

    # Reading labels

    @abstractmethod
    def read_labels(self, rows: Rows) -> Labels: ...

    def read_reviews(self, rows: Rows) -> Labels:
        """A session's labels, among which a reviewer may have said "none of these"."""
        return self.read_labels(rows)

    def has_score(self, label: Label) -> bool:
        """Whether a row with this label can calibrate or teach. If not, its score is infinite."""
        return True

    @abstractmethod
    def decoded(self, encoded: Any) -> Labels: ...

    @abstractmethod
    def stored_labels(self, plain: Sequence[Label], /) -> Labels:
        """Labels that were read before, and so must not be read by the file's conventions again."""

    def label_notices(self, labels: Labels, *, whole_file: bool) -> list[Notice]:
        """Warn of labels that no answer can hold, or refuse a whole file with no other."""
        return []

    def refuse_unknown(self, labels: Labels) -> None:
        """For a caller to whom such a label can only be a slip."""
        return None

    # Fitting

    @staticmethod
    @abstractmethod
    def plan_labels(
        table: Table, column: str, spec: PredictorSpec, reads_outputs: bool, max_labels: int
    ) -> LabelPlan: ...

    @staticmethod
    @abstractmethod
    def leaks(labels: Labels, suspects: Suspects) -> list[list[int]]:
        """Each list has the places of features that give these labels almost perfectly."""

    def rarity_notices(self, labels: Labels, entities: Ints) -> list[Notice]:
        """Warn of labels that few of these entities have."""
        return []

    def smoothing(self, size: int) -> float | None:
        """For a fold with so many calibration rows."""
        return None

    @abstractmethod
    def own_scores(self, outputs: Floats, labels: Labels, size: int) -> Floats:
        """Of some of a fold's `size` calibration rows, from its outputs for them."""

    @abstractmethod
    def kept_outputs(self, outputs: Floats) -> dict[str, Any]:
        """Fields of a `FittedFold`: as much of these outputs as a policy needs."""

    @abstractmethod
    def check_fold(self, fold: FittedFold) -> None:
        """Raise a `ValueError` unless this fold, from a file, has sound calibration rows."""

    # Sets and intervals

    @staticmethod
    @abstractmethod
    def check(options: SetOptions) -> None:
        """Refuse what only another task can give."""

    @staticmethod
    @abstractmethod
    def score_transform(scores: Floats, /) -> Floats:
        """As `Calibration` takes it."""

    @abstractmethod
    def scores(self, outputs: Floats, labels: Labels) -> Floats:
        """Folds × rows × labels, for labels shaped 1 × labels or rows × 1."""

    @abstractmethod
    def greatest_scores(self) -> Floats:
        """The most that each fold can score."""

    @abstractmethod
    def values_per_row(self, options: SetOptions) -> int:
        """How many labels an answer weighs for each row, which bounds the rows of a block."""

    @abstractmethod
    def answer(self, evidence: Evidence, options: SetOptions) -> AnyPredictions: ...

    # Sessions

    @abstractmethod
    def holds(self, issued: Mapping[str, Any], label: Any) -> bool:
        """Whether an answer, as the record that was issued, holds this label."""

    @abstractmethod
    def size_of(self, issued: Mapping[str, Any]) -> float | None:
        """A set's labels, or an interval's width if it has one."""

    def can_hold(self, label: Any) -> bool:
        """Whether any answer could."""
        return True

    @abstractmethod
    def traits(self, issued: Sequence[Mapping[str, Any]], labels: Labels) -> Floats:
        """Answers × figures that may tell the rows which had these labels from other rows."""

    def sign_of_choosing(
        self, labels: Labels, evidence: Evidence, first_fold: FittedFold, has_rung: bool
    ) -> str | None:
        """How a session's latest labelled rows, by themselves, show that they were picked."""
        return None

    # Reasons

    @abstractmethod
    def support(self, outputs: Floats, label: Any) -> Floats:
        """What reasons share out: each row's log-odds of this encoded label, or its centre."""

    @abstractmethod
    def losses(self, outputs: Floats, labels: Labels) -> Floats:
        """How badly one fold's outputs fit each row's true label."""

    # Reports

    @abstractmethod
    def report(
        self,
        heading: ReportHeading,
        labels: Labels,
        outcomes: Outcomes,
        weights: Floats,
        groups: Iterable[tuple[str, Floats]],
    ) -> AnyEvaluation:
        """Rows and groups have weights."""

    @staticmethod
    @abstractmethod
    def trade_offs(trials: Trials) -> Any:
        """The field of that name in its report."""
