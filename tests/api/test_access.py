import json

import httpx
import pytest

from tests.support import worked
from tests.support.replies import refusal


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "evil.example"}, "foreign_host"),
        ({"Host": "localhost.evil.example"}, "foreign_host"),
        ({"Host": "192.0.2.1"}, "foreign_host"),
        ({"Origin": "http://evil.example"}, "foreign_origin"),
        ({"Origin": "http://127.0.0.1:1"}, "foreign_origin"),
        ({"Origin": "null"}, "foreign_origin"),
    ],
)
def test_without_keys_other_sites_are_refused(server, headers, code):
    refusal(server.client.get("/v1/datasets", headers=headers), 403, code)
    refusal(server.client.post("/v1/predictors/any/predict", headers=headers), 403, code)


def test_without_keys_its_own_pages_are_let_in(server):
    for host in ("localhost:9000", "[::1]:9000", "127.0.0.1"):
        assert server.client.get(
            "/v1/datasets", headers={"Host": host, "Origin": f"http://{host}"}
        ).is_success


def test_without_keys_it_binds_only_loopback(start_server):
    server = start_server(ready=None, host="0.0.0.0")
    assert server.popen.wait(60) == 1
    assert "--allow-no-key" in server.log and server.log.count("\n") == 1


def test_keys_guard_every_data_route_and_nothing_private_is_logged(start_server):
    server = start_server(api_keys="first-secret, second-secret", predict_keys="limited-secret")
    predictor = server.fit(worked.CALIBRATION, **worked.SPEC, name="m")
    keyless = httpx.Client(base_url=server.url, trust_env=False)

    def status(method, path, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return keyless.request(method, path, headers=headers).status_code

    open_routes, limited_routes = set(), set()
    for path, operations in server.get("/openapi.json")["paths"].items():
        for method, operation in operations.items():
            target = path.replace("{", "").replace("}", "")
            assert status(method, target, "second-secret") not in (401, 403)
            if "security" in operation:
                assert status(method, target) == status(method, target, "first-secre") == 401
                if status(method, target, "limited-secret") != 403:
                    limited_routes.add(operation["operationId"])
            else:
                assert status(method, target) == 200
                open_routes.add(path)
    assert open_routes == {
        "/healthz",
        "/readyz",
        "/readyz/serving",
        "/metrics",
        "/v2",
        "/v2/health/live",
        "/v2/health/ready",
    }
    assert limited_routes == {
        *("predict", "select", "infer", "get_model_metadata", "check_model_ready"),
        *("create_session", "add_steps", "add_labels", "add_observations"),
    }
    for path in ("/", "/console/main.js", "/docs", "/docs-assets/swagger-ui.css", "/openapi.json"):
        assert status("GET", path) == 200
    assert status("POST", "/healthz") == 405
    assert status("GET", "/favicon.ico") == status("GET", "/v2/health/other") == 404
    assert status("GET", "/v1/other") == 401
    assert status("GET", "/v1/other", "limited-secret") == 403
    assert status("GET", "/v1/predictors/m/predict", "limited-secret") == 403
    assert status("GET", "/v2/models/m/config", "limited-secret") == 404
    assert status("GET", f"/v2/models/m/versions/{predictor['id']}", "limited-secret") == 200
    body = {"dataset_id": predictor["dataset_id"]}
    limited = {"Authorization": "Bearer limited-secret"}
    for path in ("/v1/predictors/m/predict", server.session(predictor) + "/observations"):
        refusal(server.client.post(path, json=body, headers=limited), 403)

    private = {"rows": [worked.ROWS[0] | {"a": "private-value"}]}
    reply = server.client.post(
        "/v1/predictors/m/predict", json=private, headers={"X-Request-ID": "trace-1"}
    )
    server.client.get(
        "/v1/datasets/private%0Aline?private=1", headers={"X-Request-ID": 'private"id'}
    )
    assert server.stop() == 0
    lines = [json.loads(line) for line in server.log.splitlines()]
    assert [
        line["status"]
        for line in lines
        if line.get("request_id") == reply.headers["x-request-id"] == "trace-1"
    ] == [422]
    assert "secret" not in server.log and "private" not in server.log
