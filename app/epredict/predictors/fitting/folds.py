"""Fitting, in parts that can run in different processes: each fold, then their assembly."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import GroupCells, row_hashes
from epredict.cores import CORES
from epredict.learners import (
    StoredModel,
    TrainingRows,
    fit_bag,
    fit_linear,
    fit_model,
    knee_of,
    load_evaluator,
    quietly_on_one_thread,
)
from epredict.predictors.calibration import FittedFold
from epredict.predictors.fitting.preparing import Prepared
from epredict.predictors.fitting.text_vectors import encoded_here
from epredict.predictors.models import with_label_weights
from epredict.predictors.parallel import blocks
from epredict.predictors.reasons.typical_rows import typical_rows
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.schema import Schema
from epredict.predictors.stored import Definition, StoredPredictor
from epredict.predictors.tasks import task_of

_BLOCK_ROWS = 4096


def fit(
    prepared: Prepared, threads: int = CORES, on_fold: Callable[[], object] = lambda: None
) -> StoredPredictor:
    """Fit every fold in this process."""
    prepared = encoded_here(prepared, threads)

    def fit_and_report(index: int) -> FittedFold:
        fold = fit_fold(prepared, index)
        on_fold()
        return fold

    # Each fold asks for this too, but it is global, and threads would undo each other's.
    quietly = quietly_on_one_thread(prepared.plan.traits.uses_scikit_learn)
    with quietly, ThreadPoolExecutor(threads) as pool:
        each = pool.map if threads > 1 else map
        return assemble(prepared, list(each(fit_and_report, range(prepared.plan.fold_count))))


def fit_fold(prepared: Prepared, index: int) -> FittedFold:
    plan, labels = prepared.plan, prepared.labels
    schema = Schema(plan, prepared.columns, prepared.label)
    features, categorical = schema.features.expand(prepared.matrix), schema.features.categorical
    if plan.is_gaussian:
        data = np.array(features[prepared.rows]), categorical, labels[prepared.rows]
        linear = fit_linear(plan.learner, plan.learner_params, *data)
        return FittedFold(model=linear, size=len(prepared.rows))
    if plan.has_bag:
        fold = prepared.fold(index)
        bag, aside = fold.calibration, np.array(features[fold.training])
        rows = np.array(features[bag]), categorical, np.array(labels[bag])
        model = fit_bag(plan.learner, plan.learner_params, *rows, aside)
        cells, cell_of_row = _group_cells(prepared, bag, np.zeros(len(bag)))
        return FittedFold(model=model, size=len(bag), cells=cells, cell_of_row=cell_of_row)
    training = training_rows(prepared, index, features, categorical, schema.features.text_columns)
    model = fit_model(plan.learner, plan.learner_params, training) | plan.given_outputs
    # The evaluator that serves, so that calibration rows and new rows are scored alike.
    evaluator = with_label_weights(load_evaluator([model], plan.task), prepared.label_weights)

    def outputs_of(rows: Ints) -> Floats:
        return np.asarray(evaluator(np.array(features[rows]), prepared.texts)[0])

    fitted = calibrate(prepared, index, outputs_of, knee_of(model), model)
    if index or plan.traits.reads_outputs:
        return fitted
    typical = typical_rows(prepared.matrix, training.rows, prepared.columns[: len(plan.features)])
    return fitted.model_copy(update={"typical_rows": typical})


def training_rows(
    prepared: Prepared,
    index: int,
    features: Floats,
    categorical: Bools,
    text_columns: Sequence[int] = (),
) -> TrainingRows:
    plan, fold = prepared.plan, prepared.fold(index)
    return TrainingRows(
        matrix=features,
        categorical=categorical,
        labels=prepared.labels,
        rows=fold.training,
        validating=fold.validating,
        label_count=len(plan.labels) or 1,
        seed=fold.seed,
        task=plan.task,
        places=fold.training_places,
        text_columns=text_columns,
        texts=prepared.texts,
    )


def calibrate(
    prepared: Prepared,
    index: int,
    outputs_of: Callable[[Ints], Floats],
    knee: float | None,
    model: StoredModel | None = None,
) -> FittedFold:
    """A fold from a model that has learned from that fold's training rows, and no others."""
    rows = prepared.fold(index).calibration
    labels, task = prepared.labels_of(rows), task_of(prepared.plan, prepared.label)
    scores, kept = [], []
    for block in blocks(len(rows), _BLOCK_ROWS):
        outputs = outputs_of(rows[block])
        scores.append(task.own_scores(outputs, labels[block], len(rows)))
        kept.append({} if index else task.kept_outputs(outputs) | {"truths": labels[block].encoded})
    records = {name: np.concatenate([part[name] for part in kept]) for name in kept[0]}
    own = np.concatenate(scores)
    cells, cell_of_row = _group_cells(prepared, rows, task.score_transform(own))
    return FittedFold(
        model=model,
        size=len(rows),
        smoothing=task.smoothing(len(rows)),
        cells=cells,
        scores=own,
        cell_of_row=None if prepared.plan.has_fuzzy_groups else cell_of_row,
        knee=None if index else knee,
        kept="all" if records else "scores",
        **records,
    )


def assemble(prepared: Prepared, folds: list[FittedFold]) -> StoredPredictor:
    hashes = row_hashes(prepared.matrix[:, : len(prepared.plan.features)])[prepared.fitted_rows]
    # A fit that was begun in format 1 may have folds of both kinds.
    if any(fold.cell_of_row is None for fold in folds):
        folds = [fold.model_copy(update={"cell_of_row": None}) for fold in folds]
    definition = {name: getattr(prepared, name) for name in Definition.model_fields}
    return StoredPredictor(**definition, folds=folds, row_hashes=np.sort(hashes))


def _group_cells(
    prepared: Prepared, rows: Ints, scores: Floats
) -> tuple[dict[str, Floats] | None, Ints | None]:
    """The cells of these rows, and the cell of each."""
    if not (grouping := Schema(prepared.plan, prepared.columns, prepared.label).grouping):
        return None, None
    grouping, labels = grouping.with_values(prepared.group_values), prepared.labels_of(rows)
    cells, cell_of_row = GroupCells(), []
    for block in blocks(len(rows), _BLOCK_ROWS):
        batch = Batch(prepared.matrix[rows[block]], labels=labels[block])
        cell_of_row.append(cells.add(grouping.true_membership(batch), scores[block]))
    return cells.state(), np.concatenate(cell_of_row)
