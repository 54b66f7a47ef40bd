"""Training a model, and making sure that its export gives what the trained one does."""

from typing import Any

import numpy as np

from epredict.errors import EpredictError
from epredict.learners.interface import FoldLearner, Params, StoredModel
from epredict.learners.training_rows import TrainingRows

CHECKED_ROWS = 128
EXPORT_TOLERANCE = 1e-9


def train_and_check(
    learner: FoldLearner[Any], params: Params, training: TrainingRows
) -> StoredModel:
    (model, outputs), rows = learner.train(params, training), training.rows
    if outputs is None:
        return model
    sample = np.asarray(training.matrix)[rows[:: 1 + len(rows) // CHECKED_ROWS]]
    expected = np.zeros((len(sample), training.label_count))
    expected[:, training.classes] = outputs(sample)
    difference = np.abs(learner.load([model])(sample, training.texts)[0] - expected).max()
    if not difference <= EXPORT_TOLERANCE * max(1, np.abs(expected).max()):
        raise EpredictError(
            "export_mismatch",
            f"The exported model differs from the trained one by {difference:.3g}. Install a "
            "supported scikit-learn, or choose another learner.",
        )
    return model
