"""Tables that hold another model's output: a column of probabilities or logits for each label."""

import re
from itertools import combinations

import numpy as np

from epredict.errors import InvalidInput
from epredict.message_format import listed
from epredict.predictors.rows.given_outputs import OWN_ANSWERS, SUM_TOLERANCE
from epredict.predictors.spec import PredictorSpec
from epredict.tables import CategoryNames, Reader, Table, sort_labels, text_key

_MAX_SEARCHED_COLUMNS = 10
_USUAL_PREFIX = re.compile(
    r"(?:(?:y|pred|predicted|log)[\W_]?)?(?:p|pr|probs?|proba|probability|score|logits?)[\W_]*",
    re.IGNORECASE,
)


def probability_columns(
    table: Table, label_column: str, labels: list[str], spec: PredictorSpec
) -> tuple[list[str], dict[str, str]]:
    """The labels, and in their order the column of each. Of two labels, one may have none."""
    numeric = [
        c["name"] for c in table.columns if c["type"] == "number" and c["name"] != label_column
    ]
    if spec.probability_columns:
        offered = _as_given(spec.probability_columns, table, numeric)
    else:
        offered = without_prefix(labels, numeric)
    names = CategoryNames(labels)
    by_key = {names.key(name): column for name, column in offered.items()}
    found = [by_key[key] for key in map(text_key, labels) if key in by_key]
    others = {name: column for name, column in offered.items() if column not in found}
    if spec.labels is None and not spec.probability_columns:
        others = _unseen_labels(table, found, others, spec) if len(found) == len(labels) else {}
    if spec.labels is None:
        labels = sort_labels([*labels, *map(names.name, others)])
    columns = {label: by_key[text_key(label)] for label in labels if text_key(label) in by_key}
    if len(columns) < len(labels) and (len(labels), len(columns)) != (2, 1):
        raise InvalidInput(
            "missing_probability_column",
            "The learner 'probabilities' needs a number column for each label, and there is none "
            f"for {listed(label for label in labels if label not in columns)}. The number columns "
            f"are: {listed(numeric)}. Say which is whose in `probability_columns`. {OWN_ANSWERS}",
        )
    if spec.probability_columns and len(set(columns.values())) < len(spec.probability_columns):
        raise InvalidInput(
            "invalid_probability_columns",
            "`probability_columns` must give each label a column of its own, and name no label "
            f"but {listed(labels)}.",
        )
    if spec.features is not None and set(spec.features) != set(columns.values()):
        raise InvalidInput(
            "features_not_probabilities",
            f"The features of 'probabilities' are the labels' columns, {listed(columns.values())}. "
            "Leave `features` out.",
        )
    return labels, columns


def without_prefix(labels: list[str], columns: list[str]) -> dict[str, str]:
    """Columns by what is left of their names, once the prefix that all labels share is taken off.

    One label of two proves little, since `x1` also ends in a label, so that takes a usual prefix.
    """
    names, keys = CategoryNames(labels), set(map(text_key, labels))
    matches: dict[str, set[float]] = {}
    for name in columns:
        for cut in range(len(name)):
            if (key := names.key(name[cut:])) in keys and not name[cut].isspace():
                matches.setdefault(name[:cut], set()).add(key)
    whole = [prefix for prefix, found in matches.items() if found == keys]
    usual = [p for p in whole or matches if not p or _USUAL_PREFIX.fullmatch(p)]
    prefixes = [""] if "" in usual else usual or whole
    if len(prefixes) > 1:
        raise InvalidInput(
            "ambiguous_probability_columns",
            f"The labels' columns could be those that begin with any of {listed(prefixes)}. Say "
            "which in `probability_columns`, or remove the others.",
        )
    [prefix] = prefixes or [""]
    rests = {name.removeprefix(prefix): name for name in columns if name.startswith(prefix)}
    return {rest: name for rest, name in rests.items() if rest}


def _as_given(given: dict[str, str], table: Table, numeric: list[str]) -> dict[str, str]:
    columns = {label: table.resolve(name) for label, name in given.items()}
    if unusable := [name for name in columns.values() if name not in numeric]:
        raise InvalidInput(
            "invalid_probability_columns",
            f"In `probability_columns`, {listed(unusable)} must be numbers, and not the label.",
        )
    if not all(map(str.strip, columns)):
        raise InvalidInput(
            "invalid_probability_columns", "`probability_columns` has a blank label."
        )
    return columns


def _unseen_labels(
    table: Table, columns: list[str], others: dict[str, str], spec: PredictorSpec
) -> dict[str, str]:
    """Those of the other columns that seem to be for labels which no row has."""
    if spec.outputs == "logits":
        # Logits have no sum to complete, so nothing tells a label's column from `logit_max`.
        return {}
    completing = _completing_columns(table, columns, list(others.values()))
    return {name: column for name, column in others.items() if column in completing}


def _completing_columns(table: Table, columns: list[str], others: list[str]) -> list[str]:
    """The columns, if any, that hold the probability of labels which no row has."""
    types = [table.column_type(name) for name in columns + others]
    matrix = np.nan_to_num(Reader(types).read_table(table).matrix).clip(-2, 2)
    lacking = 1 - matrix[:, : len(columns)].sum(axis=1)
    if np.abs(lacking).max() <= SUM_TOLERANCE:
        return []
    fitting = {
        name: values
        for name, values in zip(others, matrix[:, len(columns) :].T, strict=True)
        if values.any() and ((values >= 0) & (values <= lacking + SUM_TOLERANCE)).all()
    }
    sizes = range(1, len(fitting) + 1) if len(fitting) <= _MAX_SEARCHED_COLUMNS else [len(fitting)]
    errors = {
        chosen: np.abs(lacking - sum(fitting[name] for name in chosen)).max()
        for size in sizes
        for chosen in combinations(fitting, size)
    }
    best = min(errors, key=errors.__getitem__, default=())
    return list(best) if best and errors[best] <= SUM_TOLERANCE else []
