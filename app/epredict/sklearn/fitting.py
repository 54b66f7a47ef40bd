"""An estimator's `fit`: its parameters and data, taken through the service's way of fitting."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from joblib import effective_n_jobs
from sklearn.utils import _safe_indexing, column_or_1d
from sklearn.utils.validation import assert_all_finite, check_consistent_length

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.learners import TaskName
from epredict.predictors import (
    TRAINED_BEFORE,
    TRAINED_BY_CALLER,
    Batch,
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
from epredict.sklearn.parameters import spec_of
from epredict.sklearn.preparing import Dataset, prepare_dataset
from epredict.sklearn.row_keys import as_features, row_keys
from epredict.tables import unique_names

# From X to rows × outputs: probabilities in the order of the classes, or a centre and a knee.
Model = Callable[[Any], Floats]


class Fitted(NamedTuple):
    stored: StoredPredictor
    # Where each of the models' outputs stands among the predictor's, and each column that it reads
    # in X.
    order: Ints
    positions: dict[str, int]
    # One for each fold, unless the predictor has models of its own.
    models: list[Model]
    warnings: list[Notice]
    holdout: Batch | None


class Fitting:
    """The steps of `fit` that are the same for both tasks, in order."""

    def __init__(self, settings: Any, X: Any, task: TaskName) -> None:
        self._settings, self._X = settings, X
        *names, self._key_column, self._entity_column, label_column = unique_names(
            [*column_names(X), "row", "groups", "y"]
        )[0]
        self.spec = spec_of(settings, task, column_names(X), names, label_column)
        self._positions = {name: place for place, name in enumerate(names)}
        self._added: dict[str, Any] = {}

    def take_entities(self, groups: Any, row_count: int) -> None:
        if groups is not None:
            entities, has_table = (
                plain_groups(groups, row_count),
                _has_table(self._settings, self._X),
            )
            own = _column_like(entities, self._X, self._positions if has_table else {})
            self._added = {} if own else {self._entity_column: entities}
            self.change(entity_column=own or self._entity_column)

    def change(self, **fields: Any) -> None:
        self.spec = self.spec.model_copy(update=fields)

    @property
    def unnamed_columns(self) -> dict[str, int]:
        """Those of X that no setting names."""
        named = self._named_columns
        return {name: place for name, place in self._positions.items() if name not in named}

    def require_rows(self, row_count: int) -> None:
        needed = self.spec.folds if self.spec.method == "cross" else 2
        if row_count < needed:
            raise ValueError(f"This needs at least {needed} rows, and n_samples={row_count}.")

    def leave_features_to_models(self, are_trained: bool) -> None:
        """The predictor then sees a key for each row, and what settings name or warnings check."""
        kept, known = (
            self._named_columns + _worth_checking(self._X, self._positions),
            self._positions,
        )
        self._positions = {name: known[name] for name in kept if name in known}
        self._added[self._key_column] = row_keys(self._X)
        self.change(learner=TRAINED_BY_CALLER, features=[self._key_column])
        if are_trained:
            self.change(learner=TRAINED_BEFORE, method=None)

    def prepare(self, y: Ints | Floats, classes: list[Any] | None = None) -> tuple[Prepared, Ints]:
        columns = plain_columns(self._X, self._positions) | self._added
        declared = categorical_columns(self._X, self._positions)
        seen = as_features(self._X)[0] if self.spec.learner == TRAINED_BY_CALLER else None
        seen = seen if seen is not None and seen.size else None
        return prepare_dataset(Dataset(columns, declared, classes, y, seen), self.spec)

    def finish(self, prepared: Prepared, models: list[Model], order: Ints) -> Fitted:
        if models:
            stored = _calibrated(prepared, models, self._X, order)
        else:
            stored = fit(prepared, threads=effective_n_jobs(self._settings.n_jobs))
        read = [*stored.plan.columns, stored.plan.entity_column]
        used = {name: self._positions[name] for name in read if name in self._positions}
        holdout = prepared.holdout_batch() if len(prepared.holdout) else None
        if holdout and models:
            holdout.outputs = outputs_of(models, _safe_indexing(self._X, prepared.holdout), order)
        return Fitted(stored, order, used, models, prepared.warnings, holdout)

    @property
    def _named_columns(self) -> list[str | None]:
        return [*self.spec.grouped_columns, self.spec.entity_column, self.spec.time_column]


def outputs_of(models: list[Model], X: Any, order: Ints) -> Floats:
    """Folds × rows × outputs, in the predictor's order."""
    return np.ascontiguousarray(np.array([model(X) for model in models])[..., order.argsort()])


def one_column(settings: Any, X: Any, y: Any) -> Any:
    if y is None:
        name = type(settings).__name__
        raise ValueError(f"{name} requires y to be passed, but the target y is None.")
    y = column_or_1d(y, warn=True)
    assert_all_finite(y, input_name="y")
    check_consistent_length(X, y)
    return y


def _worth_checking(X: Any, positions: dict[str, int]) -> list[str]:
    """The columns that may call for a warning, but for any that a table would refuse."""
    dates = date_columns(X)
    likely = {name: at for name, at in positions.items() if at in dates or may_be_a_hazard(name)}
    columns = plain_columns(X, likely).items()
    return [name for name, column in columns if {np.inf, -np.inf}.isdisjoint(column)]


def _has_table(settings: Any, X: Any) -> bool:
    return settings._learns_from_table or hasattr(X, "columns")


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
