"""Small writes that wait for one session share a commit, and still succeed or fail alone."""

import json
from contextlib import closing
from http.client import HTTPConnection

import pytest

from epredict.store import records
from epredict.store.database import Database
from epredict.store.tables import sessions
from tests.support import data
from tests.support.replies import figures, refusal

POLICY = {"false_discovery_rate": 0.2, "audit_rate": 0.4, "probation": True}
KINDS = {
    "plain": (data.make_rows, data.QUICK, {}),
    "policy": (data.probability_rows, {"learner": "probabilities"}, {"policy": POLICY}),
    "groups": (data.make_rows, data.QUICK | {"group_by": ["colour"]}, {"set_rule": "conformal"}),
    "entities": (data.patient_rows, data.QUICK | {"entity_column": "patient"}, {}),
    "text": (data.ticket_rows, {"learner": "text", "folds": 2}, {"set_rule": "adaptive"}),
    "numbers": (data.number_rows, data.QUICK_REGRESSION, {}),
}


@pytest.fixture(scope="module")
def model(server):
    return server.fit(data.make_rows(200), **data.QUICK)


def at_once(server, path, route, bodies, keys=()):
    """Each status and reply, and how many commits they took. They queue up behind a held lock."""
    id, connections = path.rpartition("/")[2], []
    with closing(Database(f"sqlite:///{server.data_dir}/epredict.db")) as database:

        def version():
            with database.read() as connection:
                return records.get(connection, sessions, id)["version"]

        before = version()
        with database.alone_with(id):
            for at, body in enumerate(bodies):
                connections.append(own := HTTPConnection(server.url.removeprefix("http://")))
                headers = {"Idempotency-Key": keys[at]} if keys else {}
                own.request("POST", f"{path}/{route}", json.dumps(body).encode(), headers)
                # Once this is answered, the server has read what was sent before it.
                server.client.get("/healthz")
        replies = [own.getresponse() for own in connections]
        return [(own.status, json.load(own)) for own in replies], version() - before


@pytest.mark.parametrize(("make", "spec", "settings"), KINDS.values(), ids=KINDS)
def test_every_answer_and_record_is_as_if_they_came_in_turn(server, make, spec, settings):
    predictor = server.fit(make(200), **spec)
    rows = [row | {"case": n} for n, row in enumerate(make(240, 1)[:240])]
    rows[7] |= {"colour": "mauve"}
    parts = [rows[at : at + 6] for at in range(0, len(rows), 6)]
    labels = [[{"step": r["case"] + 1, "label": r["label"]} for r in part] for part in parts[:20]]
    calls = {
        "steps": [{"rows": part} for part in parts[:20]],
        "labels": [
            {"labels": own, "reviewer": f"r{at}"} if at % 2 else {"rows": parts[at]}
            for at, own in enumerate(labels)
        ],
        "observations": [{"rows": part} for part in parts[20:]],
    }
    shared, alone = (server.session(predictor, seed=1, id_column="case", **settings) for _ in "ab")
    for route, bodies in calls.items():
        replies, commits = at_once(server, shared, route, bodies)
        assert commits < len(bodies) / 2
        for (status, reply), body in zip(replies, bodies, strict=True):
            expected = server.post(f"{alone}/{route}", **body)
            assert status == 200 and reply["steps"] == expected["steps"]
            assert of_request(reply) == of_request(expected)
    assert figures(server.get(shared)) == figures(server.get(alone))
    for page in ("steps", "events", "history"):
        assert timeless(server, f"{shared}/{page}") == timeless(server, f"{alone}/{page}")


def of_request(reply):
    return [own for own in reply["warnings"] if own not in reply["session"]["warnings"]]


def timeless(server, path):
    apart = "issued_at", "labelled_at", "time", "id"
    items = server.get(path, limit=1000)["items"]
    return [{name: own[name] for name in own if name not in apart} for own in items]


def test_a_bad_request_fails_alone(server, model):
    path, rows = server.session(model, id_column="case"), data.make_rows(8, 1)
    rows = [row | {"case": n} for n, row in enumerate(rows)]
    rows[2] |= {"x": "many"}
    rows[5] |= {"case": 4}
    replies, _ = at_once(server, path, "steps", [{"rows": [row]} for row in rows])
    assert [reply.get("code") for _, reply in replies] == [
        *(None, None, "invalid_value", None, None, "duplicate_id", None, None)
    ]
    kept = server.get(path + "/steps")["items"]
    assert [step["id"] for step in kept] == ["0", "1", "3", "4", "6", "7"]

    labels = [(1, "a"), (2, "a"), (2, "b"), (2, "a"), (99, "a"), (3, "c")]
    bodies = [{"labels": [{"step": step, "label": label}]} for step, label in labels]
    replies, _ = at_once(server, path, "labels", bodies)
    assert [status for status, _ in replies] == [200, 200, 409, 200, 422, 200]
    assert server.get(path)["count"] == 3


def test_a_key_that_comes_twice_is_recorded_once(server, model):
    path, rows = server.session(model), data.make_rows(5, 1)
    order = [0, 1, 2, 1, 3, 2]
    bodies, keys = [{"rows": [rows[at]]} for at in order], [f"key {at}" for at in order]
    replies, commits = at_once(server, path, "steps", bodies, keys)
    assert replies[3] == replies[1] and replies[5] == replies[2] and commits == 2
    bodies = [{"rows": [rows[at]]} for at in (0, 3, 4, 4)]
    again, _ = at_once(server, path, "steps", bodies, ["key 0", "key 3", "key 4", "key 2"])
    assert again[:2] == [replies[0], replies[4]] and again[2][1]["steps"][0]["step"] == 5
    assert again[3][1]["code"] == "idempotency_key_reused"
    assert server.get(path)["pending"] == 5


@pytest.mark.parametrize("route", ["steps", "observations", "labels"])
def test_a_body_that_is_no_object_is_an_invalid_request(server, model, route):
    path = f"{server.session(model)}/{route}"
    for body, words in ((b"", "is required"), (b"[]", "a JSON object"), (b"null", "a JSON object")):
        assert words in refusal(server.client.post(path, content=body), 422, "invalid_request")
