"""Columns of text: categories, ids and prose."""

import polars as pl

from epredict.errors import Notice
from epredict.tables.categories import canonical_text, folded
from epredict.tables.column import Column
from epredict.tables.left_out import why_not_categories
from epredict.tables.options import Kind
from epredict.tables.series import as_texts, commonest_first, sample_of
from epredict.tables.wording import quoted

_EXAMPLES = 3


def word_column(
    name: str, cells: pl.Series, forced: Kind | None, unnamed: bool
) -> tuple[Column, list[Notice]]:
    """In such a column only a blank is missing: NA may be Namibia."""
    texts = _filled(as_texts(cells))
    missing, distinct = len(cells) - len(texts), texts.n_unique()
    if forced == "text":
        return Column(name, "text", missing, distinct, "text"), []
    reason = (
        None
        if forced
        else why_not_categories(name, sample_of(texts), len(texts), distinct, unnamed)
    )
    if reason:
        return Column(name, "text", missing, distinct, reason), []
    groups = _spellings_by_category(texts)
    column = Column(name, "category", missing, len(groups), respelled=_respelled(groups))
    return column, _merge_warnings(name, groups)


def _filled(texts: pl.Series) -> pl.Series:
    texts = texts.drop_nulls()
    if not texts.str.contains(r"^\s|\s$|^$").any():
        return texts
    texts = texts.str.strip_chars()
    return texts.filter(texts != "")


def _spellings_by_category(texts: pl.Series) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for text in commonest_first(texts).to_list():
        groups.setdefault(folded(canonical_text(text)), []).append(text)
    return list(groups.values())


def _respelled(groups: list[list[str]]) -> dict[str, str]:
    respelled = {}
    for spellings in groups:
        usual = spellings[0].lower() if spellings[0].lower() in ("true", "false") else spellings[0]
        respelled.update({text: usual for text in spellings if text != usual})
    return respelled


def _merge_warnings(name: str, groups: list[list[str]]) -> list[Notice]:
    merges = [
        f"{quoted(other)} as {quoted(usual)}"
        for usual, *others in groups
        for other in others
        if canonical_text(other) != canonical_text(usual)
    ]
    if not merges:
        return []
    more = f", and {len(merges) - _EXAMPLES:,} more" if len(merges) > _EXAMPLES else ""
    detail = (
        f"In column {quoted(name)}, values that differ only in letter case are merged: "
        f"{', '.join(merges[:_EXAMPLES])}{more}. Rename those that are meant to differ."
    )
    return [Notice(code="case_merged", detail=detail)]
