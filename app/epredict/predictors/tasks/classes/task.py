"""Classification: the learners give a probability for each label, and an answer is a set."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.conformal import default_smoothing, nonconformity, smoothed, summarise, untransformed
from epredict.errors import InvalidInput, Notice
from epredict.learners import checked_array, require
from epredict.predictors.calibration import GREATEST_SCORE, LEAST_SCORE, FittedFold
from epredict.predictors.evidence import Evidence
from epredict.predictors.options import SetOptions
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.predictors.tasks.classes.label_space import plan_classes
from epredict.predictors.tasks.classes.labels import LabelReader
from epredict.predictors.tasks.classes.leaks import leaks
from epredict.predictors.tasks.classes.predictions import Predictions
from epredict.predictors.tasks.classes.proposer import LIKELIEST, LabelProposer
from epredict.predictors.tasks.classes.rare_labels import rarity_notices
from epredict.predictors.tasks.classes.report import Evaluation, report
from epredict.predictors.tasks.classes.trade_offs import trade_offs
from epredict.predictors.tasks.figures import Outcomes, ReportHeading
from epredict.predictors.tasks.task import Task
from epredict.tables import ColumnType

# Keeps a logarithm finite where a forest gives a label no chance at all.
_LEAST_CHANCE = 1e-6

_UNLIKELY = 1e-5


class Classes(LabelReader, Task):
    """A full predictor's bag does its own scoring, so its outputs and scores have no folds."""

    promise, label_kind, answers_in_runs = "classes", "category", True
    proposer, has_plain_policy = LabelProposer, True
    plan_labels, leaks = staticmethod(plan_classes), staticmethod(leaks)
    score_transform, trade_offs = staticmethod(untransformed), staticmethod(trade_offs)

    def __init__(self, plan: Plan, column: ColumnType, folds: Sequence[FittedFold] = ()) -> None:
        super().__init__(plan.labels, column)
        self._score, self._fixed_smoothing = plan.score, plan.smoothing
        smoothing = [fold.smoothing for fold in folds if fold.smoothing is not None]
        self._smoothing = np.array(smoothing).reshape(-1, 1, 1)
        self._score_sums = np.array(
            [fold.scores.sum() for fold in folds if fold.scores is not None]
        )

    def rarity_notices(self, labels: Labels, entities: Ints) -> list[Notice]:
        return rarity_notices(self.names, labels.encoded, entities)

    def smoothing(self, size: int) -> float:
        return self._fixed_smoothing or default_smoothing(len(self.names), size)

    def own_scores(self, outputs: Floats, labels: Labels, size: int) -> Floats:
        return self._scores(outputs[None], labels[:, None], self.smoothing(size)).ravel()

    def kept_outputs(self, outputs: Floats) -> dict[str, Any]:
        labels = np.argsort(-outputs, axis=1, kind="stable")[:, :LIKELIEST].astype(np.int32)
        return {"outputs": np.take_along_axis(outputs, labels, 1), "output_labels": labels}

    def support(self, outputs: Floats, label: Any) -> Floats:
        own = outputs[:, label]
        return np.asarray(np.log(own + _LEAST_CHANCE) - np.log(1 - own + _LEAST_CHANCE))

    def losses(self, outputs: Floats, labels: Labels) -> Floats:
        with_unknown = np.pad(outputs, ((0, 0), (0, 1)))
        return np.asarray(
            -np.log(with_unknown[np.arange(len(outputs)), labels.encoded] + _LEAST_CHANCE)
        )

    def check_fold(self, fold: FittedFold) -> None:
        require(1e-12 <= (fold.smoothing or 0) <= 0.5, "the smoothing is out of range")
        require(fold.knee is None, "a classifier has a knee")
        arrays, rows, count = vars(fold), (fold.size,), len(self.names)
        checked_array(arrays, "scores", np.float64, rows, LEAST_SCORE, GREATEST_SCORE)
        if fold.kept != "scores":
            shape = fold.size, min(count, LIKELIEST) if fold.kept == "all" else 1
            checked_array(arrays, "truths", np.int64, rows, 0, count)
            checked_array(arrays, "outputs", np.float64, shape, 0, 1)
            checked_array(arrays, "output_labels", np.int32, shape, 0, count - 1)

    @staticmethod
    def check(options: SetOptions) -> None:
        if options.candidates:
            raise InvalidInput(
                "only_for_regression",
                "`candidates` are for a predictor whose `task` is 'regression'. This one gives an "
                "e-value for each of its labels.",
            )

    def scores(self, outputs: Floats, labels: Labels) -> Floats:
        return self._scores(outputs, labels, self._smoothing)

    def greatest_scores(self) -> Floats:
        if callable(self._score):
            # A user's score has no known limit, so take one that dwarfs the calibration rows'.
            return np.asarray(1e9 * (1 + self._score_sums))
        impossible = np.zeros((len(self._smoothing), 1, len(self.names)))
        return self.scores(impossible, self.every_label)[:, 0, 0]

    def values_per_row(self, options: SetOptions) -> int:
        return len(self.names)

    def answer(self, evidence: Evidence, options: SetOptions) -> Predictions:
        e_values, ranks = assessed = evidence.assess(self.every_label, options.ranked)
        sets, thresholds = options.set_rule.sets(assessed, evidence)
        p_values = ranks.places[0] / (ranks.sizes[0] + 1) if ranks and options.p_values else None
        summary = summarise(e_values, evidence.outputs)
        mean = evidence.weights.mean(evidence.outputs) if options.probabilities else None
        return Predictions(self.names, e_values, sets, *summary, thresholds, p_values, mean)

    def holds(self, issued: Mapping[str, Any], label: str) -> bool:
        return label in issued["prediction_set"]

    def size_of(self, issued: Mapping[str, Any]) -> float:
        return len(issued["prediction_set"])

    def traits(self, issued: Sequence[Mapping[str, Any]], labels: Labels) -> Floats:
        """How sure each answer was, and its evidence against the commonest of these labels."""
        commonest = self.names[min(int(np.bincount(labels.encoded).argmax()), len(self.names) - 1)]
        return np.array([[own["e_confidence"], own["e_values"][commonest]] for own in issued])

    def sign_of_choosing(
        self, labels: Labels, evidence: Evidence, first_fold: FittedFold, has_rung: bool
    ) -> str | None:
        count = len(evidence.matrix)
        if has_rung and count > 1 and len(set(labels.plain)) == 1:
            return f"The last {count:,} labels are all the same."
        if not first_fold.has("confidences") or first_fold.outputs is None:
            return None
        share = np.mean(first_fold.outputs[:, 0] <= evidence.outputs[0].max())
        if share <= 0.9 and share**count <= _UNLIKELY:
            return f"Of the last {count:,} rows to get labels, the model was sure of none."
        return None

    def can_hold(self, label: str) -> bool:
        return label in self.names

    def report(
        self,
        heading: ReportHeading,
        labels: Labels,
        outcomes: Outcomes,
        weights: Floats,
        groups: Iterable[tuple[str, Floats]],
    ) -> Evaluation:
        return report(len(self.names), heading, labels, outcomes, weights, groups)

    def _scores(self, outputs: Floats, labels: Labels, smoothing: Floats | float) -> Floats:
        if self._score is None:
            return outputs
        if callable(self._score):
            smooth = smoothed(outputs, smoothing, len(self.names))
            return self._users_scores(np.array(list(map(self._score, smooth))), labels)
        if labels is not self.every_label:
            # A label that the predictor lacks has the probability 0.
            known = labels.encoded < len(self.names)
            outputs = outputs[:, np.arange(len(known))[:, None], labels.encoded * known] * known
        scores = nonconformity(self._score, outputs, smoothing, len(self.names))
        return np.ascontiguousarray(scores)

    def _users_scores(self, scores: Floats, labels: Labels) -> Floats:
        """From a user's scores of every label. One that the predictor lacks gets the greatest."""
        if labels is self.every_label:
            return np.ascontiguousarray(scores)
        widened = np.concatenate([scores, scores.max(axis=2, keepdims=True)], axis=2)
        return np.ascontiguousarray(
            widened[:, np.arange(len(labels.encoded))[:, None], labels.encoded]
        )
