"""The OpenAPI document."""

import json
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic.json_schema import models_json_schema

from epredict.api.problems import MEDIA_TYPE
from epredict.api.route_table import RouteTable
from epredict.api.schemas.common import Problem
from epredict.api.v2.schemas import InferenceError, InferRequest

Document = dict[str, Any]

_SCHEMAS = "#/components/schemas/"
_FAILURES = {
    "401": "The API key is absent or unknown.",
    "403": "The key may not do this, or the request came from a foreign host or page.",
    "404": "Nothing has that id or name.",
    "409": "The request conflicts with what is stored.",
    "413": "The request is too large.",
    "422": "The request or its data is wrong.",
    "429": "The service is busy, or the key is over its rate: retry after `Retry-After` seconds.",
    "503": "The database, the disk or a stored file cannot be used just now.",
}


def describe(api: FastAPI) -> Document:
    document = get_openapi(
        title=api.title,
        version=api.version,
        description=api.description,
        routes=api.routes,
        separate_input_output_schemas=False,
    )
    components = document["components"]
    models = [(model, "validation") for model in (Problem, InferenceError, InferRequest)]
    extra = models_json_schema(models, ref_template=_SCHEMAS + "{model}")[1]  # type: ignore[arg-type]
    schemas = components["schemas"] | extra["$defs"]
    unused = {"HTTPValidationError", "ValidationError"}
    components["schemas"] = {name: schemas[name] for name in sorted(schemas.keys() - unused)}
    components["securitySchemes"] = {"apiKey": {"type": "http", "scheme": "bearer"}}
    examples = json.loads(Path(__file__).with_name("examples.json").read_text(encoding="utf-8"))
    routes = RouteTable(api)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            _add_examples(operation, examples.get(operation["operationId"], {}))
            declared, _ = routes.find(method.upper(), path)
            _add_failures(path, method, declared.public, operation)
            if not declared.public:
                # The empty choice stands for a service that runs without keys.
                operation["security"] = [{"apiKey": []}, {}]
    return document


def _add_examples(operation: Document, examples: Document) -> None:
    for parameter in operation.get("parameters", []):
        if parameter["in"] == "path" and parameter["name"] in examples:
            parameter["example"] = examples[parameter["name"]]
    if "request" in examples:
        operation["requestBody"]["content"]["application/json"]["example"] = examples["request"]
    if "reply" in examples:
        success = operation["responses"][min(operation["responses"])]
        next(iter(success["content"].values()))["example"] = examples["reply"]


def _add_failures(path: str, method: str, is_public: bool, operation: Document) -> None:
    statuses = ["403", "503"] if is_public else ["401", "403", "404", "409", "422", "503"]
    statuses += ["413"] * (method in ("post", "put")) + ["429"] * (not is_public)
    is_protocol = path.startswith("/v2")
    media, schema = (
        ("application/json", "InferenceError") if is_protocol else (MEDIA_TYPE, "Problem")
    )
    responses = operation["responses"]
    responses.pop("422", None)
    for status in statuses:
        responses["400" if is_protocol and status == "422" else status] = {
            "description": _FAILURES[status],
            "content": {media: {"schema": {"$ref": _SCHEMAS + schema}}},
        }
    operation["responses"] = dict(sorted(responses.items()))
