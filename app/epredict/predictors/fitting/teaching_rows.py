"""Rows that only teach: reviewed cases, copies from oversampling, old data."""

import math

import numpy as np

from epredict.arrays import Bools, Ints
from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, quoted
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.entities import keys_of_copies
from epredict.tables import Table, canonical_text

_MEANINGS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_STANDARD_ERRORS = 4


def may_calibrate(table: Table, plan: Plan, labelled: Bools) -> Bools:
    """Marks the labelled rows that may calibrate, or be held out."""
    if (name := plan.calibration_column) is None:
        return labelled
    texts = table.texts(name)
    meanings = {own: _MEANINGS.get(canonical_text(own or "").lower()) for own in set(texts)}
    for row in (at for at in np.flatnonzero(labelled).tolist() if meanings[texts[at]] is None):
        raise InvalidInput(
            "invalid_calibration_column",
            f"Row {row + 1}, column {name!r}: it must be true or false, and is "
            f"{quoted(texts[row]) if texts[row] else 'blank'}. False rows only teach.",
        )
    if not (marks := labelled & np.array([bool(meanings[own]) for own in texts])).any():
        raise InvalidInput(
            "invalid_calibration_column",
            f"No labelled row is true in {name!r}, so none can calibrate. False rows only teach.",
        )
    return np.asarray(marks)


def teaching_notices(plan: Plan, batch: Batch, teaching: Ints, tested: Ints) -> list[Notice]:
    """Warn where the teaching rows show the learner what the `tested` rows hold."""
    if not len(teaching) or not plan.traits.needs_training_rows:
        return []
    keys = keys_of_copies(batch.matrix[:, : len(plan.features)], batch.true_labels)
    counts, details = np.unique(keys[tested], return_counts=True)[1], {}
    # With a few coarse columns, any row matches a tested one as often as those match each other.
    # With `duplicates_as_one` a match is a copy, however many there are.
    luck = 0 if plan.duplicates_as_one else counts[counts > 1].sum() / len(tested)
    variance = len(teaching) * luck * (1 - luck) * (1 + 2 * len(teaching) / len(tested))
    twins = int(np.isin(keys[teaching], keys[tested]).sum())
    harm = "So the learner has seen what it is tested on, and no guarantee holds."
    if twins > len(teaching) * luck + _STANDARD_ERRORS * math.sqrt(variance):
        details["teaching_twins"] = (
            f"The features and the label of {counted(twins, 'teaching row')} are also those of a "
            f"row that may calibrate. {harm} Remove them, or let their twins only teach too."
        )
    entities = batch.entities if plan.entity_column is not None else None
    if entities is not None and (
        shared := int(np.isin(entities[teaching], entities[tested]).sum())
    ):
        details["teaching_entities"] = (
            f"The entity of {counted(shared, 'teaching row')} also has a row that may calibrate. "
            f"{harm} Give all of an entity's rows one value in {plan.calibration_column!r}."
        )
    return [Notice(code=code, detail=detail) for code, detail in details.items()]
