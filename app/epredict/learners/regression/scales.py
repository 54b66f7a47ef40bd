"""A small boosted model of how far each row's true value tends to lie from its centre."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.compiling import kernel
from epredict.learners.boosting import GammaLoss
from epredict.learners.checks import LARGEST, ModelShape, checked_array
from epredict.learners.exporting import train_and_check
from epredict.learners.inductive import gradient_boosting
from epredict.learners.interface import StoredModel, Trained
from epredict.learners.regression.knees import learn_knee
from epredict.learners.training_rows import TrainingRows

# Errors' sizes are noisy, so a few penalised rounds give narrower intervals than a close fit.
_PARAMS = gradient_boosting.GradientBoostingParams(
    max_iter=20, max_leaf_nodes=16, min_samples_leaf=20, max_features=0.5, l2_regularization=30
)
# The gamma loss needs positive values, so this share of the mean residual is added to each.
_PADDING = 0.02
_LEAST_SCALE = 1e-9
_TINIEST = math.ulp(0)


def _train_logs(
    params: gradient_boosting.GradientBoostingParams, training: TrainingRows
) -> Trained:
    """Under the gamma loss, the trees' sum is a logarithm."""
    if training.constant is not None:
        logs = replace(training, labels=np.log(training.labels))
        return gradient_boosting.train(params, logs)
    return gradient_boosting.train(params, training, GammaLoss())


_LOG_SCALE = replace(gradient_boosting.CENTRE, train=_train_logs)


def out_of_sample(training: TrainingRows, predict: Callable[[Bools, Bools], Floats]) -> Floats:
    """A centre for each training row. `predict(learned, asked)` takes two marks on those rows."""
    centres, in_first_half = np.empty(len(training.rows)), training.entities % 2 == 0
    for asked in (in_first_half, ~in_first_half):
        if asked.any():
            # A single entity has no other half to learn from.
            centres[asked] = predict(asked if asked.all() else ~asked, asked)
    return centres


def fit_scale(training: TrainingRows, centres: Floats) -> StoredModel:
    """From the features and from `centres` that were predicted without the row."""
    residuals, count = np.abs(training.targets - centres), len(centres)
    mean = float((residuals / count).sum())
    matrix = np.column_stack([training.copy_matrix(), centres])
    sizes = replace(
        training,
        matrix=matrix,
        categorical=np.append(training.categorical, False),
        labels=residuals / mean + _PADDING if mean else np.ones(count),
        rows=np.arange(count),
    )
    trees = train_and_check(_LOG_SCALE, _PARAMS, sizes)
    floor = _LEAST_SCALE * float(np.abs(training.targets).max()) or _LEAST_SCALE
    model = {"trees": trees, "unit": mean, "floor": floor, "knee": 1.0}
    scales = Scales([model])(matrix[:, :-1], centres[None])[0, :, 1]
    return model | {"knee": learn_knee(residuals, scales)}


def check_scales(models: Sequence[StoredModel], shape: ModelShape) -> None:
    checked_array([_factors(models)], 0, np.float64, (len(models), 3), 0)
    with_centre = shape._replace(categorical=np.append(shape.categorical, False), label_count=1)
    _LOG_SCALE.check([model["trees"] for model in models], with_centre)


class Scales:
    """Turns the folds' centres into an `Evaluator`'s outputs."""

    def __init__(self, models: Sequence[StoredModel]) -> None:
        widen = partial(_reading_own_centre, fold_count=len(models))
        self._logs = _LOG_SCALE.load([widen(m["trees"], fold) for fold, m in enumerate(models)])
        self._factors, self.nbytes = _factors(models), self._logs.nbytes

    def __call__(self, matrix: Floats, centres: Floats) -> Floats:
        """`centres` is folds × rows."""
        logs = self._logs(np.concatenate([matrix, centres.T], axis=1))
        return _with_knees(np.ascontiguousarray(centres), logs, self._factors)


def _factors(models: Sequence[StoredModel]) -> Floats:
    return np.array([[model["unit"], model["floor"], model["knee"]] for model in models])


def _reading_own_centre(trees: StoredModel, fold: int, fold_count: int) -> StoredModel:
    """One matrix holds the features and every fold's centre, so that one call serves all folds."""
    nodes, codebook = trees["nodes"], trees["codebook"]
    is_centre = nodes["columns"] == len(codebook) - 1
    columns = nodes["columns"] + np.int32(fold) * is_centre
    widened = codebook + [None] * (fold_count - 1)
    return trees | {"nodes": nodes | {"columns": columns}, "codebook": widened}


@kernel
def _with_knees(centres: Floats, logs: Floats, factors: Floats) -> Floats:
    folds, rows = centres.shape
    outputs = np.empty((folds, rows, 2))
    for fold in range(folds):
        unit, floor, knee = factors[fold, 0], factors[fold, 1], factors[fold, 2]
        for row in range(rows):
            scale = unit * math.exp(logs[fold, row, 0])
            distance = knee * (scale if scale > floor else floor)
            outputs[fold, row, 0] = centres[fold, row]
            outputs[fold, row, 1] = min(distance, LARGEST) if distance > _TINIEST else _TINIEST
    return outputs
