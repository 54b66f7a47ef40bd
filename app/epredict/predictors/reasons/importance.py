"""How much a predictor leans on each column, measured on held-out rows."""

import numpy as np

from epredict.errors import Notice
from epredict.predictors.predictor import Predictor
from epredict.predictors.reasons.model import first_outputs
from epredict.predictors.rows.batch import Batch
from epredict.predictors.tasks.figures import ColumnImportance

# The work grows with rows × columns², so a wide table is measured on fewer rows.
_MOST_ROWS, _FEWEST_ROWS, _MOST_CELLS = 1000, 20, 2**26
# With fewer features, one of them is bound to carry most of the weight.
_FEWEST_FEATURES, _STANDARD_ERRORS = 5, 3


def importance_of(
    predictor: Predictor, batch: Batch
) -> tuple[list[ColumnImportance], list[Notice]]:
    """The greatest first, with a question about any that outweighs all the others."""
    names, rng = predictor.plan.features, np.random.default_rng(list(predictor.salt))
    most = max(_FEWEST_ROWS, min(_MOST_ROWS, _MOST_CELLS // len(names) ** 2))
    rows = batch[rng.permutation(len(batch))[:most]]
    matrix = predictor.schema.features_of(rows.matrix).copy()

    def losses() -> np.ndarray:
        outputs = first_outputs(predictor, matrix, rows.texts)
        return predictor.task.losses(outputs, rows.true_labels)

    before, added = losses(), np.empty((len(names), len(rows)))
    for column, own in enumerate(matrix.T.copy()):
        # The rows are in a random order, so this gives each one another's value.
        matrix[:, column] = np.roll(own, 1)
        added[column], matrix[:, column] = losses() - before, own
    means = added.mean(axis=1)
    shares = means.clip(0) / (means.clip(0).sum() or 1)
    found = [
        ColumnImportance(column=names[at], loss=float(means[at]), share=float(shares[at]))
        for at in np.argsort(-means, kind="stable")
    ]
    top = added[means.argmax()] / (means.max() or 1)
    is_real = means.max() > 0 and _STANDARD_ERRORS * top.std() < len(top) ** 0.5
    is_dominant = is_real and len(names) >= _FEWEST_FEATURES and found[0]["share"] > 0.5
    return found, [_dominant(found[0])] if is_dominant and len(top) >= _FEWEST_ROWS else []


def _dominant(own: ColumnImportance) -> Notice:
    detail = (
        f"The column {own['column']!r} has {own['share']:.0%} of the importance. Will it be known "
        "at the time of a prediction? If so, all is well. If it is filled in with the label or "
        "after it, leave it out of `features`, since the report then flatters the predictor."
    )
    return Notice(code="dominant_feature", detail=detail, columns=[own["column"]])
