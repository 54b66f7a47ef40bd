"""ARFF: what a file declares decides how it is read."""

import pytest

from epredict.errors import InvalidInput
from tests.tables.inspection import grid, names, values, warnings


def arff(attributes, *rows):
    declared = "".join(f"@attribute {attribute}\n" for attribute in attributes)
    return f"@relation r\n{declared}@data\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("spelled", "name"),
    [
        ("'order date'", "order date"),
        ('"an integer count"', "an integer count"),
        (r"'owner\'s real (age)'", "owner's real (age)"),
        (r"'50\% of a\\b'", r"50% of a\b"),
        ("'50 % {off}'", "50 % {off}"),
        ("date", "date"),
    ],
)
def test_names_are_as_declared(upload, spelled, name):
    table = upload(arff([f"{spelled}\tnumeric", "y {a,b}"], "1,a", "2,b"))
    assert (names(table), grid(table)) == ([name, "y"], [[1, "a"], [2, "b"]])


def test_a_string_is_no_number_or_date(upload):
    rows = (f"2024-01-0{n % 2 + 1},{n % 3},{1000 + 7 * n}" for n in range(30))
    text = arff(["'order date' string", "zone string", "order_id string"], *rows)
    found = [(column["type"], column["left_out"]) for column in upload(text).columns]
    assert found == [("category", None), ("category", None), ("text", "id")]
    assert upload(text, types={"order date": "date"}).columns[0]["type"] == "date"


@pytest.mark.parametrize(
    "row",
    [
        r"1.5,'it\'s 5 %',10%",
        r"1.5, 'it\'s 5 %' , 10% % the owner's remark",
        '\t1.5\t"it\'s 5 %"\t10%\t',
        r"1.5 'it\'s 5 \%' '10%'% a remark",
        r"{0 1.5, 1 'it\'s 5 %'} % sparse",
    ],
)
def test_escapes_tabs_and_trailing_comments(upload, row):
    attributes = ["x real % in kg", "note string\t% it's free", "share {10%\t20%} % of all"]
    assert grid(upload(arff(attributes, row))) == [[1.5, "it's 5 %", "10%"]]


@pytest.mark.parametrize(
    ("pattern", "cell", "expected"),
    [
        ("'dd/MM/yyyy'", "01/02/2024", "2024-02-01"),
        ("MM/dd/yyyy", "01/02/2024", "2024-01-02"),
        ("'yyyyMMdd'", "20240131", "2024-01-31"),
        ("'yy-MM-dd'", "24-01-31", "2024-01-31"),
        ("yyyy-MM", "2024-03", "2024-03-01"),
        ("'d MMM yy h:mm a'", "'3 Feb 24 1:05 PM'", "2024-02-03T13:05:00"),
        ("\"yy-MM-dd'T'HH:mm:ss.SSSZ\"", "24-01-31T06:00:00.000+0100", "2024-01-31T05:00:00"),
        ("", "2024-01-31T06:00:00", "2024-01-31T06:00:00"),
    ],
)
def test_the_declared_date_format_decides(upload, pattern, cell, expected):
    table = upload(arff([f"x date {pattern}", "y real"], f"{cell},1", "?,2"))
    assert values(table) == [expected, None] and table.columns[0]["type"] == "date"
    assert not table.warnings


def test_a_date_that_breaks_its_format_is_missing_and_named(upload):
    table = upload(arff(["x date yy-MM-dd"], "24-01-31", "24-02-30"))
    assert values(table) == ["2024-01-31", None]
    assert "1 cell: '24-02-30'" in warnings(table)["date_format"]


@pytest.mark.parametrize("pattern", ["yyyy-mm-dd", "dd/MM/yyyy", "yyyy-MM-yyyy"])
def test_a_format_that_fits_no_cell_is_set_aside_with_a_warning(upload, pattern):
    table = upload(arff([f"x date {pattern}"], "2024-03-15", "2024-04-16"))
    assert values(table) == ["2024-03-15", "2024-04-16"]
    assert "as if it declared none" in warnings(table)["date_format"]


def test_weights_are_ignored_with_a_warning(upload):
    table = upload(arff(["x real", "y {a,b}"], "1,a,{5}", "2,b", "{0 3, 1 b}, {0.5}", "4,?,{2}"))
    assert grid(table) == [[1, "a"], [2, "b"], [3, "b"], [4, None]]
    assert "3 rows" in warnings(table)["weights_ignored"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("@relation r\n@attribute x real\n1\n", "no @data line"),
        (arff(["x real", ""], "1"), "line 3 has no name"),
        (arff(["x relational"], "1"), "type, at line 2"),
        ("\n\n" + arff(["x real"], "1", "1,2"), "line 7"),
    ],
)
def test_a_fault_is_named(upload, text, cause):
    with pytest.raises(InvalidInput, match=cause):
        upload(text)
