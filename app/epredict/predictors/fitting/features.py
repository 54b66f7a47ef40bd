"""Which columns a learner gets, and which of those it reads as free text."""

from typing import Any

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import InvalidInput, Notice
from epredict.learners import Learner, LinearLearner
from epredict.message_format import listed
from epredict.predictors.plan import Plan
from epredict.predictors.spec import PredictorSpec
from epredict.tables import ColumnInfo, Table, is_named_like_an_id, is_prose

# Sentences that recur are read as categories. With so many values, their words say more.
_MANY_SENTENCES = 40


def has_only_free_text(spec: PredictorSpec, table: Table, roles: list[str | None]) -> bool:
    """`roles` are the label's column, then any other that is never a default feature."""
    columns = _candidates(spec, table, roles)
    usable = [c for c in columns if spec.features or not c["left_out"] or is_free_text(c, table)]
    return bool(usable) and all(is_free_text(column, table) for column in usable)


def choose_features(
    spec: PredictorSpec, table: Table, roles: list[str | None], traits: Learner[Any]
) -> tuple[list[str], list[Notice]]:
    columns = _candidates(spec, table, roles)
    prose = [column["name"] for column in columns if is_free_text(column, table)]
    if traits.needs_text and not prose:
        prose = [column["name"] for column in columns if _holds_phrases(column, table)]
    welcome = prose if traits.reads_text else []
    if isinstance(traits, LinearLearner):
        # Doses of 1, 2, 3 look like row numbers, and this model is false without them.
        welcome = [c["name"] for c in columns if _only_counts_up(c)]
    doubtful = [c["name"] for c in columns if c["left_out"] and c["name"] not in welcome]
    left_out = doubtful if spec.features is None else []
    features, notices = [c["name"] for c in columns if c["name"] not in left_out], []
    advice = "" if traits.reads_text else " To use the words, choose the learner 'text' or 'auto'."
    if left_out:
        detail = (
            f"Left out of the features as ids, free text or constants: {listed(left_out)}. To use "
            f"such a column, list it in `features`.{advice if set(prose) & set(left_out) else ''}"
        )
        notices.append(Notice(code="columns_left_out", detail=detail, columns=left_out))
    if advice and (whole := [name for name in prose if name in features]):
        detail = f"This learner takes each whole text in {listed(whole)} for a category.{advice}"
        notices.append(Notice(code="text_as_category", detail=detail))
    return features, notices


def blank_feature_notices(plan: Plan, matrix: Floats, labelled: Ints) -> list[Notice]:
    """As where a patient's details stand on a row of their own, above the visits."""
    suspects = np.flatnonzero(np.isnan(matrix[labelled[0], : len(plan.features)]))
    names = [plan.features[at] for at in suspects if np.isnan(matrix[labelled, at]).all()]
    detail = (
        f"Every row that has a label is blank in {listed(names)}, so nothing is learned from that. "
        "If the values stand on other rows, copy them to the labelled ones. Otherwise list the "
        "other columns in `features`."
    )
    return [Notice(code="blank_feature", detail=detail, columns=names)] if names else []


def text_features(plan: Plan, table: Table) -> list[str]:
    if not plan.traits.reads_text:
        return []
    columns = [column for column in table.columns if column["name"] in plan.features]
    found = [c["name"] for c in columns if c["type"] == "text" or is_free_text(c, table)]
    if not found and plan.traits.needs_text:
        found = [column["name"] for column in columns if column["type"] == "category"]
    if not found and plan.traits.needs_text:
        raise InvalidInput(
            "no_text",
            f"The learner '{plan.learner}' needs a feature that holds text. List one in "
            "`features`, or choose another learner.",
        )
    return found


def is_free_text(column: ColumnInfo, table: Table) -> bool:
    if column["type"] == "category" and column["distinct"] >= _MANY_SENTENCES:
        return not table.is_declared(column["name"]) and is_prose(table.sample(column["name"]))
    # Numbers and dates that could be read in two ways are left as text too.
    sample = table.sample(column["name"]) if column["left_out"] == "text" else []
    return 2 * sum(any(map(str.isalpha, text[:100])) for text in sample) > len(sample)


def _holds_phrases(column: ColumnInfo, table: Table) -> bool:
    """Titles or searches, which are too short for the upload to tell them from names."""
    sample = table.sample(column["name"]) if column["type"] == "text" else []
    return 2 * sum(" " in text.strip() or not text.isascii() for text in sample) > len(sample)


def _only_counts_up(column: ColumnInfo) -> bool:
    is_a_number = column["type"] == "number" and column["left_out"] == "id"
    return is_a_number and not is_named_like_an_id(column["name"])


def _candidates(spec: PredictorSpec, table: Table, roles: list[str | None]) -> list[ColumnInfo]:
    columns = {column["name"]: column for column in table.columns}
    if spec.features is None:
        return [column for name, column in columns.items() if name not in roles]
    features = dict.fromkeys(map(table.resolve, spec.features))
    if roles[0] in features:
        raise InvalidInput(
            "label_in_features", f"The label column {roles[0]!r} cannot be one of the features."
        )
    return [columns[name] for name in features]
