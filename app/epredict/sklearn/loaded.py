"""A predictor from a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from epredict.errors import Conflict, TooLarge
from epredict.predictors import (
    Batch,
    Evaluation,
    Intervals,
    Predictions,
    Predictor,
    PredictorFile,
    RegressionEvaluation,
    read_predictor_file,
    training_values,
)
from epredict.sklearn.class_methods import ClassMethods
from epredict.sklearn.columns import plain_row
from epredict.sklearn.inputs import Inputs, as_table
from epredict.sklearn.methods import Made, Methods, Report, read_columns
from epredict.sklearn.number_methods import NumberMethods
from epredict.tables import match_names, resolve_column, unique_names


def load(path: str | os.PathLike[str]) -> Any:
    """Load a file from `save`, `epredict fit` or a service. It gives the same answers as there.

    The result has the predict methods of `ConformalEClassifier`, or for regression those of
    `ConformalERegressor`, with `evaluate`. They take a dataframe or a list of dicts, whose columns
    go by name, or an array whose columns are in the order of `feature_names_in_`. Any `classes_`
    are strings, and `training_values_` says what the file holds of the training data.

    The file runs no code. One that is damaged, or from a newer version, raises `ValueError`.
    """
    try:
        return _loaded(read_predictor_file(Path(path)))
    except (TooLarge, Conflict) as error:
        raise ValueError(error.detail) from None


class _Loaded(Methods[Made, Report]):
    def __init__(self, file: PredictorFile) -> None:
        self._file, self._predictor = file, Predictor.of(file)
        names = file.plan.columns
        # An estimator names an array's columns by their positions, and saves no dataset's hash.
        self._has_positions = not file.dataset_sha256 and all(map(str.isdecimal, names))
        in_order = sorted(names, key=int) if self._has_positions else names
        self.feature_names_in_ = np.array(in_order, object)
        self.training_values_ = training_values(file.plan, file.keeps_truths)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_plain_data, (self._file.model_dump(),)

    def _batch(self, X: Any) -> Batch:
        wanted = self.feature_names_in_.tolist()
        if isinstance(X, list | tuple) and X and all(isinstance(row, Mapping) for row in X):
            return self._predictor.read(list(map(plain_row, X)))
        # An array or a series keeps its own type, and a list the type of each value.
        dtype = None if hasattr(X, "__array__") else object
        inputs = Inputs(as_table(X, dtype) if len(wanted) == 1 else X)
        names = unique_names(inputs.names)[0]
        if inputs.is_frame or (self._has_positions and set(wanted) <= set(names)):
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
        return read_columns(self._predictor, inputs.columns(positions), len(inputs))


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
