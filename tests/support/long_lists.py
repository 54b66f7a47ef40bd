"""Bodies with a long list or map at each place where a schema has one."""

from fastapi.routing import APIRoute, iter_route_contexts

from epredict.api.app import create_api
from epredict.settings import Settings

API = create_api(Settings())
ROUTES = [
    context.original_route
    for context in iter_route_contexts(API.routes)
    if isinstance(context.original_route, APIRoute)
]


def json_body_of(route):
    """Its schema, with the definitions that it refers to, or None if it takes no JSON."""
    document = API.openapi()
    operations = (own for path in document["paths"].values() for own in path.values())
    operation = next((own for own in operations if own["operationId"] == route.name), {})
    content = operation.get("requestBody", {}).get("content", {}).get("application/json")
    return content and content["schema"] | {"$defs": document["components"]["schemas"]}


def places(schema, definitions=None, path=()):
    """The path of each list and object, and which of the two it is."""
    definitions = definitions or schema.get("$defs", {})
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for choice in schema.get("anyOf", []) + schema.get("oneOf", []):
        yield from places(choice, definitions, path)
    if schema.get("type") in ("array", "object"):
        yield path, list if schema["type"] == "array" else dict
    parts = {0: schema.get("items"), "any": schema.get("additionalProperties")}
    for key, part in (parts | schema.get("properties", {})).items():
        if isinstance(part, dict):
            yield from places(part, definitions, (*path, key))


def many(kind, item, count):
    return [item] * count if kind is list else dict.fromkeys(map("{:x}".format, range(count)), item)


def with_value(body, path, value):
    """A copy of the body that has the value at that path."""
    if not path:
        return value
    key, *rest = path
    if key == 0:
        return [with_value(body[0] if isinstance(body, list) and body else None, rest, value)]
    body = body if isinstance(body, dict) else {}
    return body | {key: with_value(body.get(key), rest, value)}
