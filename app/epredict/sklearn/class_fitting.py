"""The classifier's `fit`."""

from typing import Any, cast

import numpy as np
from sklearn.utils import _safe_indexing
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.parallel import Parallel, delayed

from epredict.arrays import Ints
from epredict.message_format import listed
from epredict.predictors import logit_notices, swap_notices
from epredict.sklearn.columns import plain_columns, plain_value
from epredict.sklearn.fitting import Fitted, Fitting, Model, one_column
from epredict.sklearn.fold_models import fit_clone
from epredict.sklearn.own_score import OwnScore
from epredict.sklearn.trained_elsewhere import given_probabilities, prefitted


def fit_classes(settings: Any, X: Any, y: Any, groups: Any) -> tuple[Fitted, Any]:
    """Also returns the classes."""
    fitting, y = Fitting(settings, X, "classification"), one_column(settings, X, y)
    check_classification_targets(y)
    classes, codes = np.unique(y, return_inverse=True)
    fitting.take_entities(groups, len(y))
    models: list[Model] = []
    is_given = isinstance(settings.estimator, str) and not settings._learns_from_table
    if settings.prefit or is_given:
        known, model = (
            given_probabilities(
                classes,
                fitting.unnamed_columns,
                hasattr(X, "columns"),
                settings.outputs == "logits",
            )
            if is_given
            else prefitted(settings.estimator)
        )
        classes, codes, models = known, _places_among(known, classes)[codes], [model]
    else:
        fitting.require_rows(len(y))
        if len(classes) < 2:
            raise ValueError("y has only one class; prediction needs at least two.")
    if not settings._learns_from_table:
        fitting.leave_features_to_models(are_trained=bool(models))
    prepared, order = fitting.prepare(codes, list(map(plain_value, classes)))
    # A class that only the held-out rows have is unknown to the predictor.
    is_known = order >= 0
    classes, codes, order = classes[is_known], (is_known.cumsum() - 1)[codes], order[is_known]
    if is_given:
        rows = prepared.fold(0).calibration
        given = models[0](_safe_indexing(X, rows))
        if settings.outputs == "logits":
            columns = plain_columns(_safe_indexing(X, rows), cast(Any, models[0]).positions)
            prepared.warnings.extend(logit_notices(np.array(list(columns.values()), float).T))
        prepared.warnings.extend(swap_notices(given, codes[rows], list(map(str, classes))))
    if callable(settings.nonconformity):
        score = OwnScore(settings.nonconformity, order, prepared.plan.is_grouped)
        prepared = prepared.model_copy(
            update={"plan": prepared.plan.model_copy(update={"score": score})}
        )
    if not (settings._learns_from_table or models):
        models = Parallel(settings.n_jobs)(
            delayed(fit_clone)(settings.estimator, X, classes, codes, fold.training, fold.seed)
            for fold in map(prepared.fold, range(prepared.plan.fold_count))
        )
    return fitting.finish(prepared, models, order), classes


def _places_among(known: Any, seen: Any) -> Ints:
    places = {plain_value(value): place for place, value in enumerate(known)}
    if outside := [value for value in map(plain_value, seen) if value not in places]:
        raise ValueError(
            f"y has {listed(outside)}, which the model does not: its classes are {listed(places)}."
        )
    return np.array([places[plain_value(value)] for value in seen], np.int64)
