"""What each kind of request does to a session, worked out before anything is written."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from epredict.conformal import truncation_level
from epredict.errors import Conflict, InvalidInput, Notice
from epredict.message_format import counted, listed, quoted
from epredict.predictors import STEPS_COMPARED, Batch, Label, Labels, Outcome, Session, is_due
from epredict.service.sessions import row_ids
from epredict.service.sessions.views import pack, pack_rows, running_figures, stored_rows
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, now
from epredict.tables import text_key


@dataclass
class Change:
    """A session resumed from its `log`, and what is to be stored and replied."""

    session: Session
    log: SessionLog
    step_count: int
    reply_steps: list[Record] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    reported_ids: dict[str, list[str]] = field(default_factory=dict)
    new_steps: list[Record] = field(default_factory=list)
    changed_steps: dict[int, Record] = field(default_factory=dict)
    changed_replies: dict[str, bytes] = field(default_factory=dict)
    # The new and the changed steps that joined the calibration set, in turn.
    counted_steps: list[Record] = field(default_factory=list)
    # Stored outliers up to this level were taken out, and the session's replace them.
    level_taken: float | None = None
    time: str = field(default_factory=now)

    @property
    def pending(self) -> int:
        return self.step_count - self.session.settled


Action = Callable[[Change], None]


class IdColumn(NamedTuple):
    name: str
    values: list[str | None]


class NewRows(NamedTuple):
    batch: Batch
    as_given: list[Any]
    ids: IdColumn | None


def issue(rows: NewRows, change: Change) -> None:
    pending, steps = change.pending, _add_steps(rows, change)
    issued = change.session.issue(rows.batch, pending).records()
    for step, reply, prediction in zip(steps, change.reply_steps, issued, strict=True):
        step["prediction"] = prediction
        reply |= prediction


def observe(rows: NewRows, change: Change) -> None:
    pending, steps = change.pending, _add_steps(rows, change)
    _get_ready_for_labels(change, rows.batch)
    outcomes = change.session.observe(rows.batch, pending)
    for step, reply, outcome in zip(steps, change.reply_steps, outcomes, strict=True):
        step["prediction"] = outcome.issued
        reply |= outcome.issued
        _add_label(change, step, outcome)
        _reply_to_label(change, step, reply)


def label(
    numbers: list[int], labels: Labels, change: Change, ids: Mapping[int, str] | None = None
) -> None:
    """Labels apply in step order, so that how a client sorted them cannot look like drift."""
    session, given, ids = change.session, labels.plain, ids or {}
    change.warnings += session.predictor.task.label_notices(labels, whole_file=False)
    places = _first_places(numbers, given, change.step_count, ids)
    columns = ("step", "cells", "unseen", "entity", "prediction", "label", "e_value", "count")
    steps = _not_erased(
        list(change.log.having("step", sorted(places), "erased_at", *columns)), change
    )
    for step in steps:
        if step["label"] is not None:
            _require_same(step["step"], step["label"], given[places[step["step"]]], ids)
    if fresh := [step for step in steps if step["label"] is None]:
        batch = stored_rows(fresh, labels[np.array([places[step["step"]] for step in fresh])])
        batch.entities = np.array([step["entity"] for step in fresh], np.float64)
        _get_ready_for_labels(change, batch)
        outcomes = session.label(batch, [step["prediction"] for step in fresh])
        for step, outcome in zip(fresh, outcomes, strict=True):
            change.changed_steps[step["step"]] = _add_label(change, step, outcome)
        change.warnings += session.swing_notices(sum(s["count"] is not None for s in fresh))
    for step in steps:
        named = {"id": ids[step["step"]]} if ids else {}
        change.reply_steps.append(reply := {"step": step["step"], **named})
        _reply_to_label(change, step, reply)


def label_by_id(column: IdColumn, labels: Labels, change: Change) -> None:
    """A file of outcomes may well hold other cases, and those of an earlier file."""
    ids = [id or "" for id in column.values]
    found = row_ids.match(ids, labels.present, column.name, change.log)
    change.warnings, change.reported_ids = found.warnings, found.reported
    if blank := int((~labels.present).sum()):
        detail = f"Left out for having no label: {counted(blank, 'row')}."
        change.warnings.append(Notice(code="unlabelled_rows", detail=detail))
    names = {step: ids[row] for step, row in zip(found.steps, found.rows, strict=True)}
    label(found.steps, labels[np.array(found.rows)], change, names)


def check_labelling(change: Change) -> None:
    """Now and then, and when the alarm rings, compare the labelled steps with the rest."""
    totals, fresh, log = change.session.totals, change.counted_steps, change.log
    before = totals.count - len(fresh)
    if not fresh or not (is_due(before, totals.count) or (totals.alarm_at or 0) > before):
        return
    counts = range(max(1, totals.count - STEPS_COMPARED + 1), before + 1)
    stored = log.having("count", counts, "step", "cells", "unseen", "label", "prediction")
    labelled = [s for s in (*stored, *fresh[-STEPS_COMPARED:]) if s["label"] is not None]
    # Later steps may just not have had their turn.
    first, last = (end(step["step"] for step in labelled) for end in (min, max))
    numbers = np.unique(np.linspace(first, last, 2 * STEPS_COMPARED).round().astype(int)).tolist()
    among = log.having(
        "step", numbers if change.pending else [], "step", "prediction", "labelled_at"
    )
    waiting = [s for s in among if not (s["labelled_at"] or s["step"] in change.changed_steps)]
    labels = change.session.predictor.task.stored_labels([s["label"] for s in labelled])
    answers = ([step["prediction"] for step in own] for own in (labelled, waiting))
    change.session.judge_labelling(stored_rows(labelled, labels), *answers)


def _add_steps(rows: NewRows, change: Change) -> list[Record]:
    """Warn of the rows, and begin each one's step and reply. Their predictions are to come."""
    session, batch, ids = change.session, rows.batch, rows.ids
    change.warnings = batch.warnings + session.predictor.set_notices(batch, session.options)
    numbers = range(change.step_count + 1, change.step_count + len(batch) + 1)
    change.step_count += len(batch)
    replies: list[Record] = [{"step": number} for number in numbers]
    steps: list[Record] = [
        {"step": number, "issued_at": change.time, "row": row, "cells": cells}
        for number, row, cells in zip(numbers, rows.as_given, pack_rows(batch.matrix), strict=True)
    ]
    if ids:
        digests = row_ids.new_digests(ids.values, ids.name, change.log)
        for step, reply, id, digest in zip(steps, replies, ids.values, digests, strict=True):
            step["row_id"], reply["id"] = digest, id
    if batch.entities is not None:
        for step, entity in zip(steps, batch.entities.tolist(), strict=True):
            step["entity"] = None if math.isnan(entity) else entity
    if unseen := batch.texts:
        for step, keys in zip(steps, batch.matrix, strict=True):
            step["unseen"] = [(key, unseen[key]) for key in keys.tolist() if key in unseen] or None
    change.new_steps, change.reply_steps = steps, replies
    return steps


