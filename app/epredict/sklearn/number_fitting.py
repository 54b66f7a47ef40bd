"""The regressor's `fit`."""

from typing import Any

import numpy as np
from sklearn.utils import _safe_indexing
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import assert_all_finite

from epredict.arrays import Floats
from epredict.learners import learn_own_knee
from epredict.predictors import TRAINED_BEFORE, TRAINED_BY_CALLER, Prepared, training_rows
from epredict.sklearn.fitting import Fitted, Fitting, Model, one_column
from epredict.sklearn.number_models import TrainedRegressor, centres_of, fit_regressor
from epredict.sklearn.row_keys import as_features
from epredict.sklearn.trained_elsewhere import prefitted_regressor
from epredict.tables import NARROW_FLOATS


def fit_numbers(settings: Any, X: Any, y: Any, groups: Any) -> Fitted:
    fitting, y = Fitting(settings, X, "regression"), numbers_of(one_column(settings, X, y))
    fitting.take_entities(groups, len(y))
    if isinstance(settings.estimator, str) and fitting.spec.learner is None:
        fitting.change(learner=settings.estimator, method=None)
    elif settings.prefit:
        fitting.change(method=None)
    fitting.require_rows(len(y))
    if not settings._learns_from_table:
        fitting.leave_features_to_models(are_trained=settings.prefit)
    prepared, order = fitting.prepare(y)
    models: list[Model] = []
    if prepared.plan.learner == TRAINED_BEFORE:
        models = [_with_knee(prefitted_regressor(settings.estimator), X, prepared)]
    elif prepared.plan.learner == TRAINED_BY_CALLER:
        features = as_features(X)
        models = Parallel(settings.n_jobs)(
            delayed(fit_regressor)(settings.estimator, X, training_rows(prepared, index, *features))
            for index in range(prepared.plan.fold_count)
        )
    return fitting.finish(prepared, models, order)


def numbers_of(y: Any) -> Floats:
    if np.asarray(y).dtype.kind in "mM":
        raise ValueError("y holds dates or lengths of time. Give them as numbers, such as days.")
    try:
        numbers = np.asarray(y, None if np.asarray(y).dtype in NARROW_FLOATS else np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"y must hold numbers ({error}). For classes, use ConformalEClassifier."
        ) from None
    assert_all_finite(numbers, input_name="y")
    return numbers


def _with_knee(estimator: Any, X: Any, prepared: Prepared) -> TrainedRegressor:
    if (knee := prepared.plan.knee) is None:
        aside = prepared.fold(0).training
        centres = centres_of(estimator, _safe_indexing(X, aside))
        knee = learn_own_knee(prepared.labels[aside], centres, np.ones(len(aside)))
    return TrainedRegressor(estimator, knee)
