import numpy as np
import pytest

from tests.support import data, worked
from tests.support.data import QUICK, codes, make_rows
from tests.support.replies import figures, metric, refusal


def labels(*pairs):
    return [{"step": step, "label": label} for step, label in pairs]


def test_the_worked_example(server, worked_predictor):
    path = server.session(worked_predictor, epsilon=0.2, cap=5)
    reply = server.post(path + "/observations", rows=worked.SESSION_ROWS)
    e_values, session = worked.SESSION_E_VALUES, reply["session"]
    assert [step["e_value"] for step in reply["steps"]] == pytest.approx(e_values, rel=1e-12)
    assert session["average"] == pytest.approx(worked.SESSION_AVERAGE)
    assert session["capped_average"] == pytest.approx(np.minimum(e_values, 5).mean())
    assert session["truncated_average"] == pytest.approx(np.minimum(e_values, 4 ** (1 / 3)).mean())
    assert (session["count"], session["pending"], session["error_rate"]) == (4, 0, 0.25)
    assert server.get(path) == session
    history = server.get(path + "/history")["items"]
    assert [point["average"] for point in history] == pytest.approx(
        np.cumsum(e_values) / [1, 2, 3, 4]
    )
    assert server.get(path + "/history", points=2)["items"] == [history[0], history[-1]]
    assert server.get(path + "/history", offset=1, limit=2)["items"] == history[1:3]


def test_late_labels_apply_in_step_order_and_count_sets_as_issued(server, worked_predictor):
    path = server.session(worked_predictor, epsilon=0.1)
    issued = server.post(path + "/steps", rows=worked.SESSION_ROWS)
    assert [step["step"] for step in issued["steps"]] == [1, 2, 3, 4]
    assert (issued["session"]["pending"], issued["session"]["average"]) == (4, None)
    reply = server.post(path + "/labels", labels=labels((4, "b"), (3, "b"), (1, "a"), (2, "c")))
    assert [step["e_value"] for step in reply["steps"]] == pytest.approx(worked.SESSION_E_VALUES)
    # Step 3's e-value is over 10 by now, but its set was issued when none could be.
    assert reply["session"]["error_rate"] == 0
    kept = server.get(path + "/steps", offset=2, limit=1)["items"][0]
    assert (kept["row"], kept["label"]) == (worked.SESSION_ROWS[2], "b")
    assert kept["prediction"] | {"step": 3} == issued["steps"][2]
    assert kept["fold_e_values"] == [kept["e_value"]]


def test_a_request_is_applied_whole_or_not_at_all(server, worked_predictor):
    path = server.session(worked_predictor, set_rule="conformal")
    server.post(path + "/steps", rows=worked.SESSION_ROWS)
    first = server.post(path + "/labels", labels=labels((2, "c")))
    assert server.post(path + "/labels", labels=labels((2, "c"), (2, "c"))) == first
    for route, body, status in [
        ("/labels", {"labels": labels((1, "a"), (2, "a"))}, 409),
        ("/labels", {"labels": labels((1, "a"), (1, "b"))}, 409),
        ("/labels", {"labels": labels((1, "a"), (5, "a"))}, 422),
        ("/labels", {"labels": labels((1, "a"), (3, " "))}, 422),
        ("/observations", {"rows": [worked.SESSION_ROWS[0], worked.ROWS[0]]}, 422),
        (
            "/observations",
            {"rows": [worked.SESSION_ROWS[0], worked.ROWS[0] | {"label": None}]},
            422,
        ),
    ]:
        refusal(server.client.post(path + route, json=body), status)
        assert server.get(path) == first["session"]


