"""Columns, such as ids, that are copied from rows into their results."""

from collections.abc import Sequence
from typing import Any, cast

from epredict.errors import InvalidInput
from epredict.tables import Rows, Table, resolve_column, write_csv

# Of a CSV: each one's name and values.
Columns = Sequence[tuple[str, Any]]


def read_ids(rows: Rows, names: list[str], part: slice = slice(0, None)) -> dict[str, list[Any]]:
    """The values of the id columns, as they were given."""
    if isinstance(rows, Table):
        known = [column["name"] for column in rows.columns]
        page = part.start, part.stop and part.stop - part.start
        return {name: list(rows.texts(resolve_column(name, known), *page)) for name in names}
    numbered = list(enumerate(cast(Sequence[Any], rows)[part], part.start + 1))
    return {name: [_id(row, name, number) for number, row in numbered] for name in names}


def _id(row: Any, name: str, number: int) -> str | None:
    try:
        value = row[name] if name in row else row[resolve_column(name, list(row))]
    except InvalidInput as error:
        raise InvalidInput(error.code, f"Row {number}: {error}") from None
    if isinstance(value, dict | list):
        raise InvalidInput("invalid_value", f"Row {number}, column {name!r}: an id is one value.")
    return None if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def csv_with_ids(ids: dict[str, list[Any]], columns: list[tuple[str, Any]]) -> bytes:
    """The ids come first. One that is named as a result gets `input_` before its name."""
    taken = {name for name, _ in columns}
    return write_csv(
        [(f"input_{name}" if name in taken else name, ids[name]) for name in ids] + columns
    )
