"""Bounding and weighing a request for reasons, and giving them for stored steps."""

from epredict import workload
from epredict.errors import InvalidInput
from epredict.message_format import counted
from epredict.predictors import (
    Predictor,
    check_explainable,
    reasons_of,
    stored_rows,
    weight_of_reasons,
)
from epredict.store.steps import SqlLog
from epredict.store.tables import Record

_MOST_ROWS, _MOST_WEIGHT = 1000, 2**28
# One row's reasons ask the model about hundreds of made-up rows.
_MODEL_CALLS = 200


def admit_reasons(predictor: Predictor, row_count: int) -> None:
    check_explainable(predictor)
    weight = weight_of_reasons(predictor)
    if row_count > (limit := min(_MOST_ROWS, _MOST_WEIGHT // weight)):
        raise InvalidInput(
            "too_many_rows",
            f"With `explain`, a request to this predictor takes at most {counted(limit, 'row')}, "
            f"and this one has {row_count:,}. Ask for fewer, or use the command line.",
        )
    workload.claim(row_count * (weight + int(_MODEL_CALLS * predictor.costs.model)))


def add_reasons(steps: list[Record], predictor: Predictor, log: SqlLog) -> None:
    """For each one's proposal, or else its prediction. An erased step has none."""
    stored = log.having(
        "step", [own["step"] for own in steps], "step", "cells", "unseen", "erased_at"
    )
    rows = {own["step"]: own for own in stored if own["erased_at"] is None}
    if kept := [own for own in steps if own["step"] in rows]:
        noun = predictor.task.proposer.noun
        labels = [own.get("proposal", own["prediction"][noun]) for own in kept]
        batch = stored_rows([rows[own["step"]] for own in kept])
        reasons = reasons_of(predictor, batch, predictor.task.stored_labels(labels).encoded)
        for step, own in zip(kept, reasons, strict=True):
            step["reasons"] = own
