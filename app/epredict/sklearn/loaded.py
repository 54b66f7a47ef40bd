"""A predictor from a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from epredict.errors import TooLarge
from epredict.predictors import (
    Batch,
    Evaluation,
    Intervals,
    Labels,
    Predictions,
    Predictor,
    PredictorFile,
    RegressionEvaluation,
    read_predictor_file,
    training_values,
)
from epredict.sklearn.class_methods import ClassMethods
from epredict.sklearn.columns import column_names, plain_column, plain_row, plain_rows
from epredict.sklearn.methods import Made, Methods, Report
from epredict.sklearn.number_methods import NumberMethods
from epredict.tables import match_names, resolve_column, unique_names


def load(path: str | os.PathLike[str]) -> Any:
    """Load a file from `epredict fit` or from a service. It gives the answers that it gave there.

    The result has the predict methods of `ConformalEClassifier`, or for regression those of
    `ConformalERegressor`, with `evaluate`. They take a dataframe or a list of dicts, whose columns
    go by name, or an array whose columns are in the order of `feature_names_in_`. Any `classes_`
    are strings, and `training_values_` says what the file holds of the training data.

    The file runs no code. One that is damaged, or from a newer version, raises `ValueError`.
    """
    try:
        return _loaded(read_predictor_file(Path(path)))
    except TooLarge as error:
        raise ValueError(error.detail) from None


class _Loaded(Methods[Made, Report]):
    def __init__(self, file: PredictorFile) -> None:
        self._file, self._predictor = file, Predictor.of(file)
        self.feature_names_in_ = np.array(file.plan.columns, object)
        self.training_values_ = training_values(file.plan, file.keeps_truths)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_plain_data, (self._file.model_dump(),)

    def _batch(self, X: Any) -> Batch:
        wanted = self._predictor.plan.columns
        if isinstance(X, list | tuple) and X and all(isinstance(row, Mapping) for row in X):
            return self._predictor.read(list(map(plain_row, X)))
        names = unique_names(column_names(X))[0]
        if hasattr(X, "columns"):
            entity = self._predictor.plan.entity_column
            wanted += [entity] if entity and match_names([entity], names) != [None] else []
            positions = {name: names.index(resolve_column(name, names)) for name in wanted}
        elif len(names) == len(wanted) or not wanted:
            positions = {name: place for place, name in enumerate(wanted)}
        else:
            raise ValueError(
                f"X must be a dataframe, a list of dicts, or an array of rows with {len(wanted)} "
                "columns in the order of feature_names_in_."
            )
        return self._predictor.read(plain_rows(X, positions))

    def _labels(self, y: Any) -> Labels:
        column = self._predictor.plan.label_column
        labels: Labels = self._predictor.task.read_labels([{column: v} for v in plain_column(y)])
        return labels


class LoadedClassifier(_Loaded[Predictions, Evaluation], ClassMethods):
    def __init__(self, file: PredictorFile) -> None:
        super().__init__(file)
        self.classes_ = np.array(file.plan.labels, object)
        self._order = np.arange(len(self.classes_))


class LoadedRegressor(_Loaded[Intervals, RegressionEvaluation], NumberMethods):
    pass


def _loaded(file: PredictorFile) -> LoadedClassifier | LoadedRegressor:
    return LoadedRegressor(file) if file.plan.task == "regression" else LoadedClassifier(file)


def _from_plain_data(fields: dict[str, Any]) -> LoadedClassifier | LoadedRegressor:
    return _loaded(PredictorFile(**fields))
