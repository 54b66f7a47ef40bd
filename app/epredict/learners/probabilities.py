"""No learning: each row already holds a probability for each label."""

from collections.abc import Sequence

from epredict.arrays import Floats
from epredict.kernels import kernel
from epredict.learners.compiled import CompiledEvaluator, to_probabilities
from epredict.learners.interface import Evaluator, FoldLearner, Model, Params, Trained
from epredict.learners.training import Training


class ProbabilitiesParams(Params):
    """`probabilities` has no settings."""


def train(params: ProbabilitiesParams, training: Training) -> Trained:
    return Trained({"label_count": int(training.label_count)})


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


LEARNER = FoldLearner(ProbabilitiesParams, train, load)
