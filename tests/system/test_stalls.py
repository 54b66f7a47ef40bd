"""Whatever one key sends to any route, another key's small requests are answered meanwhile.

A new route that writes needs a line in `costliest`. One that only reads is covered as it is.
"""

import json
import random
import select
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from typing import NamedTuple

import httpx
import pytest

from tests.support.data import QUICK, QUICK_REGRESSION, make_rows, number_rows
from tests.support.long_lists import ROUTES, json_body_of, many, places, with_value
from tests.support.server import Server, eventually

SEED = 28
ROWS = make_rows(4000, seed=1)
# An error for each of so many items would take a side process past its cap on memory.
BAD_ITEMS, MEMORY_CAP = 500_000, 640 * 2**20
# Every request with so many bytes is heavy, and so is held to that cap.
HEAVY_BYTES = 5 * 2**20
# Of each endless request.
COPIES = 6


class Call(NamedTuple):
    method: str
    path: str
    body: object = None

    @property
    def content(self):
        is_raw = isinstance(self.body, bytes | None)
        return self.body or b"" if is_raw else json.dumps(self.body).encode()

    def send(self, client, padded_to=0):
        return client.request(self.method, self.path, content=self.content.ljust(padded_to))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    # With so high a limit on rows, long lists get past the check of a body's shape.
    limits = {"max_rows": 2 * BAD_ITEMS, "max_request_memory_bytes": MEMORY_CAP}
    folder = tmp_path_factory.mktemp("stalls") / "data"
    running = Server(folder, api_keys="greedy,modest", fit_processes=1, **limits).start()
    try:
        yield running.wait_until_ready()
    finally:
        running.kill()


@pytest.fixture(scope="module")
def made(server):
    """Ids of what the requests work on."""
    plain = server.fit(make_rows(600), **QUICK, name="plain")
    fuzzy = {"groups": [{"name": "heavy", "weight_column": "weight"}]}
    policy = {"false_discovery_rate": 0.3, "audit_rate": 0.5}
    session = server.session(plain, policy=policy)
    server.post(session + "/observations", rows=ROWS[:2000])
    server.post(session + "/steps", rows=ROWS[2000:])
    return SimpleNamespace(
        dataset=server.upload(ROWS * 10)["id"],
        plain=plain["id"],
        svm=server.fit(make_rows(2000, signal=0.3), learner="svm")["id"],
        fuzzy=server.fit(number_rows(5000), **QUICK_REGRESSION, **fuzzy)["id"],
        session=session,
        file=server.client.get(f"/v1/predictors/{plain['id']}/file").content,
    )


def tensors(rows):
    values = [row[name] for row in rows for name in ("x", "z", "colour", "weight")]
    shape = [len(rows), 4]
    return {"inputs": [{"name": "features", "datatype": "FP64", "shape": shape, "data": values}]}


@pytest.fixture(scope="module")
def costliest(server, made):
    """For each route's name, a costly request that ends within seconds."""
    plain, session, stored = f"/v1/predictors/{made.plain}", made.session, made.dataset
    parts = {"dataset_id": stored, "predictor_id": made.plain, "name": made.plain}
    parts |= {"version": made.plain, "session_id": session.rpartition("/")[2]}
    calls = {
        route.name: Call("GET", route.path_format.format(**parts, sample_name="digits"))
        for route in ROUTES
        if route.methods == {"GET"}
    }
    calls = {name: own._replace(path=own.path + "?limit=10000") for name, own in calls.items()}
    spare = server.client.post("/v1/predictors/import", content=made.file).json()["id"]
    waiting = server.session({"id": made.plain}, set_rule="conformal")
    server.post(waiting + "/steps", rows=ROWS)
    labels = [{"step": step, "label": row["label"]} for step, row in enumerate(ROWS, 1)]
    fit = {"dataset_id": stored, "label_column": "label", "group_by": ["colour"], **QUICK}
    fit["groups"] = [{"name": "low", "where": {"x": {"max": 0}}}]
    policy = {"standing": True, "miss_rates": {"a": 0.1}}
    posts = {
        "upload_dataset": ("/v1/datasets", {"rows": ROWS * 5}),
        "create_predictor": ("/v1/predictors", fit),
        "import_predictor": ("/v1/predictors/import", made.file),
        "promote_predictor": (plain + "/promote", None),
        "predict": (plain + "/predict", {"rows": ROWS[:200], "explain": True}),
        "evaluate": (plain + "/evaluate", {"dataset_id": stored, "trade_offs": True}),
        "compare": (plain + "/compare", {"dataset_id": stored, "other": made.plain}),
        "select": (plain + "/select", {"dataset_id": stored, **policy}),
        "infer": (f"/v2/models/{made.plain}/infer", tensors(ROWS * 10)),
        "create_session": ("/v1/sessions", {"predictor_id": made.plain, "policy": policy}),
        "add_steps": (session + "/steps", {"rows": ROWS}),
        "add_observations": (session + "/observations", {"rows": ROWS}),
        "add_labels": (waiting + "/labels", {"labels": labels}),
        "claim_steps": (session + "/claims", {"reviewer": "a", "count": 200, "explain": True}),
        "create_session_dataset": (session + "/dataset", {}),
        "refit_from_session": (session + "/refit", {}),
    }
    return (
        calls
        | {name: Call("POST", *own) for name, own in posts.items()}
        | {
            "get_console_file": Call("GET", "/console/index.html"),
            "get_dataset_labels": Call("GET", f"/v1/datasets/{stored}/labels?predictor_id=plain"),
            "correct_label": Call("PUT", session + "/steps/1/label", {"label": "none of these"}),
            "erase_step": Call("DELETE", session + "/steps/2"),
            "delete_dataset": Call("DELETE", "/v1/datasets/" + server.upload(ROWS)["id"]),
            "delete_predictor": Call("DELETE", "/v1/predictors/" + spare),
            "delete_session": Call("DELETE", server.session({"id": made.plain})),
        }
    )


