"""The sentences that state each guarantee, and warn that a predictor has too little to go on."""

import math
from functools import lru_cache

from epredict.conformal import Ceiling, SetRule, rows_to_exclude
from epredict.errors import Notice
from epredict.phrases import counted, listed

_ASSUMPTION = (
    "If new rows are exchangeable with the training rows and their true labels are among the "
    "predictor's"
)


@lru_cache(maxsize=256)
def set_guarantee(
    rule: SetRule, epsilon: float, max_size: int | None, grouped: bool, online: bool = False
) -> str:
    scope = ", overall and within each group (weighted, where it has weights)" if grouped else ""
    if max_size is not None:
        return (
            f"{_ASSUMPTION}, then counting a set that misses the true label as its set_threshold "
            f"and any other as 0 gives an expected count of at most 1{scope}; the error rate "
            f"{epsilon:g} is not promised."
        )
    if rule == "conformal_randomized":
        scope = (
            ", on average over a random draw that is fixed for each distinct row, so that data "
            "with few distinct rows gets few draws"
        )
    chosen = "" if rule == "bb" else " and epsilon was fixed in advance"
    if online:
        chosen = (
            ", and whether and when a label arrives does not depend on the row, its label or its "
            "prediction"
        )
    return (
        f"{_ASSUMPTION}{chosen}, a set misses the true label with probability at most "
        f"{epsilon:g}{scope}."
    )


def selection_guarantee(rate: float, grouped: bool) -> str:
    return (
        f"{_ASSUMPTION}, the expected share of wrong labels among the rows accepted in this "
        f"request is at most {rate:g}, where accepting nothing counts as none wrong. This does not "
        f"carry over to several requests pooled{', or to any one group' if grouped else ''}."
    )


def ceiling_notices(
    ceiling: Ceiling, group_names: list[str] | None, epsilon: float, rule: SetRule
) -> list[Notice]:
    """Why no label can be excluded at this ε, for anyone or within some groups."""
    bar, needed, names = 1 / epsilon, rows_to_exclude(epsilon, rule), group_names or []
    highest, *by_group = ceiling.e_values(len(names), bar).tolist()
    if highest >= bar if rule == "bb" else ceiling.ranks_can_exclude(rule, epsilon):
        weak = [name for name, e_value in zip(names, by_group, strict=True) if e_value < bar]
        detail = (
            f"In these groups no e-value can reach the {bar:g} that excludes a label at epsilon "
            f"{epsilon:g}: {listed(weak, 20)}. A group needs at least {needed:,} calibration rows, "
            "and often more. Add rows, or raise epsilon."
        )
        return [Notice(code="small_group", detail=detail)] if weak else []
    remedy, sizes = _remedy(ceiling, epsilon), ceiling.calibration.sizes.tolist()
    if min(sizes) < needed:
        each = " in each fold" if len(sizes) > 1 else ""
        detail = (
            f"With {min(sizes):,} calibration rows{each}, there are too few to exclude a label at "
            f"epsilon {epsilon:g}: that needs at least {needed:,}, and often more. {remedy}"
        )
        return [Notice(code="too_few_calibration_rows", detail=detail)]
    cause = f"this predictor's e-values reach only about {highest:.3g}, short of {bar:g}"
    if rule != "bb":
        cause = "too many calibration rows already have the greatest possible score"
    detail = f"No label can be excluded at epsilon {epsilon:g}: {cause}. {remedy}"
    return [Notice(code="e_values_too_small", detail=detail)]


def _remedy(ceiling: Ceiling, epsilon: float) -> str:
    rules: list[SetRule] = (
        [] if ceiling.calibration.cells else ["conformal", "conformal_randomized"]
    )
    for rule in rules:
        if ceiling.ranks_can_exclude(rule, epsilon):
            return f"The `set_rule` '{rule}' can exclude one. Or add rows, or raise epsilon."
    return "Add rows, raise epsilon, or try another learner."


def selection_notices(
    ceiling: Ceiling, is_full: bool, rows: int, accepted: int, rate: float
) -> list[Notice]:
    notices = []
    needed = math.ceil(1 / rate)
    if rows < needed:
        detail = (
            f"The promise is about each request, and says little for {counted(rows, 'row')}: "
            f"pooled, such requests can be wrong far more often than {rate:g}. Send "
            f"{needed:,} or more."
        )
        notices.append(Notice(code="small_batch", detail=detail))
    if not accepted:
        detail = f"Nothing was accepted: {_why_nothing(ceiling, is_full, rate)}"
        notices.append(Notice(code="nothing_accepted", detail=detail))
    return notices


def _why_nothing(ceiling: Ceiling, is_full: bool, rate: float) -> str:
    size, needed = ceiling.calibration.sizes[0], rows_to_exclude(rate, "conformal")
    if size < needed:
        return f"this rate needs {needed:,} calibration rows, and there are {size:,}."
    groups = max((cells.patterns.shape[1] - 1 for cells in ceiling.calibration.cells), default=0)
    if is_full and ceiling.e_values(groups, 1 / rate)[0] < 1 / rate:
        return f"this predictor's e-values cannot reach {1 / rate:g}. Use the method 'cross'."
    return (
        f"even its most confident predictions are not right often enough to show a rate of "
        f"{rate:g}. Raise `false_discovery_rate`, send a larger batch, or fit on better data."
    )
