"""Conformal e-prediction as a scikit-learn estimator."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import _safe_indexing, column_or_1d, get_tags, indexable
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import (
    assert_all_finite,
    check_consistent_length,
    check_is_fitted,
    validate_data,
)

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.calibration import Calibration
from epredict.conformal.ceilings import Ceiling
from epredict.conformal.draws import row_hashes
from epredict.conformal.folds import (
    Fold,
    FoldWeights,
    Weighting,
    cross_fold,
    fold_seed,
    shuffled,
    split_fold,
)
from epredict.conformal.groups import GroupCells
from epredict.conformal.scores import ScoreName, default_smoothing, nonconformity
from epredict.conformal.sets import bb_set, conformal_set
from epredict.conformal.summaries import summarise
from epredict.predictors.blocks import blocks
from epredict.predictors.fold_learners import ClonedLearners, DefaultLearners
from epredict.predictors.frame_groups import FrameGroups
from epredict.predictors.frames import column_names
from epredict.predictors.inductive import probabilities_of
from epredict.predictors.input_hashes import input_keys
from epredict.predictors.parameters import spec_of
from epredict.predictors.power import ceiling_notices
from epredict.predictors.spec import PredictorSpec
from epredict.tables import category_key


class ConformalEClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """An e-value against every label, around any classifier or pipeline with `predict_proba`.

    If new rows are exchangeable with the training rows, the true label's e-value has mean at most
    1, overall and in every group. Columns of results follow `classes_`.

    Without an `estimator` it uses the service's gradient boosting. `group_by` and `groups` name
    columns of X, or give their positions, and "y" means the label. `nonconformity` is the service's
    `score` and `random_state` its `seed`; the other parameters have the service's names.

    >>> from sklearn.datasets import load_iris
    >>> from sklearn.linear_model import LogisticRegression
    >>> X, y = load_iris(return_X_y=True)
    >>> model = ConformalEClassifier(LogisticRegression(max_iter=500)).fit(X[1:], y[1:])
    >>> model.predict_set(X[:1], epsilon=0.1)
    array([[ True, False, False]])
    """

    def __init__(
        self,
        estimator: Any = None,
        *,
        method: Literal["split", "cross"] = "cross",
        folds: int = 5,
        fold_weights: Weighting = "equal",
        calibration_fraction: float = 0.25,
        nonconformity: ScoreName = "odds",
        smoothing: float | None = None,
        group_by: Sequence[str | int] | None = None,
        groups: Sequence[Mapping[str, Any]] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.estimator = estimator
        self.method = method
        self.folds = folds
        self.fold_weights = fold_weights
        self.calibration_fraction = calibration_fraction
        self.nonconformity = nonconformity
        self.smoothing = smoothing
        self.group_by = group_by
        self.groups = groups
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        X = self._checked(X, reset=True)
        spec, (classes, codes) = spec_of(self, column_names(X)), _encode_labels(X, y)
        needed = spec.folds if spec.method == "cross" else 2
        if len(codes) < needed:
            raise ValueError(f"This needs at least {needed} rows, and n_samples={len(codes)}.")
        if len(classes) < 2:
            raise ValueError("y has only one class; prediction needs at least two.")
        if (np.bincount(codes) == 1).sum() > 0.01 * len(codes):
            warnings.warn(
                "Over 1% of the rows have a class seen only once, so new rows may well have "
                "classes never seen, which no set can hold.",
                stacklevel=2,
            )
        self._score, self._groups = spec.score, None
        if spec.group_by or spec.groups:
            self._groups = FrameGroups(spec, X, classes, codes)
        self._learners = (
            DefaultLearners(X, classes)
            if self.estimator is None
            else ClonedLearners(self.estimator, classes)
        )
        own = (
            self._learners.prepare(X)[:, : X.shape[1]] if self.estimator is None else input_keys(X)
        )
        label_keys = np.array([category_key(label) for label in classes.tolist()])
        folds = _folds(spec, shuffled(row_hashes(own, label_keys[codes]), spec.seed)[0])
        sizes = [len(fold.calibration) for fold in folds]
        self._weights = FoldWeights(sizes, spec.fold_weights)
        self._smoothing = [
            spec.smoothing or default_smoothing(len(classes), size) for size in sizes
        ]
        self._calibration = self._calibrate(X, codes, folds, spec.seed, len(classes))
        self.classes_ = classes
        return self

    def predict_e(self, X: Any) -> Floats:
        """The evidence against each label, as rows × classes."""
        return self._e_values(*self._assess(X)[1:])

    def predict(self, X: Any) -> Any:
        """The label with the least evidence against it."""
        probabilities, scores, cells = self._assess(X)
        return self.classes_[summarise(self._e_values(scores, cells), probabilities)[0]]

    def predict_set(
        self, X: Any, epsilon: float = 0.05, set_rule: Literal["bb", "conformal"] = "bb"
    ) -> Bools:
        """Which labels are kept, as rows × classes, with a chance of a miss of at most epsilon."""
        if not 0 < epsilon < 1:
            raise ValueError(f"epsilon must be between 0 and 1, not {epsilon!r}.")
        _, scores, cells = self._assess(X)
        if set_rule not in (["bb"] if self._groups else ["bb", "conformal"]):
            raise ValueError("set_rule must be 'bb', or 'conformal' where there are no groups.")
        greatest = nonconformity(
            self._score, np.zeros(1), np.array(self._smoothing), len(self.classes_)
        )
        ceiling = Ceiling(self._calibration, greatest, self._weights)
        names = self._groups.names if self._groups else None
        for notice in ceiling_notices(ceiling, names, float(epsilon), set_rule):
            warnings.warn(notice["detail"], stacklevel=2)
        if set_rule == "bb":
            return bb_set(self._e_values(scores, cells), epsilon)
        ranks = self._calibration.ranks(scores)
        return conformal_set(ranks, self._calibration.sizes, self._weights.exact, epsilon)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "classes_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        if self.estimator is None:
            tags.input_tags.allow_nan = True
        else:
            inner = get_tags(self.estimator).input_tags
            tags.input_tags.allow_nan, tags.input_tags.sparse = inner.allow_nan, inner.sparse
        return tags

    def _checked(self, X: Any, reset: bool) -> Any:
        """A dataframe stays one, and the user's estimator judges what it can take."""
        if self.estimator is None and not hasattr(X, "columns"):
            return validate_data(self, X, reset=reset, ensure_all_finite="allow-nan")
        if hasattr(X, "__array__") and not hasattr(X, "shape"):
            X = np.asarray(X)
        if reset or self.estimator is None or len(getattr(X, "shape", ())) == 2:
            validate_data(self, X, reset=reset, skip_check_array=True)
        return indexable(X)[0]

    def _calibrate(
        self, X: Any, codes: Ints, folds: list[Fold], seed: int, label_count: int
    ) -> Calibration:
        data, scores, cells = self._learners.prepare(X), [], []
        grouped = self._groups.read(X) if self._groups else np.empty(0)
        for index, (fold, smoothing) in enumerate(zip(folds, self._smoothing, strict=True)):
            rows = fold.calibration
            self._learners.fit_next(data, codes, fold.training, fold_seed(seed, index))
            probabilities = self._learners.probabilities(index, _safe_indexing(data, rows))
            own = probabilities_of(codes[rows], probabilities)
            scores.append(nonconformity(self._score, own, smoothing, label_count))
            if self._groups:
                cells.append(GroupCells())
                cells[-1].add(self._groups.true_membership(grouped[rows], codes[rows]), scores[-1])
        return Calibration.of(scores, cells)

    def _assess(self, X: Any) -> tuple[Floats, Floats, Floats]:
        """Each fold's probabilities and scores, and the columns that groups use."""
        check_is_fitted(self)
        X = self._checked(X, reset=False)
        data, folds = self._learners.prepare(X), range(len(self._smoothing))
        probabilities = np.array([self._learners.probabilities(fold, data) for fold in folds])
        smoothing = np.array(self._smoothing)[:, None, None]
        scores = nonconformity(self._score, probabilities, smoothing, len(self.classes_))
        return probabilities, scores, self._groups.read(X) if self._groups else np.empty(0)

    def _e_values(self, scores: Floats, cells: Floats) -> Floats:
        if not self._groups:
            return self._weights.mean(self._calibration.e_values(scores))
        parts = [
            self._calibration.e_values(scores[:, block], self._groups.membership(cells[block]))
            for block in blocks(len(cells), 256)
        ]
        return self._weights.mean(np.concatenate(parts, axis=1))


def _encode_labels(X: Any, y: Any) -> tuple[Any, Ints]:
    if y is None:
        raise ValueError("ConformalEClassifier requires y to be passed, but the target y is None.")
    y = column_or_1d(y, warn=True)
    assert_all_finite(y, input_name="y")
    check_consistent_length(X, y)
    check_classification_targets(y)
    classes, codes = np.unique(y, return_inverse=True)
    return classes, codes.astype(np.int64)


def _folds(spec: PredictorSpec, rows: Ints) -> list[Fold]:
    if spec.method == "split":
        return [split_fold(rows, spec.calibration_fraction)]
    return [cross_fold(rows, spec.folds, index) for index in range(spec.folds)]
