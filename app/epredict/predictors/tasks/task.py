"""All that depends on the kind of label. The rest of a predictor sees only scores."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import FoldWeights, Ranks, SetRule
from epredict.errors import Notice
from epredict.predictors.engines.engine import Engine
from epredict.predictors.options import SetOptions
from epredict.predictors.rows.batch import Batch, Label, Labels
from epredict.predictors.tasks.figures import Outcomes
from epredict.tables import Kind, Rows

OwnLabels = TypeVar("OwnLabels")
Answer = TypeVar("Answer")
Report = TypeVar("Report", covariant=True)


class Evidence(NamedTuple):
    """E-values, rows × labels, merged over the folds; and each fold's ranks, if asked for."""

    e_values: Floats
    ranks: Ranks | None
    weights: FoldWeights


class ReportHeading(TypedDict):
    row_count: int
    entity_count: int | None
    epsilon: float
    set_rule: SetRule
    guarantee: str
    warnings: list[Notice]


class LabelPlan(NamedTuple):
    """`settings` are fields of the plan that the labels decide, where a model's output is read."""

    labels: list[str]
    settings: dict[str, Any]
    labelled_rows: int
    warnings: list[Notice]


class Suspects(NamedTuple):
    """Features that might give the label away, as rows × features, with the kind of each."""

    values: Floats
    kinds: list[Kind]
    # Whatever orders these rows in time. To follow a trend is not to leak.
    clocks: list[Floats]


class Assessor(Protocol):
    """What a task may ask of its predictor."""

    @property
    def engine(self) -> Engine: ...

    @property
    def weights(self) -> FoldWeights: ...

    def outputs(self, batch: Batch) -> Floats: ...

    def assess(self, batch: Batch, labels: Labels, ranked: bool) -> Evidence: ...

    def membership(self, batch: Batch, labels: Labels) -> Floats | None: ...


class Target(Protocol[OwnLabels, Answer, Report]):
    # Shaped 1 × labels: enough labels to find every group that a row could be in.
    every_label: OwnLabels

    def score_transform(self, scores: Floats) -> Floats:
        """As `Calibration` takes it."""

    def values_per_row(self, options: SetOptions) -> int:
        """How many labels an answer weighs for each row, which bounds the rows of a block."""

    def read_labels(self, rows: Rows) -> OwnLabels: ...

    def decoded(self, encoded: Any) -> OwnLabels: ...

    def stored_labels(self, plain: Sequence[Label], /) -> OwnLabels:
        """Labels that were read before, and so must not be read by the file's conventions again."""

    def leaks(self, labels: OwnLabels, suspects: Suspects) -> list[list[int]]:
        """Each list has the places of features that give these labels almost perfectly."""

    def rarity_notices(self, labels: OwnLabels, entities: Ints) -> list[Notice]:
        """Warn of labels that few of these entities have."""

    def label_notices(self, labels: OwnLabels, *, whole_file: bool) -> list[Notice]:
        """Warn of labels that no answer can hold, or refuse a whole file with no other."""

    def calibrate(self, blocks: Iterable[tuple[Floats, OwnLabels]], size: int) -> dict[str, Any]:
        """Fields of a `FittedFold`, from its outputs. `scores` are still in the rows' order."""

    def scores(self, outputs: Floats, labels: OwnLabels) -> Floats:
        """Folds × rows × labels, for labels shaped 1 × labels or rows × 1."""

    def greatest_scores(self) -> Floats:
        """The most that each fold can score."""

    def answer(
        self, predictor: Assessor, batch: Batch, options: SetOptions, draws: Floats | None
    ) -> Answer: ...

    def holds(self, issued: Mapping[str, Any], label: Any) -> bool:
        """Whether an answer, as the record that was issued, holds this label."""

    def traits(self, issued: Sequence[Mapping[str, Any]], labels: OwnLabels) -> Floats:
        """Answers × figures that may tell the rows which had these labels from other rows."""

    def can_hold(self, label: Any) -> bool:
        """Whether any answer could."""

    def outcomes(
        self, labels: OwnLabels, made: Answer, own_e_values: Callable[[Bools], Floats]
    ) -> Outcomes:
        """`own_e_values` works out the true label's for some rows."""

    def report(
        self,
        heading: ReportHeading,
        labels: OwnLabels,
        outcomes: Outcomes,
        weights: Floats,
        groups: Iterable[tuple[str, Floats]],
    ) -> Report:
        """Rows and groups have weights."""
