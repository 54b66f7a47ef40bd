"""Finding the table among titles, headings, notes and totals."""

import csv
import io
import re

import numpy as np
import pytest
from hypothesis import assume, example, given, reject, settings
from hypothesis import strategies as st

from epredict.errors import InvalidInput
from tests.tables.inspection import grid, names, warnings
from tests.tables.writing import as_workbook

_RNG = np.random.default_rng(0)
NAMES = ["site", "mass", "count", "grade"]
ROWS = [
    [f"s{n}", int(_RNG.integers(100, 900)) / 8, int(_RNG.integers(90)), "abc"[_RNG.integers(3)]]
    for n in range(24)
]
MASS, COUNT = (sum(row[at] for row in ROWS) for at in (1, 2))
PROSE = [
    ["The sites were visited, one after another", "in the spring", "by us"][: 1 + n % 3]
    for n in range(150)
]
HEADED = ["site", "June mass", "June count", "grade"]
# Each form is the file's rows, the names to expect, and a phrase of each warning.
FORMS = {
    "units": ([NAMES, ["", "kg", "1/m2", ""], *ROWS], NAMES, {"header_rows": "line 2 "}),
    "no units": ([NAMES, ["", "", "-", ""], *ROWS], NAMES, {"header_rows": "line 2 "}),
    "questions and ids": (
        [
            NAMES,
            ["site", "How heavy?", "How many?", "How good?"],
            ["{1}", "{2}", "{3}", "{4}"],
            *ROWS,
        ],
        NAMES,
        {"header_rows": "lines 2 to 3 "},
    ),
    "heading": (
        [["site", "June", "", "grade"], ["", "mass", "count", "Response"], *ROWS],
        HEADED,
        {"header_rows": "line 2 "},
    ),
    "repeated heading": (
        [["site", "June", "June", "grade"], NAMES, *ROWS],
        HEADED,
        {"header_rows": "line 2 "},
    ),
    "years under a heading": (
        [["site", "Yield", "", "grade"], ["", 2023, 2024, ""], *ROWS],
        ["site", "Yield 2023", "Yield 2024", "grade"],
        {"header_rows": "line 2 "},
    ),
    "title, units and notes": (
        [["Yields"], [], NAMES, ["id", "kg", "n", "class"], *ROWS, [], ["1) provisional"], ["end"]],
        NAMES,
        {"title_rows": "line 1,", "header_rows": "line 4 ", "note_rows": "lines 30 to 31 "},
    ),
    "long description": ([*PROSE, [], NAMES, *ROWS], NAMES, {"title_rows": "lines 1 to 150,"}),
    "settings": (
        [["Station", "North"], ["Height", 35], ["Sensor", "X1"], NAMES, *ROWS],
        NAMES,
        {"title_rows": "lines 1 to 3,"},
    ),
    "notes with no gap": (
        [NAMES, *ROWS, ["Source: the county"], ["*", "not yet checked"]],
        NAMES,
        {"note_rows": "lines 26 to 27 "},
    ),
    "total": ([NAMES, *ROWS, ["All sites", MASS, COUNT, ""]], NAMES, {"total_row": "line 26 "}),
    "rules": (
        [NAMES, ["----"] * 4, *ROWS, ["---"], ["(24 rows)"]],
        NAMES,
        {"header_rows": "line 2 ", "note_rows": "lines 27 to 28 "},
    ),
    "years under settings": (
        [
            ["Source", "A bank"],
            [],
            ["Updated", "2024-06-28"],
            [],
            ["site", 2023, 2024, "grade"],
            *ROWS,
        ],
        ["site", "2023", "2024", "grade"],
        {"title_rows": "lines 1, 3,"},
    ),
    "mean and spread": (
        [NAMES, *ROWS, ["Mean", MASS / 24, COUNT / 24, ""], ["SD", 3, 4, ""]],
        NAMES,
        {"total_row": "lines 26 to 27 "},
    ),
    "inexact total": (
        [NAMES, *ROWS, ["Total", MASS + 99, "", ""]],
        NAMES,
        {"total_row": "line 26 "},
    ),
    "spaced header rows": (
        [NAMES, [], ["id", "kg", "n", "class"], *ROWS],
        NAMES,
        {"header_rows": "line 3 "},
    ),
    "total, mean and note": (
        [NAMES, *ROWS, ["Sum", MASS, "", ""], ["Mean", MASS / 24, "", ""], [], ["Made in May"]],
        NAMES,
        {"total_row": "lines 26 to 27 ", "note_rows": "line 29 "},
    ),
    "stacked": (
        [
            *[["East"], NAMES, *ROWS[:12], ["Total", "", sum(row[2] for row in ROWS[:12]), ""]],
            *[[], ["West"], NAMES, *ROWS[12:]],
        ],
        NAMES,
        {
            "title_rows": "line 1,",
            "total_row": "line 15 ",
            "note_rows": "line 17 ",
            "repeated_header": "line 18 ",
        },
    ),
}


