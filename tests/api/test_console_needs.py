"""What the console asks of the service, so that it need neither keep state nor copy rules."""

import pytest

from tests.support import data
from tests.support.data import QUICK, make_rows
from tests.support.replies import refusal


@pytest.fixture(scope="module")
def fitted(server):
    return server.fit(make_rows(400), holdout_fraction=0.2, group_by=["colour"], **QUICK)


@pytest.mark.parametrize(
    ("rows", "spec"),
    [
        (make_rows(300), QUICK),
        (data.patient_rows(100), QUICK | {"entity_column": "patient", "in_time_order": True}),
        (data.number_rows(300), data.QUICK_REGRESSION),
    ],
)
def test_held_out_rows_are_those_of_the_report(server, rows, spec):
    predictor = server.fit(rows, holdout_fraction=0.2, **spec)
    again = server.post(f"/v1/predictors/{predictor['id']}/evaluate", held_out=True)
    for figure in ("row_count", "coverage", "mean_e_value"):
        assert again[figure] == pytest.approx(predictor["evaluation"][figure])


def test_two_predictors_are_compared_on_the_held_out_rows_of_the_first(server, fitted):
    other = server.fit(make_rows(200, seed=1), **QUICK)
    path = f"/v1/predictors/{fitted['id']}/compare"
    reply = server.post(path, other=other["id"], held_out=True)
    assert reply["row_count"] == 80
    accuracy = reply["differences"]["accuracy"]["candidate"]
    assert accuracy == pytest.approx(fitted["evaluation"]["accuracy"])


def test_held_out_rows_that_are_not_there_are_refused(server, fitted):
    def ask(predictor, **body):
        path = f"/v1/predictors/{predictor['id']}/evaluate"
        return server.client.post(path, json={"held_out": True, **body})

    refusal(ask(fitted, rows=make_rows(5)), 422, "invalid_request")
    assert "kept out" in refusal(ask(server.fit(make_rows(100), **QUICK)), 409, "no_held_out_rows")
    orphan = server.fit(make_rows(100), holdout_fraction=0.2, **QUICK)
    server.client.delete(f"/v1/datasets/{orphan['dataset_id']}").raise_for_status()
    assert "deleted" in refusal(ask(orphan), 409, "no_held_out_rows")


def test_a_datasets_labels_are_spelt_as_the_predictor_spells_them(server):
    rows = [row | {"label": int(row["label"] == "a")} for row in make_rows(100)]
    predictor = server.fit(rows, **QUICK)

    def labels(text):
        path = f"/v1/datasets/{server.upload(text)['id']}/labels"
        return server.get(path, predictor_id=predictor["id"])

    assert labels("x,Label\n1,1.0\n2,\n3,0\n4,7\n") == {
        "column": "Label",
        "labels": ["1", None, "0", "7"],
    }
    assert labels("x,y\n1,2\n3,4\n") == {"column": None, "labels": []}


def test_a_dataset_keeps_the_options_of_its_upload(server):
    assert "requested" not in server.upload("a;b\n1;2\n", name="plain")["read_as"]
    dataset = server.upload("a;b\n1;2\n", separator=";", type="a:category")
    kept = server.get(f"/v1/datasets/{dataset['id']}")["read_as"]["requested"]
    assert kept == {"separator": ";", "type": ["a:category"]}


def test_a_repeated_fit_or_refit_makes_one_predictor(server, fitted):
    def send(path, **body):
        return server.client.post(path, json=body, headers={"Idempotency-Key": "once"})

    def totals():
        return [server.get(f"/v1/{kind}")["total"] for kind in ("predictors", "datasets")]

    session = server.session(fitted)
    server.post(f"{session}/observations", rows=make_rows(60, seed=2))
    spec = {"dataset_id": fitted["dataset_id"], "label_column": "label", **QUICK}
    for path, body in (("/v1/predictors", spec), (f"{session}/refit", {})):
        first, before = send(path, **body).json(), totals()
        assert server.wait_for_fit(first)["status"] == "ready"
        assert (send(path, **body).json()["id"], totals()) == (first["id"], before)
        other = server.wait_for_fit(send(path, **body, name="other").json())
        assert (other["status"], other["name"]) == ("ready", "other") and other["id"] != first["id"]
        server.client.delete(f"/v1/predictors/{first['id']}").raise_for_status()
        anew = server.wait_for_fit(send(path, **body).json())
        assert anew["status"] == "ready" and anew["id"] != first["id"]


def test_the_queue_names_the_columns_that_give_an_answer_away(server, fitted):
    rows = [row | {"prediction": row["label"] + row["x"]} for row in data.number_rows(100)]
    own = server.fit(rows, task="regression", learner="predictions")
    for predictor, columns in ((fitted, []), (own, ["prediction"])):
        queue = server.get(f"{server.session(predictor)}/queue")
        assert (queue["label_column"], queue["output_columns"]) == ("label", columns)


def test_each_group_has_its_own_error_rate_which_a_correction_moves(server, fitted):
    path, rows = server.session(fitted, epsilon=0.3, set_rule="conformal"), make_rows(90, seed=3)
    steps = server.post(f"{path}/observations", rows=rows)["steps"]
    at = next(at for at, own in enumerate(steps) if rows[at]["label"] in own["prediction_set"])
    rows[at]["label"] = "none of these"
    server.client.put(f"{path}/steps/{at + 1}/label", json={"label": "none of these"})
    groups = server.get(path)["groups"]
    for group in groups:
        misses = [
            row["label"] not in step["prediction_set"]
            for row, step in zip(rows, steps, strict=True)
            if group["name"] == f"colour={row['colour']}"
        ]
        assert group["error_rate"] == pytest.approx(sum(misses) / len(misses))
    assert any(group["error_rate"] for group in groups)
