"""Patients, drift, single cases and files of outcomes, over HTTP."""

import csv
import io

import pytest

from epredict.predictors import SetOptions
from tests.support import data
from tests.support.data import QUICK, codes, make_rows, patient_rows
from tests.support.replies import figures, refusal

CASES = [row | {"case": f"c{number}"} for number, row in enumerate(make_rows(6, seed=1), 1)]


def outcomes(*numbers):
    return [{"case": f"c{n}", "label": CASES[(n - 1) % 6]["label"]} for n in numbers]


def send(server, path, **body):
    return server.client.post(path, json=body)


@pytest.fixture
def waiting(server, predictor):
    path = server.session(predictor, id_column="case", seed=0)
    assert server.post(path + "/steps", rows=CASES)["steps"][1]["id"] == "c2"
    return path


def test_a_file_of_outcomes_finds_its_steps(server, predictor, waiting):
    server.post(waiting + "/labels", rows=outcomes(2))
    lines = [f"{row['label']}, {row['case']}" for row in outcomes(5, 9, 1, 2, 5, 3)]
    file = server.upload("\n".join(["Label,Case", *lines, ",c4"]))
    reply = server.post(waiting + "/labels", dataset_id=file["id"])
    assert [(step["step"], step["id"]) for step in reply["steps"]] == [
        (n, f"c{n}") for n in (1, 2, 3, 5)
    ]
    reported = {"unknown_ids": ["c9"], "repeated_ids": ["c5"], "already_labelled": ["c2"]}
    assert {key: reply[key] for key in reported} == reported
    assert codes(reply["warnings"]) == {*reported, "unlabelled_rows"}

    twin = server.session(predictor, id_column="case", seed=0)
    server.post(twin + "/steps", rows=CASES)
    for steps in ([2], [1, 3, 5]):
        server.post(
            twin + "/labels", labels=[{"step": n, "label": CASES[n - 1]["label"]} for n in steps]
        )
    assert (
        figures(server.get(twin)) == figures(reply["session"]) and reply["session"]["pending"] == 2
    )


def test_ids_match_as_numbers_or_text_but_keep_every_digit(server, predictor):
    path, ids = (
        server.session(predictor, id_column="case"),
        [7, "007", 10**20, 10**20 + 1, "1.1", "1.10"],
    )
    server.post(
        path + "/steps", rows=[row | {"case": id} for row, id in zip(CASES, ids, strict=True)]
    )
    rows = [{"case": id, "label": "a"} for id in (7.0, str(10**20 + 1), "1.10")]
    assert [step["step"] for step in server.post(path + "/labels", rows=rows)["steps"]] == [1, 4, 6]


def test_a_doubtful_request_records_nothing(server, predictor, waiting):
    server.post(waiting + "/labels", rows=[{"case": "c1", "label": "a"}])
    before, new = server.get(waiting), CASES[0] | {"case": "new"}
    for route, body, status, message in [
        ("/labels", {"rows": [*outcomes(2), {"case": "c1", "label": "b"}]}, 409, "id 'c1'"),
        ("/labels", {"rows": [{"case": "c2", "label": x} for x in "ab"]}, 409, "id 'c2'"),
        ("/labels", {"rows": outcomes(8, 9)}, 422, "any of the ids in 'case': 'c8', 'c9'"),
        ("/labels", {"rows": [{"label": "a"}]}, 422, "no column 'case'"),
        ("/labels", {"rows": [{"case": "c2"}]}, 422, "no column 'label'"),
        ("/labels", {"rows": [{"case": "c2", "label": None}]}, 422, "No row has a label"),
        (
            "/labels",
            {"dataset_id": server.upload("case,label\nc2,yes\nc3,no")["id"]},
            422,
            "same way",
        ),
        ("/labels", {"rows": outcomes(2), "labels": [{"step": 2, "label": "a"}]}, 422, "just one"),
        ("/labels", {}, 422, "just one"),
        ("/observations", {"rows": [new, CASES[2]]}, 409, "Step 3 already has the id 'c3'"),
        ("/steps", {"rows": [new, new]}, 422, "Rows 1 and 2 both"),
        ("/steps", {"rows": [new | {"case": None}]}, 422, "Row 1 has no id"),
    ]:
        assert message in refusal(send(server, waiting + route, **body), status)
    assert server.get(waiting) == before
    refusal(
        send(server, server.session(predictor) + "/labels", rows=outcomes(1)), 422, "no_id_column"
    )
    for options in (
        {"id_column": "Label"},
        {"steps_waiting": 5},
        {"set_rule": "adaptive", "epsilon": 1e-6},
    ):
        refusal(send(server, "/v1/sessions", predictor_id=predictor["id"], **options), 422)


