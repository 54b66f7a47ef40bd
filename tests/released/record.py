"""What a user of this version would keep: a data folder, files, pickles and the contract.

`python -m tests.released.record NAME` adds an archive of them to this folder, with the answers
that they gave. Add one with each change of format, and never remake an old one.
"""

import json
import pickle
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.base import is_regressor
from sklearn.linear_model import LogisticRegression, Ridge

from epredict import ConformalEClassifier, ConformalERegressor
from tests.released import since_format_2, since_format_3
from tests.support import data
from tests.support.server import Server, eventually

RELEASED = Path(__file__).parent
WEIGHTED = [{"name": "w", "weight_column": "weight"}]
SMALL_PARAMS = {
    "gradient_boosting": {"max_iter": 3},
    "random_forest": {"n_estimators": 2},
    "logistic_regression": {},
    "neural_network": {"hidden_layer_sizes": [4], "max_iter": 5},
    "probabilities": {},
}
SPECS = [
    *(
        {"learner": learner, "learner_params": params, **method}
        for learner, params in SMALL_PARAMS.items()
        for method in ({"method": "split"}, {"method": "cross", "folds": 2, "fold_weights": "size"})
    ),
    {"learner": "svm"},
    {"learner": "nearest_neighbors", "holdout_fraction": 0.2},
    {"learner_params": {"max_iter": 3}, "folds": 2, "group_by": ["colour", "label"]},
    {"learner": "logistic_regression", "folds": 2, "groups": WEIGHTED},
    {"learner": "svm", "group_by": ["colour"]},
    {"learner": "nearest_neighbors", "groups": WEIGHTED},
]


def rows_with_dates(count, seed):
    rows = zip(data.make_rows(count, seed), data.probability_rows(count, seed), strict=True)
    return [
        chances | row | {"day": f"2024-03-{place % 28 + 1:02}"}
        for place, (row, chances) in enumerate(rows)
    ]


def requests_about(server, dataset, spec, fresh):
    """Fit a predictor and feed its sessions. Returns the requests to repeat in later versions."""
    predictor = server.post(
        "/v1/predictors?wait=200", dataset_id=dataset["id"], label_column="label", **spec
    )
    path = f"/v1/predictors/{predictor['id']}"
    can_rank = not spec.get("groups") and spec.get("learner") != "gaussian"
    requests = [("GET", path, None), ("POST", path + "/evaluate", {"rows": fresh})]
    for rule in ["bb", "conformal", "conformal_randomized"] if can_rank else ["bb"]:
        session = server.session(predictor, epsilon=0.3, set_rule=rule)
        server.post(session + "/observations", rows=fresh[:3])
        server.post(session + "/steps", rows=fresh[3:4])
        requests += [
            ("POST", path + "/predict", {"rows": fresh[4:], "epsilon": 0.3, "set_rule": rule}),
            ("GET", session + "/steps", None),
            ("POST", session + "/labels", {"labels": [{"step": 4, "label": fresh[3]["label"]}]}),
            ("POST", session + "/observations", {"rows": fresh[4:]}),
            ("GET", session + "/history", None),
        ]
    return requests


def fill(server):
    dataset = server.upload(rows_with_dates(121, seed=0))
    requests = [("GET", f"/v1/datasets/{dataset['id']}{end}", None) for end in ("", "/rows")]
    for spec in SPECS:
        requests += requests_about(server, dataset, spec, rows_with_dates(6, seed=1))
    for make, spec in since_format_2.KINDS + since_format_3.KINDS:
        requests += requests_about(server, server.upload(make(80)), spec, make(6, seed=1)[-6:])
    requests += since_format_2.requests_about_sessions(server)
    requests += since_format_3.requests_about_sessions(server)
    # Labels that are numbers, in several spellings, from a file with decimal commas.
    rows = data.make_rows(60, labels=("1", "1,0", "2,5", "2,50", "10"))
    lines = [f"{row['x']:.2f};{row['label']}".replace(".", ",") for row in rows]
    numbered = server.upload("\n".join(["x;label", *lines]))
    fresh = data.make_rows(6, seed=1, labels=(1, "1.0", "2.5", "2.50", 10))
    return requests + requests_about(server, numbered, {"learner": "nearest_neighbors"}, fresh)


def leave_fits_unfinished(server):
    """One fit that was stopped between two folds, and one that no worker has seen."""
    spec = {"learner": "logistic_regression", "holdout_fraction": 0.2}
    begun = server.fit(data.make_rows(100), wait=0, folds=20, **spec)
    eventually(lambda: server.get(f"/v1/predictors/{begun['id']}")["progress"] > 0.1)
    server.stop()
    server.settings["fit_worker"] = False
    server.start().wait_until_ready("/healthz")
    assert server.get(f"/v1/predictors/{begun['id']}")["status"] == "fitting"
    return [begun["id"], server.fit(data.make_rows(100), wait=0, **spec)["id"]]


