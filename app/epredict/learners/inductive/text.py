"""A linear model of free text's terms and of the other columns.

For classes it is an SVM, whose margins a temperature turns into logits. For numbers, a ridge.
"""

import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from epredict.arrays import Floats, Ints
from epredict.compiling import kernel
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoding.terms import Terms, terms_of
from epredict.learners.encoding.vocabulary import (
    Vocabulary,
    check_vocabulary,
    learn_vocabulary,
    weigh,
)
from epredict.learners.interface import FoldLearner, Params, StoredModel, Trained
from epredict.learners.kernels.evaluator import to_probabilities
from epredict.learners.kernels.layers import Layer, check_layers, load_layers, train_layers
from epredict.learners.temperature import sharpness
from epredict.learners.training_rows import NO_TEXTS, Texts, TrainingRows

# These bound a fold's memory as it learns, and its stored size.
MAX_CHARACTERS, MAX_TERMS, MAX_WEIGHTS = 20_000_000, 200_000, 4_000_000
# A standardised number or a one-hot category would outweigh a whole text, and slow the solver.
_OTHER_COLUMNS_WEIGHT = 0.25
_USUAL_SHARPNESS = 3.0
_BLOCK_ROWS = 256
# Roughly, in ordinary prose.
_TERMS_OF_A_CHARACTER = 2
# liblinear has one random generator for the whole process.
_SOLVER_LOCK = threading.Lock()


class TextParams(Params):
    """Settings of `text` and `embedding`."""

    C: float = Field(0.5, ge=1e-4, le=100, description="Less means stronger regularisation.")


class Dense(NamedTuple):
    """`width` further inputs for each text, which the solver sees multiplied by `weight`."""

    of_keys: Callable[[Floats], Any]
    width: int
    weight: float


def train(params: TextParams, training: TrainingRows, dense: Dense | None = None) -> Trained:
    width = dense.width if dense else 0
    training, cut = _within_memory(training, width).with_validation_last()
    columns = np.array(training.text_columns, np.int64)
    terms = terms_of(keys := training.copy_matrix()[:, columns], training.texts)
    vocabulary = learn_vocabulary(terms, min(MAX_TERMS, MAX_WEIGHTS // training.label_count))
    size = len(vocabulary["hashes"])
    weights = np.zeros((size + width * len(columns), training.label_count), np.float32)

    def fit(others: Any) -> tuple[Any, list[Layer]]:
        added = [dense.of_keys(keys) * dense.weight] if dense else []
        inputs = _inputs(terms, vocabulary, [*added, others * _OTHER_COLUMNS_WEIGHT])
        coefficients, biases = _fit(params, inputs, training, cut)
        weights[:, training.classes[-len(biases) :]] = coefficients[: len(weights)]
        return None, [(coefficients[len(weights) :] * _OTHER_COLUMNS_WEIGHT, biases)]

    model = train_layers(training, fit).model
    model |= {"columns": columns, "vocabulary": vocabulary, "weights": weights[:size].copy()}
    return Trained(model | ({"dense_weights": weights[size:] * dense.weight} if dense else {}))


def _within_memory(training: TrainingRows, width: int) -> TrainingRows:
    """The rows are in random order, so the first of them are a fair sample."""
    keys = np.asarray(training.matrix)[training.rows[:, None], list(training.text_columns)]
    lengths = np.array(
        [sum(len(training.texts.get(key, "")) for key in row) for row in keys.tolist()]
    )
    lengths += width * keys.shape[1] // _TERMS_OF_A_CHARACTER
    return training.part(np.cumsum(lengths) - lengths < MAX_CHARACTERS)


def _inputs(terms: Terms, vocabulary: Vocabulary, others: list[Any]) -> Any:
    from scipy.sparse import csr_matrix, hstack

    shape = others[0].shape[0], len(vocabulary["hashes"])
    own = csr_matrix(tuple(weigh(terms, vocabulary)), shape=shape)
    return hstack([own, *map(csr_matrix, others)], format="csr")


def _fit(params: TextParams, inputs: Any, training: TrainingRows, cut: int) -> Layer:
    from sklearn.linear_model import Ridge
    from sklearn.svm import LinearSVC

    targets = training.targets
    if training.task == "regression":
        ridge = Ridge(1 / params.C, solver="sparse_cg").fit(inputs, targets)
        return ridge.coef_[:, None], np.array([ridge.intercept_])
    with _SOLVER_LOCK:
        svm = LinearSVC(C=params.C, dual=True, tol=0.1, random_state=training.seed)
        svm.fit(inputs[:cut], targets[:cut])
    margins = inputs[cut:] @ svm.coef_.T + svm.intercept_
    factor = sharpness(margins, training.classes.searchsorted(targets[cut:]), _USUAL_SHARPNESS)
    return svm.coef_.T * factor, svm.intercept_ * factor


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    check_layers(models, shape)
    for model in models:
        columns = checked_array(model, "columns", np.int64, (None,), 0, len(shape.categorical) - 1)
        is_usable = len(columns) and (columns[:-1] < columns[1:]).all()
        require(is_usable and np.array_equal(columns, models[0]["columns"]), "wrong text columns")
        check_vocabulary(model["vocabulary"])
        size = len(model["vocabulary"]["hashes"])
        checked_array(model, "weights", np.float32, (size, shape.label_count))


class TextEvaluator:
    def __init__(self, models: Sequence[StoredModel]) -> None:
        self._others, self._columns = load_layers(models, as_logits=True), models[0]["columns"]
        self._folds = [(model["vocabulary"], model["weights"]) for model in models]
        sizes = (weights.nbytes + 16 * len(weights) for _, weights in self._folds)
        self.nbytes = self._others.nbytes + sum(sizes)

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        sums = self._others(matrix)
        for start in range(0, len(matrix), _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            self.add_texts(matrix[block, self._columns], texts, sums[:, block])
        to_probabilities(sums, True)
        return sums

    def add_texts(self, keys: Floats, texts: Texts, sums: Floats) -> None:
        terms = terms_of(keys, texts)
        for fold, (vocabulary, weights) in enumerate(self._folds):
            add_terms(*weigh(terms, vocabulary), weights, sums[fold])


@kernel
def add_terms(
    values: Floats, places: Ints, row_starts: Ints, weights: NDArray[np.float32], sums: Floats
) -> None:
    for row in range(len(sums)):
        for at in range(row_starts[row], row_starts[row + 1]):
            value, place = values[at], np.uint64(places[at])
            for label in range(sums.shape[1]):
                sums[row, label] += value * weights[place, label]


LEARNER = CENTRE = FoldLearner(
    params=TextParams,
    train=train,
    load=TextEvaluator,
    check=check,
    keeps="A hash of each word, pair of words, piece of a word or whole text that is in two rows "
    "or more, with its frequency and its weights. A guess at one can be confirmed. Also each "
    "number column's mean and spread.",
    reads_text=True,
    needs_text=True,
)
