"""Columns whose names and values suggest entities, or an order in time."""

import re
from typing import Annotated

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Ints
from epredict.errors import Notice
from epredict.message_format import listed
from epredict.predictors.fitting.features import is_free_text
from epredict.predictors.fitting.partition import Shuffle
from epredict.predictors.plan import Plan
from epredict.predictors.rows.entities import entity_numbers, read_entities
from epredict.tables import ColumnInfo, Table, name_words

_PERSON = re.compile(
    r"(?:patient|subject|participant|respondent|person|individual|customer|client|user|member"
    r"|student|employee|donor|speaker|author|household|account|document|mrn|subj|(?:pt|cust|nhs)(?=.))"
    r"(?P<id> ?(?:id|identifier|uid|mrn|no|nr|nbr|num|number|code|key|ref|hash|name|email))?"
)
_ID = re.compile(r"(?:.+ )?(?:id|identifier|uuid|guid|pid|usubjid)|id .+")
# As in `payment_type_id`, such an id numbers a short list of kinds.
_KIND = re.compile(r"\b(?:type|kind|category|class|status|source|level|method|disposition)\b")
_TIME = re.compile(r"(?:.+ )?(?:date|datetime|timestamp)|(?:date|timestamp) .+|time|year")
# With fewer values, `region_id` or `student` is more likely a plain category.
_FEWEST_IDS, _FEWEST_PEOPLE = 10, 5
# For each step against the order of time, a sorted file has at least so many with it.
_NEARLY_SORTED = 50
# In fewer rows than this, luck can sort a column.
_ENOUGH_ROWS = 20
# A column lies above the entities if few more than these have two values in it.
_STRAYING_SHARE = 0.1


class ColumnHints(TypedDict):
    """Guesses, from names and simple patterns. An empty list proves nothing."""

    entity_columns: Annotated[
        list[str], Field(description="Each may be the `entity_column`. The likeliest is first.")
    ]
    time_columns: Annotated[list[str], Field(description="Times by which the rows are sorted.")]
    text_columns: Annotated[list[str], Field(description="Free text, for learners that read it.")]


def column_hints(table: Table) -> ColumnHints:
    return ColumnHints(
        entity_columns=_entity_columns(table),
        time_columns=sorted_times(table),
        text_columns=[c["name"] for c in table.columns if is_free_text(c, table)],
    )


def may_be_a_hazard(name: str) -> bool:
    """Whether the name alone makes a column worth checking, even if it is not a feature."""
    return any(pattern.fullmatch(name_words(name)) for pattern in (_PERSON, _ID, _TIME))


def sorted_times(table: Table, declared: str | None = None) -> list[str]:
    """`declared` is a time, whatever its name."""
    return [c["name"] for c in table.columns if _is_sorted(c, table, c["name"] == declared)]


def time_order_notices(times: list[str], plan: Plan) -> list[Notice]:
    if plan.has_time_order or not times:
        return []
    detail = (
        f"The rows are sorted by {listed(times)}. A report on shuffled rows hides any drift, and "
        "no guarantee survives it. Name the column as `time_column`, to test on the latest."
    )
    return [Notice(code="time_order", detail=detail, columns=times)]


def entity_notices(table: Table, plan: Plan, shuffle: Shuffle) -> list[Notice]:
    """Once an entity column is named, only a coarser one is a suspect: customers above orders."""
    names = [n for n in _entity_columns(table) if n not in (plan.label_column, *plan.group_by)]
    finding = f"Values repeat in {listed(names)}"
    if plan.entity_column is not None:
        names = [n for n in names if _is_coarser(_numbers(table, n)[shuffle.rows], shuffle)]
        finding = f"Several values of {plan.entity_column!r} share one of {listed(names)}"
    detail = (
        f"{finding}. If rows with one value are one patient, customer or the like, the report "
        "flatters the predictor and new ones get no guarantee. Name the column as `entity_column`, "
        "or in the estimator pass it to `fit` as `groups`."
    )
    return [Notice(code="repeated_entities", detail=detail, columns=names)] if names else []


def _entity_columns(table: Table) -> list[str]:
    """People come first, and then the coarser: naming a finer column would split them."""
    found = [column for column in table.columns if _holds_entities(column, table)]
    found.sort(key=lambda c: (not _PERSON.fullmatch(name_words(c["name"])), c["distinct"]))
    return [column["name"] for column in found]


def _numbers(table: Table, name: str) -> Ints:
    return entity_numbers(read_entities(table, name))


def _is_coarser(values: Ints, shuffle: Shuffle) -> bool:
    count, firsts = shuffle.entity_count, values[shuffle.is_first]
    straying = np.unique(shuffle.places[values != firsts[shuffle.places]])
    return len(np.unique(firsts)) < count and len(straying) <= _STRAYING_SHARE * count


def _holds_entities(column: ColumnInfo, table: Table) -> bool:
    words, distinct = name_words(column["name"]), column["distinct"]
    if not 2 <= distinct < table.row_count - column["missing"]:
        return False
    if person := _PERSON.fullmatch(words):
        return bool(person["id"]) or distinct >= _FEWEST_PEOPLE
    return bool(_ID.fullmatch(words) and not _KIND.search(words) and distinct >= _FEWEST_IDS)


def _is_sorted(column: ColumnInfo, table: Table, is_declared: bool) -> bool:
    is_named_so = column["type"] == "number" and _TIME.fullmatch(name_words(column["name"]))
    if not (column["type"] == "date" or is_named_so or is_declared) or column["distinct"] < 2:
        return False
    times = table.numbers(column["name"])
    steps = np.diff(times[~np.isnan(times)])
    against, along = sorted([int((steps < 0).sum()), int((steps > 0).sum())])
    return len(steps) + 1 >= _ENOUGH_ROWS and _NEARLY_SORTED * against <= along
