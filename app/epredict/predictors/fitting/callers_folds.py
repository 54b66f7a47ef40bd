"""Fitting the folds around a model of the caller's own."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.learners import (
    TrainingRows,
    fit_scale,
    learn_own_knee,
    out_of_sample,
    quietly_on_one_thread,
)
from epredict.predictors.fitting.folds import assemble, calibrate, training_rows
from epredict.predictors.fitting.preparing import Prepared
from epredict.predictors.models import (
    CallersModel,
    FoldClassifier,
    FoldRegressor,
    Inputs,
    TrainedRegressor,
    centres_of,
)
from epredict.predictors.plan import TRAINED_BEFORE, TRAINED_BY_CALLER
from epredict.predictors.stored import StoredPredictor


class CallersLearner(Protocol):
    @property
    def inputs(self) -> Inputs:
        """One for each row of the prepared table."""

    def trained_on(self, training: TrainingRows) -> Any:
        """A model with `predict_proba` or `predict`, which has seen no other of these rows."""

    def labels_of(self, fitted: Any, training: TrainingRows) -> Ints:
        """The label of each column of its probabilities."""


def fit_callers_folds(
    prepared: Prepared, learner: CallersLearner, each: Callable[..., Iterable[CallersModel]] = map
) -> tuple[StoredPredictor, list[CallersModel]]:
    """`each` maps as `map` does, perhaps in other processes."""
    plan, inputs = prepared.plan, learner.inputs
    makers: dict[tuple[str, str], Callable[[CallersLearner, TrainingRows], CallersModel]] = {
        ("classification", TRAINED_BY_CALLER): partial(
            _fold_classifier, weights=prepared.label_weights
        ),
        ("classification", TRAINED_BEFORE): _classifier,
        ("regression", TRAINED_BY_CALLER): _fold_regressor,
        ("regression", TRAINED_BEFORE): partial(_trained_regressor, knee=plan.knee),
    }
    no_features = np.empty((len(inputs), 0)), np.empty(0, np.bool_)
    features = inputs.features if plan.traits.needs_training_rows else no_features
    trainings = (training_rows(prepared, index, *features) for index in range(plan.fold_count))
    models = list(each(partial(makers[plan.task, plan.learner], learner), trainings))
    folds = [
        calibrate(prepared, index, partial(_outputs, model, inputs), model.knee)
        for index, model in enumerate(models)
    ]
    return assemble(prepared, folds), models


def _outputs(model: CallersModel, inputs: Inputs, rows: Ints) -> Floats:
    return model(inputs[rows])


def _fold_classifier(
    learner: CallersLearner, training: TrainingRows, weights: Floats | None
) -> FoldClassifier:
    # Few classifiers can fit one class, and there is then nothing to learn.
    if len(training.classes) == 1:
        return FoldClassifier(None, training.classes, training.label_count)
    return replace(_classifier(learner, training), label_weights=weights)


def _classifier(learner: CallersLearner, training: TrainingRows) -> FoldClassifier:
    fitted = learner.trained_on(training)
    return FoldClassifier(fitted, learner.labels_of(fitted, training), training.label_count)


def _fold_regressor(learner: CallersLearner, training: TrainingRows) -> FoldRegressor:
    def predict(learned: Bools, asked: Bools) -> Floats:
        half = learner.trained_on(training.part(learned))
        return centres_of(half, learner.inputs[training.rows[asked]])

    fitted, centres = learner.trained_on(training), out_of_sample(training, predict)
    with quietly_on_one_thread():
        scale = fit_scale(training, centres)
    return FoldRegressor(fitted, scale, reads_features=bool(len(training.categorical)))


def _trained_regressor(
    learner: CallersLearner, aside: TrainingRows, knee: float | None
) -> TrainedRegressor:
    fitted = learner.trained_on(aside)
    if knee is None:
        centres = centres_of(fitted, learner.inputs[aside.rows])
        knee = learn_own_knee(aside.targets, centres, np.ones(len(centres)))
    return TrainedRegressor(fitted, knee)
