"""The part of a report that says what a policy would settle, and get wrong."""

from typing import Annotated, NotRequired

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Bools, Floats
from epredict.errors import Notice
from epredict.predictors.rows.batch import Labels
from epredict.predictors.selection import Selection
from epredict.predictors.spec import MAX_GROUPS


class DecisionFigures(TypedDict):
    """With entities, the shares give each of them the same weight."""

    count: int
    accepted_count: int
    wrong_count: Annotated[int, Field(description="Among the accepted.")]
    accepted: Annotated[float, Field(description="The share of these rows that is settled alone.")]
    wrong: Annotated[
        float | None, Field(description="The share of the accepted that is wrong. Null with none.")
    ]


class TrueLabelDecisions(DecisionFigures):
    missed: Annotated[
        float, Field(description="The share of this label's rows that is settled as another.")
    ]


class Decisions(DecisionFigures):
    """What a policy does on these rows. The shares are measurements, and promise nothing."""

    false_discovery_rate: float
    rates: NotRequired[dict[str, float]]
    delta: NotRequired[float]
    threshold: NotRequired[float | None]
    thresholds: NotRequired[dict[str, float | None]]
    guarantee: str
    warnings: Annotated[list[Notice], Field(description="Why the policy accepts nothing, if so.")]
    by_proposal: Annotated[dict[str, DecisionFigures], Field(description="Empty for numbers.")]
    by_true_label: Annotated[dict[str, TrueLabelDecisions], Field(description="Empty for numbers.")]


def decisions_of(chosen: Selection, truths: Labels, weights: Floats, known: int) -> Decisions:
    """`known` is the number of the predictor's labels, which come before any others."""
    is_wrong = chosen.accepted & chosen.proposer.is_wrong(chosen.labels, truths.encoded)
    by_proposal, by_true_label, keys = {}, {}, truths.keys

    def figures(rows: Bools) -> DecisionFigures:
        return _figures(chosen.accepted[rows], is_wrong[rows], weights[rows])

    for code, (key, name) in enumerate(list(truths.spellings.items())[: known + MAX_GROUPS]):
        if (proposed := chosen.labels == code).any():
            by_proposal[name] = figures(proposed)
        if (own := keys == key).any():
            missed = float(np.average(is_wrong[own], weights=weights[own]))
            by_true_label[name] = TrueLabelDecisions(**figures(own), missed=missed)
    # mypy cannot tell which keys the heading has.
    decisions: Decisions = Decisions(
        **chosen.heading,  # type: ignore[typeddict-item]
        **_figures(chosen.accepted, is_wrong, weights),
        guarantee=chosen.guarantee,
        warnings=chosen.warnings,
        by_proposal=by_proposal,
        by_true_label=by_true_label,
    )
    return decisions


def _figures(accepted: Bools, is_wrong: Bools, weights: Floats) -> DecisionFigures:
    settled = float(weights[accepted].sum())
    return DecisionFigures(
        count=len(accepted),
        accepted_count=int(accepted.sum()),
        wrong_count=int(is_wrong.sum()),
        accepted=settled / float(weights.sum()),
        wrong=float(weights[is_wrong].sum()) / settled if settled else None,
    )
