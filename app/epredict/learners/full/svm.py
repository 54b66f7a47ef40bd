"""The support-vector e-predictor: a row's score is whether it is a support vector.

All that the solver sees is a function of the bag alone, never of the order of its rows.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.checks import ModelShape, checked_array, require
from epredict.learners.encoding.scaling import learn_scaling, one_hot
from epredict.learners.interface import BagLearner, Params, StoredModel

KEY_LIMIT = 100
MAX_SOLVER_STEPS = 100_000


class SvmParams(Params):
    """Settings of `svm`."""

    kernel: Literal["rbf", "linear", "poly", "sigmoid"] = Field(
        "rbf", description="How the likeness of two rows is measured."
    )
    C: float = Field(
        10.0, ge=1e-6, le=1e6, description="More gives fewer support vectors, so larger e-values."
    )
    gamma: Annotated[float, Field(gt=0, le=1000)] | Literal["scale", "auto"] = Field(
        "scale", description="The kernel's coefficient on standardised features, or a rule."
    )


class _Machines:
    """One machine for each pair of labels, over fixed rows whose labels may vary."""

    def __init__(self, params: SvmParams, matrix: Floats, categorical: Bools) -> None:
        scaling = learn_scaling(matrix, categorical, KEY_LIMIT, min_count=1)
        inputs = one_hot(scaling, matrix.copy())
        inputs = (inputs if isinstance(inputs, np.ndarray) else inputs.toarray()) + 0.0  # No -0.
        self._points, self._ranks = np.unique(inputs, axis=0, return_inverse=True)
        self._params, self._gamma = params, self._resolve_gamma(params.gamma)
        self._solved: dict[tuple[bytes, bytes], Ints] = {}

    def scores(self, labels: Ints) -> Floats:
        classes, positions = np.unique(labels, return_inverse=True)
        members = [np.sort(self._ranks[positions == index]) for index in range(len(classes))]
        support = [np.zeros(len(ranks)) for ranks in members]
        for one, other in combinations(range(len(classes)), 2):
            chosen, cut = self._support(members[one], members[other]), len(members[one])
            support[one][chosen[chosen < cut]] = 1.0
            support[other][chosen[chosen >= cut] - cut] = 1.0
        scores = np.empty(len(labels))
        for index, ranks in enumerate(members):
            # The solver's choice among identical rows is arbitrary, so they share.
            own = self._ranks[positions == index]
            scores[positions == index] = (
                np.bincount(ranks, support[index])[own] / np.bincount(ranks)[own]
            )
        return scores

    def _support(self, one: Ints, other: Ints) -> Ints:
        """Most pairs are the same under each postulated label, and are solved once."""
        key = one.tobytes(), other.tobytes()
        if key not in self._solved:
            self._solved[key] = self._solve(one, other)
        return self._solved[key]

    def _solve(self, one: Ints, other: Ints) -> Ints:
        # SVC warns when it runs out of steps, and no thread can safely silence a warning.
        from sklearn.svm import _libsvm

        _libsvm.set_verbosity_wrap(0)
        support: Ints = _libsvm.fit(
            self._points[np.concatenate([one, other])],
            np.repeat([0.0, 1.0], [len(one), len(other)]),
            kernel=self._params.kernel,
            C=self._params.C,
            gamma=self._gamma,
            max_iter=MAX_SOLVER_STEPS,
        )[0]
        return support

    def _resolve_gamma(self, gamma: float | str) -> float:
        if not isinstance(gamma, str):
            return gamma
        variance = self._points[np.sort(self._ranks)].var() if gamma == "scale" else 1.0
        return 1.0 / (len(self._points[0]) * (float(variance) or 1.0))


class SvmBag:
    greatest_score = 1.0

    def __init__(self, model: StoredModel) -> None:
        self._params, self._categorical = SvmParams(**model["params"]), model["categorical"]
        self._matrix, self._labels = model["matrix"], model["labels"]
        self.nbytes: int = self._matrix.nbytes + self._labels.nbytes

    def scores(self) -> Floats:
        return _Machines(self._params, self._matrix, self._categorical).scores(self._labels)

    def rescore(self, row: Floats, labels: Ints) -> Floats:
        machines = _Machines(self._params, np.vstack([self._matrix, row]), self._categorical)
        scores = [machines.scores(np.append(self._labels, label)) for label in labels]
        return np.array(scores).reshape(len(labels), len(self._labels) + 1)

    def add(self, row: Floats, label: int) -> None:
        self._matrix, self._labels = np.vstack([self._matrix, row]), np.append(self._labels, label)
        self.nbytes = self._matrix.nbytes + self._labels.nbytes


def fit(
    params: SvmParams, matrix: Floats, categorical: Bools, labels: Ints, aside: Floats
) -> StoredModel:
    return {
        "params": params.model_dump(),
        "matrix": np.array(matrix),
        "categorical": np.array(categorical),
        "labels": np.array(labels),
    }


def check(models: Sequence[StoredModel], shape: ModelShape) -> None:
    [model], (categorical, label_count, row_count) = models, shape
    SvmParams(**model["params"])
    own = checked_array(model, "categorical", np.bool_, categorical.shape)
    require((own == categorical).all(), "the bag is for other columns")
    checked_array(model, "labels", np.int64, (row_count,), 0, label_count - 1)
    filled = {"matrix": np.where(np.isnan(model["matrix"]), 0, model["matrix"])}
    checked_array(filled, "matrix", np.float64, (row_count, len(categorical)))


def _row_microseconds(shape: ModelShape) -> float:
    """The solver compares rows in pairs, and each postulated label visits every pair of labels."""
    categorical, labels, rows = shape
    return rows**2 * (0.05 + 0.001 * len(categorical)) + labels**2 * (500 + 5 * labels)


LEARNER = BagLearner(
    params=SvmParams,
    fit=fit,
    load=SvmBag,
    check=check,
    keeps="Every training row: its features and its label.",
    row_limit=3000,
    rows_per_request=2000,
    row_microseconds=_row_microseconds,
    scores_can_be_zero=True,
)
