"""Generated rows, and predictors fitted on them in this process."""

import json
import tempfile
from pathlib import Path

import numpy as np

from epredict.learners import LEARNERS
from epredict.predictors import (
    Policy,
    Predictor,
    PredictorSpec,
    Session,
    SessionSettings,
    SetOptions,
    evaluation,
    fit,
    make_plan,
    prepare,
)
from epredict.tables import ReadOptions, read_table

SMALL_PARAMS = {
    "gradient_boosting": {"max_iter": 8},
    "random_forest": {"n_estimators": 8},
    "neural_network": {"max_iter": 15},
}
# Every method with every learner that takes ordinary features.
KINDS = [
    {"method": method, "learner": name, "learner_params": SMALL_PARAMS.get(name, {})}
    | ({"folds": 3} if method == "cross" else {})
    for name, learner in LEARNERS["classification"].items()
    if learner.needs_training_rows and not learner.needs_encoder
    for method in reversed(learner.methods)
]
REGRESSION = {"task": "regression"}
REGRESSION_KINDS = [
    REGRESSION
    | {"method": method, "learner": name, "learner_params": SMALL_PARAMS.get(name, {})}
    | ({"folds": 3} if method == "cross" else {})
    for name, learner in LEARNERS["regression"].items()
    if learner.needs_training_rows and not learner.needs_encoder
    for method in reversed(learner.methods)
]
QUICK_REGRESSION = REGRESSION | {"learner": "linear_regression", "folds": 3}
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


def number_rows(count, seed=0):
    """The noise grows with `x`. `z` has gaps, and says nothing."""
    rng = np.random.default_rng(seed)
    rows = []
    for x, colour in zip(rng.random(count).tolist(), rng.integers(3, size=count), strict=True):
        centre, spread = 10 * x + 3 * int(colour), 0.2 + 2 * x
        rows.append(
            {
                "x": x,
                "z": None if rng.random() < 0.1 else float(rng.normal()),
                "colour": ["red", "green", "blue"][colour],
                "weight": float(rng.random()),
                "label": float(rng.normal(centre, spread)),
            }
        )
    return rows


def own_model_rows(count, seed=0):
    """With the prediction and the scale of a model that knows the truth."""
    shifts = {"red": 0, "green": 3, "blue": 6}
    return [
        row | {"prediction": 10 * row["x"] + shifts[row["colour"]], "spread": 0.2 + 2 * row["x"]}
        for row in number_rows(count, seed)
    ]


TOPICS = {
    "billing": ["invoice", "refund", "charged", "payment", "receipt"],
    "access": ["password", "login", "locked", "username", "reset"],
    "delivery": ["parcel", "courier", "delayed", "tracking", "address"],
}
FILLERS = ["my", "the", "please", "help", "today", "again", "is", "with", "not", "why", "about"]


def ticket_rows(count, seed=0, topics=TOPICS, fillers=FILLERS, space=" "):
    """Two words of each message come from its topic, but for one word in ten."""
    rng, rows = np.random.default_rng(seed), []
    for label in rng.choice(list(topics), count).tolist():
        sources = [label if rng.random() < 0.9 else rng.choice(list(topics)) for _ in range(2)]
        words = [*(rng.choice(topics[own]) for own in sources), *rng.choice(fillers, 6)]
        message = space.join(rng.permutation(words))
        rows.append({"message": message, "channel": "ab"[rng.integers(2)], "label": label})
    return rows


def patient_rows(count, seed=0):
    """So many patients, with 1 to 12 visits each. Their sizes only tell them apart."""
    rng = np.random.default_rng(seed)
    rows = []
    for patient in range(count):
        index, build = int(rng.integers(3)), rng.normal(size=2)
        for _ in range(rng.integers(1, 13)):
            height, width = (build + rng.normal(0, 0.01, 2)).tolist()
            visit = {"x": float(rng.normal(index)), "height": height, "width": width}
            rows.append({"patient": f"p{seed}-{patient}", **visit, "label": "abc"[index]})
    return rows


def replicate_rows(count, seed=0, replicates=6, name="{}_{}".format, numbers=False):
    """Replicates that are nearly alike, of samples whose labels the features barely tell."""
    rng, rows = np.random.default_rng(seed), []
    for sample in range(1000 * seed, 1000 * seed + count):
        centre = rng.normal(size=4)
        truth = centre[0] + 2 * rng.normal()
        for replicate in range(1, replicates + 1):
            cells = dict(zip("abcd", (centre + rng.normal(0, 0.03, 4)).tolist(), strict=True))
            label = truth + 0.05 * rng.normal() if numbers else "xy"[int(truth > 0)]
            rows.append({"tube": name(sample, replicate), **cells, "label": label})
    return rows


def table_of(rows, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows"
        path.write_text(json.dumps(rows))
        return read_table(path, ReadOptions(**options))


def plan_for(rows, **spec):
    return make_plan(PredictorSpec(**{"label_column": "label", **spec}), table_of(rows))


def prepare_rows(rows, **spec):
    return prepare(table_of(rows), PredictorSpec(**{"label_column": "label", **spec}))


def fit_prepared(prepared):
    return Predictor.of(fit(prepared, threads=1))


def fit_rows(rows, **spec):
    return fit_prepared(prepare_rows(rows, **spec))


def fit_in_order(rows, **spec):
    """With no shuffle: the first rows calibrate a split predictor, or are set aside."""
    return fit_prepared(
        prepare_rows(rows, **spec).model_copy(update={"rows": np.arange(len(rows))})
    )


def predict(predictor, rows, *options, **named):
    return predictor.predict(predictor.read(rows), SetOptions(*options, **named))


def evaluate(predictor, rows, *options):
    return evaluation.evaluate(predictor, predictor.read(rows, labelled=True), SetOptions(*options))


def select(predictor, rows, *options):
    return predictor.select(predictor.read(rows), Policy(*options))[:2]


def probabilities(predictor, rows):
    """Folds × rows × labels."""
    return predictor.outputs(predictor.read(rows))


def stream(predictor, rows, delta=0.01, options=None, seed=0, steps_waiting=None):
    """A new session that has observed the rows, and what each of them gave."""
    options = options or SetOptions()
    rule = {"set_rule": options.rule}
    if steps_waiting:
        rule = {"set_rule": "adaptive", "steps_waiting": steps_waiting}
    wanted = SessionSettings(epsilon=options.epsilon, delta=delta, seed=seed, **rule)
    session = Session.begin(predictor, wanted)
    session.admit(batch := predictor.read(rows, labelled=True))
    return session, list(session.observe(batch))


def true_e_values(predictor, rows):
    places = [predictor.plan.labels.index(row["label"]) for row in rows]
    return predict(predictor, rows).e_values[np.arange(len(rows)), places]


def codes(warnings):
    return {warning["code"] for warning in warnings}
