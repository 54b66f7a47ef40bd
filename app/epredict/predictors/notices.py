"""Warnings that a predictor's sets rule nothing out, or miss too often."""

import math
from typing import NamedTuple

from epredict.conformal import Ceiling, SetRule, chance_of_misses, rows_to_exclude
from epredict.errors import Notice
from epredict.message_format import counted, listed
from epredict.predictors.guarantees import Scope

_SIGNIFICANT = 0.01


class Entities(NamedTuple):
    """How many entities a predictor had, and whether it divided them to train and calibrate."""

    total: int
    were_divided: bool


def ceiling_notices(
    ceiling: Ceiling,
    group_names: list[str] | None,
    entities: Entities | None,
    epsilon: float,
    rule: SetRule,
    noun: str,
) -> list[Notice]:
    """Why no label, or value, can be excluded at this ε, for anyone or within some groups."""
    bar, needed, names = 1 / epsilon, rows_to_exclude(epsilon, rule), group_names or []
    highest, *by_group = ceiling.e_values(len(names), bar).tolist()
    units = "entities" if entities else "rows"
    if highest >= bar if rule == "bb" else ceiling.ranks_can_exclude(rule, epsilon):
        weak = [name for name, e_value in zip(names, by_group, strict=True) if e_value < bar]
        detail = (
            f"In these groups no e-value can reach the {bar:g} that excludes a {noun} at epsilon "
            f"{epsilon:g}: {listed(weak, 20)}. A group needs at least {needed:,} calibration "
            f"{units}, and often more. Add {units}, or raise epsilon."
        )
        return [Notice(code="small_group", detail=detail)] if weak else []
    remedy, sizes = _remedy(ceiling, epsilon, units), ceiling.calibration.sizes.tolist()
    if min(sizes) < needed:
        each = " in each fold" if len(sizes) > 1 else ""
        if entities:
            remedy = _remedy_for_entities(entities, min(sizes), epsilon)
        detail = (
            f"With {min(sizes):,} calibration {units}{each}, there are too few to exclude a {noun} "
            f"at epsilon {epsilon:g}: that needs at least {needed:,}, and often more. {remedy}"
        )
        return [Notice(code="too_few_calibration_rows", detail=detail)]
    cause = f"this predictor's e-values reach only about {highest:.3g}, short of {bar:g}"
    if rule != "bb":
        cause = f"too many calibration {units} already have the greatest possible score"
    detail = f"No {noun} can be excluded at epsilon {epsilon:g}: {cause}. {remedy}"
    return [Notice(code="e_values_too_small", detail=detail)]


def _remedy(ceiling: Ceiling, epsilon: float, units: str) -> str:
    rules: list[SetRule] = (
        [] if ceiling.calibration.cells else ["conformal", "conformal_randomized"]
    )
    for rule in rules:
        if ceiling.ranks_can_exclude(rule, epsilon):
            return f"The `set_rule` '{rule}' can exclude one. Or add {units}, or raise epsilon."
    return f"Add {units}, raise epsilon, or try another learner."


def _remedy_for_entities(entities: Entities, size: int, epsilon: float) -> str:
    """In terms of the `conformal` rule, for which enough of them nearly always will do."""
    needed, ways = rows_to_exclude(epsilon, "conformal"), []
    if size >= needed:
        return "Each entity counts once. The `set_rule` 'conformal' needs one fewer."
    if entities.were_divided and entities.total >= 2 * needed:
        ways.append(f"with `folds` at {entities.total // needed}")
    if entities.were_divided and (percent := math.ceil(100 * needed / entities.total)) <= 90:
        ways.append(f"with the method 'split' and a `calibration_fraction` of {percent / 100:g}")
    ways.append(f"at an epsilon of {math.ceil(1000 / (size + 1)) / 1000:g}")
    return (
        f"Each entity counts once, however many rows it has. The `set_rule` 'conformal' would have "
        f"enough {', or '.join(ways)}. Or add entities."
    )


def small_cell_notices(names: list[str], epsilon: float, noun: str) -> list[Notice]:
    detail = (
        f"The conformal rules rank a row among those in just the same groups, and at epsilon "
        f"{epsilon:g} cannot exclude a {noun} for these: {listed(names, 20)}. Each needs at least "
        f"{rows_to_exclude(epsilon, 'conformal'):,} to calibrate on in every fold. Use fewer "
        "groups, add rows, or raise epsilon."
    )
    return [Notice(code="small_group", detail=detail)] if names else []


def outside_notices(count: int) -> list[Notice]:
    detail = (
        f"The linear model can say nothing of {counted(count, 'row')}, whose intervals are "
        "unbounded and whose e-values are 1. Such a row has a new category, a gap in a column that "
        "had none, or a change in what never varied. Fit on rows like it, or without that column."
    )
    return [Notice(code="outside_the_model", detail=detail)] if count else []


def miss_notices(
    coverage: float, count: int, epsilon: float, calibration_size: int, scope: Scope
) -> list[Notice]:
    """`count` is of the rows that were evaluated, or of their entities."""
    misses = math.floor((1 - coverage) * count + 1e-6)
    if chance_of_misses(misses, count, epsilon, calibration_size) >= _SIGNIFICANT:
        return []
    cause = (
        "The data drifts over time, so later rows will not get the guarantee."
        if scope.in_time_order
        else "These rows seem to differ from the training rows: by time, source or labels."
    )
    if scope.promise == "gaussian":
        cause += " Or the label is not linear in the features, with Gaussian noise of one variance."
    detail = f"The {scope.answer}s {_missed(coverage, epsilon, scope, cause)}"
    return [Notice(code="too_many_misses", detail=detail)]


def missed_too_often(warnings: list[Notice]) -> bool:
    return any(notice["code"] == "too_many_misses" for notice in warnings)


def hidden_drift_notice(coverage: float, epsilon: float, scope: Scope) -> Notice:
    detail = (
        f"The data drifts over time. These {scope.answer}s are wide enough to hide that, but those "
        f"of the rule 'conformal' {_missed(coverage, epsilon, scope)}"
    )
    return Notice(code="hidden_drift", detail=detail)


def _missed(coverage: float, epsilon: float, scope: Scope, *causes: str) -> str:
    finding = (
        f"missed {1 - coverage:.1%} of the true {scope.truth}s, significantly more than the "
        f"epsilon of {epsilon:g}."
    )
    remedy = "A session with the `set_rule` 'adaptive' keeps the long-run error rate under drift"
    if scope.promise == "classes":
        remedy += ", but labels that the predictor lacks need a new fit"
    return " ".join([finding, *causes, f"{remedy}."])
