"""Columns of text: categories, ids and prose."""

import polars as pl

from epredict.errors import Notice
from epredict.message_format import quoted
from epredict.tables.column import Column
from epredict.tables.inference.left_out import why_not_categories
from epredict.tables.options import Kind, LeftOut
from epredict.tables.parsing.categories import canonical_text, folded
from epredict.tables.parsing.padded_numbers import kept_apart
from epredict.tables.parsing.raw_columns import as_texts, commonest_first, sample_of

_EXAMPLES = 3


def text_column(
    name: str, cells: pl.Series, forced: Kind | None, unnamed: bool
) -> tuple[Column, list[Notice]]:
    """In such a column only a blank is missing: NA may be Namibia."""
    texts = as_texts(cells).drop_nulls()
    distinct = texts.unique()
    if distinct.str.contains(r"^\s|\s$|^$").any():
        texts, distinct = _filled(texts), _filled(distinct).unique()
    missing = len(cells) - len(texts)
    reason: LeftOut | None = "text" if forced == "text" else None
    if not forced:
        reason = why_not_categories(name, sample_of(texts), len(texts), len(distinct), unnamed)
    if reason:
        return Column(name, "text", missing, len(distinct), reason), []
    declared = forced == "category"
    groups = _spellings_by_category(distinct, declared)
    if len(groups) < len(distinct):
        groups = _spellings_by_category(commonest_first(texts), declared)
    column = Column(
        name, "category", missing, len(groups), respelled=_respelled(groups), declared=declared
    )
    return column, _merge_warnings(name, groups)


def _filled(texts: pl.Series) -> pl.Series:
    texts = texts.str.strip_chars()
    return texts.filter(texts != "")


def _spellings_by_category(distinct: pl.Series, declared: bool) -> list[list[str]]:
    usual = {text: canonical_text(text) for text in distinct.to_list()}
    groups: dict[str, list[str]] = {}
    for text, name in (usual | kept_apart(usual, declared)).items():
        groups.setdefault(folded(name), []).append(text)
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
