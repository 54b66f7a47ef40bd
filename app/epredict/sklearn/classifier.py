"""Conformal e-prediction as a scikit-learn estimator."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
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

from epredict.arrays import Floats, Ints
from epredict.conformal import ScoreName, Weighting
from epredict.predictors import (
    TRAINED_BY_CALLER,
    Batch,
    FittedFold,
    Predictor,
    PredictorSpec,
    Prepared,
    StoredPredictor,
    assemble,
    calibrate,
    fit,
)
from epredict.sklearn.columns import column_names, is_categorical, plain_column, raw_columns
from epredict.sklearn.fold_models import fit_clone
from epredict.sklearn.format_1 import upgraded
from epredict.sklearn.methods import PredictionMethods, warn
from epredict.sklearn.parameters import spec_of
from epredict.sklearn.preparing import prepare_columns
from epredict.sklearn.row_keys import row_keys
from epredict.tables import Kind, unique_names


class ConformalEClassifier(PredictionMethods, ClassifierMixin, BaseEstimator):  # type: ignore[misc]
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
        *names, key_column, label_column = unique_names([*column_names(X), "row", "y"])[0]
        spec = spec_of(self, column_names(X), names, label_column)
        classes, codes = _encode_labels(X, y, spec.folds if spec.method == "cross" else 2)
        positions = {name: place for place, name in enumerate(names)}
        if self.estimator is not None:
            # The predictor sees only a key for each row, and the columns that groups use.
            spec = spec.model_copy(update={"learner": TRAINED_BY_CALLER, "features": [key_column]})
            positions = {name: positions[name] for name in spec.grouped_columns if name in names}
        prepared, order = self._prepare(X, positions, classes, codes, spec)
        warn(prepared.warnings)
        models: list[Callable[[Any], Floats]] = []
        if self.estimator is None:
            stored = fit(prepared, threads=1)
        else:
            folds = map(prepared.fold, range(prepared.plan.fold_count))
            models += [
                fit_clone(self.estimator, X, classes, codes, f.training, f.seed) for f in folds
            ]
            stored = assemble(prepared, _calibrated(prepared, models, X, order))
        self._positions = {
            name: positions[name] for name in stored.plan.columns if name in positions
        }
        self._models, self._order, self._stored = models, order, stored.model_dump()
        self._predictor, self.classes_ = Predictor.of(stored), classes
        return self

    def __getstate__(self) -> dict[str, Any]:
        # The predictor is built again from plain data, which later versions can still read.
        return {
            name: value for name, value in super().__getstate__().items() if name != "_predictor"
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(upgraded(state) if "_learners" in state else state)
        if hasattr(self, "_stored"):
            self._predictor = Predictor.of(StoredPredictor(**self._stored))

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

    def _prepare(
        self, X: Any, positions: dict[str, int], classes: Any, codes: Ints, spec: PredictorSpec
    ) -> tuple[Prepared, Ints]:
        raw = raw_columns(X, positions)
        columns = {name: plain_column(column) for name, column in raw.items()}
        types: dict[str, Kind] = {name: "category" for name in raw if is_categorical(raw[name])}
        if self.estimator is not None and spec.features:
            columns[spec.features[0]] = row_keys(X)
        prepared, labels = prepare_columns(
            columns, types, plain_column(classes.astype(object)), codes, spec
        )
        return prepared, np.array(list(map(prepared.plan.labels.index, labels)))

    def _batch(self, X: Any) -> Batch:
        check_is_fitted(self)
        X = self._checked(X, reset=False)
        columns = {name: plain_column(c) for name, c in raw_columns(X, self._positions).items()}
        if not self._models:
            return self._predictor.read(columns)
        outputs = np.array([model(X) for model in self._models])
        batch = self._predictor.read(columns | {self._predictor.plan.features[0]: row_keys(X)})
        batch.outputs = np.ascontiguousarray(outputs[..., self._order.argsort()])
        return batch


def _calibrated(
    prepared: Prepared, models: list[Callable[[Any], Floats]], X: Any, order: Ints
) -> list[FittedFold]:
    def outputs(model: Callable[[Any], Floats], rows: Ints) -> Floats:
        return model(_safe_indexing(X, rows))[:, order.argsort()]

    return [
        calibrate(prepared, index, partial(outputs, model)) for index, model in enumerate(models)
    ]


def _encode_labels(X: Any, y: Any, rows_needed: int) -> tuple[Any, Ints]:
    if y is None:
        raise ValueError("ConformalEClassifier requires y to be passed, but the target y is None.")
    y = column_or_1d(y, warn=True)
    assert_all_finite(y, input_name="y")
    check_consistent_length(X, y)
    check_classification_targets(y)
    classes, codes = np.unique(y, return_inverse=True)
    if len(codes) < rows_needed:
        raise ValueError(f"This needs at least {rows_needed} rows, and n_samples={len(codes)}.")
    if len(classes) < 2:
        raise ValueError("y has only one class; prediction needs at least two.")
    return classes, codes.astype(np.int64)
