"""Deciding sessions in the service: decisions, the queue, the record, corrections and keys."""

import csv
import io
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pandas as pd
import pytest

import epredict
from epredict.service.service import Service
from epredict.service.sessions.commands import Call, Labelling
from epredict.service.sessions.finding import Writer
from epredict.service.sessions.transaction import SessionTransactions
from epredict.settings import Settings
from tests.support import data
from tests.support.replies import figures, metric, refusal
from tests.support.server import eventually

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

POLICY = {"false_discovery_rate": 0.2, "audit_rate": 0.4, "miss_rates": {"c": 0.3}}
CSV = {"accept": "text/csv"}


def cases(count, seed=1):
    rows = data.probability_rows(count, seed, sharpness=0.2)
    return [row | {"case": f"c{seed}-{n}"} for n, row in enumerate(rows, 1)]


def unlabelled(rows):
    return [{name: row[name] for name in row if name != "label"} for row in rows]


def labels_for(steps, rows):
    return [{"step": own["step"], "label": rows[own["step"] - 1]["label"]} for own in steps]


def table(reply):
    assert reply.headers["content-type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(reply.text)))


@pytest.fixture(scope="module")
def model(server):
    return server.fit(cases(900, seed=0), learner="probabilities")


@pytest.fixture
def running(server, model):
    """A session's path, its rows, and the steps that they got."""
    path, rows = server.session(model, policy=POLICY, id_column="case", seed=0), cases(120)
    return path, rows, server.post(path + "/steps", rows=unlabelled(rows))["steps"]


@pytest.mark.parametrize("is_number", [False, True])
def test_the_library_gives_the_same_decisions_figures_and_events(server, tmp_path, is_number):
    make, spec, policy, slip = (
        data.probability_rows,
        {"learner": "probabilities"},
        POLICY,
        "none of these",
    )
    if is_number:
        make, spec, slip = data.number_rows, data.QUICK_REGRESSION, 99.0
        policy = {"false_discovery_rate": 0.2, "audit_rate": 0.4, "tolerance": {"absolute": 2.5}}
    predictor, rows = server.fit(make(900), **spec), make(500, 1)
    rows[300:380] = [row | {"label": slip} for row in rows[300:380]]
    rows[150:350:9] = [row | {"label": "none of these"} for row in rows[150:350:9]]
    (file := tmp_path / "file").write_bytes(
        server.client.get(f"/v1/predictors/{predictor['id']}/file").content
    )
    path, local = (
        server.session(predictor, policy=policy, seed=3),
        epredict.load(file).start_session(policy=policy, seed=3),
    )
    served = server.post(path + "/steps", rows=rows[:200])["steps"]
    steps, waiting = local.predict(rows[:200]), server.get(path + "/queue", limit=500)["items"]
    assert local.queue() == [own["step"] for own in waiting]
    server.post(path + "/labels", labels=labels_for(waiting, rows))
    local.label([rows[n - 1]["label"] for n in local.queue()], steps=local.queue())
    audit = next(own["step"] for own in steps if own["decision"] == "audit")
    server.client.put(f"{path}/steps/{audit}/label", json={"label": slip}).raise_for_status()
    local.correct(slip, step=audit)
    local = pickle.loads(pickle.dumps(local))
    served += server.post(path + "/observations", rows=rows[200:])["steps"]
    steps += local.observe(rows[200:], [row["label"] for row in rows[200:]])

    def only(records, *names):
        return [[own.get(name) for name in names] for own in records]

    said = "decision", "proposal", "confidence", "e_value"
    assert only(steps, *said) == only(served, *said)
    assert (
        local.figures().items() <= server.get(path).items()
        and local.figures()["automation"]["pauses"]
    )
    said = "number", "type", "step", "steps_issued", "thresholds"
    assert only(local.events(), *said) == only(server.get(path + "/events")["items"], *said)
    [own], [theirs] = local.report("month"), server.get(path + "/report", by="month")["items"]
    size = "mean_width" if is_number else "mean_set_size"
    assert own | {size: pytest.approx(own[size])} == theirs


def test_an_estimators_session_speaks_in_its_own_classes():
    frame = pd.DataFrame(data.make_rows(1000, labels=(3, 5, 8), signal=4))
    model = epredict.ConformalEClassifier(folds=2).fit(frame[["x"]][:900], frame["label"][:900])
    session = model.start_session(
        policy={"never_labels": [5], "false_discovery_rate": 0.1, "audit_rate": 1}
    )
    steps = session.predict(frame[["x"]][900:])
    assert {own["proposal"] for own in steps} == {3, 8}
    audit = next(own for own in steps if own["decision"] == "audit")
    with pytest.raises(ValueError, match="unknown label"):
        session.label([4], steps=[audit], unknown_labels="refuse")
    session.label(["none of these"], steps=[audit], unknown_labels="refuse")
    assert session.figures()["automation"]["found_wrong"] == 1
    session.correct(audit["proposal"], step=audit)
    assert session.figures()["automation"]["found_wrong"] == 0


def test_a_repeated_request_decides_once(server, running):
    path, _, _ = running
    request = {"json": {"rows": cases(5, 2)}, "headers": {"Idempotency-Key": "k"}}
    first, again = (server.client.post(path + "/steps", **request).content for _ in range(2))
    assert first == again and server.get(path)["automation"]["steps"] == 125


def test_the_queue_holds_audits_and_reviews_alike(server, running):
    path, rows, steps = running
    queue, decisions = server.get(path + "/queue"), [own["decision"] for own in steps]
    assert set(decisions) == {"automatic", "audit", "review"}
    assert [own["step"] for own in queue["items"]] == [
        n for n, own in enumerate(decisions, 1) if own != "automatic"
    ]
    assert queue["total"] == len(queue["items"]) == server.get(path)["pending"]
    shown = {
        "step",
        "id",
        "issued_at",
        "row",
        "prediction",
        "proposal",
        "claimed_by",
        "claimed_until",
    }
    assert all(own.keys() == shown for own in queue["items"])
    server.post(path + "/labels", labels=labels_for(queue["items"][:2], rows))
    server.client.delete(f"{path}/steps/{queue['items'][2]['step']}")
    assert server.get(path + "/queue", offset=1, limit=2)["items"] == queue["items"][4:6]


def test_reviewers_never_share_a_step_and_a_retry_gets_the_same_ones(server, running):
    path, _, _ = running

    def claim(reviewer, key=""):
        body, headers = {"reviewer": reviewer, "count": 4}, {"Idempotency-Key": key}
        return httpx.post(
            f"{server.url}{path}/claims", json=body, headers=headers, trust_env=False
        ).json()["items"]

    first = claim("first", "key")
    assert claim("first", "key") == first
    with ThreadPoolExecutor(6) as pool:
        lent = [own for part in pool.map(claim, map(str, range(30))) for own in part] + first
    assert sorted(lent, key=lambda own: own["step"]) == server.get(path + "/queue")["items"]
    server.client.delete(f"{path}/steps/{first[0]['step']}")
    assert claim("first", "key")[0]["row"] == {} and "id" not in claim("first", "key")[0]


def test_an_auditor_finds_a_step_with_all_that_was_in_force(server, model, running):
    path, rows, steps = running
    audit = next(own for own in steps if own["decision"] == "audit")
    server.post(path + "/labels", rows=[{"case": audit["id"], "label": "B"}], reviewer="first")
    for label in ("a", "a", "none of these"):
        body = {"label": label, "reviewer": "second"}
        server.client.put(f"{path}/steps/{audit['step']}/label", json=body).raise_for_status()
    [found] = server.get(path + "/steps", id=f" {audit['id']}")["items"]
    assert {
        name: found[name] for name in ("decision", "proposal", "confidence")
    }.items() <= audit.items()
    assert (
        found["threshold"]
        == server.get(path)["automation"]["thresholds"]["all"]
        <= found["confidence"]
    )
    assert "at most 0.2" in found["guarantee"] and found["predictor_id"] == model["id"]
    assert (found["label"], found["labelled_by"]) == ("none of these", "first")
    assert [(own["old_label"], own["corrected_by"]) for own in found["corrections"]] == [
        ("b", "second"),
        ("a", "second"),
    ]
    assert server.get(path + "/steps", id="absent") == {"items": [], "total": 0}
    audits = server.get(path + "/steps", decision="audit", waiting=True, limit=3)
    assert (
        audits["total"] == server.get(path)["automation"]["audits_waiting"] > len(audits["items"])
    )

    lines = table(server.client.get(path + "/steps", headers=CSV))
    assert [(own["id"], own["decision"]) for own in lines] == [
        (own["id"], own["decision"]) for own in steps
    ]
    assert lines[audit["step"] - 1]["labelled_by"] == "first" and rows[0]["case"] in lines[0]["row"]
    assert len(table(server.client.get(path + "/steps?waiting=false&limit=7", headers=CSV))) == 7
    server.client.delete(f"{path}/steps/{audit['step']}")
    [erased] = server.get(path + "/steps", offset=audit["step"] - 1, limit=1)["items"]
    assert [own["old_label"] for own in erased["corrections"]] == [None, None]


def test_the_report_as_a_table(server, running):
    path, _, _ = running
    whole, own = (
        table(server.client.get(path + "/report?by=week", headers=CSV)),
        server.get(path)["automation"],
    )
    assert [(line["scope"], line["label"]) for line in whole] == [
        ("all", ""),
        ("protected label", "c"),
    ]
    for line, expected in zip(whole, (own, own["protected_labels"]["c"]), strict=True):
        assert (int(line["accepted"]), int(line["wrong_at_most"])) == (
            expected["accepted"],
            expected["wrong_at_most"],
        )


def test_a_correction_rewrites_the_history_of_a_long_session(server, model):
    rows, paths = (
        cases(4300),
        [server.session(model, set_rule="conformal", seed=0) for _ in range(2)],
    )
    slips = {1500: "ab"[rows[1499]["label"] == "a"], 2100: "typo"}
    for path, changed in zip(paths, (slips, {}), strict=True):
        server.post(path + "/steps", rows=rows[:4200])
        labels = [
            {"step": n, "label": changed.get(n, rows[n - 1]["label"])} for n in range(1, 4201)
        ]
        server.post(path + "/labels", labels=labels)
        for step in changed:
            server.client.put(f"{path}/steps/{step}/label", json={"label": rows[step - 1]["label"]})
    mended, clean = (server.post(path + "/observations", rows=rows[4200:]) for path in paths)
    assert mended["steps"] == clean["steps"] and figures(mended["session"]) == figures(
        clean["session"]
    )
    mended, clean = (server.get(path + "/history", limit=5000) for path in paths)
    assert mended == clean
    mended, clean = (server.get(path + "/steps", offset=4000, limit=300)["items"] for path in paths)
    assert [own["fold_e_values"] for own in mended] == [own["fold_e_values"] for own in clean]
    # A whole file of outcomes now agrees with it.
    assert (
        server.post(paths[0] + "/labels", labels=labels)["steps"]
        == server.post(paths[1] + "/labels", labels=labels)["steps"]
    )


@pytest.mark.parametrize(("rivals", "turns"), [(2, 3), (15, 11)])
def test_an_overtaken_correction_starts_again_outside_its_turn_but_does_end(
    server, model, monkeypatch, rivals, turns
):
    rows, (path, clean) = cases(30), (server.session(model, seed=0) for _ in range(2))
    server.post(path + "/steps", rows=rows)
    server.post(path + "/labels", labels=labels_for([{"step": n} for n in range(1, 31)], rows))
    taken, apply = [], SessionTransactions.apply

    def after_a_rival(*arguments):
        taken.append(step := len(taken) + 2)
        if len(taken) <= rivals:
            server.client.put(f"{path}/steps/{step}/label", json={"label": "z"}).raise_for_status()
        return apply(*arguments)

    monkeypatch.setattr(SessionTransactions, "apply", after_a_rival)
    with closing(Service(Settings(data_dir=server.data_dir))) as replica:
        call = Call(path.rpartition("/")[2], Writer("", True))
        replica.session_commands.correct_label(call, 1, "z", Labelling())
    assert len(taken) == turns
    changed = [1, *taken[:rivals]]
    labels = [
        {"step": n, "label": "z" if n in changed else row["label"]} for n, row in enumerate(rows, 1)
    ]
    server.post(clean + "/steps", rows=rows)
    server.post(clean + "/labels", labels=labels)
    assert server.get(path + "/history") == server.get(clean + "/history")


def test_unknown_labels_can_be_refused_but_none_of_these_never_is(server, running):
    path, rows, _ = running
    refuse = {"unknown_labels": "refuse"}
    for route, body in (
        ("labels", {"labels": [{"step": 1, "label": "a"}, {"step": 2, "label": "aa"}]}),
        ("labels", {"rows": [{"case": rows[0]["case"], "label": "aa"}]}),
        ("observations", {"rows": [cases(1, 9)[0] | {"label": "aa"}]}),
    ):
        assert "'aa'" in refusal(
            server.client.post(f"{path}/{route}", json=body | refuse), 422, "unknown_label"
        )
    assert server.get(path + "/steps", limit=1)["items"][0]["label"] is None
    reply = server.post(path + "/labels", labels=[{"step": 1, "label": "None of these"}], **refuse)
    assert "unknown_label" not in data.codes(reply["warnings"])
    refusal(
        server.client.put(path + "/steps/1/label", json={"label": "aa"} | refuse),
        422,
        "unknown_label",
    )


def test_a_name_means_the_newest_session_but_labels_go_to_the_id(server, model):
    old, named = server.session(model, name="desk", policy=POLICY), "/v1/sessions/desk"
    request = {"json": {"rows": cases(1)}, "headers": {"Idempotency-Key": "k"}}
    first = server.client.post(named + "/steps", **request).json()
    new = server.session(model, name="desk")
    assert server.client.post(named + "/steps", **request).json() == first
    assert old.endswith(first["session"]["id"]) and server.get(named) == server.get(new)
    assert new.endswith(server.post(named + "/claims", reviewer="r")["session_id"])
    label = {"labels": [{"step": 1, "label": "a"}]}
    refusal(server.client.post(named + "/labels", json=label), 422, "id_needed")
    refusal(server.client.delete(named), 422, "id_needed")
    server.client.delete(new)
    assert server.get(named) == server.get(old)


def test_a_dataset_takes_only_the_sampled_steps(server, model):
    path = server.session(model, policy=POLICY)
    count = server.post(path + "/observations", rows=cases(100))["session"]["count"]
    assert server.post(path + "/dataset")["row_count"] == count < 70


def test_a_session_with_no_policy_has_a_queue_and_events_but_no_report(server, model):
    path, before = (
        server.session(model),
        metric(server, 'epredict_events_total{type="drift_alarm"}'),
    )
    server.post(path + "/observations", rows=[row | {"label": "z"} for row in cases(20)])
    server.post(path + "/steps", rows=cases(2))
    assert [own["step"] for own in server.get(path + "/queue")["items"]] == [21, 22]
    [event] = server.get(path + "/events")["items"]
    assert (event["type"], event["step"]) == ("drift_alarm", server.get(path)["drift"]["alarm_at"])
    for query, code in (
        ("report", "no_policy"),
        ("steps?decision=audit", "no_policy"),
        ("steps?id=1", "no_id_column"),
    ):
        refusal(server.client.get(f"{path}/{query}"), 422, code)
    server.client.delete(path)
    assert metric(server, 'epredict_events_total{type="drift_alarm"}') == before + 1


def test_review_keys_private_sessions_and_loans_that_end(server, model, start_server, tmp_path):
    (keys := tmp_path / "keys").write_text("review filed\n")
    keyed = {
        "api_keys": "full",
        "predict_keys": "mine,other",
        "review_keys": "reviewer",
        "keys_file": keys,
    }
    own = start_server(ready="/healthz", fit_worker=False, claim_seconds=0.2, **keyed)
    file = server.client.get(f"/v1/predictors/{model['id']}/file").content
    own.client.post("/v1/predictors/import?name=m", content=file).raise_for_status()

    def call(key, method, path, **body):
        headers = {"Authorization": f"Bearer {key}"}
        return own.client.request(method, path, json=body or None, headers=headers)

    wanted = {
        "predictor_id": "m",
        "policy": POLICY | {"audit_rate": 1},
        "private": True,
        "name": "desk",
    }
    path = "/v1/sessions/" + call("mine", "POST", "/v1/sessions", **wanted).json()["id"]
    call("mine", "POST", path + "/steps", rows=cases(30)).raise_for_status()
    assert metric(own, "epredict_audits_waiting") == own.get(path)["automation"]["audited"] > 0
    label = {"labels": [{"step": 1, "label": "a"}]}
    for method, route, body in (
        ("POST", path + "/steps", {"rows": cases(1)}),
        ("POST", path + "/labels", label),
        ("POST", "/v1/sessions", {"predictor_id": "m", "name": "desk"}),
    ):
        refusal(call("other", method, route, **body), 403, "private_session")
    for key in ("reviewer", "filed"):
        assert call(key, "POST", path + "/labels", **label).json()["session"]["automation"] is None
    assert call("reviewer", "PUT", path + "/steps/1/label", label="b").is_success
    assert call("reviewer", "GET", "/v1/sessions/desk/queue").json()["total"] == 29

    def claim(reviewer):
        return call("reviewer", "POST", path + "/claims", reviewer=reviewer).json()["items"]

    assert claim("first")[0]["step"] == 2
    eventually(lambda: own.get(path + "/queue")["items"][0]["claimed_by"] is None)
    assert claim("second")[0]["step"] == 2
    for key, method, route in [
        *(("reviewer", "GET", path + end) for end in ("", "/steps", "/events", "/report")),
        *(
            ("reviewer", "POST", end)
            for end in (path + "/steps", "/v1/sessions", "/v1/predictors/m/predict")
        ),
        ("reviewer", "DELETE", path + "/steps/1"),
        ("mine", "GET", path + "/queue"),
        ("mine", "PUT", path + "/steps/1/label"),
        ("mine", "POST", path + "/claims"),
    ]:
        refusal(call(key, method, route), 403, "forbidden")