def test_an_adaptive_session_carries_its_threshold_between_requests(server, predictor):
    rows, path = (
        make_rows(140, seed=2),
        server.session(predictor, set_rule="adaptive", epsilon=0.2, seed=0),
    )
    assert (server.get(path)["threshold"], server.get(path)["error_bound"]) == (5, None)
    for part in (rows[:1], rows[1:30]):
        shown = server.post(path + "/observations", rows=part)["session"]
    local = data.stream(
        data.fit_rows(make_rows(300), **QUICK), rows[:30], options=SetOptions(0.2), steps_waiting=1
    )[0]
    assert shown["threshold"] == local.options.threshold != 5
    assert shown["error_rate"] == pytest.approx(shown["error_bound"])
    assert shown["set_rule"] == "adaptive" and shown["guarantee"].startswith("On any sequence")

    issued = server.post(path + "/steps", rows=rows[30:])["steps"]
    assert {step["set_threshold"] for step in issued} == {shown["threshold"]}
    late = [{"step": n, "label": row["label"]} for n, row in enumerate(rows[30:], 31)]
    assert codes(server.post(path + "/labels", labels=late)["warnings"]) == {"threshold_swings"}


@pytest.mark.parametrize("rule", ["bb", "conformal"])
def test_a_session_counts_each_new_patient_once_across_requests(server, rule):
    known, spec = patient_rows(40), {"entity_column": "patient", "group_by": ["label"], **QUICK}
    predictor, rows = server.fit(known, **spec), [known[0], *patient_rows(6, seed=1)]
    assert sum(predictor["calibration_sizes"]) == 40 and predictor["entity_column"] == "patient"
    whole, late = (server.session(predictor, seed=0, set_rule=rule, epsilon=0.3) for _ in range(2))
    reply = server.post(whole + "/observations", rows=rows)
    assert sum(step["counted"] for step in reply["steps"]) == reply["session"]["count"] == 6
    assert (reply["session"]["repeats"], reply["session"]["pending"]) == (len(rows) - 6, 0)
    assert "interleaved" in reply["session"]["guarantee"]
    for number, row in enumerate(rows, 1):
        [step] = server.post(late + "/steps", rows=[row])["steps"]
        step |= server.post(late + "/labels", labels=[{"step": number, "label": row["label"]}])[
            "steps"
        ][0]
        assert step == reply["steps"][number - 1]
    assert figures(server.get(late)) == figures(reply["session"])
    assert server.get(late + "/history")["total"] == 6

    kept = server.get(f"/v1/datasets/{server.post(late + '/dataset')['id']}/rows")["rows"]
    assert kept == rows
    fifth = [place for place, step in enumerate(reply["steps"], 1) if step["counted"]][4]
    assert server.post(late + "/dataset", after=5)["row_count"] == len(rows) - fifth


