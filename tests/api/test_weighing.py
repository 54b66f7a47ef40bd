"""A side process runs a heavy request again, so no route can send one there after a write."""

from types import SimpleNamespace

import pytest
from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.testclient import TestClient

from epredict import workload
from epredict.api.bodies import json_reply
from epredict.api.gateway import Gateway
from epredict.api.limits.uploads import receive_file
from epredict.settings import Settings
from epredict.store import records
from epredict.store.storage import Storage

LIGHT, HEAVY = 1, 10**9


@pytest.fixture
def run_route(tmp_path):
    """The reply of a new route that takes the given steps. A number is a weight to claim."""
    settings = Settings(data_dir=tmp_path / "data", access_log=False)
    storage, file = Storage.open(settings), tmp_path / "file"
    file.write_text("content")

    def commit():
        with storage.database.write() as connection:
            records.increase(connection, catalog_version=1)

    def read():
        with storage.database.read() as connection:
            records.counters(connection)

    actions = {
        "commit": commit,
        "read": read,
        "put": lambda: storage.files.put("datasets/new", ".csv", file),
        "discard": lambda: storage.files.discard("datasets/old"),
    }

    async def in_side_process(*_):
        return json_reply("side process")

    def run(*steps):
        api = FastAPI()

        @api.post("/new")
        async def new(request: Request):
            for step in steps:
                if step == "upload":
                    await receive_file(request, file, 100)
                elif step in actions:
                    await run_in_threadpool(actions[step])
                else:
                    await run_in_threadpool(workload.claim, step)
            return json_reply("server")

        gateway = Gateway(api, settings, SimpleNamespace(answer=in_side_process))
        client = TestClient(gateway, base_url="http://localhost")
        client.app_state["service"] = SimpleNamespace(settings=settings)
        return client.post("/new", content=b"a,b")

    yield run
    storage.close()


@pytest.mark.parametrize("effect", ["commit", "put", "discard", "upload"])
def test_a_route_must_weigh_before_it_has_an_effect(run_route, effect):
    assert run_route(HEAVY, effect).json() == "side process"
    assert run_route(LIGHT, effect).json() == "server"
    assert run_route(effect, HEAVY).status_code == 500
    assert run_route(effect, LIGHT).status_code == 500


def test_a_route_may_read_before_it_weighs(run_route):
    assert run_route("read", HEAVY).json() == "side process"
