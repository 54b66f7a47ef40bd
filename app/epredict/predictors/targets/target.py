"""All that depends on the kind of label. The rest of a predictor sees only scores."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import FoldWeights, Ranks, SetRule
from epredict.errors import Notice
from epredict.predictors.options import SelectOptions, SetOptions
from epredict.tables import Rows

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


# Weighs postulated labels for the rows at hand, with ranks or without.
Assess = Callable[[Any, bool], Evidence]


class Target(Protocol[OwnLabels, Answer, Report]):
    # All that can be postulated for a row, shaped 1 × labels.
    every_label: OwnLabels

    def read_labels(self, rows: Rows) -> OwnLabels: ...

    def stored_labels(self, texts: Sequence[str]) -> OwnLabels:
        """Labels that were read before, and so must not be read by the file's conventions again."""

    def label_notices(self, labels: OwnLabels, *, whole_file: bool) -> list[Notice]:
        """Warn of labels that no answer can hold, or refuse a whole file with no other."""

    def calibrate(self, blocks: Iterable[tuple[Floats, OwnLabels]], size: int) -> dict[str, Any]:
        """Fields of a `FittedFold`, from its outputs. `scores` are still in the rows' order."""

    def scores(self, outputs: Floats, labels: OwnLabels) -> Floats:
        """Folds × rows × labels, for labels shaped 1 × labels or rows × 1."""

    def greatest_scores(self) -> Floats:
        """The most that each fold can score."""

    def answer(
        self, assess: Assess, outputs: Floats, options: SetOptions, draws: Floats | None
    ) -> Answer: ...

    def holds(self, issued: Mapping[str, Any], label: str) -> bool:
        """Whether an answer, as the record that was issued, holds this label."""

    def can_hold(self, label: str) -> bool:
        """Whether any answer could."""

    def best_guesses(self, assess: Assess, outputs: Floats) -> tuple[Ints, Floats]:
        """For `select`: each row's label, and how sure it is."""

    def accept(self, sureness: Floats, rate: float) -> Bools: ...

    def standing_threshold(self, options: SelectOptions) -> float | None:
        """The least sureness at which any row is accepted, or None to accept nothing."""

    def report(
        self,
        heading: ReportHeading,
        labels: OwnLabels,
        made: Answer,
        own_e_values: Callable[[Bools], Floats],
        weights: Floats,
        groups: Iterable[tuple[str, Floats]],
    ) -> Report:
        """`own_e_values` works out the true label's for some rows. Rows and groups have weights."""
