"""Classification: the learners give a probability for each label, and an answer is a set."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import (
    RankIndex,
    StandingThresholds,
    adaptive_set,
    bb_set,
    bounded_set,
    conformal_set,
    default_smoothing,
    nonconformity,
    select_by_e_values,
    select_by_ranks,
    smoothed,
    summarise,
    untransformed,
)
from epredict.predictors.options import SelectOptions, SetOptions, fit_again
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.stored import FittedFold
from epredict.predictors.tasks.classes.labels import ClassLabels, LabelReader
from epredict.predictors.tasks.classes.leaks import leaks
from epredict.predictors.tasks.classes.predictions import Predictions
from epredict.predictors.tasks.classes.rare_labels import rarity_notices
from epredict.predictors.tasks.classes.report import outcomes_of, report
from epredict.predictors.tasks.task import Assessor
from epredict.tables import ColumnType


class Classes(LabelReader):
    """A full predictor's bag does its own scoring, so its outputs and scores have no folds."""

    outcomes, report = staticmethod(outcomes_of), staticmethod(report)
    rarity_notices = staticmethod(rarity_notices)
    leaks, score_transform = staticmethod(leaks), staticmethod(untransformed)

    def __init__(self, plan: Plan, column: ColumnType, folds: Sequence[FittedFold]) -> None:
        super().__init__(plan.labels, column)
        self._plan = plan
        smoothing = [fold.smoothing for fold in folds if fold.smoothing is not None]
        self._smoothing = np.array(smoothing).reshape(-1, 1, 1)
        self._score_sums = np.array(
            [fold.scores.sum() for fold in folds if fold.scores is not None]
        )
        # Only what `select` needs, so that the folds' models can be freed.
        self._first_fold = folds[0].model_copy(update={"model": None}) if folds else None

    def values_per_row(self, options: SetOptions) -> int:
        return len(self.names)

    def calibrate(self, blocks: Iterable[tuple[Floats, ClassLabels]], size: int) -> dict[str, Any]:
        smoothing = self._plan.smoothing or default_smoothing(len(self.names), size)
        parts = []
        for outputs, labels in blocks:
            own = self._scores(outputs[None], labels[:, None], smoothing).ravel()
            parts.append((own, outputs.max(axis=1), outputs.argmax(axis=1) != labels.codes))
        scores, confidences, is_wrong = map(np.concatenate, zip(*parts, strict=True))
        return {
            "smoothing": smoothing,
            "scores": scores,
            "error_confidences": np.sort(confidences[is_wrong]),
            "confidences": confidences,
            "is_wrong": is_wrong,
        }

    def scores(self, outputs: Floats, labels: ClassLabels) -> Floats:
        return self._scores(outputs, labels, self._smoothing)

    def greatest_scores(self) -> Floats:
        if callable(self._plan.score):
            # A user's score has no known limit, so take one that dwarfs the calibration rows'.
            return np.asarray(1e9 * (1 + self._score_sums))
        impossible = np.zeros((len(self._smoothing), 1, len(self.names)))
        return self.scores(impossible, self.every_label)[:, 0, 0]

    def answer(
        self, predictor: Assessor, batch: Batch, options: SetOptions, draws: Floats | None
    ) -> Predictions:
        outputs = predictor.outputs(batch)
        e_values, ranks, weights = predictor.assess(batch, self.every_label, options.ranked)
        thresholds = p_values = None
        if ranks is not None and options.p_values:
            p_values = ranks.places[0] / (ranks.sizes[0] + 1)
        if ranks is not None and options.rule != "bb":
            sets = conformal_set(ranks, weights.exact, options.epsilon, draws)
        elif options.threshold is not None:
            sets = adaptive_set(e_values, options.threshold)
            thresholds = np.full(len(sets), options.threshold)
        elif options.max_size is not None:
            sets, thresholds = bounded_set(e_values, options.epsilon, options.max_size)
        else:
            sets = bb_set(e_values, options.epsilon)
        summary = summarise(e_values, outputs)
        mean = weights.mean(outputs) if options.probabilities else None
        return Predictions(self.names, e_values, sets, *summary, thresholds, p_values, mean)

    def holds(self, issued: Mapping[str, Any], label: str) -> bool:
        return label in issued["prediction_set"]

    def traits(self, issued: Sequence[Mapping[str, Any]], labels: ClassLabels) -> Floats:
        """How sure each answer was, and its evidence against the commonest of these labels."""
        commonest = self.names[min(int(np.bincount(labels.encoded).argmax()), len(self.names) - 1)]
        return np.array([[own["e_confidence"], own["e_values"][commonest]] for own in issued])

    def share_no_surer(self, predictor: Assessor, batch: Batch) -> float:
        """The share of the calibration rows that are no surer than the surest of these rows."""
        if (fold := self._first_fold) is None or fold.confidences is None:
            return 1.0
        return float(np.mean(fold.confidences <= self.best_guesses(predictor, batch)[1].max()))

    def can_hold(self, label: str) -> bool:
        return label in self.names

    def best_guesses(self, predictor: Assessor, batch: Batch) -> tuple[Ints, Floats]:
        """For `select`: each row's label, and how sure it is."""
        outputs = predictor.outputs(batch)
        if self._plan.method == "full":
            return summarise(predictor.assess(batch, self.every_label, False).e_values, outputs)[:2]
        # The first fold alone. Merging the folds is valid too, but often accepts nothing.
        return outputs[0].argmax(axis=1), outputs[0].max(axis=1)

    def accept(self, sureness: Floats, rate: float) -> Bools:
        if self._plan.method == "full":
            # When it is wrong, its e-confidence is at most the true label's e-value.
            return select_by_e_values(sureness, rate)
        if (fold := self._first_fold) is None or fold.error_confidences is None:
            raise fit_again("`select`")
        return select_by_ranks(RankIndex(fold.error_confidences).rank(sureness), fold.size, rate)

    def standing_threshold(self, options: SelectOptions) -> float | None:
        """The least sureness at which any row is accepted, or None to accept nothing."""
        return self._threshold_at(options.rate, options.delta)

    @cached_property
    def _threshold_at(self) -> Callable[[float, float], float | None]:
        fold = self._first_fold
        if fold is None or fold.confidences is None or fold.is_wrong is None:
            raise fit_again("a `standing` threshold")
        return lru_cache(maxsize=32)(StandingThresholds(fold.confidences, fold.is_wrong).at)

    def _scores(self, outputs: Floats, labels: ClassLabels, smoothing: Floats | float) -> Floats:
        if self._plan.score is None:
            return outputs
        if callable(self._plan.score):
            smooth = smoothed(outputs, smoothing, len(self.names))
            return self._own_scores(np.array(list(map(self._plan.score, smooth))), labels)
        if labels is not self.every_label:
            # A label that the predictor lacks has the probability 0.
            known = labels.codes < labels.known
            outputs = outputs[:, np.arange(len(known))[:, None], labels.codes * known] * known
        scores = nonconformity(self._plan.score, outputs, smoothing, len(self.names))
        return np.ascontiguousarray(scores)

    def _own_scores(self, scores: Floats, labels: ClassLabels) -> Floats:
        """From a user's scores of every label. One that the predictor lacks gets the greatest."""
        if labels is self.every_label:
            return np.ascontiguousarray(scores)
        widened = np.concatenate([scores, scores.max(axis=2, keepdims=True)], axis=2)
        return np.ascontiguousarray(
            widened[:, np.arange(len(labels.codes))[:, None], labels.encoded]
        )
