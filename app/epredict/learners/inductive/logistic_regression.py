"""Multinomial logistic regression on standardised numbers and one-hot categories."""

from typing import Any

from pydantic import Field

from epredict.learners.interface import Params, Trained
from epredict.learners.kernels.layers import Layer, layers_learner, train_layers
from epredict.learners.training_rows import TrainingRows


class LogisticRegressionParams(Params):
    """Settings of `logistic_regression`."""

    C: float = Field(1.0, ge=1e-6, le=1e6, description="Less means stronger regularisation.")
    max_iter: int = Field(200, ge=1, le=10_000, description="The most steps of the solver.")


def train(params: LogisticRegressionParams, training: TrainingRows) -> Trained:
    def fit(inputs: Any) -> tuple[Any, list[Layer]]:
        from sklearn.linear_model import LogisticRegression

        estimator = LogisticRegression(**params.model_dump()).fit(inputs, training.targets)
        return estimator, [(estimator.coef_.T, estimator.intercept_)]

    return train_layers(training, fit)


LEARNER = layers_learner(LogisticRegressionParams, train)
