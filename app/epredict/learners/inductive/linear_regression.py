"""Least squares on standardised numbers and one-hot categories, with a light penalty."""

from typing import Any

import numpy as np
from pydantic import Field

from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.layers import Layer, layers_learner, train_layers
from epredict.learners.training_rows import TrainingRows


class LinearRegressionParams(Params):
    """Settings of `linear_regression`."""

    alpha: float = Field(0.01, ge=1e-9, le=1e9, description="The L2 penalty on the weights.")


def train(params: LinearRegressionParams, training: TrainingRows) -> Trained:
    def fit(inputs: Any) -> tuple[Any, list[Layer]]:
        from sklearn.linear_model import Ridge

        estimator = Ridge(params.alpha, tol=1e-6).fit(inputs, training.targets)
        return estimator, [(estimator.coef_[:, None], np.array([estimator.intercept_]))]

    return train_layers(training, fit)


CENTRE = layers_learner(LinearRegressionParams, train)
