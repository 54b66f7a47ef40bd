"""Entities that no name gives away, found because their rows lie together in the file.

A quick model is given a threshold that misses a tenth of the rows between its training rows. If it
misses many more in whole blocks of the file that it never saw, then neighbours are alike.
"""

from collections.abc import Iterator

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.learners import forest_errors
from epredict.message_format import listed
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.entities import prefix_of
from epredict.tables import Table

_BLOCKS, _ROTATIONS = 40, 4
_EXPECTED, _WORTH_ALL_ROTATIONS, _TOO_MANY = 0.1, 0.15, 0.2
# Student's t at 1%, one-sided, for about as many blocks.
_SIGNIFICANT = 2.5
_FEWEST_ROWS, _MOST_ROWS, _MOST_COLUMNS = 120, 1600, 32
# Rows drawn singly from a large file would seldom include two of one entity.
_RUN = 4
_SEPARATORS = "_-./: #"
_IDS_TRIED = 2000


def neighbour_notices(
    table: Table, plan: Plan, features: Floats, labels: Labels, rows: Ints
) -> list[Notice]:
    """`rows` are in the file's order."""
    if len(rows) < _FEWEST_ROWS or not features.shape[1]:
        return []
    missed = missed_in_blocks(features, labels.encoded, rows)
    if missed is None or _is_sorted(features, labels.encoded, rows):
        return []
    suspects = dict(_constant_over_runs(table, plan, rows))
    whole = [name for name, separator in suspects.items() if separator is None]
    notice = Notice(code="neighbouring_rows_alike", detail="", columns=whole)
    remedy = "Name whatever they share as `entity_column`, or if it is time, set `in_time_order`."
    if whole:
        remedy = f"Runs of rows share a value of {listed(whole)}: name it as `entity_column`."
    elif suspects:
        name, separator = next(iter(suspects.items()))
        notice["columns"], notice["entity_prefix"] = [name], str(separator)
        remedy = (
            f"Runs of rows share the first part of {name!r}: name it as `entity_column`, with "
            f"{separator!r} as `entity_prefix`."
        )
    notice["detail"] = (
        f"Rows that lie together in the file are alike: a trial that should miss {_EXPECTED:.0%} "
        f"missed {missed:.0%} in parts of the file that it had not seen. If they come from one "
        "patient, sample, place or period, the report flatters the predictor and new ones get no "
        f"guarantee. {remedy} In the estimator, pass each row's entity to `fit` as `groups`."
    )
    return [notice]


def missed_in_blocks(features: Floats, labels: Ints | Floats, rows: Ints) -> float | None:
    """The share that unseen blocks miss, if it is too many."""
    random, count = np.random.default_rng(0), len(rows)
    is_drawn = random.permutation(count // _RUN + 1)[np.arange(count) // _RUN] < _MOST_ROWS // _RUN
    blocks, rows = (np.arange(count) * _BLOCKS // count)[is_drawn], rows[is_drawn]
    columns = random.permutation(features.shape[1])[:_MOST_COLUMNS]
    values = np.column_stack([_ranks(features[rows, column]) for column in columns])
    labels = _ranks(labels[rows]) if labels.dtype.kind == "f" else labels[rows]
    misses = np.full(len(rows), np.nan)
    for rotation in range(_ROTATIONS):
        is_out = blocks % _ROTATIONS == rotation
        order = np.concatenate([random.permutation(np.flatnonzero(~is_out)), is_out.nonzero()[0]])
        misses[is_out] = _misses(values[order], labels[order], int(is_out.sum()), rotation)
        is_known = ~np.isnan(misses)
        if not rotation and misses[is_known].sum() < _WORTH_ALL_ROTATIONS * is_known.sum():
            return None
    sizes = np.bincount(blocks[is_known])
    rates = np.bincount(blocks[is_known], misses[is_known])[sizes > 0] / sizes[sizes > 0]
    if 2 * len(rates) < _BLOCKS or rates.mean() < _TOO_MANY:
        return None
    # The second term is the luck of the thresholds, which all the blocks share.
    error = np.sqrt(rates.var(ddof=1) / len(rates) + _EXPECTED * (1 - _EXPECTED) / len(rows))
    return float(rates.mean()) if rates.mean() - _EXPECTED > _SIGNIFICANT * error else None


def _ranks(values: Ints | Floats) -> Floats:
    """So that no outlier or gap upsets a cut that is drawn between the least and the greatest."""
    return np.unique(values, return_inverse=True)[1].astype(np.float64)


def _misses(values: Floats, labels: Ints | Floats, asked: int, seed: int) -> Floats:
    """Each of the last `asked` rows' chance of a miss, or NaN where its class is too rare to say.

    Each class has its own threshold, since a file that is sorted by class is no fault.
    """
    learned = (len(labels) - asked) * 2 // 3
    errors, misses = forest_errors(values, labels, learned, seed), np.full(asked, np.nan)
    classes = labels[learned:] * (labels.dtype.kind != "f")
    for label in np.unique(classes[-asked:]):
        usual = np.sort(errors[:-asked][classes[:-asked] == label])
        if len(usual) >= 3:
            own = errors[-asked:][is_own := classes[-asked:] == label]
            greater = len(usual) - usual.searchsorted(own, "right")
            equal = len(usual) - usual.searchsorted(own) - greater + 1
            # The chance that a smoothed p-value is at most the level, which is exact with ties.
            misses[is_own] = np.clip((_EXPECTED * (len(usual) + 1) - greater) / equal, 0, 1)
    return misses


def _is_sorted(features: Floats, labels: Ints | Floats, rows: Ints) -> bool:
    """By a number that is the label, or by a measurement, perhaps within each class.

    An unseen block is then a gap in its values, which is no fault of the rows.
    """

    def runs_one_way(steps: Floats) -> bool:
        return bool((steps >= 0).all() or (steps <= 0).all())

    label_steps = np.diff(labels[rows])
    if labels.dtype.kind == "f" and runs_one_way(label_steps):
        return True
    within = (label_steps == 0) | (labels.dtype.kind == "f")
    for column in range(features.shape[1]):
        steps = np.nan_to_num(np.diff(features[rows, column]))[within]
        # Long runs of one value may well be an entity's, and even steps only count the rows.
        is_measured = 2 * np.count_nonzero(steps) > len(steps) and len(np.unique(steps)) > 3
        if is_measured and runs_one_way(steps):
            return True
    return False


def _constant_over_runs(table: Table, plan: Plan, rows: Ints) -> Iterator[tuple[str, str | None]]:
    """Columns, each with the separator before which its values are so, or None for the whole."""
    rows = rows[:_IDS_TRIED]
    # Names come before numbers, which may only describe an entity, such as its age.
    for column in sorted(table.columns, key=lambda column: column["type"] == "number"):
        if (name := column["name"]) == plan.label_column:
            continue
        texts = table.texts(name, 0, int(rows[-1]) + 1)
        ids = [texts[row] or str(-row) for row in rows.tolist()]
        is_id = column["type"] != "number" or column["left_out"] == "id"
        for separator in [None, *(_SEPARATORS if is_id else "")]:
            if _come_in_runs([prefix_of(id, separator) for id in ids] if separator else ids):
                yield name, separator
                break


def _come_in_runs(values: list[str]) -> bool:
    runs, distinct = 1 + sum(map(str.__ne__, values, values[1:])), len(set(values))
    return distinct >= 5 and 1.5 * runs <= len(values) and runs <= 1.5 * distinct
