"""The sentences that state each guarantee, with its assumptions."""

from functools import lru_cache
from typing import NamedTuple

from epredict.conformal import SetRule
from epredict.predictors.options import SelectOptions
from epredict.predictors.plan import Plan

_KNOWN_LABELS = "their true labels are among the predictor's"
_INTERLEAVED = (
    " It also assumes that the order in which entities first appear is unrelated to their rows and "
    "to how many they have: interleaved rows can break that, and ring the alarm."
)
_ARRIVAL = (
    ", and whether and when a label arrives does not depend on the row, its label or its prediction"
)


class Scope(NamedTuple):
    """What changes the wording of a guarantee."""

    grouped: bool = False
    entities: bool = False
    in_time_order: bool = False
    online: bool = False

    @classmethod
    def of(cls, plan: Plan) -> "Scope":
        return cls(plan.is_grouped, plan.entity_column is not None, plan.has_time_order)


@lru_cache(maxsize=256)
def set_guarantee(rule: SetRule, epsilon: float, max_size: int | None, scope: Scope) -> str:
    assumption, extent = _exchangeable(scope), ""
    if scope.grouped:
        weighted = " (weighted, where it has weights)" if rule == "bb" else ""
        extent = f", overall and within each group{weighted}"
    if max_size is not None:
        return (
            f"{assumption}, then counting a set that misses the true label as its set_threshold "
            f"and any other as 0 gives an expected count of at most 1{extent}; the error rate "
            f"{epsilon:g} is not promised.{_caveats(scope)}"
        )
    if rule == "conformal_randomized":
        extent += (
            ", on average over a random draw that is fixed for each distinct row, so that data "
            "with few distinct rows gets few draws"
        )
    chosen = (
        _ARRIVAL if scope.online else "" if rule == "bb" else " and epsilon was fixed in advance"
    )
    return (
        f"{assumption}{chosen}, a set misses the true label with probability at most "
        f"{epsilon:g}{extent}.{_caveats(scope)}"
    )


def adaptive_guarantee(epsilon: float, scope: Scope) -> str:
    repeats = ", and an entity's repeats," if scope.entities else ""
    # The session's other figures rest on the usual assumptions.
    alarm = f" The drift alarm needs exchangeable entities.{_INTERLEAVED}" if scope.entities else ""
    return (
        "On any sequence of rows, the share of labelled steps whose sets missed is at most "
        f"error_bound, which tends to {epsilon:g} if the number of steps that wait for labels "
        f"stays bounded. Labels that the predictor lacks{repeats} are left out of that share. "
        f"Nothing is promised about any one row or group.{alarm}"
    )


@lru_cache(maxsize=256)
def selection_guarantee(options: SelectOptions, scope: Scope) -> str:
    if not options.standing:
        chosen = ", and each entity's row was chosen without looking" if scope.entities else ""
        return (
            f"{_exchangeable(scope)}{chosen}, the expected share of wrong labels among the rows "
            f"accepted in this request is at most {options.rate:g}, where accepting nothing counts "
            "as none wrong. This does not carry over to several requests pooled"
            f"{', or to any one group' if scope.grouped else ''}.{_caveats(scope)}"
        )
    drawn = "new rows and the training rows are independent draws from one source"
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


def _exchangeable(scope: Scope) -> str:
    if scope.entities:
        return (
            "If new entities are exchangeable with those in training, as are the rows within each, "
            f"and {_KNOWN_LABELS}"
        )
    return f"If new rows are exchangeable with the training rows and {_KNOWN_LABELS}"


def _caveats(scope: Scope) -> str:
    text = ""
    if scope.entities:
        text += " This holds for a row of a new entity, with each entity counting equally."
    if scope.entities and scope.online:
        text += _INTERLEAVED
    if scope.in_time_order:
        text += " The rows are in time order, and this does not survive drift."
    return text
