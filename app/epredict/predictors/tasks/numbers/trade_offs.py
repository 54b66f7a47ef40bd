"""What other rules, and other error rates, give on the same rows."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.predictors.tasks.figures import Trials
from epredict.rule_names import SetRuleName

# The ends of a "bb" interval take a search for each row, which is too slow for every level.
_TIGHTEST: SetRuleName = "conformal_randomized"

Width = Annotated[float | None, Field(description="Of the intervals that are bounded.")]


class IntervalFigures(TypedDict):
    set_rule: SetRuleName
    epsilon: float
    coverage: float | None
    median_width: Width
    unbounded_share: float | None


class RegressionTradeOffs(TypedDict):
    """What other choices give on the same rows. These are measurements, and promise nothing."""

    rules: Annotated[
        list[IntervalFigures], Field(description="Each rule that works, at `epsilon`.")
    ]
    levels: Annotated[
        list[IntervalFigures],
        Field(description="`conformal_randomized` at several levels, if it works."),
    ]
    label_spread: Annotated[
        float,
        Field(
            description="The width of the range that holds the middle 1 − epsilon of the labels."
        ),
    ]


def trade_offs(trials: Trials) -> RegressionTradeOffs:
    epsilon, levels = trials.epsilon, trials.levels if _TIGHTEST in trials.rules else []
    # Between these quantiles a new label falls with chance 1 − ε. The usual ones are too close.
    ends = np.quantile(trials.labels.numbers, [epsilon / 2, 1 - epsilon / 2], method="weibull")
    return RegressionTradeOffs(
        rules=list(map(_figures, trials.by_rule)),
        levels=[_figures(trials.evaluate(level, _TIGHTEST)) for level in levels],
        label_spread=float(np.ptp(ends)),
    )


def _figures(report: Mapping[str, Any]) -> IntervalFigures:
    return IntervalFigures(
        set_rule=report["set_rule"],
        epsilon=report["epsilon"],
        coverage=report["coverage"],
        median_width=report["median_width"],
        unbounded_share=report["unbounded_share"],
    )
