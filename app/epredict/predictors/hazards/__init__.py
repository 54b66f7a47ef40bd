"""Signs that a table would give a fine report, and then break the promise on new rows."""

from typing import cast

import numpy as np

from epredict.arrays import Floats, Ints
from epredict.errors import Notice
from epredict.learners import as_probabilities
from epredict.message_format import listed
from epredict.predictors.fitting.partition import Shuffle
from epredict.predictors.hazards.duplicates import duplicate_notices
from epredict.predictors.hazards.named_columns import (
    entity_notices,
    sorted_times,
    time_order_notices,
)
from epredict.predictors.hazards.neighbours import neighbour_notices
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import keys_of_copies
from epredict.predictors.rows.given_outputs import logit_notices
from epredict.predictors.tasks import Task
from epredict.predictors.tasks.classes.swaps import swap_notices
from epredict.predictors.tasks.findings import Suspects
from epredict.tables import Table

_ROWS_TRIED = 2000


def hazard_notices(
    table: Table,
    plan: Plan,
    task: Task,
    batch: Batch,
    shuffle: Shuffle,
    callers_features: Floats | None,
) -> list[Notice]:
    times = [name for name in sorted_times(table, plan.time_column) if name != plan.label_column]
    notices = entity_notices(table, plan, shuffle) + time_order_notices(times, plan)
    features, labels = batch.matrix[:, : len(plan.features)], batch.true_labels
    # One row of each entity, since whatever tells entities apart tells their labels.
    firsts = shuffle.rows[shuffle.is_first]
    if plan.probability_columns:
        given, codes = features[firsts[:_ROWS_TRIED]], labels.encoded[firsts[:_ROWS_TRIED]]
        notices += logit_notices(given) if plan.outputs == "logits" else []
        given = as_probabilities(given, **plan.given_outputs)
        notices += swap_notices(given, codes, plan.labels)
    if not plan.traits.needs_training_rows:
        # A model that was trained elsewhere cannot learn one of these rows from another.
        return notices
    keys = keys_of_copies(features, labels)
    seen = features if callers_features is None else callers_features
    if not plan.duplicates_as_one:
        notices += duplicate_notices(seen, labels, keys, shuffle, plan)
    distinct = firsts[np.sort(np.unique(keys[firsts], return_index=True)[1])]
    # In time order, neighbours are expected to be alike, and the latest rows are the test.
    if not (times or plan.in_time_order):
        notices += neighbour_notices(table, plan, seen, labels, np.sort(distinct))
    return notices + _leak_notices(table, plan, task, batch, firsts[:_ROWS_TRIED], times)


def _leak_notices(
    table: Table, plan: Plan, task: Task, batch: Batch, rows: Ints, times: list[str]
) -> list[Notice]:
    kinds = {column["name"]: column["type"] for column in table.columns}
    clocks = [table.numbers(name)[rows] for name in filter(None, [*times, plan.time_column])]
    suspects = Suspects(
        batch.matrix[rows, : len(plan.features)],
        [kinds[name] for name in plan.features],
        clocks + [rows.astype(np.float64)] * plan.in_time_order,
    )
    found = task.leaks(batch.true_labels[rows], suspects)
    names = [plan.features[place] for places in found for place in places]
    detail = (
        f"The label follows almost perfectly from {listed(names, 6)} "
        f"{'together' if len(names) > len(found) else 'alone'}. A column that is known only once "
        "the label is will fail on new rows: list the others in `features`."
    )
    return [Notice(code="leaking_feature", detail=detail, columns=names)] if names else []
