"""Linear and neural models: layers of weights, rectified between layers, and a softmax if needed.

A model with a `decay` has radial units in its first layer, in place of rectified ones: each gives
exp(its sum − decay × the inputs' squared length).

Products are summed in a fixed order. BLAS would round a row differently alone and in a batch.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.compiling import inner_kernel, kernel
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoding.categories import code_of, pack_codebooks
from epredict.learners.encoding.scaling import (
    MAX_DEVIATIONS,
    check_scaling,
    input_starts,
    learn_scaling,
    one_hot,
)
from epredict.learners.interface import Evaluator, FoldLearner, OwnParams, StoredModel, Trained
from epredict.learners.kernels.evaluator import CompiledEvaluator, starts_of, to_probabilities
from epredict.learners.training_rows import TrainingRows

KEY_LIMIT = 5000

Layer = tuple[Floats, Floats]
"""Weights, inputs x outputs, and a bias for each output."""


def train_layers(
    training: TrainingRows, fit: Callable[..., tuple[Any, list[Layer]]], cuts: Sequence[int] = ()
) -> Trained:
    """Export the estimator that `fit` makes from the encoded rows, given in parts at `cuts`."""
    cells = training.copy_matrix()
    scaling = learn_scaling(cells, training.categorical, KEY_LIMIT, min_count=2)
    if (constant := training.constant) is not None:
        layer = np.zeros((input_starts(scaling)[-1], 1)), constant
        return Trained({"scaling": scaling, "layers": _export([layer], training)})
    estimator, layers = fit(*[one_hot(scaling, part) for part in np.split(cells, cuts)])
    return Trained(
        {"scaling": scaling, "layers": _export(layers, training)},
        lambda matrix: training.outputs_of(estimator, one_hot(scaling, matrix.copy())),
    )


def layers_learner(
    params: type[OwnParams], train: Callable[[OwnParams, TrainingRows], Trained]
) -> FoldLearner[OwnParams]:
    """A learner whose `train` calls `train_layers`."""
    keeps = "Each number column's mean and spread, and the model's weights."
    return FoldLearner(
        params=params, keeps=keeps, train=train, load=load_layers, check=check_layers
    )


def check_layers(models: Sequence[StoredModel], shape: ModelShape) -> None:
    for model in models:
        check_scaling(model["scaling"], shape.categorical)
        checked_array([np.array(model.get("decay", 0.0))], 0, np.float64, (), 0)
        width = int(input_starts(model["scaling"])[-1])
        for layer in model["layers"]:
            units = len(checked_array(layer, "biases", np.float64, (None,), low=-np.inf))
            checked_array(layer, "weights", np.float64, (width, units))
            width = units
        require(
            len(model["layers"]) and width == shape.label_count, "the last layer is not the labels"
        )


def load_layers(models: Sequence[StoredModel], as_logits: bool = False) -> Evaluator:
    scalings = [model["scaling"] for model in models]
    layers = [layer for model in models for layer in model["layers"]]
    blocks = [np.vstack([layer["biases"], layer["weights"]]).ravel() for layer in layers]
    layout = (
        *pack_codebooks([scaling["codebook"] for scaling in scalings]),
        np.array([scaling["centers"] for scaling in scalings]),
        np.array([scaling["scales"] for scaling in scalings]),
        np.array([scaling["has_missing"] for scaling in scalings]),
        np.array([input_starts(scaling) for scaling in scalings]),
        starts_of([len(model["layers"]) for model in models]),
        starts_of([len(block) for block in blocks]),
        np.array([len(layer["biases"]) for layer in layers], np.int64),
        np.concatenate(blocks),
        np.array([model.get("decay", 0.0) for model in models]),
        as_logits,
    )
    columns, labels = len(scalings[0]["codebook"]), len(layers[-1]["biases"])
    return CompiledEvaluator(_evaluate, layout, folds=len(models), columns=columns, labels=labels)


def _export(layers: list[Layer], training: TrainingRows) -> list[dict[str, Floats]]:
    """Widen the last layer to every label. With two classes it has only the second's logit."""
    *hidden, (weights, biases) = layers
    all_weights = np.zeros((len(weights), training.label_count))
    all_weights[:, training.classes[-len(biases) :]] = weights
    last = all_weights, training.spread_logits(biases)
    return [{"weights": weights, "biases": biases} for weights, biases in [*hidden, last]]


@kernel
def _evaluate(
    matrix: Floats,
    out: Floats,
    keys: Floats,
    key_spans: Ints,
    centers: Floats,
    scales: Floats,
    has_missing: Bools,
    column_inputs: Ints,
    fold_layers: Ints,
    layer_starts: Ints,
    widths: Ints,
    weights: Floats,
    decays: Floats,
    as_logits: bool,
) -> None:
    room = matrix.shape[1]
    for width in widths:
        room = max(room, width)
    # A layer's non-zero inputs, as indexes and values.
    inputs, values, sums = np.empty(room, np.int64), np.empty(room), np.empty(room)
    for fold in range(len(out)):
        for row in range(len(matrix)):
            count = matrix.shape[1]
            for column in range(count):
                start, stop = key_spans[fold, column, 0], key_spans[fold, column, 1]
                cell = code_of(keys, start, stop, matrix[row, column])
                if math.isnan(cell):
                    inputs[column] = column_inputs[fold, column + 1] - 1
                    values[column] = has_missing[fold, column]
                elif start >= 0:
                    inputs[column], values[column] = column_inputs[fold, column] + int(cell), 1.0
                else:
                    cell = (cell - centers[fold, column]) / scales[fold, column]
                    inputs[column] = column_inputs[fold, column]
                    values[column] = min(max(cell, -MAX_DEVIATIONS), MAX_DEVIATIONS)
            for layer in range(fold_layers[fold], fold_layers[fold + 1]):
                _multiply(weights, layer_starts[layer], widths[layer], inputs, values, count, sums)
                if decays[fold] > 0 and layer == fold_layers[fold]:
                    _radiate(decays[fold], values, count, sums, widths[layer])
                count = 0
                for unit in range(widths[layer]):
                    inputs[count], values[count] = unit, sums[unit]
                    count += sums[unit] > 0.0
            for label in range(out.shape[2]):
                out[fold, row, label] = sums[label]
    if not as_logits:
        to_probabilities(out, np.bool_(True))


@inner_kernel
def _multiply(
    weights: Floats, start: int, width: int, inputs: Ints, values: Floats, count: int, sums: Floats
) -> None:
    # Unsigned indexes spare Numba's test for negative ones, which would stop vectorisation.
    for unit in range(width):
        sums[unit] = weights[np.uint64(start + unit)]
    for index in range(count):
        first, value = start + (1 + inputs[index]) * width, values[index]
        for unit in range(width):
            sums[unit] += value * weights[np.uint64(first + unit)]


@inner_kernel
def _radiate(decay: float, values: Floats, count: int, sums: Floats, width: int) -> None:
    length = 0.0
    for index in range(count):
        length += values[index] ** 2
    for unit in range(width):
        sums[unit] = math.exp(sums[unit] - decay * length)
