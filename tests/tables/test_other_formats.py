"""Workbooks of each kind, archives, ARFF, and statistics programs' files."""

import gzip
import io
import lzma
import os
import pickle
import random
import sqlite3
import tarfile
import zipfile
from contextlib import suppress
from datetime import date

import numpy as np
import pytest

from epredict.errors import InvalidInput, TooLarge
from epredict.tables import Limits, Reader, Table
from tests.tables.inspection import grid, names, values, warnings
from tests.tables.test_finding import FORMS, HEADED, NAMES, ROWS, as_text
from tests.tables.writing import ERROR, as_ods, as_statistical, as_workbook, as_xls, as_zip

CSV = as_text([NAMES, *ROWS])
WORKBOOKS = pytest.mark.parametrize("write", [as_workbook, as_xls, as_ods])
ARFF = """% About it
@RELATION 'two words'
@attribute 'the day' date "yyyy-MM-dd"
@attribute\tsize integer
@attribute code{1,2}
@attribute remark string
@data
2024-01-31, 1.5, 2, 'a, b'
% Between rows
{0 2024-02-01, 1 ?, 3 c}
"""


@WORKBOOKS
@pytest.mark.parametrize("margin", [0, 2])
def test_merged_cells_are_filled(upload, write, margin):
    body = [[*row[:3], row[3] if place % 3 == 0 else ""] for place, row in enumerate(ROWS)]
    rows = [["A title"], ["site", "June", "", "grade"], ["", "mass", "count", ""], *body]
    merged = [(0, 0, 0, 3), (1, 0, 2, 0), (1, 1, 1, 2), (1, 3, 2, 3)]
    merged += [(top, 3, top + 2, 3) for top in range(3, 27, 3)]
    rows = [[""]] * margin + [[""] * margin + row for row in rows]
    table = upload(write(rows, [[end + margin for end in ends] for ends in merged]))
    assert names(table) == HEADED and table.read_as["skip_rows"] == margin + 1
    assert values(table, "grade") == [ROWS[place // 3 * 3][3] for place in range(24)]


@WORKBOOKS
def test_error_cells_are_missing_and_counted(upload, write):
    rows = [[row[0], ERROR if place > 3 else row[1], *row[2:]] for place, row in enumerate(ROWS)]
    table = upload(write([NAMES, *rows]))
    assert values(table, "mass") == [row[1] for row in ROWS[:4]] + [None] * 20
    assert "('#DIV/0!') in 20 cells" in warnings(table)["error_cells"]


def test_the_sheet_with_the_data_is_chosen(upload, tmp_path):
    about = [["column", "meaning", "width"]] + [[name, f"The {name}", 8] for name in NAMES * 9]
    table = upload(as_workbook([NAMES, *ROWS], Fields=about))
    assert grid(table) == ROWS
    assert "'Fields' (37 rows, 3 columns), 'Data' (25 rows" in warnings(table)["several_sheets"]
    table.save(tmp_path / "saved")
    with pytest.raises(InvalidInput, match="The sheet 'Fields' has it"):
        Table.load(tmp_path / "saved").resolve("Meaning")
    first = upload(as_workbook([NAMES, *ROWS], Test=[NAMES, *ROWS[:6]]))
    assert first.read_as["sheet"] == "Test"
    pivot = [["all", "s1", "s2", "s3"]] + [[n, 1, 2, 3] for n in range(5)]
    lookup = [["code", "town"]] + [[n, f"t{n}"] for n in range(900)]
    for other in (pivot, lookup):
        assert upload(as_workbook(other, Mine=[NAMES, *ROWS])).read_as["sheet"] == "Mine"


def test_serials_are_noticed_and_can_be_read_as_dates(upload):
    content = as_workbook([["x", "count"], *([45322.5 + n, 40 * n] for n in range(12))])
    assert "'type=x:date'" in warnings(upload(content))["date_serials"]
    assert values(upload(content, types={"x": "date"}))[0] == "2024-01-31T12:00:00"
    assert "date_serials" not in warnings(upload(as_workbook([NAMES, *ROWS])))


def test_a_date_feature_takes_milliseconds_and_dashed_times(upload):
    trained = upload("x,y\n2024-01-31-06:00:00,1\n2024-02-01_07:30:00,2\n")
    reader, rows = Reader([trained.column_type("x")]), [{"x": 1706680800000}]
    expected = reader.read(trained).matrix[0, 0]
    assert reader.read(rows).matrix[0, 0] == expected == 19753.25
    assert reader.read(upload("x,y\n1706680800000,1\n")).matrix[0, 0] == expected
    with pytest.raises(InvalidInput, match="not a date"):
        reader.read([{"x": 2024}])


def test_one_and_zero_are_true_and_false_where_training_had_only_those(upload):
    reader = Reader([upload("x,y\nTrue,1\nFalse,2\n").column_type("x")])
    read = reader.read([{"x": value} for value in (True, False, 1, "0")])
    assert read.matrix[:2].tolist() == read.matrix[2:].tolist() and not read.warnings


def test_a_warning_names_the_type_that_a_mixed_column_got(upload):
    table = upload("x,y\n" + "".join(f"{cell},1\n" for cell in [1, 2, 3, "many", "few"] * 4))
    assert "read as categories" in warnings(table)["mixed_column"]


@pytest.mark.parametrize(
    "members",
    [
        {"in/t.csv": CSV, "__MACOSX/in/._t.csv": "x", "in/": ""},
        {"README.txt": "About it", "t.csv": CSV, "codes.pdf": "%PDF-"},
        {"t.txt": CSV, "README.md": "About it"},
        {"t.csv.gz": gzip.compress(CSV.encode())},
        {"t.xlsx": as_workbook([NAMES, *ROWS])},
    ],
)
def test_a_zip_of_one_table(upload, members):
    table = upload(as_zip(members))
    assert grid(table) == ROWS and table.read_as["compression"] == "zip"


def test_a_zip_is_measured_unpacked(upload):
    with pytest.raises(TooLarge):
        upload(as_zip({"t.csv": CSV * 1000}), Limits(max_bytes=50_000))


def test_arff(upload):
    table = upload(ARFF)
    assert names(table) == ["the day", "size", "code", "remark"]
    assert grid(table) == [["2024-01-31", 1.5, "2", "a, b"], ["2024-02-01", None, "1", "c"]]
    with pytest.raises(InvalidInput, match="line 8"):
        upload(ARFF.replace("1.5, 2", "1.5, 3"))


@pytest.mark.parametrize("form", ["sav", "dta", "xport", "por"])
def test_statistics_programs(upload, tmp_path, form):
    columns = {"X": [1.5, None], "DAY": [date(2024, 1, 31)] * 2, "WORD": ["a", "b"]}
    table = upload(as_statistical(form, columns, tmp_path))
    assert grid(table) == [[1.5, "2024-01-31", "a"], [None, "2024-01-31", "b"]]
    assert table.read_as["format"] == form


@pytest.mark.parametrize("form", ["sav", "dta"])
def test_value_labels_are_categories(upload, tmp_path, form):
    labels = {"x": {1: "low", 2: "high"}, "age": {99: "refused"}}
    columns = {"x": [2, 1, None], "age": [30, 99, 41]}
    table = upload(as_statistical(form, columns, tmp_path, variable_value_labels=labels))
    assert grid(table) == [["high", 30], ["low", 99], [None, 41]]
    assert "'age'" in warnings(table)["partly_labelled"]


def written(write):
    output = io.BytesIO()
    write(output)
    return output.getvalue()


def tar(output):
    with tarfile.open(fileobj=output, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("t.csv"))


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table t (x)")
    return connection.serialize()


@pytest.mark.parametrize(
    ("content", "phrase"),
    [
        (as_zip({"a.csv": CSV, "b.csv": CSV}), "'a.csv', 'b.csv'. Take the one table out"),
        (as_zip({"word/document.xml": "<a/>"}), "Word document"),
        (as_zip({"inner.zip": as_zip({"t.csv": CSV})}), "twice"),
        (written(tar), "tar archive. Unpack"),
        (lzma.compress(CSV.encode()), "xz"),
        (database(), "SQLite database. Export"),
        (pickle.dumps(ROWS), "pickle"),
        (written(lambda output: np.save(output, np.eye(2))), "NumPy"),
        (gzip.compress(b"RDX3\nX\n"), "R data file. Export it with write.csv"),
        (b"\x00" * 12 + b"\xc2\xea\x81\x60" + b"\x00" * 300, "from SAS"),
    ],
    ids=range(10),
)
def test_other_formats_are_refused_by_name(upload, content, phrase):
    with pytest.raises(InvalidInput, match=phrase):
        upload(content)


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 2, 8])):
        at, length = rng.randrange(len(content)), rng.choice([0, 1, 1, 5, 60])
        own = content[rng.randrange(len(content)) :][: rng.randrange(40)]
        content[at : at + length] = rng.choice([own, bytes([rng.choice(b'\n\r,;"\t {}#0a\xe9')])])
    return bytes(content)


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_damaged_files_give_a_table_or_a_refusal(upload):
    """A workbook's parts are damaged inside the zip, or its checksums would catch it all."""
    rng, sheet, read = random.Random(0), [NAMES, *ROWS[:5], ["", ERROR]], 0
    texts = [as_text(rows[-40:]).encode() for rows, _, _ in FORMS.values()]
    texts += [
        ARFF.encode(),
        b'{"0": {"x": NaN, "y": "a"}, "1": {"x": 1}}',
        as_zip({"t.csv": CSV}),
    ] * 3
    books = [unzipped(write(sheet, [(1, 3, 2, 3)])) for write in (as_workbook, as_ods)]
    for _ in range(int(os.environ.get("EPREDICT_TEST_FUZZ", "400"))):
        content = mutated(rng.choice(texts), rng)
        if rng.random() < 0.2:
            parts = rng.choice(books)
            name = rng.choice([name for name in parts if "sheet" in name or "content" in name])
            content = as_zip(parts | {name: mutated(parts[name], rng)})
        with suppress(InvalidInput, TooLarge):
            table = upload(content, Limits(max_bytes=10**6))
            assert len(table.rows()) == table.row_count > 0
            read += 1
    assert read > 80
