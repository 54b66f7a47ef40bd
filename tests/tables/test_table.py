import json
from dataclasses import asdict

import pytest

from epredict.errors import InvalidInput, Unreadable
from epredict.tables import ColumnType, Table
from epredict.tables import table as table_module

TEXT = """Code;size;day;grade
007;1.234,5;31/01/2024;1,0
12345678901234567890;NA;;10
1.10;2;1/2/2024;2
"""


def test_a_saved_table_is_the_same_table(upload, tmp_path):
    table = upload(TEXT)
    table.save(tmp_path / "[a]*")
    loaded = Table.load(tmp_path / "[a]*")
    for field in ("row_count", "columns", "read_as", "warnings"):
        assert getattr(loaded, field) == getattr(table, field)
    assert loaded.rows() == table.rows()
    assert [(row["grade"], row["size"]) for row in loaded.rows(1, 1)] == [(10, None)]
    assert loaded.rows(3) == []
    assert loaded.texts("code") == ["007", "12345678901234567890", "1.10"]


def test_damaged_and_newer_files_are_unreadable(upload, tmp_path, monkeypatch):
    path = tmp_path / "table"
    with monkeypatch.context() as patch:
        patch.setattr(table_module, "FORMAT_VERSION", 99)
        upload(TEXT).save(path)
    with pytest.raises(Unreadable, match="newer"):
        Table.load(path)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(Unreadable, match="damaged"):
        Table.load(path)


def test_column_types_are_plain_data(upload):
    table = upload(TEXT)
    for name in ("size", "day", "grade"):
        own = table.column_type(name)
        assert ColumnType(**json.loads(json.dumps(asdict(own)))) == own


def test_any_column_can_be_the_label(upload):
    table = upload(TEXT)
    assert table.column_type("grade", as_category=True).categories == ["1", "2", "10"]
    assert table.column_type("size", as_category=True).categories == ["2", "1234.5"]
    assert table.column_type("day", as_category=True).categories == ["2024-01-31", "2024-02-01"]


def test_an_unknown_column_lists_the_nearest(upload):
    with pytest.raises(InvalidInput, match="nearest are 'grade'"):
        upload(TEXT).texts("grades")