def as_text(rows, separator=","):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue()


def with_tabs(rows):
    return as_text(rows, "\t")


def padded(rows):
    return as_text([[*row, *[""] * (4 - len(row))] for row in rows], ";")


def lines_left_out(table):
    """The lines that the warnings name as no data. What they quote from the file is ignored."""
    lines = set()
    codes = ("title_rows", "header_rows", "repeated_header", "note_rows", "total_row")
    for notice in table.warnings:
        detail = re.sub(r"'[^']*'", "", notice["detail"]) if notice["code"] in codes else ""
        for runs in re.findall(r"\blines? (\d+(?:(?:, | to )\d+)*)", detail):
            for run in runs.split(", "):
                ends = list(map(int, run.split(" to ")))
                lines.update(range(ends[0], ends[-1] + 1))
    return lines


def assert_only_named_lines_are_lost(table, rows):
    """The table holds exactly the other rows, but for blank ones and a header on line 1."""

    def filled(row):
        return [str(cell) for cell in row if cell not in (None, "")]

    lost = lines_left_out(table) | ({1} if table.read_as["header"] else set())
    expected = [filled(row) for line, row in enumerate(rows, 1) if line not in lost and filled(row)]
    assert list(map(filled, zip(*map(table.texts, names(table)), strict=True))) == expected


@pytest.mark.parametrize("write", [as_text, with_tabs, padded, as_workbook])
@pytest.mark.parametrize("form", FORMS)
def test_the_table_is_found_and_the_rest_is_named_by_line(upload, form, write):
    rows, expected, phrases = FORMS[form]
    table = upload(write(rows))
    assert (names(table), grid(table)) == (expected, ROWS)
    found = {code: text for code, text in warnings(table).items() if code != "id_column"}
    assert found.keys() == phrases.keys()
    assert all(phrase in found[code] for code, phrase in phrases.items()), found


@pytest.mark.parametrize("write", [as_text, as_workbook])
def test_options_settle_the_header_and_the_end(upload, write):
    content = write(FORMS["title, units and notes"][0])
    assert upload(content, header_rows=1, last_row=31).row_count == 1 + 24 + 2
    assert grid(upload(content, skip_rows=2, header_rows=3, last_row=10)) == ROWS[1:6]
    assert grid(upload(content, skip_rows=4, header_rows=0)) == ROWS
    with pytest.raises(InvalidInput, match="contradict"):
        upload(content, header=False, header_rows=2)
    with pytest.raises(InvalidInput, match="no rows"):
        upload(content, last_row=3, skip_rows=2)


def test_lines_are_counted_past_quoted_line_breaks(upload):
    rows = [NAMES, ["two\nlines", *ROWS[0][1:]], *ROWS[1:], ["Note: made up", "", "", ""]]
    assert "line 27 " in warnings(upload(as_text(rows)))["note_rows"]


def test_a_description_above_rows_with_no_header(upload):
    text = "Notes\n\n\tmass: what it was\n\tcount: what it was\n\n" + as_text(ROWS, "\t")
    assert grid(upload(text)) == ROWS


@pytest.mark.parametrize("place", [0, 4, 9])
@pytest.mark.parametrize("separator", " ,")
def test_a_comment_as_wide_as_the_table_is_no_header(upload, place, separator):
    comments = [["%", "reading", str(n), "of", "the", "core"][: 5 + n % 2] for n in range(9)]
    comments.insert(place, ["%", "Soil", "cores", "here"])
    above = [*comments, ["COLUMNS", 4], *([f"c{n}", "real"] for n in range(4)), ["ROWS"]]
    rows = [[n / 4, *row[1:3], n % 2] for n, row in enumerate(ROWS)]
    table = upload(as_text([*above, *rows], separator))
    assert grid(table) == rows and lines_left_out(table) == set(range(1, 17))


def test_a_row_with_cells_only_past_the_last_column_is_named(upload):
    table = upload(as_text([NAMES, *ROWS[:9], ["", "", "", "", "checked"], *ROWS[9:]]))
    assert grid(table) == ROWS and lines_left_out(table) == {11}


def test_short_first_rows_do_not_cost_the_header(upload):
    short = [row[: 1 + n % 2] for n, row in enumerate(ROWS[:6])]
    table = upload(as_text([NAMES, *short, *ROWS[6:]]))
    assert (names(table), table.row_count) == (NAMES, 24)


