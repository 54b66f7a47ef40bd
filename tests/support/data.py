"""Generated rows, and predictors fitted on them in this process."""

import json
import tempfile
from pathlib import Path

import numpy as np

from epredict.predictors.fitting import fit
from epredict.predictors.plan import make_plan
from epredict.predictors.predictions import SetOptions
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.training import read_training
from epredict.tables import ReadOptions, read_table

SMALL_PARAMS = {
    "gradient_boosting": {"max_iter": 8},
    "random_forest": {"n_estimators": 8},
    "logistic_regression": {},
    "neural_network": {"max_iter": 15},
}
# Every method with every learner that takes ordinary features.
KINDS = [
    *(
        {"method": method, "learner": learner, "learner_params": params}
        | ({"folds": 3} if method == "cross" else {})
        for learner, params in SMALL_PARAMS.items()
        for method in ("split", "cross")
    ),
    {"method": "full", "learner": "svm"},
    {"method": "full", "learner": "nearest_neighbors"},
]
QUICK = {"learner": "logistic_regression", "folds": 3}


def kind_id(kind):
    return f"{kind.get('method', 'default')}-{kind['learner']}"


def make_rows(count, seed=0, labels=("a", "b", "c"), signal=2.0):
    """Numbers, a category and a weight; `x` and `colour` carry the signal, and `z` has gaps."""
    rng = np.random.default_rng(seed)
    rows = []
    for index in rng.integers(len(labels), size=count).tolist():
        colour = index if rng.random() < min(signal, 0.5) else rng.integers(3)
        rows.append(
            {
                "x": float(rng.normal(signal * index)),
                "z": None if rng.random() < 0.1 else float(rng.normal()),
                "colour": ["red", "green", "blue"][colour % 3],
                "weight": float(rng.random()),
                "label": labels[index],
            }
        )
    return rows


def probability_rows(count, seed=0, labels=("a", "b", "c"), sharpness=0.3):
    """A calibrated model's output."""
    rng = np.random.default_rng(seed)
    return [
        dict(zip(labels, row.tolist(), strict=True))
        | {
            "label": str(rng.choice(labels, p=row)),
            "sex": "fm"[rng.integers(2)],
            "weight": rng.random(),
        }
        for row in rng.dirichlet([sharpness] * len(labels), count)
    ]


def table_of(rows, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows"
        path.write_text(json.dumps(rows))
        return read_table(path, ReadOptions(**options))


def plan_for(rows, **spec):
    return make_plan(PredictorSpec(**{"label_column": "label", **spec}), table_of(rows))


def training_for(rows, **spec):
    return read_training(table_of(rows), PredictorSpec(**{"label_column": "label", **spec}))[1]


def fit_rows(rows, **spec):
    return fit(training_for(rows, **spec))


def fit_in_order(rows, **spec):
    """With no shuffle: the first rows calibrate a split predictor, or are set aside."""
    return fit(training_for(rows, **spec) | {"rows": np.arange(len(rows))})


def predict(predictor, rows, *options, **named):
    return predictor.predict(predictor.schema.read(rows).matrix, SetOptions(*options, **named))


def true_e_values(predictor, rows):
    places = [predictor.labels.index(row["label"]) for row in rows]
    return predict(predictor, rows).e_values[np.arange(len(rows)), places]


def codes(warnings):
    return {warning["code"] for warning in warnings}
