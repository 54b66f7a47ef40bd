"""Checking that a predictor's parts fit together, before any of them reaches compiled code."""

import numpy as np

from epredict.learners import LEARNERS, ModelShape, check_models, checked_array, require
from epredict.predictors.calibration import GREATEST_SCORE, LEAST_SCORE, FittedFold
from epredict.predictors.fitting.plan_checks import check_combination
from epredict.predictors.plan import Plan
from epredict.predictors.reasons.typical_rows import TYPICAL_ROWS
from epredict.predictors.rows.schema import Schema
from epredict.predictors.spec import MAX_GROUPS, RefitSpec
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.tasks import TASKS, task_of
from epredict.tables import text_key


def check_predictor(stored: StoredPredictor) -> None:
    plan, folds = stored.plan, stored.folds
    _check_plan(plan)
    require(
        [column.name for column in stored.columns] == plan.columns, "the columns are not the plan's"
    )
    require(
        (stored.label.name, stored.label.kind) == (plan.label_column, TASKS[plan.task].label_kind),
        "the label's column is not the plan's",
    )
    for column in filter(None, [*stored.columns, stored.label, stored.entity]):
        require(column.kind == "date" or not column.has_times, "only dates have times of day")
        require(
            column.unit is None or (column.kind == "number" and column.unit.is_well_formed),
            "a unit does not suit its column",
        )
    require(len(bytes.fromhex(stored.salt)) == 32, "the salt has the wrong length")
    require(len(folds) == plan.fold_count, "the folds are not the plan's")
    hashes = checked_array(vars(stored), "row_hashes", np.int64, (None,))
    require((hashes[:-1] <= hashes[1:]).all(), "row_hashes is not sorted")
    _check_entities(stored)
    if stored.label_weights is not None:
        require(plan.label_shares is not None, "the labels have weights and no shares")
        checked_array(vars(stored), "label_weights", np.float64, (len(plan.labels),), 1e-30, 1e30)
    schema = Schema(plan, stored.columns, stored.label, stored.entity)
    by_columns = schema.grouping.by_columns if schema.grouping else {}
    require(
        all(value.column in by_columns for value in stored.group_values), "a group has no column"
    )
    group_count = len(plan.groups) + len(stored.group_values)
    # Planning counts a column's values a little differently, so leave some room.
    require(group_count <= 2 * MAX_GROUPS, "there are too many groups")
    task = task_of(plan, stored.label)
    for fold in folds:
        require(
            1 <= fold.size <= (plan.traits.row_limit or fold.size), "a fold's size is out of range"
        )
        require((fold.cells is not None) == plan.is_grouped, "a fold's groups are not the plan's")
        is_ranked = fold.cell_of_row is not None
        require(is_ranked == (folds[0].cell_of_row is not None), "only some folds can rank")
        require(plan.is_grouped or not is_ranked, "a fold has cells without groups")
        if plan.method == "full":
            require(fold.smoothing is None and fold.kept == "scores", "a bag has calibration rows")
        else:
            task.check_fold(fold)
        if fold.typical_rows is not None:
            filled = {"typical_rows": np.where(np.isnan(fold.typical_rows), 0, fold.typical_rows)}
            checked_array(filled, "typical_rows", np.float64, (TYPICAL_ROWS, len(plan.features)))
        if fold.cells is not None:
            _check_cells(fold, group_count, plan.method == "full")
    shape = ModelShape(schema.features.categorical, len(plan.labels), folds[0].size)
    check_models(plan.task, plan.learner, [fold.model or {} for fold in folds], shape)


def _check_plan(plan: Plan) -> None:
    # A plan is a spec with its defaults filled in, so the same limits hold.
    settings = dict(plan) | {"labels": plan.labels or None}
    RefitSpec(**{name: value for name, value in settings.items() if value is not None})
    is_regression = plan.task == "regression"
    require(is_regression != bool(plan.labels), "the labels do not suit the task")
    check_combination(plan)
    require(plan.method in plan.traits.methods, "the learner does not have this method")
    LEARNERS[plan.task][plan.learner].params(**plan.learner_params)
    require(
        (plan.encoder is not None) == plan.traits.needs_encoder, "the encoder is not the learner's"
    )
    require((plan.folds is not None) == (plan.method == "cross"), "only cross has folds")
    require(
        (plan.score is None) == (plan.method == "full" or is_regression),
        "the score does not suit the method or the task",
    )
    require(len(set(map(text_key, plan.labels))) == len(plan.labels), "a label is repeated")
    require(
        plan.columns[: len(plan.features)] == plan.features, "a feature is repeated, or the label"
    )


def _check_entities(stored: StoredPredictor) -> None:
    name, column = stored.plan.entity_column, stored.entity
    require(
        (column and (column.name, column.kind)) == (None if name is None else (name, "category")),
        "the entity's column is not the plan's",
    )
    keys = checked_array(vars(stored), "entity_keys", np.float64, (None,), 0)
    require((keys[:-1] < keys[1:]).all(), "entity_keys is not sorted")


def _check_cells(fold: FittedFold, group_count: int, is_full: bool) -> None:
    require(set(fold.cells or ()) == {"patterns", "counts", "sums"}, "the cells have other fields")
    counts = checked_array(fold.cells, "counts", np.float64, (None,), 1, fold.size)
    patterns = checked_array(fold.cells, "patterns", np.float64, (len(counts), 1 + group_count), 0)
    require(counts.sum() == fold.size and (patterns[:, 0] == 1).all(), "the cells miss some rows")
    require(len(np.unique(patterns, axis=0)) == len(counts), "a cell is repeated")
    least, greatest = (0, 0) if is_full else (LEAST_SCORE, fold.size * GREATEST_SCORE)
    checked_array(fold.cells, "sums", np.float64, counts.shape, least, greatest)
    if is_full or fold.cell_of_row is not None:
        cells = checked_array(vars(fold), "cell_of_row", np.int64, (fold.size,), 0, len(counts) - 1)
        require(np.array_equal(np.bincount(cells), counts), "the cells' counts are wrong")