@pytest.mark.parametrize(
    ("spec", "rule"),
    [
        *((kind, "bb") for kind in data.KINDS),
        (QUICK, "conformal_randomized"),
        (QUICK | {"group_by": ["colour", "label"]}, "bb"),
        (QUICK | {"groups": [{"name": "heavy", "weight_column": "weight"}]}, "bb"),
        ({"learner": "nearest_neighbors", "group_by": ["colour"]}, "bb"),
    ],
    ids=lambda value: value if isinstance(value, str) else data.kind_id(value),
)
def test_one_request_each_or_all_in_one(server, spec, rule):
    predictor, rows = server.fit(make_rows(50), **spec), make_rows(12, seed=1)
    rows[3] |= {"colour": "pink", "label": "unheard of"}
    rows[7] |= {"colour": "pink"}
    singly, at_once, late = (
        server.session(predictor, epsilon=0.3, set_rule=rule, seed=7) for _ in range(3)
    )
    steps = [server.post(singly + "/observations", rows=[row])["steps"][0] for row in rows]
    assert server.post(at_once + "/observations", rows=rows)["steps"] == steps
    for number, row in enumerate(rows, 1):
        server.post(late + "/steps", rows=[row])
        server.post(late + "/labels", labels=labels((number, row["label"])))
    assert figures(server.get(singly)) == figures(server.get(at_once)) == figures(server.get(late))


def test_a_new_value_becomes_a_group_and_an_unknown_label_is_a_miss(server):
    path = server.session(server.fit(worked.CALIBRATION, **worked.SPEC, group_by=["sex"]))
    reply = server.post(path + "/observations", rows=[worked.ROWS[0] | {"sex": "x", "label": "d"}])
    assert reply["session"]["groups"][-1] == {
        "name": "sex=x",
        "count": 1,
        "average": 1,
        "error_rate": 1,
    }
    assert reply["session"]["error_rate"] == 1 and "unknown_label" in codes(reply["warnings"])


def test_the_truncated_average_survives_many_requests(server, predictor):
    path, rows = server.session(predictor), make_rows(400, seed=2, signal=1)
    for start in range(0, 400, 40):
        session = server.post(path + "/observations", rows=rows[start : start + 40])["session"]
    folds = np.array(
        [step["fold_e_values"] for step in server.get(path + "/steps", limit=400)["items"]]
    )
    assert session["truncated_average"] == pytest.approx(np.minimum(folds, 400 ** (1 / 3)).mean())
    assert session["capped_average"] == pytest.approx(np.minimum(folds, 20).mean())


def test_an_idempotency_key_gets_the_first_reply(server, worked_predictor):
    def send(path, body):
        return server.client.post(path, json=body, headers={"Idempotency-Key": "once"})

    made, again = (send("/v1/sessions", {"predictor_id": worked_predictor["id"]}) for _ in range(2))
    assert made.content == again.content
    path, body = f"/v1/sessions/{made.json()['id']}", {"rows": worked.SESSION_ROWS}
    first = send(path + "/observations", body)
    server.post(path + "/observations", **body)
    assert send(path + "/observations", body).content == first.content
    refusal(
        send(path + "/observations", {"rows": worked.SESSION_ROWS[:1]}),
        422,
        "idempotency_key_reused",
    )
    refusal(send(path + "/steps", body), 422, "idempotency_key_reused")
    assert server.get(path)["count"] == 8


def test_a_session_holds_on_to_its_predictor(server):
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC, name="held")
    path = server.session({"id": "held"})
    server.fit(worked.CALIBRATION, **worked.SPEC, name="held")
    assert server.get("/v1/sessions", predictor_id=predictor["id"])["items"] == [server.get(path)]
    refusal(server.client.delete(f"/v1/predictors/{predictor['id']}"), 409, "predictor_in_use")
    assert server.client.delete(path).status_code == 204
    assert server.client.delete(f"/v1/predictors/{predictor['id']}").status_code == 204