def _get_ready_for_labels(change: Change, batch: Batch) -> None:
    """Give the session what it can need, for these rows, of all that its log holds."""
    session, log = change.session, change.log
    level = truncation_level(session.totals.count + len(batch))
    session.outliers = log.outliers_up_to(level)
    change.level_taken = level if session.outliers else None
    if batch.entities is not None:
        keys = np.unique(batch.entities[~np.isnan(batch.entities)])
        session.counted_entities = log.counted_entities(keys.tolist())


def _add_label(change: Change, step: Record, outcome: Outcome) -> Record:
    """Returns the columns that it set."""
    totals = change.session.totals
    columns = running_figures(totals)
    if outcome.is_counted:
        change.counted_steps.append(step)
    else:
        columns = dict.fromkeys(columns)
    columns["repeat_after"] = None if outcome.is_counted else totals.count
    columns["label"], columns["labelled_at"] = outcome.label, change.time
    columns["e_value"], columns["fold_e_values"] = outcome.e_value, pack(outcome.fold_e_values)
    columns["fold_scores"] = pack(outcome.fold_scores)
    step |= columns
    return columns


def _reply_to_label(change: Change, step: Record, reply: Record) -> None:
    reply["e_value"] = step["e_value"]
    if change.session.predictor.schema.entities is not None:
        reply["counted"] = step["count"] is not None


def _not_erased(steps: list[Record], change: Change) -> list[Record]:
    if erased := [step["step"] for step in steps if step["erased_at"] is not None]:
        detail = f"An erased step takes no label, so nothing was recorded for {listed(erased)}."
        if len(erased) == len(steps):
            raise Conflict("step_erased", detail)
        change.warnings.append(Notice(code="step_erased", detail=detail))
    return [step for step in steps if step["erased_at"] is None]


def _first_places(
    numbers: list[int], given: Sequence[Label], step_count: int, ids: Mapping[int, str]
) -> dict[int, int]:
    """Where in the request each step first comes."""
    places: dict[int, int] = {}
    for place, number in enumerate(numbers):
        if number > step_count:
            raise InvalidInput(
                "unknown_step", f"There is no step {number}: the session has {step_count:,} steps."
            )
        if (first := places.setdefault(number, place)) != place:
            _require_same(number, given[first], given[place], ids)
    return places


def _require_same(step: int, first: Label, second: Label, ids: Mapping[int, str]) -> None:
    if text_key(str(first)) != text_key(str(second)):
        named = f" (the id {quoted(ids[step])})" if ids else ""
        raise Conflict(
            "label_conflict",
            # The first is not named, since the caller's key may not be one that reads labels.
            f"Step {step}{named} already has another label than {quoted(second)}. "
            "Nothing in this request was recorded.",
        )
