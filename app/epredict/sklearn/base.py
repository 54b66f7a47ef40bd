"""What the classifier and the regressor share: checking X, keeping a fit, and pickling."""

import inspect
from abc import abstractmethod
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import get_tags, indexable
from sklearn.utils.validation import check_is_fitted, validate_data

from epredict.predictors import (
    Batch,
    Predictor,
    SetOptions,
    StoredPredictor,
    evaluate_with_trade_offs,
)
from epredict.sklearn.columns import plain_columns, plain_rows
from epredict.sklearn.fitting import Fitted, outputs_of
from epredict.sklearn.methods import warn
from epredict.sklearn.row_keys import row_keys


class ConformalEstimator(BaseEstimator):  # type: ignore[misc]
    def __getstate__(self) -> dict[str, Any]:
        # The predictor is built again from plain data, which later versions can still read.
        return {
            name: value for name, value in super().__getstate__().items() if name != "_predictor"
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An older pickle lacks the parameters that came later.
        parameters = inspect.signature(type(self)).parameters.values()
        super().__setstate__({each.name: each.default for each in parameters} | state)
        if hasattr(self, "_stored"):
            self._predictor = Predictor.of(StoredPredictor(**self._stored))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_stored")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        if self._learns_from_table:
            tags.input_tags.allow_nan = True
        elif hasattr(self.estimator, "__sklearn_tags__"):
            inner = get_tags(self.estimator).input_tags
            tags.input_tags.allow_nan, tags.input_tags.sparse = inner.allow_nan, inner.sparse
        return tags

    def _checked(self, X: Any, reset: bool) -> Any:
        """A dataframe stays one, and the user's estimator judges what it can take."""
        is_text = isinstance(self.estimator, str) and self.estimator == "text"
        if is_text and not hasattr(X, "columns"):
            X = np.asarray(X, object)
            X = X[:, None] if X.ndim == 1 else X
            return validate_data(self, X, reset=reset, dtype=None, ensure_all_finite=False)
        if self._learns_from_table and not hasattr(X, "columns"):
            return validate_data(self, X, reset=reset, ensure_all_finite="allow-nan")
        if isinstance(self.estimator, str) and not hasattr(X, "columns"):
            return validate_data(self, X, reset=reset)
        if hasattr(X, "__array__") and not hasattr(X, "shape"):
            X = np.asarray(X)
        if reset or self._learns_from_table or len(getattr(X, "shape", ())) == 2:
            validate_data(self, X, reset=reset, skip_check_array=True)
        return indexable(X)[0]

    def _batch(self, X: Any) -> Batch:
        check_is_fitted(self)
        X = self._checked(X, reset=False)
        if not self._models:
            return self._predictor.read(plain_rows(X, self._positions))
        columns, outputs = (
            plain_columns(X, self._positions),
            outputs_of(self._models, X, self._order),
        )
        batch = self._predictor.read(columns | {self._predictor.plan.features[0]: row_keys(X)})
        batch.outputs = outputs
        return batch

    def _keep(self, fitted: Fitted) -> Self:
        warn(fitted.warnings, depth=4)
        self._positions, self._models, self._order = fitted.positions, fitted.models, fitted.order
        self._stored, self._predictor = fitted.stored.model_dump(), Predictor.of(fitted.stored)
        self.evaluation_ = None
        if fitted.holdout:
            self.evaluation_ = evaluate_with_trade_offs(
                self._predictor, fitted.holdout, SetOptions()
            )
            warn(self.evaluation_["warnings"], depth=4)
        return self

    @property
    @abstractmethod
    def _learns_from_table(self) -> bool:
        """Whether one of the service's own learners reads X."""
