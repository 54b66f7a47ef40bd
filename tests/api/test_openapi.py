import subprocess
import sys
from pathlib import Path

import jsonschema_rs
import pytest

from tests.support import worked
from tests.support.replies import read_yaml

SPEC = Path(__file__).parents[2] / "openapi.yaml"
DOCUMENT = read_yaml(SPEC)
OPERATIONS = {op["operationId"]: op for ops in DOCUMENT["paths"].values() for op in ops.values()}
TOOLS = Path(sys.executable).parent


def validate(value, schema):
    jsonschema_rs.validate(schema | {"components": DOCUMENT["components"]}, value)


def test_the_file_is_current(server):
    assert server.get("/openapi.json") == DOCUMENT, "run `make openapi`"
    assert "https://" not in server.client.get("/docs").text


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
def test_each_route_has_a_description_and_valid_examples(operation):
    assert operation["description"]
    body = operation.get("requestBody", {}).get("content", {}).get("application/json")
    success = operation["responses"][min(operation["responses"])].get("content", {})
    for content in filter(None, [body, next(iter(success.values()), None)]):
        validate(content["example"], content["schema"])
    assert all("example" in p for p in operation.get("parameters", []) if p["in"] == "path")


def test_schemathesis_finds_no_error_and_no_reply_off_its_schema(
    server, worked_predictor, start_server, tmp_path
):
    """Its requests are pointed at real resources, or most would only ever meet a 404."""
    file = server.client.get(f"/v1/predictors/{worked_predictor['id']}/file").content
    server = start_server(max_queued_fits=3)
    predictor = server.client.post("/v1/predictors/import?name=triage", content=file).json()
    session = server.session(predictor)
    server.post(session + "/observations", rows=worked.SESSION_ROWS)
    known = {
        "path.dataset_id": server.upload(worked.CALIBRATION)["id"],
        "path.predictor_id": "triage",
        "path.name": "triage",
        "path.session_id": session.rpartition("/")[2],
        "query.wait": 0,
    }
    config = tmp_path / "schemathesis.toml"
    config.write_text(
        "[parameters]\n" + "".join(f'"{key}" = {value!r}\n' for key, value in known.items())
    )
    checks = "not_a_server_error,status_code_conformance,"
    checks += "content_type_conformance,response_schema_conformance"
    command = [
        TOOLS / "st",
        "--config-file",
        config,
        "run",
        SPEC,
        "--url",
        server.url,
        "--checks",
        checks,
    ]
    command += [
        "--seed",
        "0",
        "--max-examples",
        "12",
        "--phases",
        "examples,fuzzing",
        "--generation-database",
        "none",
    ]
    for methods in (["--exclude-method", "DELETE"], ["--include-method", "DELETE"]):
        run = subprocess.run(
            command + methods, cwd=tmp_path, capture_output=True, text=True, timeout=280
        )
        assert run.returncode == 0, run.stdout + run.stderr
