"""What a learner takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

from pydantic import ConfigDict

from epredict.arrays import Bools, Floats, Ints
from epredict.learners.checks import ModelShape
from epredict.learners.training_rows import NO_TEXTS, Texts, TrainingRows
from epredict.validation import StrictModel

Method = Literal["split", "cross", "full"]

StoredModel = dict[str, Any]
"""A fitted learner as plain data: dicts, lists, strings, numbers and NumPy arrays."""


class Params(StrictModel):
    model_config = ConfigDict(frozen=True)


class Evaluator(Protocol):
    """The folds of one predictor, laid out for speed. Any number of threads may call it."""

    nbytes: int

    def __call__(self, matrix: Floats, texts: Texts = NO_TEXTS) -> Floats:
        """Folds × rows × outputs. Other rows and folds never change a bit.

        The outputs are each label's probability; or for regression a centre and a knee, which is
        the distance from the centre beyond which few true values lie.
        """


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

    model: StoredModel
    outputs: Callable[[Floats], Floats] | None = None


OwnParams = TypeVar("OwnParams", bound=Params)


@dataclass(frozen=True, kw_only=True)
class Learner(Generic[OwnParams]):
    """What other code may know of a learner. It asks these traits, and never a learner's name."""

    params: type[OwnParams]
    # A sentence on what its model gives away of the training rows.
    keeps: str
    # The first is the default.
    methods: tuple[Method, ...] = ("cross", "split")
    # Otherwise the model was trained elsewhere, and every row can calibrate.
    needs_training_rows: bool = True
    # Whether its features are another model's output: probabilities, or a prediction and a scale.
    reads_outputs: bool = False
    # Whether it reads the words of free text. Other learners take a whole text for a category.
    reads_text: bool = False
    needs_text: bool = False
    # Whether its texts must come with a pretrained encoder's vectors.
    needs_encoder: bool = False
    # Importing it takes seconds, which a fit without it is spared.
    uses_scikit_learn: bool = True
    # How many of so many rows neither train a model nor calibrate, but set a scaling or a knee.
    rows_set_aside: Callable[[int], int] = lambda row_count: 0
    row_limit: int | None = None
    rows_per_request: int | None = None
    # About how long one new row takes one core, beyond the time that a model's size suggests. The
    # service weighs requests by it, so it need only be right within a few times.
    row_microseconds: Callable[[ModelShape], float] = lambda shape: 0


@dataclass(frozen=True, kw_only=True)
class FoldLearner(Learner[OwnParams]):
    """A learner for split and cross predictors."""

    train: Callable[[OwnParams, TrainingRows], Trained]
    load: Callable[[Sequence[StoredModel]], Evaluator]
    # Raises `ValueError` for models that `load` or its evaluator could not safely take.
    check: Callable[[Sequence[StoredModel], ModelShape], None]


@dataclass(frozen=True, kw_only=True)
class BagLearner(Learner[OwnParams]):
    """A learner for full predictors. `fit` takes the arguments of `fit_bag`."""

    methods: tuple[Method, ...] = ("full",)
    fit: Callable[[OwnParams, Floats, Bools, Ints, Floats], StoredModel]
    load: Callable[[StoredModel], Bag]
    check: Callable[[Sequence[StoredModel], ModelShape], None]
    # Groups can be balanced only between positive scores.
    scores_can_be_zero: bool = False


@dataclass(frozen=True, kw_only=True)
class LinearLearner(Learner[OwnParams]):
    """A full predictor of numbers, which assumes a linear model and not exchangeability."""

    methods: tuple[Method, ...] = ("full",)
    fit: Callable[[OwnParams, Floats, Bools, Floats], StoredModel]
    check: Callable[[Sequence[StoredModel], ModelShape], None]
