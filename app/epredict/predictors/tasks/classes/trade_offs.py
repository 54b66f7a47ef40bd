"""What other rules, and `select` at several rates, give on the same rows."""

from collections import Counter
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from epredict.predictors.tasks.figures import Trials
from epredict.rule_names import SetRuleName

SetSizes = Annotated[list[int], Field(description="How many sets have 0, 1, 2, … labels.")]


class RuleFigures(TypedDict):
    set_rule: SetRuleName
    coverage: float | None
    mean_set_size: float | None
    set_sizes: SetSizes


class SelectionFigures(TypedDict):
    false_discovery_rate: float
    accepted_count: int
    wrong_count: Annotated[int, Field(description="Among the accepted.")]


class TradeOffs(TypedDict):
    """What other choices give on the same rows. These are measurements, and promise nothing."""

    rules: Annotated[list[RuleFigures], Field(description="Each rule that works, at `epsilon`.")]
    selection: Annotated[
        list[SelectionFigures], Field(description="`select` on the cases, as one batch.")
    ]
    case_count: Annotated[int, Field(description="The rows, or the first row of each entity.")]
    commonest_label: str
    commonest_count: Annotated[int, Field(description="The cases that have `commonest_label`.")]


def trade_offs(trials: Trials) -> TradeOffs:
    labels, counts = trials.labels, Counter(trials.labels.plain)
    commonest = max(labels.spellings.values(), key=counts.__getitem__)
    return TradeOffs(
        rules=[
            RuleFigures(
                set_rule=report["set_rule"],
                coverage=report["coverage"],
                mean_set_size=report["mean_set_size"],
                set_sizes=report["set_sizes"],
            )
            for report in trials.by_rule
        ],
        selection=[
            SelectionFigures(
                false_discovery_rate=rate,
                accepted_count=int(chosen.accepted.sum()),
                wrong_count=int((chosen.accepted & (chosen.labels != labels.encoded)).sum()),
            )
            for rate, chosen in zip(trials.levels, trials.select(trials.levels), strict=True)
        ],
        case_count=counts.total(),
        commonest_label=commonest,
        commonest_count=counts[commonest],
    )