def test_the_line_that_gives_the_names_is_named_below_titles(upload):
    table = upload(as_text([["Yields"], [], NAMES, *ROWS]))
    assert "names are taken from line 3." in warnings(table)["title_rows"]


@pytest.mark.parametrize("write", [as_text, as_workbook])
def test_a_named_total_with_no_place_in_the_table_need_not_add_up(upload, write):
    rows = [[f"2024-03-{n + 1:02}", *row[1:]] for n, row in enumerate(ROWS)]
    table = upload(write([NAMES, *rows, ["Account Total", "", 0, ""]]))
    assert grid(table) == rows and "line 26 " in warnings(table)["total_row"]


@pytest.mark.parametrize("last", [["Total", 3.0, 4, "a"], ["Account total", "", 4, ""]])
def test_a_last_row_that_is_only_named_as_a_total_is_kept_and_pointed_out(upload, last):
    table = upload(as_text([NAMES, *ROWS, last]))
    assert table.row_count == 25 and "a total: line 26 " in warnings(table)["total_kept"]
    assert "total_kept" not in warnings(upload(as_text([NAMES, *ROWS, last]), last_row=26))


@pytest.mark.parametrize("renamed", range(4))
def test_a_stacked_table_may_rename_one_column(upload, renamed):
    second = [name + " (new)" * (place == renamed) for place, name in enumerate(NAMES)]
    table = upload(as_text([NAMES, *ROWS[:12], second, *ROWS[12:]]))
    assert grid(table) == ROWS and "line 14 " in warnings(table)["repeated_header"]


def test_a_row_with_every_box_ticked_is_no_header(upload):
    boxes = ["Bike", "Car", "Van"]
    rows = [[n, *(box * (n >> at & 1) for at, box in enumerate(boxes))] for n in range(30)]
    assert upload(as_text([["id", *boxes], *rows])).row_count == 30
    rows[7][0] = "not yet given"
    assert upload(as_text([["id", *boxes], *rows])).row_count == 30


def test_totals_may_be_named_in_the_third_column(upload):
    rows = [["north", "2024-01-31", *row] for row in ROWS]
    totals = [["", "", "Sum", MASS, COUNT, ""], ["", "", "Mean", MASS / 24, COUNT / 24, ""]]
    table = upload(as_text([["area", "day", *NAMES], *rows, *totals]))
    assert table.row_count == 24 and "lines 26 to 27 " in warnings(table)["total_row"]


def total_of(name, rows):
    return [name, sum(row[1] for row in rows), sum(row[2] for row in rows), ""]


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ([total_of("England", ROWS), *ROWS], "line 2 "),
        ([*ROWS[:12], total_of("East total", ROWS[:12]), *ROWS[12:]], "line 14 "),
        (
            [total_of("Total", ROWS[:9]), *ROWS[:9], total_of("Total", ROWS[9:]), *ROWS[9:]],
            "lines 2, 12 ",
        ),
        ([*ROWS[:12], ["Total Oil", 3.0, 4, "a"], *ROWS[12:]], None),
        ([["s99", MASS, 7, "b"], *ROWS], None),
    ],
)
def test_a_total_above_or_among_the_rows_is_kept_and_pointed_out(upload, rows, lines):
    table = upload(as_text([NAMES, *rows]))
    assert table.row_count == len(rows)
    assert lines in warnings(table)["total_kept"] if lines else "total_kept" not in warnings(table)


def test_stray_separators_make_no_row_or_column(upload):
    text = as_text([NAMES, *ROWS], ";").replace("\r\n", ";;,\n") + ";;;;;,,\n" * 3
    assert grid(upload(text)) == ROWS


@pytest.mark.parametrize(
    "row",
    [
        ["Zoe", None, None, None],
        ["Total", 3.0, 4, "a"],
        ["s99", MASS, 7, "b"],
        ["s99", None, None, "new"],
        [None, None, 5, None],
    ],
)
@pytest.mark.parametrize("place", [0, 24])
def test_an_odd_row_of_data_is_kept(upload, row, place):
    rows = [*ROWS[:place], row, *ROWS[place:]]
    table = upload(as_text([NAMES, *rows]))
    assert grid(table) == rows or (
        row[3] == "new" and grid(table) == ROWS and lines_left_out(table) == {place + 2}
    )


