"""A bad body is refused at its first faults, or by its shape, and a compressed one is unpacked."""

import gzip
import json
import zlib
from typing import get_args

import pytest
from pydantic import BaseModel, ValidationError

from epredict.api.limits.body_shape import check_shape
from epredict.api.v2.schemas import InferRequest
from epredict.errors import InvalidInput, TooLarge
from epredict.learners import LEARNERS
from epredict.settings import Settings
from epredict.tables import parse_json
from tests.support.data import make_rows
from tests.support.long_lists import ROUTES, json_body_of, many, places, with_value
from tests.support.replies import refusal

# The routes that read their JSON themselves. An upload is a table, which no schema checks.
OWN_SCHEMAS = {"infer": InferRequest, "upload_dataset": None}
GZIP = {"Content-Encoding": "gzip"}


def model_of(route):
    if route.body_field is None:
        return OWN_SCHEMAS[route.name]
    annotation = route.body_field.field_info.annotation
    return next(iter(get_args(annotation)), annotation)


MODELS = {model_of(route) for route in ROUTES if json_body_of(route)} - {None}
MODELS |= {learner.params for own in LEARNERS.values() for learner in own.values()}


def error_count(model, body):
    try:
        model.model_validate(body)
    except ValidationError as error:
        return error.error_count()
    return 0


def places_where_errors_grow(model):
    return {
        path
        for path, kind in places(model.model_json_schema())
        for item in (1, "x", None, {}, [[]])
        if error_count(model, with_value({}, path, many(kind, item, 100))) > 50
    }


@pytest.mark.parametrize("model", sorted(MODELS, key=repr), ids=lambda model: model.__name__)
def test_no_list_or_map_gives_an_error_for_each_item(model):
    assert not places_where_errors_grow(model)


def test_that_check_finds_what_a_plain_model_does():
    class Inner(BaseModel, extra="forbid"):
        rates: dict[str, list[int]] | None = None

    class Plain(BaseModel):
        inner: Inner

    found = {("inner",), ("inner", "rates"), ("inner", "rates", "any")}
    assert places_where_errors_grow(Plain) == found


def test_among_many_unknown_fields_a_known_one_is_not_called_missing(server):
    body = many(dict, 1, 1000) | {"predictor_id": "absent"}
    detail = refusal(server.client.post("/v1/sessions", json=body), 422, "invalid_request")
    assert detail.startswith("`0` is not a known field") and "predictor_id" not in detail


@pytest.mark.parametrize(
    ("form", "item", "count", "error", "words"),
    [
        (b'{"labels":[%s1]}', b"1,", 200_000, InvalidInput, "200,000 fields or items"),
        (b'{%s"a":1}', b'"a":1,', 200_000, InvalidInput, "200,000 fields or items"),
        (b'{"rows":[%s{}]}', b"{},", 200_000, InvalidInput, "200,001 rows"),
        (b'{"rows":[{},{"x":[%s{}]}]}', b"{},", 2**20 + 1, TooLarge, "One row"),
        (b'{"rows":[{%s"a":1},{}]}', b'"a":1,', 2**20 + 1, TooLarge, "One row"),
        (b'{"rows":[%s{}]}', b'{"x":[%s{}]},' % (b"[[[]]]," * 1000), 2800, TooLarge, "lists and"),
    ],
    ids=["items", "fields", "rows", "nested", "wide row", "nested in many rows"],
)
def test_a_large_body_is_refused_by_its_shape(form, item, count, error, words):
    # With its end cut off, so that the parser could only call it invalid.
    with pytest.raises(error, match=words):
        parse_json((form % (item * count))[:-1], 32, lambda own: check_shape(Settings(), 0, own))


def test_long_and_nested_fields_that_nothing_reads_are_still_taken(server, predictor):
    rows, extra = make_rows(40), {"vector": [0.125] * 5000, "tags": [{"text": '"],[{'}] * 100}
    assert server.predict(predictor, [row | extra for row in rows]) == server.predict(
        predictor, rows
    )


@pytest.mark.parametrize("pack", [gzip.compress, zlib.compress, bytes])
def test_a_compressed_body_gets_the_same_answer(server, predictor, pack):
    rows = make_rows(50)
    packed = pack(json.dumps({"rows": rows}).encode() + b" " * 3 * 2**20)
    path, chunks = f"/v1/predictors/{predictor['id']}/predict", iter([packed[:1], packed[1:]])
    reply = server.client.post(path, content=chunks, headers=GZIP)
    assert reply.json() == server.predict(predictor, rows)


def test_a_damaged_compressed_body_is_refused(server):
    packed = gzip.compress(b'{"predictor_id": "absent"}')
    damages = {"cut short": packed[:-1], "damaged": packed[:-5] + bytes(5), "follows": packed * 2}
    for words, body in damages.items():
        reply = server.client.post("/v1/sessions", content=body, headers=GZIP)
        assert words in refusal(reply, 422, "invalid_encoding")