def test_a_standing_threshold_decides_single_rows(server, predictor):
    path, body = (
        f"/v1/predictors/{predictor['id']}/select",
        {"standing": True, "false_discovery_rate": 0.25},
    )
    rows = [row | {"case": n} for n, row in enumerate(make_rows(12, seed=3))]
    whole = server.post(path, rows=rows, **body)
    assert whole["delta"] == 0.1 and "at least 0.9 over the training data" in whole["guarantee"]
    for row, verdict in zip(rows, whole["predictions"], strict=True):
        alone = server.post(path, rows=[row], **body)
        assert (alone["predictions"], alone["warnings"]) == ([verdict], [])
        assert verdict["accepted"] == (verdict["confidence"] >= whole["threshold"])
    asked = {"rows": rows, "id_columns": ["case"], **body}
    text = server.client.post(path, json=asked, headers={"accept": "text/csv"}).text
    assert [list(line.values()) for line in csv.DictReader(io.StringIO(text))] == [
        [str(n), each["label"], str(each["accepted"]).lower(), repr(each["confidence"])]
        for n, each in enumerate(whole["predictions"])
    ]
    assert (
        server.post(path, rows=rows, standing=True, false_discovery_rate=0.01)["threshold"] is None
    )
    refusal(send(server, path, rows=rows, delta=0.2), 422, "delta_needs_standing")
    full = server.fit(make_rows(40), method="full")
    refusal(
        send(server, f"/v1/predictors/{full['id']}/select", rows=rows, **body),
        422,
        "no_standing_for_full",
    )


def test_hints_and_warnings_name_the_same_columns(server):
    rows = [
        visit | {"day": f"{2000 + at // 12}-{at % 12 + 1:02}-01", "message": ticket["message"]}
        for at, (visit, ticket) in enumerate(
            zip(patient_rows(40), data.ticket_rows(150), strict=False)
        )
    ]
    predictor = server.fit(rows, **QUICK)
    assert server.get(f"/v1/datasets/{predictor['dataset_id']}/hints") == {
        "entity_columns": ["patient"],
        "time_columns": ["day"],
        "text_columns": ["message"],
    }
    named = {w["code"]: w["columns"] for w in predictor["warnings"] if "columns" in w}
    assert (named["repeated_entities"], named["time_order"]) == (["patient"], ["day"])


def test_the_requested_settings_fit_the_same_predictor_again(server, predictor):
    body = predictor["requested"] | {"dataset_id": predictor["dataset_id"]}
    again = server.post("/v1/predictors?wait=280", **body)
    assert again["warnings"] == predictor["warnings"]
    answers = [server.predict(one, CASES)["predictions"] for one in (again, predictor)]
    assert answers[0] == answers[1]


def test_evaluate_adds_trade_offs_only_when_asked(server, predictor):
    path = f"/v1/predictors/{predictor['id']}/evaluate"
    report = server.post(path, rows=CASES, trade_offs=True)
    assert report.pop("trade_offs")["case_count"] == 6
    assert report == server.post(path, rows=CASES)


def test_the_records_hold_each_id_and_each_threshold(server, predictor):
    path = server.session(predictor, id_column="case", set_rule="adaptive")
    steps = server.post(path + "/observations", rows=CASES)["steps"]
    server.client.delete(path + "/steps/2").raise_for_status()
    ids = [step.get("id") for step in server.get(path + "/steps")["items"]]
    assert ids == ["c1", None, "c3", "c4", "c5", "c6"]
    thresholds = [point["set_threshold"] for point in server.get(path + "/history")["items"]]
    assert thresholds == [step["set_threshold"] for step in steps] and len(set(thresholds)) == 6


def test_a_warning_on_the_held_out_rows_is_the_predictors_too(server):
    rows = data.probability_rows(1000)
    for row in rows[800::3]:
        row["label"] = min("abc", key=row.get)
    predictor = server.fit(rows, learner="probabilities", in_time_order=True)
    assert codes(predictor["evaluation"]["warnings"]) == {"too_many_misses"}
    assert [warning["code"] for warning in predictor["warnings"]].count("too_many_misses") == 1
