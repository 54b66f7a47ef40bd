"""A regression learner, made from any learner that can predict a centre."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.compiling import kernel
from epredict.learners.checks import ModelShape, checked_array
from epredict.learners.encoding.scaling import center_and_scale
from epredict.learners.exporting import train_and_check
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.regression.knees import GREATEST_NUMBER
from epredict.learners.regression.scales import Scales, check_scales, fit_scale, out_of_sample
from epredict.learners.training_rows import NO_TEXTS, Texts, TrainingRows

# A training value further out than so many deviations is pulled in, or it alone would set the fit.
_WILDEST = 100.0


def with_scale(centre: FoldLearner[Any]) -> FoldLearner[Any]:
    return replace(
        centre,
        keeps=f"{centre.keeps} Also the size and spread of the label, and small trees that "
        "predict the size of an error.",
        train=partial(_train, centre),
        load=partial(_CentresAndKnees, centre),
        check=partial(_check, centre),
    )


def _train(learner: FoldLearner[Any], params: Params, training: TrainingRows) -> Trained:
    """The learner sees standardised values, so that their unit makes no difference to it."""
    offset, unit = center_and_scale(np.sort(training.targets))
    reach = _WILDEST * unit
    values = np.clip(np.asarray(training.labels, np.float64), offset - reach, offset + reach)
    standard = replace(training, labels=(values - offset) / unit)

    def fit(rows: TrainingRows) -> StoredModel:
        return {"centre": train_and_check(learner, params, rows), "offset": offset, "unit": unit}

    def predict(learned: Bools, asked: Bools) -> Floats:
        centres = _Centres(learner, [fit(standard.part(learned))])
        return np.asarray(centres(standard.part(asked).copy_matrix(), training.texts)[0])

    scale = fit_scale(replace(training, labels=values), out_of_sample(training, predict))
    return Trained(fit(standard) | {"scale": scale})


def _check(learner: FoldLearner[Any], models: Sequence[StoredModel], shape: ModelShape) -> None:
    checked_array([_units(models)], 0, np.float64, (len(models), 2))
    learner.check([model["centre"] for model in models], shape._replace(label_count=1))
    check_scales([model["scale"] for model in models], shape)


class _Centres:
    def __init__(self, learner: FoldLearner[Any], models: Sequence[StoredModel]) -> None:
        self._standard, self._units = learner.load([m["centre"] for m in models]), _units(models)
        self.nbytes = self._standard.nbytes

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        return _in_own_units(self._standard(matrix, texts), self._units)


class _CentresAndKnees:
    def __init__(self, learner: FoldLearner[Any], models: Sequence[StoredModel]) -> None:
        self._centres = _Centres(learner, models)
        self._scales = Scales([model["scale"] for model in models])
        self.nbytes = self._centres.nbytes + self._scales.nbytes

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        return self._scales(matrix, self._centres(matrix, texts))


def _units(models: Sequence[StoredModel]) -> Floats:
    return np.array([[model["offset"], model["unit"]] for model in models])


@kernel
def _in_own_units(standard: Floats, units: Floats) -> Floats:
    folds, rows, _ = standard.shape
    centres = np.empty((folds, rows))
    for fold in range(folds):
        for row in range(rows):
            centre = units[fold, 0] + units[fold, 1] * standard[fold, row, 0]
            # Written so that NaN, from weights that overflow, becomes a number too.
            centres[fold, row] = (
                min(centre, GREATEST_NUMBER) if centre > -GREATEST_NUMBER else -GREATEST_NUMBER
            )
    return centres
