"""Signs that a table would give a fine report, and then break the promise on new rows."""

import re
from typing import Annotated, cast

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Ints
from epredict.errors import Notice
from epredict.learners import as_probabilities
from epredict.phrases import listed
from epredict.predictors.fitting.features import is_free_text
from epredict.predictors.fitting.partition import Shuffle
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.targets import AnyTarget
from epredict.predictors.targets.classes.swaps import swap_notices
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
_ROWS_TRIED = 5000
_DETAILS = {
    "repeated_entities": "Values repeat in {}. If rows with one value are one patient, customer "
    "or the like, the report flatters the predictor and new ones get no guarantee. Name the column "
    "as `entity_column`, or in the estimator pass it to `fit` as `groups`.",
    "time_order": "The rows are sorted by {}. A report on shuffled rows hides any drift, and no "
    "guarantee survives it. Name the column as `time_column`, to test on the latest.",
    "leaking_feature": "The label follows almost perfectly from {} alone. A column that is known "
    "only once the label is will fail on new rows: list the others in `features`.",
}


class ColumnHints(TypedDict):
    """Guesses, from names and simple patterns. An empty list proves nothing."""

    entity_columns: Annotated[list[str], Field(description="Each may be the `entity_column`.")]
    time_columns: Annotated[list[str], Field(description="Times by which the rows are sorted.")]
    text_columns: Annotated[list[str], Field(description="Free text, for `text` and `auto`.")]


def column_hints(table: Table) -> ColumnHints:
    return ColumnHints(
        entity_columns=[c["name"] for c in table.columns if _holds_entities(c, table)],
        time_columns=[c["name"] for c in table.columns if _is_sorted(c, table)],
        text_columns=[c["name"] for c in table.columns if is_free_text(c, table)],
    )


def may_be_a_hazard(name: str) -> bool:
    """Whether the name alone makes a column worth checking, even if it is not a feature."""
    return any(pattern.fullmatch(name_words(name)) for pattern in (_PERSON, _ID, _TIME))


def hazard_notices(
    table: Table, plan: Plan, target: AnyTarget, batch: Batch, shuffle: Shuffle
) -> list[Notice]:
    others = [column for column in table.columns if column["name"] != plan.label_column]
    suspects = {}
    if plan.entity_column is None:
        ungrouped = (column for column in others if column["name"] not in plan.group_by)
        suspects["repeated_entities"] = [c["name"] for c in ungrouped if _holds_entities(c, table)]
    if not plan.has_time_order:
        suspects["time_order"] = [c["name"] for c in others if _is_sorted(c, table)]
    if not plan.traits.reads_outputs:
        suspects["leaking_feature"] = _leaks(table, plan, target, batch, shuffle)
    notices = [
        Notice(code=code, detail=_DETAILS[code].format(listed(names)), columns=names)
        for code, names in suspects.items()
        if names
    ]
    if plan.probability_columns:
        rows = shuffle.rows[shuffle.is_first][:_ROWS_TRIED]
        given = as_probabilities(batch.matrix[rows, : len(plan.features)], **plan.given_outputs)
        notices += swap_notices(given, cast(Ints, batch.true_labels.encoded[rows]), plan.labels)
    return notices


def _holds_entities(column: ColumnInfo, table: Table) -> bool:
    words, distinct = name_words(column["name"]), column["distinct"]
    if not 2 <= distinct < table.row_count - column["missing"]:
        return False
    if person := _PERSON.fullmatch(words):
        return bool(person["id"]) or distinct >= _FEWEST_PEOPLE
    return bool(_ID.fullmatch(words) and not _KIND.search(words) and distinct >= _FEWEST_IDS)


def _is_sorted(column: ColumnInfo, table: Table) -> bool:
    is_named_so = column["type"] == "number" and _TIME.fullmatch(name_words(column["name"]))
    if not (column["type"] == "date" or is_named_so) or column["distinct"] < 2:
        return False
    times = table.numbers(column["name"])
    steps = np.diff(times[~np.isnan(times)])
    against, along = sorted([int((steps < 0).sum()), int((steps > 0).sum())])
    return len(steps) + 1 >= _ENOUGH_ROWS and _NEARLY_SORTED * against <= along


def _leaks(
    table: Table, plan: Plan, target: AnyTarget, batch: Batch, shuffle: Shuffle
) -> list[str]:
    """One row of each entity is tried, since whatever tells entities apart tells their labels."""
    rows = shuffle.rows[shuffle.is_first][:_ROWS_TRIED]
    labels = batch.true_labels[rows]
    ordered = {c["name"] for c in table.columns if c["type"] in ("number", "date")}
    return [
        name
        for place, name in enumerate(plan.features)
        if target.leaks(labels, batch.matrix[rows, place], name in ordered)
    ]
