"""SIGKILL at random moments under mixed load, then a count of what was lost or doubled."""

import argparse
import itertools
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import httpx
import psutil

from benchmarks.report import print_table
from tests.support import data
from tests.support.receiver import Receiver
from tests.support.replies import figures, metric
from tests.support.server import Server, eventually
from tests.support.services import Postgres
from tests.support.streams import replayed_serially

# Each writer also stops by itself after this many requests.
MAX_REQUESTS = 100_000
# The service gives up on a fit at its fifth interruption, so one is left to finish after four.
KILLS_A_FIT = 4
POLICY = {"false_discovery_rate": 0.3, "audit_rate": 0.5}


class Load:
    """Clients that write without pause, and remember what was acknowledged."""

    def __init__(self, server: Server) -> None:
        self.server, self.stop = server, threading.Event()
        self.base = server.fit(data.make_rows(300), **data.QUICK)
        self.paths = [server.session(self.base, set_rule=rule) for rule in ("bb", "conformal")]
        self.steps: dict[str, dict[str, Any]] = {}
        self.datasets: dict[str, bytes] = {}
        self.predictors: list[dict[str, Any]] = []
        self.kills_during = Counter[str]()
        self.desk = server.session(self.base, policy=POLICY, id_column="tag")
        self.decisions: dict[str, tuple[int, str]] = {}
        self.claims: list[tuple[int, str]] = []
        self.corrections: list[tuple[int, str]] = []

    def send(self, path: str, retry: bool, method: str = "POST", **request: Any) -> Any:
        """The reply, or None if there was none and the request may not be repeated."""
        for _ in range(1200 if retry else 1):
            with suppress(httpx.TransportError):
                return self.server.client.request(method, path, **request).raise_for_status().json()
            time.sleep(0.1)
        return None

    def repeat(self, write: Callable[[str], None], name: str, pause: float) -> None:
        for turn in range(MAX_REQUESTS):
            if self.stop.wait(pause):
                return
            write(f"{name}-{turn}")

    def feed_session(self, tag: str) -> None:
        rng = random.Random(tag)
        path, key = rng.choice(self.paths), {"Idempotency-Key": tag}
        rows = data.make_rows(rng.randint(1, 5), rng.randrange(2**32))
        rows = [row | {"tag": f"{tag}-{place}"} for place, row in enumerate(rows)]
        # Late labels go to one session only, so that the other can be replayed in step order.
        late = path == self.paths[0] and rng.random() < 0.5
        route = "/steps" if late else "/observations"
        steps = self.send(path + route, True, json={"rows": rows}, headers=key)["steps"]
        if late:
            labels = [
                {"step": s["step"], "label": r["label"]} for s, r in zip(steps, rows, strict=True)
            ]
            steps = self.send(path + "/labels", True, json={"labels": labels})["steps"]
        self.steps |= {row["tag"]: step for row, step in zip(rows, steps, strict=True)}

    def decide(self, tag: str) -> None:
        """Now and then the truth is scrambled for a while, so that the session pauses and opens."""
        rng, is_scrambled = random.Random(tag), len(self.decisions) // 150 % 3 == 2
        rows = data.make_rows(rng.randint(1, 5), rng.randrange(2**32))
        for place, row in enumerate(rows):
            row |= {"tag": f"{tag}-{place}", "label": "z" if is_scrambled else row["label"]}
        request = {"json": {"rows": rows}, "headers": {"Idempotency-Key": tag}}
        steps = self.send(self.desk + "/steps", True, **request)["steps"]
        self.decisions |= {step["id"]: (step["step"], step["decision"]) for step in steps}

    def review(self, tag: str) -> None:
        """The first of each claim's labels is a slip, and is then corrected."""
        request = {"json": {"reviewer": tag, "count": 4}, "headers": {"Idempotency-Key": tag}}
        if not (lent := self.send(self.desk + "/claims", True, **request)["items"]):
            return
        self.claims += [(step["step"], tag) for step in lent]
        labels = [{"step": step["step"], "label": step["row"]["label"]} for step in lent]
        slipped = [labels[0] | {"label": "slip"}, *labels[1:]]
        self.send(self.desk + "/labels", True, json={"labels": slipped, "reviewer": tag})
        path, right = f"{self.desk}/steps/{labels[0]['step']}/label", labels[0]["label"]
        self.send(path, True, "PUT", json={"label": right, "reviewer": tag})
        self.corrections.append((labels[0]["step"], right))

    def upload(self, tag: str) -> None:
        content = f"x,tag\n{f'1,{tag}{chr(10)}' * 5000}".encode()
        if dataset := self.send(f"/v1/datasets?name={tag}", False, content=content):
            self.datasets[dataset["id"]] = content

    def unfinished_fits(self) -> list[str]:
        latest = self.server.get("/v1/predictors", limit=3)["items"]
        return [p["id"] for p in latest if p["status"] in ("queued", "fitting")]

    def fit(self, tag: str) -> None:
        """One at a time, so that fits do not pile up while the service is down."""
        body = {"dataset_id": self.base["dataset_id"], "label_column": "label", "name": tag}
        with suppress(httpx.TransportError):
            if self.unfinished_fits():
                return
            if predictor := self.send("/v1/predictors", False, json=body | data.QUICK):
                self.predictors.append(predictor)

    def spare_battered_fits(self) -> None:
        for id in self.unfinished_fits():
            if self.kills_during[id] == KILLS_A_FIT:
                self.server.wait_for_fit({"id": id})


