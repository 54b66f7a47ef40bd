"""A fold's model, where it is the caller's own, or its labels have weights.

A built-in model is stored in its fold, and so is the learner that reads another model's output from
columns. The caller's own is a Python object, which the caller keeps and runs with `outputs_of`.
Pickles name these classes and their fields.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.learners import (
    GREATEST_NUMBER,
    NO_TEXTS,
    Evaluator,
    Scales,
    StoredModel,
    Texts,
    knee_of,
    own_outputs,
)


class Inputs(Protocol):
    """Rows in whatever form the caller's model takes them, which is `X`."""

    X: Any

    def __len__(self) -> int: ...

    def __getitem__(self, rows: Ints) -> Self: ...

    @property
    def features(self) -> tuple[Floats, Bools]:
        """As a matrix, and which columns are categories. It has none if `X` is no table."""


class CallersModel(Protocol):
    def __call__(self, inputs: Inputs) -> Floats:
        """Rows × outputs: each label's probability, or a centre and a knee."""

    @property
    def knee(self) -> float | None:
        """For a number: in scales."""


def outputs_of(models: Sequence[CallersModel], inputs: Inputs) -> Floats:
    """Folds × rows × outputs, as a `Batch` holds them."""
    return np.array([model(inputs) for model in models])


def with_label_weights(evaluator: Evaluator, weights: Floats | None) -> Evaluator:
    return evaluator if weights is None else _Reweighted(evaluator, weights)


class _Reweighted:
    def __init__(self, evaluator: Evaluator, weights: Floats) -> None:
        self._evaluator, self._weights, self.nbytes = evaluator, weights, evaluator.nbytes

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        return _reweighted(self._evaluator(matrix, texts), self._weights)


def _reweighted(probabilities: Floats, weights: Floats) -> Floats:
    """From the labels' shares in the training file to those among new rows."""
    weighted = np.ascontiguousarray(probabilities * weights)
    return np.asarray(weighted / np.maximum(weighted.sum(axis=-1, keepdims=True), 1e-300))


@dataclass
class FoldClassifier:
    """`seen` is the label of each column that `fitted` gives. A single label needs no model."""

    fitted: Any
    seen: Ints
    class_count: int
    label_weights: Floats | None = None
    knee = None

    def __call__(self, inputs: Inputs) -> Floats:
        shape = len(inputs), len(self.seen)
        own = np.ones(shape) if self.fitted is None else self.fitted.predict_proba(inputs.X)
        if own.shape != shape or not ((own >= 0) & (own <= 1 + 1e-6)).all():
            raise ValueError(
                "The estimator's predict_proba gave values that are not probabilities, with one "
                f"column for each of the {len(self.seen)} classes that it learned."
            )
        probabilities = np.zeros((len(own), self.class_count))
        probabilities[:, self.seen] = np.minimum(own, 1)
        weights = self.label_weights
        return probabilities if weights is None else _reweighted(probabilities, weights)


@dataclass
class FoldRegressor:
    """`scale` models the size of its errors, from the centre and any features."""

    fitted: Any
    scale: StoredModel
    reads_features: bool

    def __call__(self, inputs: Inputs) -> Floats:
        centres = centres_of(self.fitted, inputs)
        features = inputs.features[0] if self.reads_features else np.empty((len(centres), 0))
        return np.asarray(self._scales(features, centres[None])[0])

    @property
    def knee(self) -> float | None:
        return knee_of(self.scale)

    def __reduce__(self) -> tuple[Any, ...]:
        return FoldRegressor, (self.fitted, self.scale, self.reads_features)

    @cached_property
    def _scales(self) -> Scales:
        return Scales([self.scale])


@dataclass
class TrainedRegressor:
    """One that was trained elsewhere, so that nothing tells how its errors vary."""

    fitted: Any
    knee: float

    def __call__(self, inputs: Inputs) -> Floats:
        return own_outputs(centres_of(self.fitted, inputs), 1.0, self.knee)


def centres_of(fitted: Any, inputs: Inputs) -> Floats:
    centres = np.asarray(fitted.predict(inputs.X), np.float64)
    if centres.shape[1:] not in ((), (1,)) or not (np.abs(centres) <= GREATEST_NUMBER).all():
        raise ValueError("The estimator's predict must give one finite number for each row.")
    return centres.ravel()
