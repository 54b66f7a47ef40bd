import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import data, worked
from tests.support.data import QUICK, codes, make_rows
from tests.support.replies import metric, refusal


def post(server, predictor, action, **request):
    return server.client.post(f"/v1/predictors/{predictor['id']}/{action}", **request)


def test_the_worked_example(server, worked_predictor):
    reply = server.predict(worked_predictor, worked.ROWS, epsilon=0.2, p_values=True)
    first, (a, b, c) = reply["predictions"][0], worked.ODDS[0]
    assert first["e_values"] == pytest.approx({"a": a, "b": b, "c": c}, rel=1e-12)
    assert (first["e_credibility"], first["e_confidence"]) == pytest.approx((a, b))
    assert (first["label"], first["prediction_set"], first["grade"]) == ("a", ["a", "b"], "weak")
    assert list(first["p_values"].values()) == worked.P_VALUES[0]
    assert "at most 0.2" in reply["guarantee"] and reply["warnings"] == []


def test_probabilities_are_the_mean_over_the_folds(server, predictor):
    rows = make_rows(3, seed=1)
    made = server.predict(predictor, rows, probabilities=True)["predictions"]
    mean = data.probabilities(data.fit_rows(make_rows(300), **QUICK), rows).mean(axis=0)
    for prediction, expected in zip(made, mean, strict=True):
        assert prediction["probabilities"] == pytest.approx(dict(zip("abc", expected, strict=True)))
    full = server.fit(make_rows(20), learner="nearest_neighbors")
    body = {"rows": rows, "probabilities": True}
    refusal(post(server, full, "predict", json=body), 422, "no_probabilities_for_full")


def test_max_set_size_gives_its_threshold_and_withdraws_the_promise(server, worked_predictor):
    reply = server.predict(worked_predictor, worked.ROWS[:1], max_set_size=1)
    [prediction] = reply["predictions"]
    assert (prediction["prediction_set"], prediction["set_threshold"]) == (
        ["a"],
        prediction["e_values"]["b"],
    )
    assert "not promised" in reply["guarantee"]


def test_a_dataset_stands_in_for_rows(server, predictor):
    rows = make_rows(20, seed=1)
    by_id = post(
        server, predictor, "predict", json={"dataset_id": server.upload(rows)["id"]}
    ).json()
    assert by_id == server.predict(predictor, rows)


def test_csv_keeps_row_order_carries_ids_and_runs_no_formula(server):
    predictor = server.fit(make_rows(90, labels=("=1+1", "-1")), **QUICK)
    rows = [
        row | {"case": case}
        for row, case in zip(make_rows(3), ["007", "@SUM(A1)", -5], strict=True)
    ]
    body = {"rows": rows, "id_columns": ["case"]}
    reply = post(server, predictor, "predict", json=body, headers={"accept": "text/csv"})
    table = list(csv.DictReader(io.StringIO(reply.text)))
    assert [line["case"] for line in table] == ["007", "'@SUM(A1)", "-5"]
    expected = server.predict(predictor, rows)["predictions"]
    assert [float(line["e_value_=1+1"]) for line in table] == [
        p["e_values"]["=1+1"] for p in expected
    ]
    assert {line["label"] for line in table} <= {"'=1+1", "-1"}


@pytest.mark.parametrize("action", ["predict", "evaluate", "select"])
@pytest.mark.parametrize("value", ["NaN", "Infinity", "1e999", '"abc"'])
def test_a_value_that_is_no_number_is_named(server, worked_predictor, action, value):
    body = '{"rows": [{"a":1, "b":0, "c":0, "label":"a"}, {"a":1, "b":%s, "c":0, "label":"a"}]}'
    detail = refusal(post(server, worked_predictor, action, content=body % value), 422)
    assert "row 2" in detail.lower() and "b" in detail.replace("'", " ").replace('"', " ").split()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('{"rows": [{"x": 1, "z": 1, "weight": 1, "label": "a"}]}', "colour"),
        ('{"rows": []}', "empty"),
        ("{}", "either `rows` or `dataset_id`"),
        ('{"rows": [{}], "epsilon": NaN}', "`epsilon`"),
        ('{"rows": [{}], "epsilom": 0.1}', "`epsilom`"),
        ('{"rows": [' + "{}," * 100_000 + "{}]}", "at most 100,000 rows"),
        ('{"rows": [', "JSON"),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("action", ["predict", "evaluate"])
def test_a_wrong_body_is_explained(server, predictor, action, body, message):
    detail = refusal(post(server, predictor, action, content=body), 422)
    assert message in detail


def test_options_without_a_guarantee_are_refused(server, predictor):
    rows = data.probability_rows(40)
    fuzzy = [{"name": "w", "weight_column": "weight"}]
    grouped = server.fit(rows, learner="probabilities", groups=fuzzy)
    for action, options in [
        ("predict", {"set_rule": "conformal"}),
        ("predict", {"p_values": True}),
    ]:
        refusal(
            post(server, grouped, action, json={"rows": rows, **options}),
            422,
            "not_valid_with_groups",
        )
    assert (
        "any one group" in post(server, grouped, "select", json={"rows": rows}).json()["guarantee"]
    )
    body = {"predictor_id": grouped["id"], "set_rule": "conformal_randomized"}
    refusal(server.client.post("/v1/sessions", json=body), 422, "not_valid_with_groups")
    for options in ({"p_values": True}, {"set_rule": "conformal", "max_set_size": 1}):
        refusal(post(server, predictor, "predict", json={"rows": make_rows(1), **options}), 422)


