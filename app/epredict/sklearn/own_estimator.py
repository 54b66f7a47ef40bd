"""The user's own estimator, as the learner that a predictor's folds are fitted around."""

import copy
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import _check_method_params, check_is_fitted

from epredict.arrays import Ints
from epredict.errors import Notice
from epredict.learners import TrainingRows
from epredict.predictors import Predictor
from epredict.sklearn.columns import plain_value
from epredict.sklearn.inputs import Inputs
from epredict.sklearn.parameters import called
from epredict.sklearn.row_keys import row_keys


@dataclass
class OwnEstimator:
    estimator: Any
    prefit: bool
    inputs: Inputs
    y: Any
    # Where each class stands among the predictor's labels.
    places: dict[Any, int]
    fit_params: dict[str, Any]

    def trained_on(self, training: TrainingRows) -> Any:
        if self.prefit:
            # A copy, since fitting the user's own again would silently void the calibration.
            with suppress(TypeError):
                return copy.deepcopy(self.estimator)
            return self.estimator
        fitted, y = _seeded_clone(self.estimator, training.seed), self.y[training.rows]
        params = _check_method_params(self.inputs.X, self.fit_params, training.rows)
        if self.places and (lacking := set(self.y.tolist()) - (own := set(y.tolist()))):
            _do_without(fitted, lacking, len(own))
        if self._numbers_classes:
            classes, y = np.unique(y, return_inverse=True)
            for name in called(params, "eval_set"):
                params |= _numbered(params, name, classes)
        fitted.fit(self.inputs[training.rows].X, y, **_addressed(fitted, params))
        return fitted

    def labels_of(self, fitted: Any, training: TrainingRows) -> Ints:
        classes = np.unique(self.y[training.rows]) if self._numbers_classes else fitted.classes_
        return np.array([self.places[plain_value(each)] for each in classes])

    @property
    def _numbers_classes(self) -> bool:
        """XGBoost takes only 0, 1, 2, …. Others get y as it is, for `class_weight` may name it."""
        if self.prefit or not self.places:
            return False
        return any(map(_is_xgboost, (self.estimator, *self.estimator.get_params().values())))


def require_fitted(estimator: Any, attribute: str | None = None) -> None:
    """A model that is not scikit-learn's can be told to be unfitted only by lacking `attribute`."""
    with suppress(NotFittedError):
        if attribute is None and isinstance(estimator, BaseEstimator):
            check_is_fitted(estimator)
        if attribute is None or np.size(getattr(estimator, attribute, ())):
            return
    raise ValueError(
        "With prefit=True the estimator must be fitted already, but "
        f"{f'it has no {attribute}' if attribute else 'it is not'}. "
        "Cloning unfits it, so under cross-validation wrap it in a FrozenEstimator."
    )


def overlap_notices(fit_params: dict[str, Any], predictor: Predictor) -> list[Notice]:
    """Warn of rows of X among those that a model is given to stop early on."""
    for name in called(fit_params, "eval_set", "eval_X", "X_val"):
        given = fit_params[name]
        sets = given if isinstance(given, list) and name.endswith("eval_set") else [given]
        tables = (own[0] if isinstance(own, tuple) else own for own in sets)
        keys = (row_keys(X)[:, None] for X in tables if hasattr(X, "__array__"))
        if any(map(predictor.known_rows.notices, keys)):
            detail = (
                f"{name} holds rows of X. A model that stops early on them has learned from its "
                "calibration rows, and no guarantee holds. Take it from other rows."
            )
            return [Notice(code="training_data", detail=detail)]
    return []


def _seeded_clone(estimator: Any, seed: int) -> Any:
    fresh = _clone(estimator)
    params = fresh.get_params().items()
    unseeded = [name for name, value in params if name.endswith("random_state") and value is None]
    fresh.set_params(**dict.fromkeys(unseeded, seed))
    return fresh


def _clone(value: Any) -> Any:
    """`clone` refuses an estimator that copies a parameter, as CatBoost does `cat_features`."""
    try:
        return clone(value, safe=False)
    except RuntimeError:
        if isinstance(value, list | tuple):
            return type(value)(map(_clone, value))
        params = value.get_params(deep=False)
        return type(value)(**{name: _clone(own) for name, own in params.items()})


def _addressed(estimator: Any, params: dict[str, Any]) -> dict[str, Any]:
    """In a pipeline, a parameter that names no step is for the last one."""
    if not isinstance(estimator, Pipeline) or get_config()["enable_metadata_routing"]:
        return params
    step, last = estimator.steps[-1]
    bare = _addressed(last, {name: own for name, own in params.items() if "__" not in name})
    named = {name: own for name, own in params.items() if "__" in name}
    return {f"{step}__{name}": own for name, own in bare.items()} | named


def _is_xgboost(value: Any) -> bool:
    return any(kind.__name__ == "XGBClassifier" for kind in type(value).__mro__)


def _do_without(estimator: Any, lacking: set[Any], class_count: int) -> None:
    """Settings that are right for all of y can be refused for a fold that lacks a class."""
    for part in (estimator, *estimator.get_params().values()):
        if _is_xgboost(part):
            metrics = part.eval_metric if isinstance(part.eval_metric, list) else [part.eval_metric]
            if str(part.objective).startswith("multi:"):
                part.set_params(num_class=class_count)
            elif class_count == 2 and {"mlogloss", "merror"} & set(metrics):
                part.set_params(objective="multi:softprob", num_class=2)
    for name, weights in estimator.get_params().items():
        if name.rpartition("__")[2] == "class_weight" and isinstance(weights, dict):
            kept = {own: weight for own, weight in weights.items() if own not in lacking}
            estimator.set_params(**{name: kept})


def _numbered(params: dict[str, Any], name: str, classes: Any) -> dict[str, Any]:
    """Of each evaluation set, the rows whose class this fold learns, with the class's number."""
    kept = [np.flatnonzero(np.isin(y, classes)) for _, y in params[name]]
    cut: dict[str, Any] = {
        name: [
            (Inputs(X)[rows].X, np.searchsorted(classes, np.asarray(y)[rows]))
            for (X, y), rows in zip(params[name], kept, strict=True)
        ]
    }
    for weights in called(params, "sample_weight_eval_set"):
        pairs = zip(params[weights], kept, strict=False)
        cut[weights] = [None if own is None else np.asarray(own)[rows] for own, rows in pairs]
    return cut
