"""Estimators around each kind of model and input. Their pickles name `margin`: leave it here."""

from itertools import product

import numpy as np
import pandas as pd
from sklearn.base import is_regressor
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from epredict import ConformalEClassifier as Classifier
from epredict import ConformalERegressor as Regressor
from tests.released.typed_files import visits
from tests.support import data


def margin(probabilities):
    return probabilities.max(axis=1, keepdims=True) - probabilities


def inputs(kind, count, seed):
    """X, y and each row's entity. The archives hold answers to these, so no kind may change."""
    rows, columns = {
        "float32": (visits, ["x", "z", "dose"]),
        "colours": (data.make_rows, ["x", "colour"]),
        "plain": (data.make_rows, ["x", "weight"]),
        "patients": (data.patient_rows, ["x", "height", "width"]),
        "chances": (data.probability_rows, ["a", "b", "c"]),
        "tickets": (data.ticket_rows, ["message", "channel"]),
        "amounts": (data.number_rows, ["x", "weight"]),
        "coloured amounts": (data.number_rows, ["x", "colour"]),
        "amounts with gaps": (data.number_rows, ["x", "z", "colour"]),
        "own amounts": (data.own_model_rows, ["prediction", "spread"]),
    }[kind.removesuffix(" array")]
    frame = pd.DataFrame(rows(count, seed))
    X = frame[columns].astype("float32") if kind == "float32" else frame[columns]
    return X.to_numpy() if kind.endswith(" array") else X, frame["label"], frame.get("patient")


def models():
    """Each unfitted estimator, with its kind of input."""

    def piped(last):
        steps = (OneHotEncoder(), ["colour"]), (StandardScaler(), ["x"])
        return make_pipeline(make_column_transformer(*steps), last)

    def trained(model, kind):
        return model.fit(*inputs(kind, 100, seed=2)[:2])

    logistic, split, two = LogisticRegression(), {"method": "split"}, {"folds": 2}
    return [
        (Classifier(group_by="dose", **split), "float32"),
        (Classifier(make_pipeline(SimpleImputer(), logistic), group_by="dose", **two), "float32"),
        (Classifier(piped(logistic), **two), "colours"),
        (Classifier(piped(logistic), group_by=["colour", "y"], **two), "colours"),
        (Classifier(logistic, **two), "patients"),
        (Classifier(**split), "patients"),
        (Classifier(trained(piped(LogisticRegression()), "colours"), prefit=True), "colours"),
        (Classifier("probabilities"), "chances"),
        (Classifier("probabilities", nonconformity=margin), "chances array"),
        (Classifier("text", **two), "tickets"),
        (Classifier(logistic, nonconformity=margin, **two), "plain array"),
        (Classifier(logistic, nonconformity=margin, group_by="y", **two), "plain"),
        (Regressor(piped(Ridge()), group_by="colour", **two), "coloured amounts"),
        (Regressor(trained(Ridge(), "amounts array"), prefit=True), "amounts array"),
        (Regressor("predictions", scale_column="spread"), "own amounts"),
        (Regressor("gaussian"), "amounts with gaps"),
    ]


def answers(model, kind):
    X, y, entities = inputs(kind, 25, seed=1)
    if entities is not None:
        X, y, entities = (part[~entities.duplicated()] for part in (X, y, entities))
    rules, named = ("bb", "conformal", "conformal_randomized"), {"groups": entities}
    found = {"points": model.predict(X), "coverage": model.evaluate(X, y, 0.3, **named)["coverage"]}
    if is_regressor(model):
        found["e"] = model.predict_e(X, [0, 5, 20], **named)
        found |= {rule: model.predict_interval(X, 0.3, rule, **named) for rule in rules}
    else:
        found |= {"e": model.predict_e(X, **named), "probabilities": model.predict_proba(X)}
        found |= {rule: model.predict_set(X, 0.3, rule, **named) for rule in rules}
        for rate, standing in product((0.05, 0.1, 0.2, 0.3, 0.5), (False, True)):
            labels, accepted = model.select(X, rate, standing=standing, **named)
            found |= {"selected labels": labels, f"accepted at {rate}, {standing=}": accepted}
    return {name: np.asarray(value).tolist() for name, value in found.items()}