def estimator_inputs(count, seed, as_frame):
    frame = pd.DataFrame(rows_with_dates(count, seed))[["x", "z", "colour", "weight", "day"]]
    frame["day"] = pd.to_datetime(frame["day"])
    return frame if as_frame else frame[["x", "weight"]].to_numpy()


def estimator_answers(model):
    new = estimator_inputs(8, 1, hasattr(model, "feature_names_in_"))
    rules = ["bb"] if model.group_by or model.groups else ["bb", "conformal"]
    if is_regressor(model):
        ends = {rule: model.predict_interval(new, 0.3, rule).tolist() for rule in rules}
        return {"values": model.predict(new).tolist(), **ends}
    sets = {rule: model.predict_set(new, 0.3, rule).tolist() for rule in rules}
    return {"e": model.predict_e(new).tolist(), "labels": model.predict(new).tolist(), **sets}


def pickle_estimators(folder):
    names = np.array([row["label"] for row in rows_with_dates(121, 0)])
    numbers = np.array([{"a": "2", "b": "10", "c": "30"}[name] for name in names])
    groups = [*WEIGHTED, {"name": "low a", "where": {"x": {"max": 1}, "y": "a"}}]
    models = [
        (ConformalEClassifier(folds=2, fold_weights="size"), True, numbers),
        (ConformalEClassifier(method="split", group_by=["colour"], groups=groups), True, names),
        (ConformalEClassifier(method="split", smoothing=0.01), False, numbers.astype(int)),
        (ConformalEClassifier(LogisticRegression(), random_state=None), False, numbers),
        (ConformalEClassifier(LogisticRegression(), group_by=["y"]), False, names),
        (ConformalERegressor(method="split"), True, numbers.astype(float)),
        (ConformalERegressor(Ridge(), folds=2), False, numbers.astype(float)),
    ]
    answers = {}
    for number, (model, as_frame, labels) in enumerate(models):
        name = f"estimator-{number}.pickle"
        model.fit(estimator_inputs(121, 0, as_frame), labels)
        (folder / name).write_bytes(pickle.dumps(model))
        answers[name] = estimator_answers(model)
    (folder / "estimators.json").write_text(json.dumps(answers))


def export_predictors(server, requests, folder):
    (folder / "exported").mkdir()
    for path in {
        path.removesuffix("/predict") for _, path, _ in requests if path.endswith("/predict")
    }:
        file = server.client.get(path + "/file").raise_for_status().content
        (folder / "exported" / Path(path).name).write_bytes(file)


def unpack(archive, folder):
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return folder


def archives(holding):
    """The first archive has only a data folder, so tests ask for those with a certain file."""

    def names(archive):
        with tarfile.open(archive) as files:
            return files.getnames()

    return [path for path in sorted(RELEASED.glob("*.tar.xz")) if f"./{holding}" in names(path)]


@contextmanager
def recording(name):
    """A new server, and a folder that becomes the archive."""
    with tempfile.TemporaryDirectory() as scratch:
        server, copy = Server(Path(scratch, "data"), fit_processes=1).start(), Path(scratch, "copy")
        try:
            yield server.wait_until_ready(), copy
        finally:
            server.kill()
        shutil.make_archive(str(RELEASED / name), "xztar", copy)


def back_up(server, copy):
    backup = ["backup", copy, "--data-dir", server.data_dir]
    subprocess.run([sys.executable, "-m", "epredict", *backup], check=True)


def exchanges_of(server, requests):
    exchanges = [
        [method, path, body, server.client.request(method, path, json=body).json()]
        for method, path, body in requests
    ]
    refusals = [reply for *_, reply in exchanges if "code" in reply]
    assert not refusals, refusals
    return exchanges


def main(name):
    with recording(name) as (server, copy):
        requests = fill(server)
        unfinished = leave_fits_unfinished(server)
        back_up(server, copy)
        (copy / "exchanges.json").write_text(json.dumps(exchanges_of(server, requests)))
        export_predictors(server, requests, copy)
        (copy / "unfinished.json").write_text(json.dumps(unfinished))
        shutil.copy(RELEASED.parents[1] / "openapi.yaml", copy)
        pickle_estimators(copy)
        (copy / "session.pickle").write_bytes(session := since_format_3.pickled_session())
        (copy / "session.json").write_text(json.dumps(since_format_3.session_answers(session)))


if __name__ == "__main__":
    main(sys.argv[1])
