"""Fitting, in parts that can run in different processes: each fold, then their assembly."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from epredict.arrays import Floats, Ints
from epredict.conformal.draws import row_hashes
from epredict.conformal.folds import Fold, cross_fold, fold_seed, split_fold
from epredict.conformal.groups import GroupCells
from epredict.conformal.scores import default_smoothing, nonconformity
from epredict.learners import fit_bag, fit_model, load_evaluator, warm_up_fitting
from epredict.predictors.blocks import blocks, map_blocks
from epredict.predictors.evaluation import Evaluation, evaluate
from epredict.predictors.inductive import probabilities_of
from epredict.predictors.labels import Labels
from epredict.predictors.plan import Plan, fold_count
from epredict.predictors.predictions import SetOptions
from epredict.predictors.predictor import FORMAT_VERSION, Predictor
from epredict.predictors.schema import Schema
from epredict.predictors.training import Training
from epredict.tables import EncodedRows

_BLOCK_ROWS = 4096


def fit(training: Training, on_fold: Callable[[], object] = lambda: None) -> Predictor:
    """Fit every fold in this process."""

    def fit_and_report(block: slice) -> dict[str, Any]:
        fold = fit_fold(training, block.start or 0)
        on_fold()
        return fold

    # Each fold sets both of these too, but they are global, and threads would undo each other's.
    warm_up_fitting()
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        folds = map_blocks(fit_and_report, fold_count(training["plan"]), 1)
    return Predictor.from_state(assemble(training, folds))


def fit_fold(training: Training, index: int) -> dict[str, Any]:
    plan = training["plan"]
    schema = Schema.from_state(plan, training["schema"])
    features = schema.features.expand(training["matrix"])
    if plan["method"] == "full":
        return _fit_full(training, schema, features)
    fold, labels = _fold(plan, training["rows"], index), training["labels"]
    label_count, size = len(plan["labels"]), len(fold.calibration)
    model = fit_model(
        plan["learner"],
        plan["learner_params"],
        features,
        schema.features.categorical,
        labels,
        fold.training,
        label_count,
        fold_seed(plan["seed"], index),
    )
    own, top, wrong = _outcomes(model, features, labels, fold.calibration)
    smoothing = plan["smoothing"] or default_smoothing(label_count, size)
    scores = nonconformity(plan["score"], own, smoothing, label_count)
    return {
        "model": model,
        "size": size,
        "smoothing": smoothing,
        "scores": np.sort(scores),
        "error_confidences": np.sort(top[wrong]),
        "cells": _group_cells(training, schema, fold.calibration, scores)[0],
    }


def assemble(training: Training, folds: list[dict[str, Any]]) -> dict[str, Any]:
    """The plain data that is stored, and from which `Predictor.from_state` builds."""
    hashes = row_hashes(training["matrix"][:, : len(training["plan"]["features"])])
    return {
        "format": FORMAT_VERSION,
        "plan": training["plan"],
        "schema": training["schema"],
        "group_values": training["group_values"],
        "salt": training["salt"],
        "folds": folds,
        "row_hashes": np.sort(hashes[training["rows"]]),
    }


def evaluate_holdout(predictor: Predictor, training: Training, options: SetOptions) -> Evaluation:
    rows = training["holdout"]
    names = predictor.labels + training.get("unknown_labels", [])
    labels = Labels.of(training["labels"][rows], names, len(predictor.labels))
    matrix, warnings = np.array(training["matrix"][rows]), training.get("holdout_warnings", [])
    return evaluate(
        predictor, EncodedRows(matrix, training.get("unseen", {}), warnings), labels, options
    )


def _fold(plan: Plan, rows: Ints, index: int) -> Fold:
    if plan["method"] == "cross":
        return cross_fold(rows, plan["folds"], index)
    if plan["learner"] == "probabilities":
        return Fold(training=rows[:0], calibration=rows)
    return split_fold(rows, plan["calibration_fraction"])


def _outcomes(model: dict[str, Any], features: Floats, labels: Ints, rows: Ints) -> list[Any]:
    """The true label's probability, the top probability, and whether the top label is wrong.

    They come from the evaluator that serves, so calibration and new rows are scored alike.
    """
    evaluator, parts = load_evaluator([model]), []
    for block in blocks(len(rows), _BLOCK_ROWS):
        probabilities, own = evaluator(np.array(features[rows[block]]))[0], labels[rows[block]]
        top, wrong = probabilities.max(axis=1), probabilities.argmax(axis=1) != own
        parts.append((probabilities_of(own, probabilities), top, wrong))
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def _fit_full(training: Training, schema: Schema, features: Floats) -> dict[str, Any]:
    plan, rows = training["plan"], training["rows"]
    aside, bag = np.split(rows, [_rows_set_aside(plan["learner"], len(rows))])
    model = fit_bag(
        plan["learner"],
        plan["learner_params"],
        np.array(features[bag]),
        schema.features.categorical,
        np.array(training["labels"][bag]),
        np.array(features[aside]),
    )
    cells, cell_of_row = _group_cells(training, schema, bag, np.zeros(len(bag)))
    return {"model": model, "size": len(bag), "cells": cells, "cell_of_row": cell_of_row}


def _rows_set_aside(learner: str, row_count: int) -> int:
    """Neighbours are scaled by rows outside the bag, to treat bag and test rows alike."""
    if learner != "nearest_neighbors":
        return 0
    return max(1, min(row_count // 8, 100), min(row_count // 20, 1000))


def _group_cells(
    training: Training, schema: Schema, rows: Ints, scores: Floats
) -> tuple[dict[str, Floats] | None, Ints | None]:
    """The cells of these rows, and the cell of each."""
    grouping = schema.grouping(training["plan"])
    if grouping is None:
        return None, None
    grouping, cells, cell_of_row = grouping.with_values(training["group_values"]), GroupCells(), []
    for block in blocks(len(rows), _BLOCK_ROWS):
        labels = schema.every_label.with_codes(training["labels"][rows[block]])
        membership = grouping.true_membership(training["matrix"][rows[block]], labels)
        cell_of_row.append(cells.add(membership, scores[block]))
    return cells.state(), np.concatenate(cell_of_row)
