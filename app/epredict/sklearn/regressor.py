"""Conformal e-prediction of numbers as a scikit-learn estimator."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import RegressorMixin
from sklearn.utils.validation import assert_all_finite

from epredict.predictors import TRAINED_BEFORE, Prepared
from epredict.sklearn.base import ConformalEstimator
from epredict.sklearn.dataset import Dataset
from epredict.sklearn.forks import unforked
from epredict.sklearn.inputs import Inputs
from epredict.sklearn.number_methods import NumberMethods
from epredict.sklearn.own_estimator import require_fitted
from epredict.sklearn.parameters import NameOf, plain
from epredict.tables import NARROW_FLOATS


@dataclass(kw_only=True, repr=False, eq=False)
class ConformalERegressor(RegressorMixin, ConformalEstimator, NumberMethods):  # type: ignore[misc]
    """An interval, and an e-value against any value, around any regressor or pipeline.

    If new rows are exchangeable with the rows given to `fit`, the true value's e-value has mean at
    most 1, overall and in every group. Intervals widen where the model's errors tend to be larger.

    Parameters
    ----------
    estimator : regressor, a name from those below, or None, default=None
        Cloned and fitted three times for each fold: once to predict, and on each half of the rows
        to learn the size of its errors. Put all preprocessing inside it: anything fitted on the
        whole of X has seen the calibration rows. None is the service's gradient boosting, which
        takes gaps, and in a dataframe text and dates, and gives the service's numbers. "auto" is
        its blend of learners. "text" learns from the words of free text, and "embedding" from its
        meaning too. For those two, X may be a list. With
        "predictions", X holds your own model's output, for rows that must be new to that model.
        "gaussian" works on as few as ten rows, but assumes that y is linear in X, with independent
        Gaussian noise of one variance. It takes no groups or entities.
    prefit : bool, default=False
        The estimator is fitted already, and `fit` only calibrates. Its rows must be new to the
        estimator, or no guarantee holds. All intervals then have one width within a group.
    prediction_column : column or None, default=None
        For "predictions": by name or position. None is the column "prediction", or the only one,
        which may be a flat array.
    scale_column : column or None, default=None
        For "predictions": positive numbers in proportion to each row's likely error.
    knee : float or None, default=None
        With `prefit` or "predictions": an error, in scales, that only about 1% of rows exceed.
        Choose it without looking at these rows. None sets a tenth of them (10 to 500) aside for it.
    group_by : column, list of columns or None, default=None
        The guarantee of e-values and intervals also holds for each value of each of these. No
        group may depend on y.
    {shared parameters}

    Attributes
    ----------
    evaluation_ : dict or None
        The report of `evaluate` on the held-out rows, if there are any, with `trade_offs`.
    n_features_in_ : int
        The number of columns of X, where it has any.
    feature_names_in_ : ndarray
        Their names, where X is a dataframe.

    Examples
    --------
    >>> from sklearn.datasets import load_diabetes
    >>> from sklearn.linear_model import LinearRegression
    >>> X, y = load_diabetes(return_X_y=True)
    >>> model = ConformalERegressor(LinearRegression()).fit(X[1:], y[1:])
    >>> [[low, high]] = model.predict_interval(X[:1], epsilon=0.1)
    >>> bool(low < y[0] < high)
    True

    The evidence against 200, and against 1,000:

    >>> model.predict_e(X[:1], [200, 1000]) > 20
    array([[False,  True]])
    """

    prediction_column: str | int | None = None
    scale_column: str | int | None = None
    knee: float | None = None

    _TASK, _ESTIMATOR = "regression", ("regressor", "predict")
    _READS_OUTPUTS, _LEARNERS = "predictions", ("auto", "text", "embedding", "gaussian")

    def _task_settings(self, name_of: NameOf, column_count: int) -> dict[str, Any]:
        reads_outputs = self._is_built_in and self.estimator == self._READS_OUTPUTS
        columns = {"prediction_column": self.prediction_column, "scale_column": self.scale_column}
        columns = {name: column for name, column in columns.items() if column is not None}
        if self.knee is not None and not (reads_outputs or self.prefit):
            raise ValueError("knee is for prefit=True or 'predictions'. Otherwise it is learned.")
        if reads_outputs:
            columns.setdefault("prediction_column", 0 if column_count == 1 else "prediction")
        elif columns:
            raise ValueError("prediction_column and scale_column are for estimator='predictions'.")
        named = {name: name_of(column, name) for name, column in columns.items()}
        return named | {"knee": plain(self.knee)}

    def _prepare(
        self, dataset: Dataset, inputs: Inputs, y: Any
    ) -> tuple[Prepared, Any, dict[Any, int]]:
        if y.dtype.kind in "mM":
            raise ValueError(
                "y holds dates or lengths of time. Give them as numbers, such as days."
            )
        try:
            numbers = np.asarray(y, None if y.dtype in NARROW_FLOATS else np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"y must hold numbers ({error}). For classes, use ConformalEClassifier."
            ) from None
        assert_all_finite(numbers, input_name="y")
        if dataset.spec.learner == TRAINED_BEFORE:
            require_fitted(self.estimator)
        prepared = unforked(dataset.prepare, numbers, "number")
        return prepared, prepared.labels, {}
