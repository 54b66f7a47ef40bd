"""Ridge regression with a Gaussian kernel, stored as layers with a radial unit for each row."""

from typing import Any

import numpy as np

from epredict.arrays import Floats
from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.layers import Layer, train_layers
from epredict.learners.temperature import sharpness
from epredict.learners.training_rows import TrainingRows

_PENALTY, _USUAL_SHARPNESS, _ROWS_FOR_SHARPNESS = 0.1, 5.0, 800
# Wide rows take fewer units, so that a prediction stays quick.
_MAX_WEIGHTS = 500_000


def train(params: Params, training: TrainingRows) -> Trained:
    decay = 0.0

    def fit(inputs: Any) -> tuple[Any, list[Layer]]:
        from scipy.sparse import issparse

        nonlocal decay
        rows = inputs[: _MAX_WEIGHTS // max(1, inputs.shape[1]) + 1]
        rows = rows.toarray() if issparse(rows) else rows
        # One over the mean squared distance between two rows.
        decay = 1 / max(2 * float(rows.var(axis=0).sum()), 1e-3)
        lengths = decay * np.square(rows).sum(axis=1)
        kernel = 2 * decay * rows @ rows.T
        kernel -= lengths
        kernel -= lengths[:, None]
        np.exp(kernel, out=kernel)
        return None, [(2 * decay * rows.T, -lengths), _last_layer(kernel, training)]

    return Trained(train_layers(training, fit).model | {"decay": decay})


def _last_layer(kernel: Floats, training: TrainingRows) -> Layer:
    from scipy.linalg import cho_solve, cholesky, lapack

    targets, is_regression = training.targets[: len(kernel), None], training.task == "regression"
    wanted = targets if is_regression else (targets == training.classes).astype(np.float64)
    kernel[np.diag_indices_from(kernel)] += _PENALTY
    # The kernel is symmetric, and LAPACK can overwrite only its transpose.
    lower, means = cholesky(kernel.T, lower=True, overwrite_a=True), wanted.mean(axis=0)
    weights = cho_solve((lower, True), wanted - means)
    if is_regression:
        return weights, means
    # What each of the last rows would be given by a fit on all the others. That needs their part of
    # the inverse's diagonal, which follows from the factor's last corner alone.
    last = slice(-_ROWS_FOR_SHARPNESS, None)
    corner = lapack.dtrtri(lower[last, last], lower=True)[0]
    left_out = wanted[last] - weights[last] / np.square(corner).sum(axis=0)[:, None]
    factor = sharpness(left_out, wanted[last].argmax(axis=1), _USUAL_SHARPNESS)
    return weights * factor, means * factor