def kill_something(server: Server, rng: random.Random) -> None:
    """The whole service, its server process alone, its fit worker, or a fit process."""
    target, fitters = rng.choice(["all", "all", "server", "worker", "fit"]), server.fit_processes()
    if target in ("worker", "fit") and fitters:
        with suppress(psutil.NoSuchProcess):
            victim = rng.choice(fitters)
            (victim.parent() if target == "worker" else victim).kill()
            return
    if target == "server":
        server.popen.kill()
    server.kill()
    server.start().wait_until_ready()


def everything(server: Server, path: str) -> list[dict[str, Any]]:
    pages = (server.get(path, offset=at, limit=1000)["items"] for at in itertools.count(0, 1000))
    return [item for page in itertools.takewhile(bool, pages) for item in page]


def doubles(names: list[str]) -> int:
    return sum(count - 1 for count in Counter(names).values())


def audit_steps(server: Server, load: Load) -> list[int]:
    stored = []
    for path in load.paths:
        steps = everything(server, path + "/steps")
        if [step["step"] for step in steps] != list(range(1, server.get(path)["count"] + 1)):
            raise RuntimeError("A session has a gap.")
        stored += steps
    if replayed_serially(server, load.paths[1])[1] != figures(server.get(load.paths[1])):
        raise RuntimeError("A session differs from its rows run serially.")
    kept = {(step["row"]["tag"], step["step"], step["e_value"]) for step in stored}
    lost = sum((tag, step["step"], step["e_value"]) not in kept for tag, step in load.steps.items())
    return [len(load.steps), lost, doubles([step["row"]["tag"] for step in stored])]


def audit_desk(server: Server, load: Load, receiver: Receiver) -> list[list[Any]]:
    steps = {step["step"]: step for step in everything(server, load.desk + "/steps")}
    own, audits = (
        server.get(load.desk)["automation"],
        [s for s in steps.values() if s["decision"] == "audit"],
    )
    wrong = sum(step["label"] not in (None, step["proposal"]) for step in audits)
    if (own["steps"], own["audited"], own["found_wrong"]) != (len(steps), len(audits), wrong):
        raise RuntimeError("A deciding session's figures differ from its steps.")
    kept = {step["id"]: (number, step["decision"]) for number, step in steps.items()}
    events = {event["id"] for event in everything(server, load.desk + "/events")}
    eventually(lambda: not metric(server, "epredict_webhooks_waiting"))
    taken = [own for own in receiver.taken.values() if load.desk.endswith(own["session_id"])]
    lost_and_doubled = {
        "decisions": (
            [kept.get(tag) != said for tag, said in load.decisions.items()],
            len(steps) - len(load.decisions),
        ),
        "claims": (
            [steps[number]["labelled_by"] != reviewer for number, reviewer in load.claims],
            doubles([str(number) for number, _ in load.claims]),
        ),
        "corrections": (
            [steps[number]["label"] != right for number, right in load.corrections],
            sum(len(step["corrections"]) > 1 for step in steps.values()),
        ),
        "events, by webhook": (
            [id not in receiver.taken for id in events],
            doubles([str(event["number"]) for event in taken]),
        ),
    }
    return [[name, len(lost), sum(lost), more] for name, (lost, more) in lost_and_doubled.items()]


