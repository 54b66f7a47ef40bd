"""The shortcut from JSON to a matrix gives the usual reader's cells, or declines."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epredict.tables import ColumnType, Reader, parse_json

TYPES = [
    ColumnType("size", "number"),
    ColumnType("größe", "number", was_float32=True),
    ColumnType("sex", "category", ["Female", "1", "né", 'a "b"']),
]
READER = Reader(TYPES)
NUMBERS = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False).map(repr),
    st.integers(-(10**30), 10**30).map(str),
    st.from_regex(r"-?(0|[1-9][0-9]{0,24})(\.[0-9]{1,30})?([eE][+-]?[0-9]{1,2})?", fullmatch=True),
    st.sampled_from(["null", "-0", "-0.0", "0.10000000149011612", "9007199254740993"]),
)
CATEGORIES = st.builds(
    json.dumps, st.sampled_from([*TYPES[2].categories, None]), ensure_ascii=st.booleans()
)
ROWS = st.tuples(NUMBERS, NUMBERS, CATEGORIES, NUMBERS | CATEGORIES).flatmap(
    lambda values: st.permutations(list(zip(["size", "größe", "sex", "id"], values, strict=True)))
)
ROW = '{"size": 1, "größe": 2.5, "sex": "Female"}'


def body_of(*rows, beside=""):
    return f'{{"rows": [{", ".join(rows)}]{beside}}}'.encode()


@given(st.lists(ROWS, min_size=1, max_size=4))
def test_plain_rows_get_the_same_bits(rows):
    texts = (", ".join(f"{json.dumps(name)}: {value}" for name, value in row) for row in rows)
    body = body_of(*(f"{{{text}}}" for text in texts))
    plain, parsed = READER.plain.decode(body, ())[0], parse_json(body, 3)["rows"]
    ours, usual = READER.read(plain), READER.read(parsed)
    assert ours.matrix.tobytes() == usual.matrix.tobytes()
    assert (ours.warnings, ours.unseen) == (usual.warnings, usual.unseen) == ([], {})
    assert list(plain) == plain[:] == parsed


@pytest.mark.parametrize(
    "row",
    [
        *(ROW.replace("1", value) for value in ("true", '"1"', "NaN", "1e999", "9" * 400, "[1]")),
        *(ROW.replace('"Female"', value) for value in ('"female"', '"Male"', "1", '""', "{}")),
        ROW.replace("size", "Size"),
        ROW.replace('"size": 1, ', ""),
        ROW.replace("}", ', "more": [[1]]}'),
        ROW.replace("}", ",}"),
        "[1, 2.5, null]",
    ],
)
def test_anything_else_is_left_to_the_usual_reader(row):
    assert READER.plain.decode(body_of(ROW, ROW), ())
    assert READER.plain.decode(body_of(ROW, row), ()) is None
    assert READER.plain.decode(body_of(row, ROW), ()) is None


def test_other_fields_come_back_as_their_json():
    body = body_of(ROW, beside=', "b": [1, {"c": 2}], "a": null')
    assert READER.plain.decode(body, ("a", "b", "c"))[1] == {"a": b"null", "b": b'[1, {"c": 2}]'}
    assert READER.plain.decode(body, ("a",)) is None
    assert READER.plain.decode(body_of(ROW, beside=', "a": ' + "[" * 10**6), ("a",)) is None


@pytest.mark.parametrize(
    ("column", "value"),
    [(ColumnType("day", "date"), 20240131), (ColumnType('6" pipe', "number"), 1)],
)
def test_some_columns_have_no_shortcut(column, value):
    assert Reader([column]).plain.decode(body_of(json.dumps({column.name: value})), ()) is None


def test_another_reader_does_not_take_the_matrix():
    rows, _ = READER.plain.decode(body_of(ROW), ())
    assert Reader(TYPES[1::-1]).read(rows).matrix.tolist() == [[2.5, 1]]
