"""A small data folder, and what the service says about it.

`python -m tests.store.released_data NAME` adds this version's to `released`. Add one with each
change of format, and never remake an old one.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from epredict.settings import Settings
from epredict.store.backup import back_up
from tests.support import data
from tests.support.server import Server

RELEASED = Path(__file__).parent / "released"


def rows_with_dates(count, seed):
    rows = zip(data.make_rows(count, seed), data.probability_rows(count, seed), strict=True)
    return [
        chances | row | {"day": f"2024-03-{place % 28 + 1:02}"}
        for place, (row, chances) in enumerate(rows)
    ]


def fill(server):
    """Returns the requests to repeat in later versions."""
    fresh = rows_with_dates(6, seed=1)
    small = {"hidden_layer_sizes": [4], "max_iter": 5}
    specs = [
        ({"folds": 2, "learner_params": {"max_iter": 3}}, "conformal_randomized"),
        (
            {"method": "split", "learner": "random_forest", "learner_params": {"n_estimators": 2}},
            "bb",
        ),
        (
            {
                "folds": 2,
                "learner": "neural_network",
                "learner_params": small,
                "group_by": ["colour"],
            },
            "bb",
        ),
        (
            {
                "learner": "logistic_regression",
                "groups": [{"name": "w", "weight_column": "weight"}],
            },
            "bb",
        ),
        ({"learner": "probabilities", "holdout_fraction": 0.2}, "conformal"),
        ({"learner": "svm"}, "bb"),
        ({"learner": "nearest_neighbors", "group_by": ["label"]}, "bb"),
    ]
    dataset, requests = server.upload(rows_with_dates(40, seed=0))["id"], []
    requests += [("GET", f"/v1/datasets/{dataset}{part}", None) for part in ("", "/rows?limit=3")]
    for spec, rule in specs:
        predictor = server.post(
            "/v1/predictors?wait=200", dataset_id=dataset, label_column="label", **spec
        )
        session = server.session(predictor, epsilon=0.3, set_rule=rule)
        server.post(session + "/observations", rows=fresh[:3])
        server.post(session + "/steps", rows=fresh[3:4])
        requests += [
            ("GET", f"/v1/predictors/{predictor['id']}", None),
            ("POST", f"/v1/predictors/{predictor['id']}/predict", {"rows": fresh[4:]}),
            ("GET", session + "/steps", None),
            ("POST", session + "/labels", {"labels": [{"step": 4, "label": "a"}]}),
            ("POST", session + "/observations", {"rows": fresh[4:]}),
        ]
    return requests


def main(name):
    with tempfile.TemporaryDirectory() as scratch:
        server, copy = Server(Path(scratch, "data")).start(), Path(scratch, "copy")
        try:
            requests = fill(server.wait_until_ready())
            back_up(Settings(data_dir=server.data_dir), copy)
            exchanges = [
                [
                    method,
                    path,
                    body,
                    server.client.request(method, path, json=body).raise_for_status().json(),
                ]
                for method, path, body in requests
            ]
        finally:
            server.kill()
        (copy / "exchanges.json").write_text(json.dumps(exchanges))
        shutil.make_archive(str(RELEASED / name), "xztar", copy)


if __name__ == "__main__":
    main(sys.argv[1])
