"""A new route states once who may call it and how, and the gateway follows."""

from types import SimpleNamespace

import pytest
from fastapi import FastAPI, Request
from fastapi.testclient import TestClient
from pydantic import BaseModel

from epredict.api.app import create_api
from epredict.api.bodies import json_reply
from epredict.api.gateway import Gateway
from epredict.api.route_table import RouteTable, open_to, public
from epredict.settings import Settings

SETTINGS = Settings(api_keys="full,both", predict_keys="limited,both", access_log=False)


class Greeting(BaseModel):
    word: str


def client_of(api):
    client = TestClient(Gateway(api, SETTINGS, SimpleNamespace(answer=None)))
    client.app_state["service"] = SimpleNamespace(settings=SETTINGS)
    return client


def post(client, path, key):
    return client.post(path, json={"word": "hi"}, headers={"Authorization": f"Bearer {key}"})


@pytest.mark.parametrize(
    ("declare", "statuses"),
    [
        (lambda endpoint: endpoint, [401, 403, 200, 200]),
        (open_to("predict"), [401, 200, 200, 200]),
        (public, [200, 200, 200, 200]),
    ],
)
def test_a_route_lets_in_the_keys_that_it_declares(declare, statuses):
    api = FastAPI()
    api.post("/new")(declare(lambda: {}))
    client, keys = client_of(api), ["unknown", "limited", "full", "both"]
    assert [post(client, "/new", key).status_code for key in keys] == statuses


def test_an_open_route_does_not_open_an_earlier_one_that_its_path_also_fits():
    api = FastAPI()
    api.post("/things/import")(lambda: {})
    api.post("/things/{id}")(open_to("predict")(lambda id: {}))
    client = client_of(api)
    assert post(client, "/things/import", "limited").status_code == 403
    assert post(client, "/things/other", "limited").status_code == 200


@pytest.mark.parametrize("direct", [True, False])
def test_a_direct_route_gets_the_same_arguments_without_fastapi(direct):
    api = FastAPI()

    @api.post("/greet/{name}")
    @open_to("predict", direct=direct)
    async def greet(request: Request, name: str, body: Greeting):
        return json_reply([body.word, name, request.path_params, "router" in request.scope])

    reply = post(client_of(api), "/greet/you", "limited").json()
    assert reply == ["hi", "you", {"name": "you"}, not direct]


def test_a_direct_route_that_needs_injection_stops_the_start():
    api = FastAPI()

    @api.post("/greet")
    @open_to(direct=True)
    async def greet(request: Request, body: Greeting, times: int = 1):
        return json_reply(body.word * times)

    with pytest.raises(TypeError, match="greet must take just"):
        RouteTable(api)


def test_predict_and_select_are_direct():
    table = RouteTable(create_api(SETTINGS))
    actions = ["predict", "evaluate", "select"]
    direct = [name for name in actions if table.find("POST", f"/v1/predictors/m/{name}")[1]]
    assert direct == ["predict", "select"]