def test_evaluating_on_the_training_file_warns(server, predictor):
    again, fresh = server.upload(make_rows(300)), server.upload(make_rows(300, seed=1))
    reports = [
        post(server, predictor, "evaluate", json={"dataset_id": d["id"]}).json()
        for d in (again, fresh)
    ]
    assert [codes(report["warnings"]) for report in reports] == [{"training_data"}, set()]
    assert reports[1]["coverage"] >= 0.95


def test_training_rows_among_others_are_counted_on_every_route(server, predictor):
    body, session = {"rows": make_rows(50, seed=1) + make_rows(300)[:20]}, server.session(predictor)
    paths = [f"/v1/predictors/{predictor['id']}/{end}" for end in ("predict", "evaluate", "select")]
    for path in [*paths, session + "/steps", session + "/observations"]:
        details = {w["code"]: w["detail"] for w in server.post(path, **body)["warnings"]}
        assert "20 of these 70 rows" in details["training_data"]


def test_long_ids_come_back_digit_for_digit(server, worked_predictor):
    ids = [98765432109876543211, -9999999999999999999, 2**64 - 1, 7]
    rows = [worked.ROWS[0] | {"case": case} for case in ids]
    as_lines = "\n".join(map(json.dumps, rows))
    as_csv = "a,b,c,case\n" + "".join(f"1,0,0,{case}\n" for case in ids)
    sources = [{"dataset_id": server.upload(file)["id"]} for file in (rows, as_lines, as_csv)]
    for source in [{"rows": rows}, *sources]:
        for action in ("predict", "select"):
            reply = post(server, worked_predictor, action, json=source | {"id_columns": ["case"]})
            assert [int(row["ids"]["case"]) for row in reply.json()["predictions"]] == ids


def test_labels_spelt_another_way_show_both_spellings(server, predictor):
    dataset = {"dataset_id": server.upload(make_rows(9, labels=("a.", "b.", "c.")))["id"]}
    streamed = server.client.post(server.session(predictor) + "/observations", json=dataset)
    for reply in (post(server, predictor, "evaluate", json=dataset), streamed):
        detail = refusal(reply, 422, "no_label_matches")
        assert "'a.'" in detail and "'a'" in detail


def test_select_accepts_and_explains(server, predictor, worked_predictor):
    reply = post(
        server, predictor, "select", json={"rows": make_rows(200, 1), "false_discovery_rate": 0.2}
    ).json()
    assert reply["accepted_count"] == sum(row["accepted"] for row in reply["predictions"]) > 100
    assert "accepting nothing counts as none wrong" in reply["guarantee"]
    assert "pooled" in reply["guarantee"] and reply["warnings"] == []
    trained_on = post(server, predictor, "select", json={"dataset_id": predictor["dataset_id"]})
    assert "training_data" in codes(trained_on.json()["warnings"])
    nothing = post(server, worked_predictor, "select", json={"rows": worked.ROWS}).json()
    assert codes(nothing["warnings"]) == {"small_batch", "nothing_accepted"}
    assert "needs 19 calibration rows" in nothing["warnings"][-1]["detail"]


def test_health_checks_are_answered_during_a_large_batch(server):
    predictor = server.fit(make_rows(300), learner="svm")
    with ThreadPoolExecutor() as pool:
        batch, answered = pool.submit(server.predict, predictor, make_rows(100)), 0
        while not batch.done():
            answered += server.client.get("/healthz").is_success
    assert len(batch.result()["predictions"]) == 100 and answered > 20


def test_metrics_count_requests_and_set_sizes(server, worked_predictor):
    names = [
        'epredict_prediction_sets_total{size="3"}',
        'epredict_request_seconds_count{method="POST",route="/v1/predictors/{predictor_id}/predict"}',
    ]
    before = [metric(server, name) for name in names]
    server.predict(worked_predictor, worked.ROWS)
    server.predict(worked_predictor, worked.ROWS[:1])
    assert [metric(server, name) - count for name, count in zip(names, before, strict=True)] == [
        3,
        2,
    ]
    assert metric(server, 'epredict_fits_total{status="ready"}') >= 1


def test_unknown_routes_and_methods_are_problems_too(server):
    refusal(server.client.get("/v1/nothing"), 404, "not_found")
    refusal(server.client.put("/v1/datasets"), 405, "method_not_allowed")
    refusal(server.client.get("/v1/sessions/%00"), 404, "session_not_found")


def test_a_csv_body_is_told_how_to_upload(server, worked_predictor):
    path = f"/v1/predictors/{worked_predictor['id']}/predict"
    reply = server.client.post(path, content="a,b,c\n1,0,0\n")
    assert "POST /v1/datasets" in reply.json()["detail"] and "dataset_id" in reply.json()["detail"]


@pytest.mark.parametrize(
    ("action", "fields"),
    [
        ("predict", {"epsilon": 0.2, "id_columns": ["label", "x"]}),
        ("select", {"false_discovery_rate": 0.2}),
        ("predict", {"epsilon": 2}),
        ("predict", {"dataset_id": "ds_0"}),
        ("predict", {"candidates": json.loads("[" * 32 + "]" * 32)}),
    ],
)
def test_a_batch_of_plain_values_gets_the_usual_reply(server, predictor, action, fields):
    rows = make_rows(200, seed=1)
    server.predict(predictor, rows[:1])
    # A nested value, though unused, keeps a body from the shortcut.
    plain, usual = (
        post(server, predictor, action, json={"rows": own, **fields})
        for own in (rows, [row | {"unused": []} for row in rows])
    )
    assert (plain.status_code, plain.content) == (usual.status_code, usual.content)
