from contextlib import closing

import pytest

from epredict.service.service import Service
from epredict.service.sessions import transaction
from epredict.settings import Settings
from tests.support.data import codes, make_rows, number_rows
from tests.support.replies import refusal


def erase(server, path, *steps):
    for step in steps:
        assert server.client.delete(f"{path}/steps/{step}").status_code == 204


def test_raw_values_go_from_every_reply_and_file_and_the_figures_stay(server, predictor):
    path, rows = server.session(predictor, id_column="case"), make_rows(3, seed=1)
    rows = [row | {"case": f"case-{at}"} for at, row in enumerate(rows)]
    rows[1] |= {"case": "zebra-id", "colour": "zebra-stripes", "note": "zebra " * 5000}
    issue = {"url": path + "/steps", "json": {"rows": rows}, "headers": {"Idempotency-Key": "a"}}
    label = issue | {"url": path + "/labels", "json": {"rows": rows * 2}}
    label["headers"] = {"Idempotency-Key": "b"}
    assert all("zebra" in server.client.post(**request).text for request in (issue, label))

    def on_disk():
        return any(
            b"zebra" in file.read_bytes()
            for file in server.data_dir.glob("epredict.db*")
            if file.is_file()
        )

    before = [server.get(path + part) for part in ("", "/history", "/steps")]
    assert on_disk()
    erase(server, path, 2, 2)
    assert not on_disk()
    assert [server.get(path), server.get(path + "/history")] == before[:2]
    expected, steps = before[2]["items"], server.get(path + "/steps")["items"]
    expected[1] |= {"row": {}, "label": None, "erased_at": steps[1]["erased_at"]}
    assert expected[1].pop("id") == "zebra-id"
    assert steps == expected and steps[1]["erased_at"]
    for request in (issue, label):
        again = server.client.post(**request)
        assert len(again.json()["steps"]) == 3 and "zebra" not in again.text
    assert server.get(path) == before[0]
    assert server.post(path + "/dataset")["row_count"] == 2
    erase(server, path, 1, 3)
    assert "erased" in refusal(server.client.post(path + "/dataset"), 409, "no_labelled_rows")


def test_an_id_goes_from_a_reply_that_came_before_its_step(server, predictor):
    path, row = server.session(predictor, id_column="case"), make_rows(1)[0]
    rows = [row | {"case": "known"}, row | {"case": "early"}]
    request = {"url": path + "/labels", "json": {"rows": rows}, "headers": {"Idempotency-Key": "a"}}
    server.post(path + "/steps", rows=rows[:1])
    assert server.client.post(**request).json()["unknown_ids"] == ["early"]
    server.post(path + "/steps", rows=rows[1:])
    erase(server, path, 2)
    assert "early" not in server.client.post(**request).raise_for_status().text


def test_a_row_goes_from_the_reply_to_a_claim_that_came_during_its_erasure(
    server, predictor, monkeypatch
):
    path = server.session(predictor)
    server.post(path + "/steps", rows=[make_rows(1)[0] | {"note": "okapi"}])

    def claim():
        body, headers = {"reviewer": "first"}, {"Idempotency-Key": "a"}
        return server.client.post(path + "/claims", json=body, headers=headers).text

    # A second replica, which stops for the claim once it has worked the erasure out.
    replies = []
    monkeypatch.setattr(transaction, "stop_if_abandoned", lambda: replies.append(claim()))
    with closing(Service(Settings(data_dir=server.data_dir))) as replica:
        replica.session_commands.erase_step(path.rpartition("/")[2], 1)
    assert "okapi" in replies[0] and "okapi" not in claim()


def test_a_step_erased_while_it_waits_takes_no_label(server, predictor):
    path = server.session(predictor)
    server.post(path + "/steps", rows=make_rows(2))
    erase(server, path, 1)
    assert server.get(path)["pending"] == 1
    labels = [{"step": step, "label": "a"} for step in (1, 2)]
    refusal(server.client.post(path + "/labels", json={"labels": labels[:1]}), 409, "step_erased")
    reply = server.post(path + "/labels", labels=labels)
    assert (reply["session"]["count"], reply["session"]["pending"]) == (1, 0)
    assert [step["step"] for step in reply["steps"]] == [2]
    assert [warning["code"] for warning in reply["warnings"]] == ["step_erased"]
    for step in (0, 3, 10**30):
        refusal(server.client.delete(f"{path}/steps/{step}"), 404, "step_not_found")


@pytest.mark.parametrize(
    ("spec", "make"),
    [
        ({"learner": "nearest_neighbors", "group_by": ["colour"]}, make_rows),
        ({"task": "regression", "learner": "gaussian"}, number_rows),
    ],
)
def test_a_full_predictors_bag_drops_the_row(server, spec, make):
    predictor, rows = server.fit(make(60), **spec), make(8, seed=1)
    erased, without, whole = (server.session(predictor) for _ in range(3))
    for path, fed in ((erased, rows[:5]), (without, rows[:2] + rows[3:5]), (whole, rows[:5])):
        server.post(path + "/observations", rows=fed)
    erase(server, erased, 3)
    first, second, third = (
        [step["e_value"] for step in server.post(path + "/observations", rows=rows[5:])["steps"]]
        for path in (erased, without, whole)
    )
    assert first == pytest.approx(second, rel=1e-9) and first != pytest.approx(third, rel=1e-9)


@pytest.mark.parametrize(
    ("spec", "make", "is_withdrawn"),
    [
        ({"learner": "nearest_neighbors"}, make_rows, True),
        ({"task": "regression", "learner": "gaussian", "features": ["x"]}, number_rows, True),
        ({"learner": "logistic_regression"}, make_rows, False),
    ],
)
def test_a_bag_that_loses_a_row_loses_its_bounds_and_its_alarm(server, spec, make, is_withdrawn):
    path, rows = server.session(server.fit(make(60), **spec)), make(60, seed=1)
    server.post(path + "/observations", rows=rows[:20])
    server.post(path + "/steps", rows=rows[20:21])
    erase(server, path, 21)
    before = server.get(path)
    assert before["bounds"]["chernoff"] and before["warnings"] == []
    erase(server, path, 3)
    # Rows so far from their labels would ring any alarm.
    wrong = [row | {"x": 8 if row["label"] == "a" else -4} for row in rows[21:]]
    reply = server.post(path + "/observations", rows=wrong)
    session, history = reply["session"], server.get(path + "/history")["items"]
    bounds = [
        *session["bounds"].values(),
        session["truncated_bound"],
        session["iterated_logarithm_envelope"],
    ]
    assert [bound is None for bound in bounds] == [is_withdrawn] * 4
    assert (session["drift"] == before["drift"] | {"withdrawn_at": 20}) == is_withdrawn
    assert session["drift"]["alarm"] != is_withdrawn
    assert [point["bounds"]["chernoff"] is None for point in history[19:21]] == [
        False,
        is_withdrawn,
    ]
    for warnings in (reply["warnings"], server.get(path)["warnings"]):
        assert ("bounds_withdrawn" in codes(warnings)) == is_withdrawn
