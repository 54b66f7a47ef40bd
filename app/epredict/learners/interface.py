"""What a learner takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from pydantic import BaseModel, ConfigDict

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.training import Training

Model = dict[str, Any]
"""A fitted learner as plain data: dicts, lists, strings, numbers and NumPy arrays."""


class Params(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


class Evaluator(Protocol):
    """The folds of one predictor, laid out for speed. Any number of threads may call it."""

    nbytes: int

    def __call__(self, matrix: Floats) -> Floats:
        """Probabilities, folds x rows x labels. Other rows and folds never change a bit."""


class Bag(Protocol):
    """The rows of a full predictor."""

    nbytes: int
    greatest_score: float

    def scores(self) -> Floats:
        """The raw scores of the bag's rows, with no new row among them."""

    def rescore(self, row: Floats, labels: Ints) -> Floats:
        """For each postulated label, the raw scores of the bag's rows and then of the new row."""

    def add(self, row: Floats, label: int) -> None:
        """Grow the bag. No other call on this bag may run at the same time."""


class Trained(NamedTuple):
    """An exported model, and the estimator that it must agree with on raw rows."""

    model: Model
    predict_proba: Callable[[Floats], Floats] | None = None


OwnParams = TypeVar("OwnParams", bound=Params)


@dataclass(frozen=True)
class FoldLearner(Generic[OwnParams]):
    """A learner for split and cross predictors."""

    params: type[OwnParams]
    train: Callable[[OwnParams, Training], Trained]
    load: Callable[[Sequence[Model]], Evaluator]


@dataclass(frozen=True)
class BagLearner(Generic[OwnParams]):
    """A learner for full predictors. `fit` takes the arguments of `fit_bag`."""

    params: type[OwnParams]
    fit: Callable[[OwnParams, Floats, Bools, Ints, Floats], Model]
    load: Callable[[Model], Bag]
    row_limit: int
