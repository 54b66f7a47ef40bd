"""How a predictor does on labelled rows, and what other rules and error rates would give."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.conformal import chance_of_misses
from epredict.errors import Notice
from epredict.predictors.guarantees import Scope
from epredict.predictors.options import SetOptions
from epredict.predictors.policy import Policy
from epredict.predictors.predictor import Predictor
from epredict.predictors.reasons.importance import importance_of
from epredict.predictors.reasons.model import sees_columns
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import entity_numbers, equal_shares, unnamed_entity_notices
from epredict.predictors.rules.sets import SET_RULES
from epredict.predictors.selection import Selection
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.tasks import AnyEvaluation
from epredict.predictors.tasks.decisions import Decisions, decisions_of
from epredict.predictors.tasks.figures import Outcomes, ReportHeading, Trials
from epredict.rule_names import SetRuleName

_SIGNIFICANT = 0.01


def evaluate(predictor: Predictor, batch: Batch, options: SetOptions) -> AnyEvaluation:
    predictor.check(options)
    batch = predictor.schema.with_copies_as_one(batch)
    outcomes = outcomes_of(predictor, batch, options)
    weights = entity_weights(batch)
    count = round(weights.sum())
    unnamed = unnamed_entity_notices(predictor.plan.entity_column, batch.entities)
    heading = ReportHeading(
        row_count=len(batch),
        entity_count=None if batch.entities is None else count,
        epsilon=options.epsilon,
        set_rule=options.rule,
        guarantee=predictor.guarantee(options),
        warnings=batch.warnings + unnamed + predictor.set_notices(batch, options),
    )
    groups = _groups_of(predictor, batch)
    report = predictor.task.report(heading, batch.true_labels, outcomes, weights, groups)
    misses = math.floor((1 - (report["coverage"] or 0.0)) * count + 1e-6)
    size = int(predictor.engine.sizes.sum())
    if chance_of_misses(misses, count, options.epsilon, size) < _SIGNIFICANT:
        report["warnings"].append(_too_many_misses(report, predictor.scope))
    elif predictor.plan.has_time_order and not options.set_rule.ranks and predictor.can_rank:
        # These sets have slack, which can hide drift from someone who goes on to use smaller ones.
        small = evaluate(predictor, batch, SetOptions(options.epsilon, "conformal"))
        if any(notice["code"] == "too_many_misses" for notice in small["warnings"]):
            report["warnings"].append(_hidden_drift(small, predictor.scope))
    return report


def evaluate_with_trade_offs(
    predictor: Predictor, batch: Batch, options: SetOptions
) -> AnyEvaluation:
    predictor = replace(predictor, engine=predictor.engine.remembering(predictor.can_rank))
    batch = predictor.schema.with_copies_as_one(batch)
    cases = one_row_each(batch)
    reports = {(options.epsilon, options.rule): evaluate(predictor, batch, options)}

    def at(epsilon: float, rule: SetRuleName) -> Any:
        if (epsilon, rule) not in reports:
            reports[epsilon, rule] = evaluate(predictor, batch, SetOptions(epsilon, rule))
        return reports[epsilon, rule]

    def select(rates: list[float]) -> list[Selection]:
        return predictor.select_at(cases, list(map(Policy, rates)))

    rules = [name for name, rule in SET_RULES.items() if predictor.can_rank or not rule.ranks]
    trials = Trials(options.epsilon, rules, at, cases.true_labels, select)
    report = reports[options.epsilon, options.rule]
    report["trade_offs"] = predictor.task.trade_offs(trials)
    return report


def evaluate_held_out(predictor: Predictor, batch: Batch, options: SetOptions) -> AnyEvaluation:
    """With trade-offs, importance, and for classes what the plain policy does to each label."""
    predictor = replace(predictor, engine=predictor.engine.remembering(predictor.can_rank))
    report = evaluate_with_trade_offs(predictor, batch, options)
    if predictor.task.has_plain_policy:
        report["decisions"] = evaluate_policy(predictor, batch, Policy())
    if sees_columns(predictor) and predictor.plan.features:
        report["importance"], notices = importance_of(predictor, batch)
        report["warnings"] += notices
    return report


def of_earlier_fit(report: AnyEvaluation) -> AnyEvaluation:
    """For `learn_from_holdout`."""
    detail = (
        "The report is of an earlier fit, without the held-out rows. The predictor that is served "
        "has learned from those too, so no rows are left to measure it on."
    )
    report["of_earlier_fit"] = True
    report["warnings"].append(Notice(code="report_of_earlier_fit", detail=detail))
    return report


def evaluate_policy(predictor: Predictor, batch: Batch, policy: Policy) -> Decisions:
    batch = predictor.schema.with_copies_as_one(batch)
    if predictor.rule_of(policy).compares_rows:
        batch = one_row_each(batch)
    chosen = predictor.select(replace(batch, warnings=[]), policy)
    return decisions_of(
        chosen, batch.true_labels, entity_weights(batch), len(predictor.plan.labels)
    )


def entity_weights(batch: Batch) -> Floats:
    return np.ones(len(batch)) if batch.entities is None else equal_shares(batch.entities)


def outcomes_of(predictor: Predictor, batch: Batch, options: SetOptions) -> Outcomes:
    parts = predictor.in_blocks(partial(_outcomes, predictor, options), batch, options)
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in [*parts[0]]}


def _outcomes(predictor: Predictor, options: SetOptions, block: Batch) -> Outcomes:
    def own_e_values(rows: Bools) -> Floats:
        part = block[rows]
        return predictor.evidence(part).assess(part.true_labels[:, None]).e_values[:, 0]

    return predictor.answer(block, options).outcomes(block.true_labels, own_e_values)


def _groups_of(predictor: Predictor, batch: Batch) -> Iterator[tuple[str, Floats]]:
    """Each group's name, and the rows' weights in it."""
    if predictor.grouping:
        grouping = predictor.grouping.including(batch.matrix, batch.labels, batch.texts)
        yield from grouping.with_values(grouping.values[: 2 * MAX_GROUPS]).each_group(batch)


def one_row_each(batch: Batch) -> Batch:
    """The first row of each entity, since `select` takes no more."""
    if batch.entities is None:
        return batch
    return batch[np.sort(np.unique(entity_numbers(batch.entities), return_index=True)[1])]


def _too_many_misses(report: AnyEvaluation, scope: Scope) -> Notice:
    cause = (
        "The data drifts over time, so later rows will not get the guarantee."
        if scope.in_time_order
        else "These rows seem to differ from the training rows: by time, source or labels."
    )
    if scope.promise == "gaussian":
        cause += " Or the label is not linear in the features, with Gaussian noise of one variance."
    detail = f"The {scope.words.answer}s {_missed(report, scope, cause)}"
    return Notice(code="too_many_misses", detail=detail)


def _hidden_drift(report: AnyEvaluation, scope: Scope) -> Notice:
    detail = (
        f"The data drifts over time. These {scope.words.answer}s are wide enough to hide that, but "
        f"those of the rule 'conformal' {_missed(report, scope)}"
    )
    return Notice(code="hidden_drift", detail=detail)


def _missed(report: AnyEvaluation, scope: Scope, *causes: str) -> str:
    finding = (
        f"missed {1 - (report['coverage'] or 0.0):.1%} of the true {scope.words.truth}s, "
        f"significantly more than the epsilon of {report['epsilon']:g}."
    )
    remedy = "A session with the `set_rule` 'adaptive' keeps the long-run error rate under drift"
    if scope.words.has_list_of_labels:
        remedy += ", but labels that the predictor lacks need a new fit"
    return " ".join([finding, *causes, f"{remedy}."])