@pytest.fixture(scope="module")
def modest(server):
    headers = {"Authorization": "Bearer modest"}
    with httpx.Client(base_url=server.url, headers=headers, timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture(scope="module")
def ask_a_little(server, made, modest):
    """The second key's row, batch, step and list."""
    path, session = f"/v1/predictors/{made.plain}/predict", server.session({"id": made.plain})
    calls = [
        Call("POST", path, {"rows": ROWS[:1]}),
        Call("POST", path, {"rows": ROWS[:500]}),
        Call("POST", session + "/steps", {"rows": ROWS[:1]}),
        Call("GET", "/v1/datasets"),
    ]

    def ask():
        for call in calls:
            reply = call.send(modest)
            assert reply.is_success, (call.path, reply.text)

    return ask


@contextmanager
def meanwhile(ask):
    """Keep asking during the block, in which at least one whole round must be answered."""
    ended = threading.Event()

    def rounds():
        count = 0
        while not ended.wait(0.1):
            ask()
            count += not ended.is_set()
        return count

    with ThreadPoolExecutor(1) as pool:
        asking = pool.submit(rounds)
        try:
            yield
        finally:
            ended.set()
        assert asking.result()


def test_each_routes_costliest_request(server, costliest, ask_a_little):
    assert costliest.keys() == {route.name for route in ROUTES}
    names = random.Random(SEED).sample(sorted(costliest), len(costliest))
    with meanwhile(ask_a_little), ThreadPoolExecutor(len(names)) as pool:
        replies = list(pool.map(lambda name: costliest[name].send(server.client), names))
    failed = {name: own.text for name, own in zip(names, replies, strict=True) if own.is_error}
    assert not failed


def test_long_lists_of_bad_items_at_every_place_of_every_body(server, costliest, ask_a_little):
    rng, tried = random.Random(SEED), set()
    bodies = {route.name: json_body_of(route) for route in ROUTES}
    # None of these is good in any list. A map of free form may take them, but not its spoiler.
    items = {list: [[[]], [{}]], dict: [[[]]]}
    texts = {
        kind: [json.dumps(many(kind, item, BAD_ITEMS), separators=",:").encode() for item in own]
        for kind, own in items.items()
    }
    with meanwhile(ask_a_little):
        for name in filter(bodies.get, bodies):
            good = costliest[name]
            for path, kind in sorted(set(places(bodies[name])), key=repr):
                frame = json.dumps(with_value(spoilt(good.body), path, "HERE")).encode()
                bad = good._replace(body=frame.replace(b'"HERE"', rng.choice(texts[kind])))
                reply = bad.send(server.client, HEAVY_BYTES)
                assert reply.is_client_error and len(reply.content) < 2000, (name, path, reply)
                assert "MEMORY" not in reply.text, (name, path)
                tried.add((name, *path))
    assert {("add_labels", "labels"), ("infer", "inputs", 0, "shape")} < tried


def spoilt(body):
    """One fault more, so that a body is refused even where anything may stand."""
    return body | ({"id": 1} if "inputs" in body else {"rows": [1]})


def test_endless_requests_hold_up_only_their_own_key(server, made, modest, ask_a_little):
    svm, rows = f"/v1/predictors/{made.svm}", {"rows": ROWS[:2000]}
    session = server.session({"id": made.svm})
    candidates = {"rows": number_rows(900, seed=1), "candidates": list(range(1000))}
    endless = [
        (svm + "/predict", rows),
        (svm + "/evaluate", rows),
        (svm + "/select", rows),
        (svm + "/compare", rows | {"other": made.svm}),
        (f"/v2/models/{made.svm}/infer", tensors(ROWS[:2000])),
        (session + "/steps", rows),
        (session + "/observations", rows),
        (f"/v1/predictors/{made.fuzzy}/predict", candidates),
    ] * COPIES
    random.Random(SEED).shuffle(endless)

    def abandoned():
        lines = server.client.get("/metrics").text.splitlines()
        counts = (line for line in lines if line.startswith("epredict_requests_total"))
        return sum(float(line.split()[-1]) for line in counts if 'status="408"' in line)

    before = abandoned()
    with ExitStack() as stack:
        waiting = [
            stack.enter_context(server.unanswered(path, json.dumps(body).encode()))
            for path, body in endless
        ]
        # A body goes to a file once its request is found to be heavy.
        eventually(lambda: len(list(server.data_dir.glob("scratch/*/*"))) >= len(endless))
        for _ in range(3):
            ask_a_little()
        assert Call("POST", svm + "/predict", {"rows": ROWS[:5]}).send(modest).is_success
        assert not select.select(waiting, [], [], 0)[0], "an endless request was answered"
    eventually(lambda: abandoned() == before + len(endless))
    assert server.get(session)["pending"] == server.get(session)["count"] == 0
