"""Whether a candidate is better than another predictor, on rows that neither has seen."""

from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from epredict.arrays import Floats, Ints
from epredict.conformal import CONFIDENCE, Ratio, chance_of_so_many, paired_interval
from epredict.errors import InvalidInput, Notice
from epredict.message_format import quoted
from epredict.predictors.evaluation import entity_weights, outcomes_of
from epredict.predictors.options import SetOptions
from epredict.predictors.policy import Policy
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import entity_numbers
from epredict.tables import CategoryNames, text_key

Verdict = Literal["better", "worse", "cannot_tell"]

# The figures that decide, each with what it means to have less of it, and more.
_OF_DECISIONS = {"accepted": ("settles less", "settles more")}
_OF_ANSWERS = {
    "accuracy": ("is less accurate", "is more accurate"),
    "mean_absolute_error": ("is more accurate", "is less accurate"),
    "mean_set_size": ("gives smaller sets", "gives larger sets"),
    "mean_width": ("gives narrower intervals", "gives wider intervals"),
}
_MORE_IS_BETTER = ("accepted", "accuracy")
_IN_UNITS = ("mean_absolute_error", "mean_width")


class Difference(TypedDict):
    """The candidate's figure less the other's. A figure is null where it has no rows to count."""

    candidate: float | None
    other: float | None
    difference: float | None
    low: Annotated[float | None, Field(description="With `high`, an approximate 95% interval.")]
    high: float | None


class Comparison(TypedDict):
    verdict: Annotated[Verdict, Field(description="Of the candidate, beside the other.")]
    detail: Annotated[str, Field(description="The verdict's reason.")]
    row_count: int
    entity_count: int | None
    differences: Annotated[
        dict[str, Difference],
        Field(
            description="`accuracy` and `mean_set_size`, or `mean_absolute_error` and "
            "`mean_width`; `coverage`; and with a policy `accepted`, and `wrong` among those."
        ),
    ]
    warnings: list[Notice]


class Contender(NamedTuple):
    predictor: Predictor
    # The same labelled rows, as this predictor reads them.
    batch: Batch


class _Measured(NamedTuple):
    figures: dict[str, Ratio]
    # The limits that it breaks on these rows, by more than luck explains.
    broken: list[str]
    warnings: list[Notice]


def compare(
    candidate: Contender, other: Contender, options: SetOptions, policy: Policy | None
) -> Comparison:
    check_comparable(candidate.predictor, other.predictor)
    _check_same_truths(candidate, other)
    keyed = [own.predictor.schema.with_copies_as_one(own.batch) for own in (candidate, other)]
    rows = next((own for own in keyed if own.entities is not None), keyed[0])
    entities = np.arange(len(rows)) if rows.entities is None else entity_numbers(rows.entities)
    firsts, measured = np.sort(np.unique(entities, return_index=True)[1]), []
    for whose, own, rival in (("The candidate", candidate, other), ("The other", other, candidate)):
        wanted = policy and _for(own.predictor, policy, rival.predictor)
        try:
            measured.append(_measure(own, options, wanted, entity_weights(rows), firsts))
        except InvalidInput as error:
            raise InvalidInput(error.code, f"{whose}: {error}") from None
    ours, theirs = measured
    differences = {
        name: _difference(name, own, theirs.figures[name], entities)
        for name, own in ours.figures.items()
    }
    verdict, detail = _verdict(differences, ours.broken, theirs.broken)
    winner, whose = (ours, "candidate") if verdict == "better" else (theirs, "other")
    if verdict != "cannot_tell" and any(own["code"] == "training_data" for own in winner.warnings):
        verdict = "cannot_tell"
        detail = f"The {whose} does better, but on rows that it was fitted on. Use other rows."
    return Comparison(
        verdict=verdict,
        detail=detail,
        row_count=len(rows),
        entity_count=None if rows.entities is None else int(entities.max()) + 1,
        differences=differences,
        warnings=[
            Notice(code=notice["code"], detail=f"{whose}: {notice['detail']}")
            for whose, own in (("The candidate", ours), ("The other", theirs))
            for notice in own.warnings
        ],
    )


def check_comparable(candidate: Predictor, other: Predictor) -> None:
    if candidate.plan.task != other.plan.task:
        raise InvalidInput(
            "not_comparable",
            f"The candidate's `task` is '{candidate.plan.task}', and the other's is "
            f"'{other.plan.task}'. Only predictors of one task can be compared.",
        )


def _check_same_truths(candidate: Contender, other: Contender) -> None:
    """A label column may have been renamed, so its name alone settles nothing."""
    ours, theirs = (own.predictor.plan.label_column for own in (candidate, other))
    keys = candidate.batch.true_labels.keys, other.batch.true_labels.keys
    if len(candidate.batch) != len(other.batch) or (ours != theirs and not np.array_equal(*keys)):
        raise InvalidInput(
            "not_comparable",
            f"The candidate predicts {ours!r} and the other {theirs!r}, and they find different "
            "labels in these rows. Only predictors of the same labels can be compared.",
        )


def _for(predictor: Predictor, policy: Policy, rival: Predictor) -> Policy:
    """Without the labels that only its rival has, as which it can settle nothing anyway."""

    def has(own: Predictor, label: str) -> bool:
        return CategoryNames(own.plan.labels).key(label) in map(text_key, own.plan.labels)

    def stays(label: str) -> bool:
        return has(predictor, label) or not has(rival, label)

    rates = tuple(pair for pair in policy.rates if stays(pair[0])) or policy.rates
    return replace(policy, never_labels=tuple(filter(stays, policy.never_labels)), rates=rates)


