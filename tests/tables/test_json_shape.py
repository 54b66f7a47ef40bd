"""JSON is measured as it would parse, wherever its blocks are cut."""

import json
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.errors import TooLarge
from epredict.tables import parse_json
from epredict.tables.parsing import json_shape

TEXTS = st.text('\\"[]{},a', max_size=6)
VALUES = st.recursive(
    TEXTS | st.integers(0, 9),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(TEXTS, inner, max_size=4),
    max_leaves=12,
)


def containers(value, depth=1):
    if isinstance(value, list | dict):
        yield depth, value
        for item in value.values() if isinstance(value, dict) else value:
            yield from containers(item, depth + 1)


def commas(found):
    return sum(max(0, len(value) - 1) for _, value in found)


@given(st.dictionaries(TEXTS, st.lists(VALUES, max_size=5), min_size=1), st.integers(1, 40))
def test_the_counts_are_those_of_the_parsed_value(document, block):
    found = list(containers(document))
    rows = [value for depth, value in found if depth == 3]
    with mock.patch.object(json_shape, "_BLOCK", block):
        shape = json_shape.shape_of(json.dumps(document).encode(), 32)
    assert shape == (
        len(rows),
        len(found),
        commas(found),
        commas(own for own in found if own[0] < 3),
        max((commas(containers(row)) for row in rows), default=0),
    )


def test_millions_of_empty_values_are_refused_unparsed():
    with pytest.raises(TooLarge, match="next to nothing"):
        parse_json(b'[{"x":[' + b"{}," * 2**22, 32)