def audit_datasets(server: Server, load: Load) -> list[int]:
    stored = everything(server, "/v1/datasets")
    for dataset in stored:
        server.get(f"/v1/datasets/{dataset['id']}/rows", limit=1)
    files = (
        (server.client.get(f"/v1/datasets/{id}/file"), sent) for id, sent in load.datasets.items()
    )
    lost = sum(reply.content != sent for reply, sent in files)
    return [len(load.datasets), lost, doubles([dataset["name"] for dataset in stored])]


def audit_fits(server: Server, load: Load) -> list[int]:
    """A fit may end as failed, if it was killed too often. One that is ready must be right."""
    rows = data.make_rows(5, seed=1)
    expected = server.predict(load.base, rows)["predictions"]
    ended = {p["id"]: server.wait_for_fit(p) for p in everything(server, "/v1/predictors")}
    given_up = {id for id, p in ended.items() if p["error"] and p["error"]["code"] == "fit_crashed"}
    for id in given_up:
        print(f"After {load.kills_during[id]} kills: {ended[id]['error']}", file=sys.stderr)
    right = {
        id
        for id, p in ended.items()
        if p["status"] == "ready" and server.predict(p, rows)["predictions"] == expected
    }
    lost = sum(predictor["id"] not in right | given_up for predictor in load.predictors)
    return [len(load.predictors), lost, doubles([p["name"] for p in ended.values()]), len(given_up)]


def run(server: Server, receiver: Receiver, kills: int, seed: int) -> list[list[Any]]:
    load, rng = Load(server), random.Random(seed)
    writers = [(load.feed_session, 0.1)] * 3 + [(load.upload, 0.3), (load.fit, 0.3)]
    writers += [(load.decide, 0.1), (load.review, 0.1), (load.review, 0.1)]
    with ThreadPoolExecutor(len(writers)) as pool:
        running = [
            pool.submit(load.repeat, write, f"w{n}", pause)
            for n, (write, pause) in enumerate(writers)
        ]
        try:
            for done in range(kills):
                if done % 25 == 0:
                    print(f"{time.strftime('%X')} {done} of {kills} kills", file=sys.stderr)
                load.spare_battered_fits()
                time.sleep(rng.uniform(0.1, 2))
                load.kills_during.update(load.unfinished_fits())
                kill_something(server, rng)
        finally:
            load.stop.set()
    for writer in running:
        writer.result()
    eventually(lambda: server.client.get("/readyz").is_success)
    *fits, given_up = audit_fits(server, load)
    outcome = f"{len(load.kills_during)} under way at a kill, {given_up} ended as `failed`"
    return [
        ["session steps", *audit_steps(server, load)],
        *audit_desk(server, load, receiver),
        ["uploads", *audit_datasets(server, load)],
        [f"fits ({outcome})", *fits],
    ]


def on_database(database: str, kills: int, seed: int) -> list[list[Any]]:
    with ExitStack() as stack:
        receiver = stack.enter_context(closing(Receiver()))
        settings = {"fit_processes": 1, **receiver.settings}
        if database == "PostgreSQL":
            settings["database_url"] = stack.enter_context(closing(Postgres())).new_database()
        server = Server(
            Path(stack.enter_context(tempfile.TemporaryDirectory()), "data"), **settings
        )
        stack.callback(server.start().kill)
        return [[database, *row] for row in run(server.wait_until_ready(), receiver, kills, seed)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0, help="chooses the victims and the moments")
    options = parser.parse_args()
    with ThreadPoolExecutor() as pool:
        tables = pool.map(
            on_database, ["SQLite", "PostgreSQL"], [options.kills] * 2, [options.seed] * 2
        )
    results = [row for table in tables for row in table]
    print_table(
        f"{options.kills} kills on each database",
        ["database", "writes", "acknowledged", "lost", "doubled"],
        results,
    )
    if any(row[3] or row[4] for row in results):
        raise SystemExit("Writes were lost or doubled.")


if __name__ == "__main__":
    main()
