"""A report that also says what other rules and other error rates would give on the same rows."""

from dataclasses import dataclass, field, fields
from typing import Any, cast, get_args

import numpy as np

from epredict.conformal import SetRule
from epredict.predictors.options import SelectOptions, SetOptions
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Labels
from epredict.predictors.rows.entities import entity_numbers
from epredict.predictors.tasks import AnyEvaluation, Evaluation, RegressionEvaluation
from epredict.predictors.tasks.classes.labels import ClassLabels
from epredict.predictors.tasks.classes.report import RuleFigures, SelectionFigures, TradeOffs
from epredict.predictors.tasks.numbers.report import IntervalFigures, RegressionTradeOffs
from epredict.predictors.tasks.task import Evidence

_LEVELS = (0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3)
_TIGHTEST: SetRule = "conformal_randomized"


def evaluate_with_trade_offs(
    predictor: Predictor, batch: Batch, options: SetOptions
) -> AnyEvaluation:
    if predictor.plan.has_bag and predictor.plan.task == "classification":
        predictor = _Remembering(**{f.name: getattr(predictor, f.name) for f in fields(predictor)})
    batch = predictor.schema.with_copies_as_one(batch)
    report = predictor.evaluate(batch, options)
    can_rank = predictor.engine.can_rank and not predictor.plan.has_fuzzy_groups
    rules: tuple[SetRule, ...] = get_args(SetRule) if can_rank else ("bb",)
    by_rule: list[Any] = [
        report if rule == options.rule else _evaluate(predictor, batch, options.epsilon, rule)
        for rule in rules
    ]
    if predictor.plan.task == "regression":
        for_numbers = _for_numbers(predictor, batch, by_rule)
        cast(RegressionEvaluation, report)["trade_offs"] = for_numbers
    else:
        cast(Evaluation, report)["trade_offs"] = _for_classes(predictor, batch, by_rule)
    return report


def _evaluate(predictor: Predictor, batch: Batch, epsilon: float, rule: SetRule) -> Any:
    return predictor.evaluate(batch, SetOptions(epsilon, rule))


def _for_classes(predictor: Predictor, batch: Batch, by_rule: list[Evaluation]) -> TradeOffs:
    rows = _one_row_each(batch)
    labels = cast(ClassLabels, rows.true_labels)
    rates = sorted({*_LEVELS, by_rule[0]["epsilon"]})
    selections = predictor.select_at(rows, [SelectOptions(rate) for rate in rates])
    counts = np.bincount(labels.codes)
    return TradeOffs(
        rules=[
            RuleFigures(
                set_rule=report["set_rule"],
                coverage=report["coverage"],
                mean_set_size=report["mean_set_size"],
                set_sizes=report["set_sizes"],
            )
            for report in by_rule
        ],
        selection=[
            SelectionFigures(
                false_discovery_rate=rate,
                accepted_count=int(chosen.accepted.sum()),
                wrong_count=int((chosen.accepted & (chosen.labels != labels.codes)).sum()),
            )
            for rate, chosen in zip(rates, selections, strict=True)
        ],
        case_count=len(rows),
        commonest_label=labels.names[counts.argmax()],
        commonest_count=int(counts.max()),
    )


def _for_numbers(
    predictor: Predictor, batch: Batch, by_rule: list[RegressionEvaluation]
) -> RegressionTradeOffs:
    epsilon, curve = by_rule[0]["epsilon"], []
    # The ends of a "bb" interval take a search for each row, which is too slow for every level.
    for own in (report for report in by_rule if report["set_rule"] == _TIGHTEST):
        curve = [
            own if level == epsilon else _evaluate(predictor, batch, level, _TIGHTEST)
            for level in sorted({*_LEVELS, epsilon})
        ]
    truth = _one_row_each(batch).true_labels.numbers
    # Between these quantiles a new label falls with chance 1 − ε. The usual ones are too close.
    ends = np.quantile(truth, [epsilon / 2, 1 - epsilon / 2], method="weibull")
    return RegressionTradeOffs(
        rules=list(map(_interval_figures, by_rule)),
        levels=list(map(_interval_figures, curve)),
        label_spread=float(np.ptp(ends)),
    )


def _interval_figures(report: RegressionEvaluation) -> IntervalFigures:
    return IntervalFigures(
        set_rule=report["set_rule"],
        epsilon=report["epsilon"],
        coverage=report["coverage"],
        median_width=report["median_width"],
        unbounded_share=report["unbounded_share"],
    )


def _one_row_each(batch: Batch) -> Batch:
    """The first row of each entity, since `select` takes no more."""
    if batch.entities is None:
        return batch
    return batch[np.sort(np.unique(entity_numbers(batch.entities), return_index=True)[1])]


@dataclass(frozen=True)
class _Remembering(Predictor):
    """A full predictor rescores its bag for every row and label, so the rules share one pass."""

    known: dict[bytes, Evidence] = field(default_factory=dict)

    def assess(self, batch: Batch, labels: Labels, ranked: bool) -> Evidence:
        if labels is not self.task.every_label:
            return super().assess(batch, labels, ranked)
        if (key := batch.matrix.tobytes()) not in self.known:
            self.known[key] = super().assess(batch, labels, not self.plan.has_fuzzy_groups)
        return self.known[key]