def test_drift_rings_and_the_session_refits_its_predictor(server):
    stale, alarms = (
        server.fit(make_rows(300), **QUICK, name="loop"),
        metric(server, "epredict_drift_alarms"),
    )
    path, drifted = server.session(stale), make_rows(500, seed=2, labels=("c", "b", "a"))
    refusal(server.client.post(path + "/dataset"), 409, "no_labelled_rows")
    drift = server.post(path + "/observations", rows=make_rows(100, seed=1) + drifted[:300])[
        "session"
    ]["drift"]
    assert drift["alarm"] and 100 < drift["alarm_at"] < 150
    assert [p["alarm"] for p in server.get(path + "/history")["items"]].index(True) + 1 == drift[
        "alarm_at"
    ]
    assert metric(server, "epredict_drift_alarms") == alarms + 1

    server.post(path + "/steps", rows=drifted[:5])
    dataset = server.post(path + "/dataset", after=100)
    assert server.get(f"/v1/datasets/{dataset['id']}/rows", limit=999)["rows"] == drifted[:300]
    server.post(
        "/v1/predictors?wait=200",
        dataset_id=dataset["id"],
        label_column="label",
        name="loop",
        **QUICK,
    )
    assert server.post("/v1/predictors/loop/evaluate", rows=drifted[300:])["accuracy"] > 0.7


def test_a_label_means_the_same_in_a_reply_a_request_and_a_replay(server, start_server):
    spellings = ["0,125", "1,375", "1.250,5"]
    lines = [f"{round(row['x'] * 100)};{row['label']}" for row in make_rows(60, labels=spellings)]
    predictor = server.fit("\n".join(["x;label", *lines]), learner="nearest_neighbors")
    assert predictor["labels"] == ["0.125", "1.375", "1250.5"]
    rows = [row | {"x": row["x"] * 100} for row in make_rows(20, 1, predictor["labels"])]
    kept, replayed = server.session(predictor), server.session(predictor)
    for path in (kept, replayed):
        assert "unknown_label" not in codes(
            server.post(path + "/observations", rows=rows)["warnings"]
        )
    other = start_server(server.data_dir, ready="/healthz", fit_worker=False)
    assert (
        other.post(replayed + "/steps", rows=rows)["steps"]
        == server.post(kept + "/steps", rows=rows)["steps"]
    )


def test_no_step_is_issued_whose_label_could_not_be_recorded(server):
    path = server.session(server.fit(worked.CALIBRATION, **worked.SPEC, group_by=["sex"]))
    rows = [worked.ROWS[0] | {"sex": f"new {number}"} for number in range(255)]
    server.post(path + "/steps", rows=rows[:254])
    refusal(server.client.post(path + "/steps", json={"rows": rows[254:]}), 422, "too_many_groups")
    assert server.post(path + "/labels", labels=labels((254, "a")))["session"]["pending"] == 253


def test_a_row_with_a_vast_number_stays_readable(server, worked_predictor):
    path = server.session(worked_predictor)
    server.post(path + "/steps", rows=[worked.ROWS[0] | {"case": 10**400}])
    assert server.get(path + "/steps")["items"][0]["row"]["case"] == str(10**400)


def test_each_session_draws_for_its_alarm_on_its_own(server, worked_predictor):
    one, other = (
        server.post(server.session(worked_predictor) + "/observations", rows=worked.SESSION_ROWS)[
            "session"
        ]
        for _ in range(2)
    )
    assert one["average"] == other["average"] and one["drift"] != other["drift"]


def test_labels_that_differ_by_a_zero_stay_apart_through_a_session(server):
    rows = make_rows(90, labels=("3.1", "3.10"), signal=9)
    path = server.session(server.fit(rows[:60], **QUICK), epsilon=0.2, set_rule="conformal")
    server.post(path + "/steps", rows=rows[60:])
    given = labels(*enumerate((row["label"] for row in rows[60:]), 1))
    assert server.post(path + "/labels", labels=given)["session"]["error_rate"] < 0.4
    other = {"3.1": "3.10", "3.10": "3.1"}[rows[60]["label"]]
    refusal(server.client.post(path + "/labels", json={"labels": labels((1, other))}), 409)
    assert (
        server.get(f"/v1/datasets/{server.post(path + '/dataset')['id']}/rows")["rows"] == rows[60:]
    )
