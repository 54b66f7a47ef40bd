"""No learning: each row already holds a probability for each label."""

from collections.abc import Sequence

from epredict.arrays import Floats
from epredict.compiling import kernel
from epredict.learners.checks import ModelShape, require
from epredict.learners.interface import Evaluator, FoldLearner, Model, Params, Trained
from epredict.learners.kernels.evaluator import CompiledEvaluator, to_probabilities
from epredict.learners.training_rows import TrainingRows


class ProbabilitiesParams(Params):
    """`probabilities` has no settings."""


def train(params: ProbabilitiesParams, training: TrainingRows) -> Trained:
    return Trained({"label_count": int(training.label_count)})


def check(models: Sequence[Model], shape: ModelShape) -> None:
    count = models[0]["label_count"]
    fits = type(count) is int and count == shape.label_count == len(shape.categorical)
    require(fits and not shape.categorical.any(), "the columns are not the labels' probabilities")


def load(models: Sequence[Model]) -> Evaluator:
    labels = models[0]["label_count"]
    return CompiledEvaluator(_renormalize, (), folds=len(models), columns=labels, labels=labels)


@kernel
def _renormalize(matrix: Floats, out: Floats) -> None:
    for fold in range(len(out)):
        for row in range(len(matrix)):
            for label in range(matrix.shape[1]):
                out[fold, row, label] = matrix[row, label]
    to_probabilities(out, False)


LEARNER = FoldLearner(
    params=ProbabilitiesParams,
    train=train,
    load=load,
    check=check,
    keeps="No model.",
    methods=("split", "cross"),
    needs_training_rows=False,
    reads_outputs=True,
)
