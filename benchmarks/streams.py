"""Sessions run in this process."""

from benchmarks.public_data import Rows
from epredict.predictors.online import OnlinePredictor, Recorded
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import Predictor
from tests.support.data import fit_rows

CAP, DELTA = 20, 0.01


def stream(
    predictor: Predictor, rows: Rows, seed: int = 0
) -> tuple[OnlinePredictor, list[Recorded]]:
    online = OnlinePredictor.begin(predictor, SetOptions(), CAP, DELTA, seed)
    cells, labels = predictor.schema.read(rows), predictor.schema.read_labels(rows)
    return online, list(online.record(cells, labels, [False] * len(rows), []))


def model_outputs(train: Rows, others: Rows) -> Rows:
    """One model's probabilities for the other rows, on which to calibrate many predictors."""
    predictor = fit_rows(train, method="split")
    probabilities = predictor.run_learners(predictor.schema.read(others).matrix)[1][0]
    return [
        dict(zip(predictor.labels, values, strict=True)) | {"label": row["label"]}
        for values, row in zip(probabilities.tolist(), others, strict=True)
    ]
