"""Reading a batch for a predictor that is in memory straight into its matrix, where that works."""

from fastapi import Request

from epredict.api.bodies import Schema, service_of, validated
from epredict.errors import InvalidInput, TooLarge
from epredict.tables import parse_json

# A shorter body gains nothing, and a longer one must have its shape checked before it is parsed.
_LEAST_BYTES, _MOST_BYTES, _MOST_BYTES_BESIDE_ROWS = 2**13, 2**22, 2**16
# The body, its list of rows, and a row.
_DEPTH_OF_ROWS = 3


def read_plain_body(request: Request, schema: type[Schema], content: bytes) -> Schema | None:
    """None leaves the body to the usual parser, which gives the same answer or names the fault."""
    if not _LEAST_BYTES <= len(content) <= _MOST_BYTES:
        return None
    service = service_of(request)
    loaded = service.catalog.loaded(request.path_params.get("predictor_id", ""))
    if not loaded or (depth := service.settings.max_json_depth) < _DEPTH_OF_ROWS:
        return None
    others = tuple(name for name in schema.model_fields if name != "rows")
    if not (decoded := loaded.predictor.schema.reader.plain.decode(content, others)):
        return None
    rows, texts = decoded
    if sum(map(len, texts.values())) > _MOST_BYTES_BESIDE_ROWS:
        return None
    try:
        fields = {name: parse_json(text, depth - 1) for name, text in texts.items()}
        return validated(schema, fields).model_copy(update={"rows": rows})
    except (InvalidInput, TooLarge):
        return None
