import csv
import io
import math

import numpy as np
import pytest

from epredict.errors import InvalidInput
from epredict.tables import (
    canonical_text,
    parse_json,
    resolve_column,
    sort_labels,
    text_key,
    write_csv,
)


@pytest.mark.parametrize(
    ("spellings", "text"),
    [
        ([1, 1.0, "1", "1.0", " +1 ", "1e0"], "1"),
        ([True, "TRUE"], "true"),
        ([0, -0.0, "-0.0"], "0"),
        ([1e-7, "1E-07", "0.0000001"], "1e-07"),
        (["007"], "007"),
        (["12E4"], "12E4"),
        ([10**20 + 1, "100000000000000000001.0"], "100000000000000000001"),
        (["a\xa0 b "], "a b"),
    ],
)
def test_canonical_text(spellings, text):
    assert {canonical_text(value) for value in spellings} == {text}


def test_text_keys_never_change():
    assert text_key("Female") == text_key(canonical_text(" FEMALE")) == 96359845856572
    assert text_key("Zürich") == text_key("ZU\u0308RICH") == 970160652207740


def test_label_order():
    assert sort_labels(["10", "-1", "2.5"]) == ["-1", "2.5", "10"]
    assert sort_labels(["10", "a", "2", "B"]) == ["10", "2", "B", "a"]


def test_a_name_in_the_wrong_case_resolves_only_if_one_fits():
    assert resolve_column("AGE", ["age", "sex"]) == "age"
    with pytest.raises(InvalidInput, match="'age', 'Age'"):
        resolve_column("AGE", ["age", "Age"])


def test_json_lets_through_what_is_not_finite():
    assert not any(map(math.isfinite, parse_json(b"[NaN, -Infinity, 1e999]", 1)))


def test_brackets_in_strings_are_not_depth():
    assert parse_json(rb'[["[[[\"[[", "\\"], ["{{"]]', 2) == [['[[["[[', "\\"], ["{{"]]


@pytest.mark.parametrize(
    "data",
    [b"", b"{", b'["\\ud800"]', b'["\xff"]', b'["]]", [[1]]]', b"[" * 10**5, b"9" * 5000],
    ids=lambda data: repr(data[:12]),
)
def test_bad_json_is_refused(data):
    with pytest.raises(InvalidInput):
        parse_json(data, 2)


def test_csv_keeps_numbers_and_disarms_formulas():
    texts = ["=1+1", " @x", "-1", "-a", 'a,"b"', None]
    numbers = np.array([0.1 + 0.2, -1e-300, np.nan, 3, 4, 5])
    written = write_csv([("+h", texts), ("n", numbers), ("n", [1, "=a", True, None, 2.5, -1])])
    assert list(csv.reader(io.StringIO(written.decode()))) == [
        ["'+h", "n", "n"],
        ["'=1+1", "0.30000000000000004", "1"],
        ["' @x", "-1e-300", "'=a"],
        ["-1", "", "true"],
        ["'-a", "3.0", ""],
        ['a,"b"', "4.0", "2.5"],
        ["", "5.0", "-1"],
    ]
