"""Which columns a learner gets, and which of those it reads as free text."""

from epredict.errors import InvalidInput, Notice
from epredict.phrases import listed
from epredict.predictors.plan import Plan
from epredict.predictors.spec import PredictorSpec
from epredict.tables import ColumnInfo, Table, is_prose, resolve_column

# Sentences that recur are read as categories. With so many values, their words say more.
_MANY_SENTENCES = 40


def has_only_free_text(spec: PredictorSpec, table: Table, roles: list[str | None]) -> bool:
    """`roles` are the label's column, then any other that is never a default feature."""
    columns = _candidates(spec, table, roles)
    usable = [c for c in columns if spec.features or not c["left_out"] or _is_free_text(c, table)]
    return bool(usable) and all(_is_free_text(column, table) for column in usable)


def choose_features(
    spec: PredictorSpec, table: Table, roles: list[str | None], reads_text: bool
) -> tuple[list[str], list[Notice]]:
    columns = _candidates(spec, table, roles)
    prose = [column for column in columns if _is_free_text(column, table)]
    doubtful = [c for c in columns if c["left_out"] and not (reads_text and c in prose)]
    left_out = doubtful if spec.features is None else []
    features, notices = [column["name"] for column in columns if column not in left_out], []
    if left_out:
        detail = (
            "Left out of the features as ids, free text or constants: "
            f"{listed(column['name'] for column in left_out)}. To use such a column, list it in "
            "`features`."
        )
        if prose and not reads_text:
            detail += " For free text, choose the learner 'text' or 'auto' instead."
        notices.append(Notice(code="columns_left_out", detail=detail))
    elif prose and not reads_text:
        detail = (
            f"This learner takes each whole text in {listed(c['name'] for c in prose)} for a "
            "category. To use the words, choose the learner 'text' or 'auto'."
        )
        notices.append(Notice(code="text_as_category", detail=detail))
    return features, notices


def text_features(plan: Plan, table: Table) -> list[str]:
    if not plan.traits.reads_text:
        return []
    columns = [column for column in table.columns if column["name"] in plan.features]
    found = [column["name"] for column in columns if _is_read_by_words(column, table)]
    if not found and plan.traits.needs_text:
        found = [column["name"] for column in columns if column["type"] == "category"]
    if not found and plan.traits.needs_text:
        raise InvalidInput(
            "no_text",
            f"The learner '{plan.learner}' needs a feature that holds text. List one in "
            "`features`, or choose another learner.",
        )
    return found


def _is_free_text(column: ColumnInfo, table: Table) -> bool:
    """Numbers and dates that could be read in two ways are left as text too."""
    sample = table.sample(column["name"]) if column["left_out"] == "text" else []
    return 2 * sum(any(map(str.isalpha, text[:100])) for text in sample) > len(sample)


def _is_read_by_words(column: ColumnInfo, table: Table) -> bool:
    if column["type"] != "category" or table.is_declared(column["name"]):
        return column["type"] == "text"
    is_varied = column["distinct"] >= _MANY_SENTENCES
    return is_varied and is_prose(table.sample(column["name"]) or [""])


def _candidates(spec: PredictorSpec, table: Table, roles: list[str | None]) -> list[ColumnInfo]:
    columns = {column["name"]: column for column in table.columns}
    if spec.features is None:
        return [column for name, column in columns.items() if name not in roles]
    names = list(columns)
    features = dict.fromkeys(resolve_column(name, names) for name in spec.features)
    if roles[0] in features:
        raise InvalidInput(
            "label_in_features", f"The label column {roles[0]!r} cannot be one of the features."
        )
    return [columns[name] for name in features]
