"""The first fold's model, as reasons and importance ask it about rows that they make up."""

import numpy as np

from epredict.arrays import Floats
from epredict.cancellation import stop_if_abandoned
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor

# Of cells, outputs and characters, which bounds the memory of one call to some tens of megabytes.
_VALUES_AT_ONCE = 2**20


def sees_columns(predictor: Predictor) -> bool:
    """Whether it runs a model of its own on the rows' columns."""
    return predictor.evaluator is not None and not predictor.plan.traits.reads_outputs


def first_outputs(predictor: Predictor, matrix: Floats, texts: dict[float, str]) -> Floats:
    assert predictor.evaluator is not None
    features, parts = predictor.schema.features, []
    lengths = (
        max(len(texts.get(key, "")) for key in np.unique(matrix[:, at]).tolist())
        for at in features.text_columns
    )
    width = matrix.shape[1] + len(predictor.plan.labels) * predictor.plan.fold_count + sum(lengths)
    for rows in blocks(len(matrix), max(1, _VALUES_AT_ONCE // width)):
        stop_if_abandoned()
        parts.append(predictor.evaluator(features.expand(matrix[rows]), texts)[0])
    return np.concatenate(parts)