PEOPLE = [
    [
        f"Name{'abcde'[n % 5]}{'xyz'[n // 5 % 3]}{'pq'[n // 15]}",
        ["red", "blue"][n % 2],
        ["Yes", "No"][n % 3 > 0],
    ]
    for n in range(30)
]
TEXTS = [[f"It was {'very ' * (n % 4)}good on day {n}", row[2]] for n, row in enumerate(PEOPLE)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Zoe", "board", "Chief"], *PEOPLE],
        [["Zoe", "Refused", "Refused"], *PEOPLE],
        [["Upstream", "BDL", "BDL"], *([row[0], n, n / 2] for n, row in enumerate(PEOPLE))],
        [*PEOPLE, ["Alien: Covenant", "", ""]],
        [*TEXTS, [], ["It has no label yet", ""], ["Nor has this one, so far", ""]],
        [["It was " + "so " * 90 + "long", "Rare"], *TEXTS],
        [
            *([row[0], 10_000 + n, n % 5] for n, row in enumerate(PEOPLE)),
            ["Average Joe's", 10_012, 4],
        ],
        [[row[0], 2**n, 3 * 2**n] for n, row in enumerate(PEOPLE)],
        [[f"#{n}", *row[1:]] for n, row in enumerate(PEOPLE)],
        [["pending" if n < 4 else n / 2, n % 2] for n in range(30)],
        [["yes", "a", 1], ["yes", "a", 4], ["total", "a", 5], ["total", "a", 5]],
    ],
)
def test_unusual_rows_of_data_stay(upload, rows):
    header = ["#first" if rows[0][0] == "#0" else "first", "second", "third"][: len(rows[0])]
    assert upload(as_text([header, *rows])).row_count == len(list(filter(None, rows)))


@pytest.mark.parametrize(
    "second", [["", "", "", "1", "2", "Response"], ["", "", "", "Open", "Text", "Response"]]
)
def test_a_second_header_row_that_looks_like_answers(upload, second):
    top = ["id", "start", "end", "How likely?", "" if second[3] == "1" else "Why?", "Buy?"]
    answers = [[1, ""], ["", 2]] * 2 if second[3] == "1" else [[word, word] for word in "ABCD"]
    rows = [[n, "2024-01-31", "2024-02-01", *pair, "Yes"] for n, pair in enumerate(answers)]
    table = upload(as_text([top, second, *rows]))
    assert table.row_count == 4 and names(table)[-1] == "Buy?"


CELLS = {
    "whole": st.integers(0, 5),
    "fraction": st.integers(-(10**6), 10**6).map(lambda n: n / 16),
    "date": st.dates().filter(lambda day: day.year > 999).map(str),
    "category": st.sampled_from(["yes", "no", "total", "not sure"]),
    "words": st.lists(
        st.sampled_from(["sum", "of", "it,", "Note:", "#go"]), min_size=1, max_size=9
    ).map(" ".join),
}


@st.composite
def clean_tables(draw):
    """One column always has a number, as an id or a measurement does. The others have gaps."""
    kinds = draw(st.lists(st.sampled_from(list(CELLS)), max_size=6))
    columns = [st.none() | CELLS[kind] if draw(st.booleans()) else CELLS[kind] for kind in kinds]
    columns.insert(
        draw(st.integers(0, len(kinds))), CELLS[draw(st.sampled_from(["whole", "fraction"]))]
    )
    return draw(st.lists(st.tuples(*columns).map(list), min_size=1, max_size=30))


@settings(max_examples=300)
@given(clean_tables(), st.sampled_from(",;\t"))
@example([["#go Note:", 0], [None, 0]], ",")
def test_a_clean_table_of_any_shape_comes_back_whole(upload, rows, separator):
    for column in zip(*rows, strict=True):
        # A last row that is about the sum of those above is no clean table's.
        numbers = [cell if isinstance(cell, int | float) else 0 for cell in column]
        assume(not 0 != numbers[-1] == pytest.approx(sum(numbers[:-1]), rel=0.25))
    header = [f"name_{letter}" for letter in "abcdefg"[: len(rows[0])]]
    table = upload(as_text([header, *rows], separator))
    assert (names(table), table.row_count) == (header, len(rows))


ANY_CELL = st.none() | st.one_of(*CELLS.values())
ANY_ROW = st.lists(ANY_CELL, min_size=1, max_size=3) | st.tuples(*[ANY_CELL] * 3).map(list)
ANY_LINE = ANY_ROW | st.sampled_from([[], ["one", "two", "three"], ["Total", 9, None]])


@settings(max_examples=300)
@given(st.lists(ANY_LINE, min_size=2, max_size=15), st.integers(0, 15), st.integers(0, 12))
def test_each_line_is_read_or_else_named_in_a_warning(upload, rows, place, regular_count):
    rows = [*rows[:place], *(row[:3] for row in ROWS[:regular_count]), *rows[place:]]
    rows = [["one", "two", "three"], *rows]
    try:
        table = upload(as_text(rows), separator=",")
    except InvalidInput:
        reject()
    assert_only_named_lines_are_lost(table, rows)
