"""What a ready predictor's record shows beside its plan."""

from typing import Any

from epredict.predictors import Evaluation, StoredPredictor


def summary_of(stored: StoredPredictor, evaluation: Evaluation | None) -> dict[str, Any]:
    return {
        "columns": [
            {"name": column.name, "type": column.kind, "examples": column.categories[:20]}
            for column in stored.columns
        ],
        "group_names": [g.name for g in stored.plan.groups] + [v.name for v in stored.group_values],
        "calibration_sizes": [fold.size for fold in stored.folds],
        "fold_smoothing": [fold.smoothing for fold in stored.folds if fold.smoothing],
        "evaluation": evaluation,
    }
