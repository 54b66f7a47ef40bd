"""The sentences that state each guarantee, with its assumptions."""

from functools import lru_cache
from typing import Literal, NamedTuple

from epredict.conformal import SetRule
from epredict.predictors.options import SelectOptions
from epredict.predictors.plan import Plan

_KNOWN_LABELS = "their true labels are among the predictor's"
_INTERLEAVED = (
    " It also assumes that the order in which entities first appear is unrelated to their rows and "
    "to how many they have: interleaved rows can break that, and ring the alarm."
)
_HEAVY_TAILS = (
    " The drift alarm tests the Gaussian model, so heavy tails can ring it without any drift."
)
_ARRIVAL = (
    ", and whether and when a label arrives does not depend on the row, its label or its prediction"
)
_GAUSSIAN = (
    "If, in the training rows and new rows alike, the label is a linear function of the features "
    "plus independent Gaussian noise of one variance"
)

# Sets of classes and intervals of numbers rest on exchangeability, and "gaussian" on its model.
Promise = Literal["classes", "numbers", "gaussian"]


class Scope(NamedTuple):
    """What changes the wording of a guarantee."""

    grouped: bool = False
    entities: bool = False
    in_time_order: bool = False
    online: bool = False
    promise: Promise = "classes"
    duplicates_as_one: bool = False

    @classmethod
    def of(cls, plan: Plan) -> "Scope":
        promise: Promise = "classes"
        if plan.task == "regression":
            promise = "gaussian" if plan.is_gaussian else "numbers"
        has_entities = plan.entity_column is not None
        order, as_one = plan.has_time_order, plan.duplicates_as_one
        return cls(plan.is_grouped, has_entities, order, False, promise, as_one)

    @property
    def answer(self) -> str:
        return "set" if self.promise == "classes" else "interval"

    @property
    def training_rows(self) -> str:
        return "the distinct training rows" if self.duplicates_as_one else "the training rows"

    @property
    def truth(self) -> str:
        return "label" if self.promise == "classes" else "value"


@lru_cache(maxsize=256)
def set_guarantee(rule: SetRule, epsilon: float, max_size: int | None, scope: Scope) -> str:
    assumption, extent = _assumption(scope), ""
    if scope.grouped:
        weighted = " (weighted, where it has weights)" if rule == "bb" else ""
        extent = f", overall and within each group{weighted}"
    if max_size is not None:
        return (
            f"{assumption}, then counting a set that misses the true label as its set_threshold "
            f"and any other as 0 gives an expected count of at most 1{extent}; the error rate "
            f"{epsilon:g} is not promised.{_caveats(scope)}"
        )
    if rule == "conformal_randomized" and scope.promise != "gaussian":
        extent += (
            ", on average over a random draw that is fixed for each distinct row, so that data "
            "with few distinct rows gets few draws"
        )
    chosen = (
        _ARRIVAL if scope.online else "" if rule == "bb" else " and epsilon was fixed in advance"
    )
    answer = "a set" if scope.promise == "classes" else "an interval"
    return (
        f"{assumption}{chosen}, {answer} misses the true {scope.truth} with probability at most "
        f"{epsilon:g}{extent}.{_caveats(scope)}"
    )


def adaptive_guarantee(epsilon: float, scope: Scope) -> str:
    left_out = "An entity's repeats" if scope.entities else ""
    if scope.promise == "classes":
        left_out = "Labels that the predictor lacks" + ", and an entity's repeats," * scope.entities
    left_out = left_out and f"{left_out} are left out of that share. "
    # The session's other figures rest on the usual assumptions.
    alarm = f" The drift alarm needs exchangeable entities.{_INTERLEAVED}" if scope.entities else ""
    alarm += _HEAVY_TAILS if scope.promise == "gaussian" else ""
    return (
        f"On any sequence of rows, the share of labelled steps whose {scope.answer}s missed is at "
        f"most error_bound, which tends to {epsilon:g} if the number of steps that wait for labels "
        f"stays bounded. {left_out}Nothing is promised about any one row or group.{alarm}"
    )


@lru_cache(maxsize=256)
def selection_guarantee(options: SelectOptions, scope: Scope) -> str:
    if not options.standing:
        chosen = ", and each entity's row was chosen without looking" if scope.entities else ""
        return (
            f"{_assumption(scope)}{chosen}, the expected share of wrong labels among the rows "
            f"accepted in this request is at most {options.rate:g}, where accepting nothing counts "
            "as none wrong. This does not carry over to several requests pooled"
            f"{', or to any one group' if scope.grouped else ''}.{_caveats(scope)}"
        )
    drawn = f"new rows and {scope.training_rows} are independent draws from one source"
    if scope.entities:
        drawn = (
            "new entities and those in training are independent draws from one source, the rows "
            "within each are exchangeable"
        )
    return (
        f"If {drawn}, {_KNOWN_LABELS}, and the "
        f"rate and delta were fixed in advance, then with probability at least "
        f"{1 - options.delta:.9g} over the training data, an accepted row is wrong with "
        f"probability at most {options.rate:g}, however rows are batched"
        f"{': overall, and not within any one group' if scope.grouped else ''}.{_caveats(scope)}"
    )


def _assumption(scope: Scope) -> str:
    if scope.promise == "gaussian":
        return _GAUSSIAN
    known = f" and {_KNOWN_LABELS}" if scope.promise == "classes" else ""
    if scope.entities:
        return (
            "If new entities are exchangeable with those in training, as are the rows within each"
            + (known and f",{known}")
        )
    return f"If new rows are exchangeable with {scope.training_rows}{known}"


def _caveats(scope: Scope) -> str:
    text = ""
    if scope.entities:
        text += " This holds for a row of a new entity, with each entity counting equally."
    if scope.duplicates_as_one:
        text += " This holds for a row that is no copy of another."
    if scope.entities and scope.online:
        text += _INTERLEAVED
    if scope.promise == "gaussian" and scope.online:
        text += _HEAVY_TAILS
    if scope.in_time_order:
        text += " The rows are in time order, and this does not survive drift."
    return text
