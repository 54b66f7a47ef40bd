"""Whole numbers such as 2-, which is −2 in a ledger but also a grade or an open range."""

import polars as pl

from epredict.errors import Notice
from epredict.message_format import listed, quoted
from epredict.tables.column import Column


def minus_notices(columns: list[Column], cells: list[pl.Series]) -> list[Notice]:
    examples = {
        column.name: example
        for column, own in zip(columns, cells, strict=True)
        if column.kind == "number" and own.dtype == pl.String and (example := _doubtful(own))
    }
    if not examples:
        return []
    name, example = next(iter(examples.items()))
    detail = (
        f"In {listed(examples)}, values such as {quoted(example)} are read as negative numbers. If "
        f"they are grades or ranges, upload the file with {quoted(f'type={name}:category')}."
    )
    return [Notice(code="trailing_minus", detail=detail)]


def _doubtful(texts: pl.Series) -> str | None:
    ending = texts.filter(texts.str.ends_with("-"))
    return next(iter(ending.filter(ending.str.contains(r"^\s*[0-9]+-$"))), None)