def _measure(
    own: Contender, options: SetOptions, policy: Policy | None, weights: Floats, firsts: Ints
) -> _Measured:
    """`firsts` holds the first row of each entity."""
    predictor, batch = own
    predictor.check(options)
    outcomes = outcomes_of(predictor, batch, options)
    figures = {}
    for name in filter(outcomes.__contains__, [*_OF_ANSWERS, "coverage"]):
        # An unbounded interval has no width, and leaving it out would flatter its predictor.
        is_measurable = np.isfinite(outcomes[name]).all()
        figures[name] = Ratio(np.nan_to_num(outcomes[name]) * weights, weights * is_measurable)
    warnings = batch.warnings + predictor.set_notices(batch, options)
    if policy:
        decided = _measure_policy(own, policy, weights, firsts)
        return decided._replace(figures=figures | decided.figures)
    limits = {"its error level": (Ratio(weights * ~outcomes["coverage"], weights), options.epsilon)}
    worth = _worth_of_a_row(weights, int(predictor.engine.sizes.sum()))
    return _Measured(figures, _broken(limits, worth), warnings)


def _measure_policy(own: Contender, policy: Policy, weights: Floats, firsts: Ints) -> _Measured:
    (predictor, batch), row_count = own, len(own.batch)
    rows, is_batch = np.arange(row_count), predictor.rule_of(policy).compares_rows
    if is_batch and len(firsts) < row_count:
        # Selecting from a batch takes one row of each entity.
        rows, batch, weights = firsts, batch[firsts], np.ones(len(firsts))
    chosen = predictor.select(batch, policy)
    proposer, truths = chosen.proposer, batch.true_labels.encoded
    accepted, figures, limits = weights * chosen.accepted, {}, {}
    wrong = accepted * proposer.is_wrong(chosen.labels, truths)
    for name, parts in {"accepted": (accepted, weights), "wrong": (wrong, accepted)}.items():
        spread = np.zeros((2, row_count))
        spread[:, rows] = parts
        figures[name] = Ratio(*spread)
    proposed = np.array(proposer.plain(chosen.labels))
    for name, rate in zip(proposer.lane_names, proposer.limits.lane_rates, strict=True):
        inside = proposed == name if policy.rates else True
        title = f"the rate of {rate:g}" + f" for {quoted(name)}" * bool(policy.rates)
        limits[title] = Ratio(wrong * inside, accepted * inside), rate
    for at, name in enumerate(proposer.protected_names):
        inside = proposer.protected(truths) == at
        missed = Ratio(wrong * inside, weights * inside)
        limits[f"the miss rate for {quoted(name)}"] = missed, proposer.limits.miss_rates[at]
    worth = _worth_of_a_row(weights, predictor.first_fold.size) if is_batch else 1
    return _Measured(figures, _broken(limits, worth), chosen.warnings)


def _worth_of_a_row(weights: Floats, calibration_size: int) -> float:
    """Where a promise is an average over calibration sets, their luck adds to that of the rows."""
    return calibration_size / (calibration_size + float(weights.sum()))


def _broken(limits: dict[str, tuple[Ratio, float]], worth: float) -> list[str]:
    significant = (1 - CONFIDENCE) / 2 / len(limits)
    return [name for name, own in limits.items() if chance_of_so_many(*own, worth) < significant]


def _difference(name: str, one: Ratio, other: Ratio, entities: Ints) -> Difference:
    ours, theirs = (own.value if own.bottoms.any() else None for own in (one, other))
    low, high = paired_interval(one, other, entities, name not in _IN_UNITS) or (None, None)
    difference = None if ours is None or theirs is None else ours - theirs
    return Difference(candidate=ours, other=theirs, difference=difference, low=low, high=high)


def _verdict(
    differences: dict[str, Difference], ours: list[str], theirs: list[str]
) -> tuple[Verdict, str]:
    """Keeping the limits comes first, and then what is settled, or with no policy the answers."""
    if ours and theirs:
        both = f"the candidate {ours[0]}, and the other {theirs[0]}"
        return "cannot_tell", f"On these rows both break a limit: {both}."
    if broken := " and ".join((ours or theirs)[:3]):
        loser, winner = ("candidate", "other") if ours else ("other", "candidate")
        detail = f"On these rows the {loser} breaks {broken}, and the {winner} is not shown to."
        return "worse" if ours else "better", detail
    found: dict[Verdict, list[str]] = {"better": [], "worse": []}
    for name, meanings in (_OF_DECISIONS if "accepted" in differences else _OF_ANSWERS).items():
        own = differences.get(name)
        if (
            own
            and own["low"] is not None
            and own["high"] is not None
            and own["low"] * own["high"] > 0
        ):
            is_more = own["low"] > 0
            found["better" if is_more == (name in _MORE_IS_BETTER) else "worse"].append(
                meanings[is_more]
            )
    if not (findings := found["better"] + found["worse"]):
        return (
            "cannot_tell",
            "Luck could explain the differences that decide. More rows might tell.",
        )
    detail = f"The candidate {' and '.join(findings)}. Neither is shown to break a limit."
    if all(found.values()):
        return "cannot_tell", detail
    return "better" if found["better"] else "worse", detail
