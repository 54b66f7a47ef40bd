"""The kinds of predictor and session that format 2 added, for `record` to keep."""

from functools import partial

from tests.support import data

SPLIT, TWO_FOLDS = {"method": "split"}, {"folds": 2}
BOOSTED = TWO_FOLDS | {"learner_params": {"max_iter": 3}}
LINEAR = TWO_FOLDS | {"learner": "logistic_regression"}
NUMBERS = data.REGRESSION
# How to make so many rows from a seed, and what to fit on them.
KINDS = [
    (data.make_rows, SPLIT | {"learner": "auto"}),
    (data.make_rows, LINEAR | {"in_time_order": True}),
    (data.ticket_rows, TWO_FOLDS | {"learner": "text"}),
    (data.patient_rows, LINEAR | {"entity_column": "patient"}),
    (data.probability_rows, {"learner": "probabilities", "outputs": "logits"}),
    (data.number_rows, NUMBERS | BOOSTED),
    (data.number_rows, NUMBERS | SPLIT | {"learner": "linear_regression", "group_by": ["colour"]}),
    (data.number_rows, NUMBERS | SPLIT | {"learner": "auto"}),
    (data.number_rows, NUMBERS | {"learner": "gaussian"}),
    (data.own_model_rows, NUMBERS | {"learner": "predictions", "scale_column": "spread"}),
]


def requests_about_sessions(server):
    """Sessions that adapt, take labels by id, have lost a step, or keep their scores in blocks."""
    predictor = server.fit(data.make_rows(100), **LINEAR, features=["colour"], group_by=["label"])
    rows = [row | {"case": f"c{at}"} for at, row in enumerate(data.make_rows(12, seed=1))]
    begin = partial(server.session, predictor, epsilon=0.3)
    adaptive, ranked = begin(set_rule="adaptive", id_column="case"), begin(set_rule="conformal")
    server.post(ranked + "/observations", rows=[{"colour": "red", "label": "a"}] * 4100)
    server.post(adaptive + "/observations", rows=rows[:4])
    server.post(adaptive + "/steps", rows=rows[4:8])
    for step in (f"{adaptive}/steps/2", f"{adaptive}/steps/5", f"{ranked}/steps/4099"):
        server.client.delete(step).raise_for_status()
    path = f"/v1/predictors/{predictor['id']}"
    return [
        ("POST", path + "/select", {"rows": rows, "false_discovery_rate": 0.5}),
        ("GET", adaptive + "/steps", None),
        ("POST", adaptive + "/labels", {"rows": rows[5:8]}),
        ("POST", adaptive + "/observations", {"rows": rows[8:]}),
        ("POST", ranked + "/observations", {"rows": rows}),
    ]
