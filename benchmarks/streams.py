"""What the benchmarks of sessions share."""

from benchmarks.public_data import Rows
from tests.support.data import fit_rows, probabilities

# As `tests.support.data.stream` sets them.
CAP, DELTA = 20, 0.01


def model_outputs(train: Rows, others: Rows) -> Rows:
    """One model's probabilities for the other rows, on which to calibrate many predictors."""
    predictor = fit_rows(train, method="split")
    return [
        dict(zip(predictor.plan.labels, values, strict=True)) | {"label": row["label"]}
        for values, row in zip(probabilities(predictor, others)[0].tolist(), others, strict=True)
    ]
