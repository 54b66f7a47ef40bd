"""An estimator's `fit`: its parameters and data, taken through the service's way of fitting."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from joblib import effective_n_jobs
from sklearn.utils import _safe_indexing, column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.parallel import Parallel, delayed
from sklearn.utils.validation import assert_all_finite, check_consistent_length

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.phrases import listed
from epredict.predictors import (
    TRAINED_BEFORE,
    TRAINED_BY_CALLER,
    Batch,
    PredictorSpec,
    Prepared,
    StoredPredictor,
    assemble,
    calibrate,
    fit,
    may_be_a_hazard,
)
from epredict.sklearn.columns import (
    categorical_columns,
    column_names,
    date_columns,
    plain_columns,
    plain_groups,
    plain_value,
)
from epredict.sklearn.fold_models import fit_clone
from epredict.sklearn.own_score import OwnScore
from epredict.sklearn.parameters import spec_of
from epredict.sklearn.preparing import Dataset, prepare_dataset
from epredict.sklearn.row_keys import row_keys
from epredict.sklearn.trained_elsewhere import given_probabilities, prefitted
from epredict.tables import unique_names

# From X to probabilities, in the order of the classes.
Model = Callable[[Any], Floats]


class Fitted(NamedTuple):
    stored: StoredPredictor
    classes: Any
    # Where each class stands among the predictor's labels, and each column that it reads in X.
    order: Ints
    positions: dict[str, int]
    # One for each fold, unless the predictor has models of its own.
    models: list[Model]
    warnings: list[Notice]
    holdout: Batch | None


def fit_estimator(settings: Any, X: Any, y: Any, groups: Any) -> Fitted:
    *names, key_column, entity_column, label_column = unique_names(
        [*column_names(X), "row", "groups", "y"]
    )[0]
    spec = spec_of(settings, column_names(X), names, label_column)
    positions = {name: place for place, name in enumerate(names)}
    classes, codes = _encode_labels(X, y)
    models: list[Model] = []
    added = {}
    if groups is not None:
        entities = plain_groups(groups, len(codes))
        own = _column_like(entities, X, positions if _has_table(settings, X) else {})
        added = {} if own else {entity_column: entities}
        spec = spec.model_copy(update={"entity_column": own or entity_column})
    named = [*spec.grouped_columns, spec.entity_column, spec.time_column]
    if settings.prefit or isinstance(settings.estimator, str):
        free = {name: place for name, place in positions.items() if name not in named}
        known, model = (
            given_probabilities(classes, free, hasattr(X, "columns"))
            if isinstance(settings.estimator, str)
            else prefitted(settings.estimator)
        )
        classes, codes, models = known, _places_among(known, classes)[codes], [model]
        spec = spec.model_copy(update={"learner": TRAINED_BEFORE, "method": None})
    else:
        _check_size(spec, len(codes), len(classes))
    if settings.estimator is not None:
        # The predictor sees only a key for each row, and the columns that settings name or
        # that may call for a warning.
        spec = spec.model_copy(
            update={"learner": spec.learner or TRAINED_BY_CALLER, "features": [key_column]}
        )
        named += _worth_checking(X, positions)
        positions = {name: positions[name] for name in named if name in positions}
        added[key_column] = row_keys(X)
    columns, declared = plain_columns(X, positions) | added, categorical_columns(X, positions)
    prepared, order = prepare_dataset(
        Dataset(columns, declared, list(map(plain_value, classes)), codes), spec
    )
    # A class that only the held-out rows have is unknown to the predictor.
    is_known = order >= 0
    classes, codes, order = classes[is_known], (is_known.cumsum() - 1)[codes], order[is_known]
    if callable(settings.nonconformity):
        score = OwnScore(settings.nonconformity, order, prepared.plan.is_grouped)
        prepared = prepared.model_copy(
            update={"plan": prepared.plan.model_copy(update={"score": score})}
        )
    if settings.estimator is None:
        stored = fit(prepared, threads=effective_n_jobs(settings.n_jobs))
    else:
        models = models or Parallel(settings.n_jobs)(
            delayed(fit_clone)(settings.estimator, X, classes, codes, fold.training, fold.seed)
            for fold in map(prepared.fold, range(prepared.plan.fold_count))
        )
        stored = _calibrated(prepared, models, X, order)
    read = [*stored.plan.columns, stored.plan.entity_column]
    used = {name: positions[name] for name in read if name in positions}
    holdout = prepared.holdout_batch() if len(prepared.holdout) else None
    if holdout and models:
        holdout.outputs = outputs_of(models, _safe_indexing(X, prepared.holdout), order)
    return Fitted(stored, classes, order, used, models, prepared.warnings, holdout)


def outputs_of(models: list[Model], X: Any, order: Ints) -> Floats:
    """Folds × rows × labels, in the predictor's order of labels."""
    return np.ascontiguousarray(np.array([model(X) for model in models])[..., order.argsort()])


def _worth_checking(X: Any, positions: dict[str, int]) -> list[str]:
    """The columns that may call for a warning, but for any that a table would refuse."""
    dates = date_columns(X)
    likely = {name: at for name, at in positions.items() if at in dates or may_be_a_hazard(name)}
    columns = plain_columns(X, likely).items()
    return [name for name, column in columns if {np.inf, -np.inf}.isdisjoint(column)]


def _has_table(settings: Any, X: Any) -> bool:
    return settings.estimator is None or hasattr(X, "columns")


def _column_like(entities: Any, X: Any, positions: dict[str, int]) -> str | None:
    """The column of X that `groups` was taken from, if any, which must then be no feature."""
    wanted = _as_list(entities)
    firsts = plain_columns(_safe_indexing(X, [0]), positions) if positions else {}
    likely = {name: positions[name] for name in firsts if _as_list(firsts[name]) == wanted[:1]}
    columns = plain_columns(X, likely).items()
    return next((name for name, column in columns if _as_list(column) == wanted), None)


def _as_list(column: Any) -> list[Any]:
    return list(map(plain_value, column))


def _calibrated(prepared: Prepared, models: list[Model], X: Any, order: Ints) -> StoredPredictor:
    def outputs(model: Model, rows: Ints) -> Floats:
        return np.asarray(outputs_of([model], _safe_indexing(X, rows), order)[0])

    folds = [
        calibrate(prepared, index, partial(outputs, model)) for index, model in enumerate(models)
    ]
    return assemble(prepared, folds)


def _encode_labels(X: Any, y: Any) -> tuple[Any, Ints]:
    if y is None:
        raise ValueError("ConformalEClassifier requires y to be passed, but the target y is None.")
    y = column_or_1d(y, warn=True)
    assert_all_finite(y, input_name="y")
    check_consistent_length(X, y)
    check_classification_targets(y)
    classes, codes = np.unique(y, return_inverse=True)
    return classes, codes.astype(np.int64)


def _check_size(spec: PredictorSpec, row_count: int, class_count: int) -> None:
    needed = spec.folds if spec.method == "cross" else 2
    if row_count < needed:
        raise ValueError(f"This needs at least {needed} rows, and n_samples={row_count}.")
    if class_count < 2:
        raise ValueError("y has only one class; prediction needs at least two.")


def _places_among(known: Any, seen: Any) -> Ints:
    places = {plain_value(value): place for place, value in enumerate(known)}
    if outside := [value for value in map(plain_value, seen) if value not in places]:
        raise ValueError(
            f"y has {listed(outside)}, which the model does not: its classes are {listed(places)}."
        )
    return np.array([places[plain_value(value)] for value in seen], np.int64)
