"""A predictor that has been through a file cannot be told from the one that was fitted."""

import pytest

from tests.support import data

# These tell one copy from another, or say where it came from.
OF_THE_COPY = {"id", "predictor_id", "created_at", "dataset_id", "requested"}


def visits(count, seed=0):
    rows = data.patient_rows(count, seed)
    return [row | {"day": at, "ward": f"w{at % 2}"} for at, row in enumerate(rows)]


def logit_rows(count, seed=0):
    rows = data.probability_rows(count, seed, labels=("a", "b"))
    return [{"odds": 8 * row["a"] - 4, "label": row["label"]} for row in rows]


def renamed_rows(count, seed=0):
    rows = data.own_model_rows(count, seed)
    return [{"guess" if k == "prediction" else k: v for k, v in row.items()} for row in rows]


PATIENTS = {"entity_column": "patient", "time_column": "day", "group_by": ["ward"]}
LOGITS = {"learner": "probabilities", "outputs": "logits", "probability_columns": {"a": "odds"}}
OWN = {"learner": "predictions", "prediction_column": "guess", "scale_column": "spread"}
KINDS = {
    "entities": (visits, data.QUICK | PATIENTS),
    "weights": (
        data.make_rows,
        data.QUICK | {"groups": [{"name": "w", "weight_column": "weight"}]},
    ),
    "coarse": (data.make_rows, data.QUICK | {"features": ["colour"]}),
    "full": (data.make_rows, {"learner": "nearest_neighbors", "group_by": ["colour"]}),
    "logits": (logit_rows, LOGITS | {"in_time_order": True}),
    "own numbers": (renamed_rows, data.REGRESSION | OWN | {"knee": 3}),
    "gaussian": (data.number_rows, data.REGRESSION | {"learner": "gaussian"}),
}


def comparable(reply):
    if not isinstance(reply, dict):
        return reply
    return {key: comparable(value) for key, value in reply.items() if key not in OF_THE_COPY}


def all_replies(server, predictor, training_rows, new_rows):
    """Refusals and warnings too, since some of what is stored serves only those."""
    path = f"/v1/predictors/{predictor['id']}"
    rows, session = training_rows[:20] + new_rows, server.session(predictor, seed=0, epsilon=0.2)
    one_each = list({row.get("patient", at): row for at, row in enumerate(rows)}.values())
    requests = [
        (path + "/predict", {"rows": rows}),
        (path + "/predict", {"rows": rows, "epsilon": 0.2, "set_rule": "conformal_randomized"}),
        (path + "/predict", {"dataset_id": server.upload(training_rows)["id"]}),
        (path + "/evaluate", {"rows": rows}),
        (path + "/select", {"rows": one_each, "false_discovery_rate": 0.4}),
        (path + "/select", {"rows": rows, "false_discovery_rate": 0.6, "standing": True}),
        (session + "/observations", {"rows": rows}),
    ]
    replies = [server.client.post(route, json=body) for route, body in requests]
    assert replies[0].is_success and replies[-1].is_success
    return [comparable(each) for each in (server.get(path), *(one.json() for one in replies))]


@pytest.mark.parametrize(("make", "spec"), KINDS.values(), ids=KINDS)
def test_an_imported_predictor_gives_every_reply_of_the_original(server, make, spec):
    rows = make(150), make(10, seed=1)
    fitted = server.fit(rows[0], **spec)
    file = server.client.get(f"/v1/predictors/{fitted['id']}/file").content
    imported = server.client.post("/v1/predictors/import", content=file).raise_for_status().json()
    assert all_replies(server, imported, *rows) == all_replies(server, fitted, *rows)
