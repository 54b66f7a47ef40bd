"""No learning: each row already holds a probability, or a logit, for each label."""

from collections.abc import Sequence

import numpy as np

from epredict.arrays import Floats
from epredict.learners.checks import ModelShape, require
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.kernels.evaluator import to_probabilities
from epredict.learners.training_rows import NO_TEXTS, Texts, TrainingRows


class ProbabilitiesParams(Params):
    """`probabilities` has no settings."""


def as_probabilities(
    columns: Floats, logits: bool = False, lone_label: int | None = None
) -> Floats:
    """Rows × labels. Of two labels, `lone_label` is the index of the only one with a column."""
    if lone_label is None:
        outputs = np.array(columns, np.float64, order="C")
    else:
        outputs = np.empty((len(columns), 2))
        outputs[:, lone_label] = columns[:, 0]
        outputs[:, 1 - lone_label] = 0.0 if logits else 1 - columns[:, 0]
    to_probabilities(outputs[None], logits)
    return outputs


def train(params: ProbabilitiesParams, training: TrainingRows) -> Trained:
    return Trained({"label_count": int(training.label_count)})


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    count, (logits, lone) = models[0]["label_count"], _form(models[0])
    is_lone = type(lone) is int and lone in (0, 1) and count == 2
    fits = type(count) is int and count == shape.label_count and type(logits) is bool
    fits = (
        fits and (is_lone or lone is None) and len(shape.categorical) == (1 if is_lone else count)
    )
    require(fits and not shape.categorical.any(), "the columns are not the labels' probabilities")


class GivenProbabilities:
    nbytes = 0

    def __init__(self, models: Sequence[StoredModel]) -> None:
        self._fold_count, self._form = len(models), _form(models[0])

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        return as_probabilities(matrix, *self._form)[None].repeat(self._fold_count, axis=0)


def _form(model: StoredModel) -> tuple[bool, int | None]:
    """Format 1 had only whole rows of probabilities."""
    return model.get("logits", False), model.get("lone_label")


LEARNER = FoldLearner(
    params=ProbabilitiesParams,
    train=train,
    load=GivenProbabilities,
    check=check,
    keeps="Nothing of the model, which stays with you.",
    methods=("split", "cross"),
    needs_training_rows=False,
    reads_outputs=True,
    uses_scikit_learn=False,
)
