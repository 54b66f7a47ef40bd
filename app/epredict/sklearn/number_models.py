"""The user's own regressor, with what turns its predictions into centres and knees."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from sklearn.utils import _safe_indexing

from epredict.arrays import Bools, Floats
from epredict.learners import (
    GREATEST_NUMBER,
    Scales,
    StoredModel,
    TrainingRows,
    fit_scale,
    out_of_sample,
    own_outputs,
    quietly_on_one_thread,
)
from epredict.sklearn.fold_models import seeded_clone
from epredict.sklearn.row_keys import feature_matrix


@dataclass
class TrainedRegressor:
    """One that was trained elsewhere, so that nothing tells how its errors vary."""

    fitted: Any
    knee: float

    def __call__(self, data: Any) -> Floats:
        return own_outputs(centres_of(self.fitted, data), 1.0, self.knee)


@dataclass
class FoldRegressor:
    """Where X is no table, `scale` reads only the centre."""

    fitted: Any
    scale: StoredModel
    reads_features: bool

    def __call__(self, data: Any) -> Floats:
        centres = centres_of(self.fitted, data)
        features = feature_matrix(data) if self.reads_features else np.empty((len(centres), 0))
        return np.asarray(self._scales(features, centres[None])[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return FoldRegressor, (self.fitted, self.scale, self.reads_features)

    @cached_property
    def _scales(self) -> Scales:
        return Scales([self.scale])


def fit_regressor(estimator: Any, data: Any, training: TrainingRows) -> FoldRegressor:
    def fit(rows: TrainingRows) -> Any:
        fitted = seeded_clone(estimator, training.seed)
        fitted.fit(_safe_indexing(data, rows.rows), rows.targets)
        return fitted

    def predict(learned: Bools, asked: Bools) -> Floats:
        return centres_of(fit(training.part(learned)), _safe_indexing(data, training.rows[asked]))

    fitted, centres = fit(training), out_of_sample(training, predict)
    with quietly_on_one_thread():
        scale = fit_scale(training, centres)
    return FoldRegressor(fitted, scale, reads_features=bool(len(training.categorical)))


def centres_of(fitted: Any, data: Any) -> Floats:
    centres = np.asarray(fitted.predict(data), np.float64)
    if centres.shape[1:] not in ((), (1,)) or not (np.abs(centres) <= GREATEST_NUMBER).all():
        raise ValueError("The estimator's predict must give one finite number for each row.")
    return centres.ravel()
