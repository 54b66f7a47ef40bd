"""What each kind of request does to a session, worked out before anything is written."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from epredict.conformal import truncation_level
from epredict.errors import Conflict, InvalidInput, Notice
from epredict.phrases import counted, listed, quoted
from epredict.predictors import Batch, Label, Labels, Outcome, Session
from epredict.service.sessions import row_ids
from epredict.service.sessions.views import pack, running_figures, stored_rows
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
    digests = _take_in(rows, change)
    for place, prediction in enumerate(change.session.issue(rows.batch, change.pending).records()):
        _add_step(change, rows, place, digests[place], prediction)


def observe(rows: NewRows, change: Change) -> None:
    digests = _take_in(rows, change)
    _get_ready_for_labels(change, rows.batch)
    for place, outcome in enumerate(change.session.observe(rows.batch, change.pending)):
        _add_step(change, rows, place, digests[place], outcome.issued)
        _add_label(change, change.new_steps[-1], outcome)
        change.reply_steps[-1] |= _label_reply(change, change.new_steps[-1])


def label(
    numbers: list[int], labels: Labels, change: Change, ids: Mapping[int, str] | None = None
) -> None:
    """Labels apply in step order, so that how a client sorted them cannot look like drift."""
    session, given, ids = change.session, labels.plain, ids or {}
    change.warnings += session.predictor.target.label_notices(labels, whole_file=False)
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
        change.reply_steps.append({"step": step["step"], **named, **_label_reply(change, step)})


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


def _take_in(rows: NewRows, change: Change) -> Sequence[str | None]:
    """Warn of the rows, and return the digest of each one's id."""
    session, batch, ids = change.session, rows.batch, rows.ids
    change.warnings = batch.warnings + session.predictor.set_notices(batch, session.options)
    return row_ids.new_digests(ids.values, ids.name, change.log) if ids else [None] * len(batch)


def _get_ready_for_labels(change: Change, batch: Batch) -> None:
    """Give the session what it can need, for these rows, of all that its log holds."""
    session, log = change.session, change.log
    level = truncation_level(session.totals.count + len(batch))
    session.outliers = log.outliers_up_to(level)
    change.level_taken = level if session.outliers else None
    if batch.entities is not None:
        keys = np.unique(batch.entities[~np.isnan(batch.entities)])
        session.counted_entities = log.counted_entities(keys.tolist())


def _add_step(
    change: Change, rows: NewRows, place: int, row_id: str | None, issued: Mapping[str, Any]
) -> None:
    change.step_count += 1
    batch = rows.batch
    own, unseen = batch.matrix[place], None
    entity = math.nan if batch.entities is None else float(batch.entities[place])
    if batch.unseen:
        unseen = [(key, batch.unseen[key]) for key in own.tolist() if key in batch.unseen]
    named = {"id": rows.ids.values[place]} if rows.ids else {}
    change.reply_steps.append({"step": change.step_count, **named, **issued})
    change.new_steps.append(
        {
            "step": change.step_count,
            "issued_at": change.time,
            "row": rows.as_given[place],
            "row_id": row_id,
            "entity": None if math.isnan(entity) else entity,
            "cells": pack(own),
            "unseen": unseen or None,
            "prediction": issued,
        }
    )


def _add_label(change: Change, step: Record, outcome: Outcome) -> Record:
    """Returns the columns that it set."""
    totals = change.session.totals
    figures = running_figures(totals)
    columns = {
        "label": outcome.label,
        "labelled_at": change.time,
        "e_value": outcome.e_value,
        "fold_e_values": pack(outcome.fold_e_values),
        "fold_scores": pack(outcome.fold_scores),
        "repeat_after": None if outcome.is_counted else totals.count,
        **(figures if outcome.is_counted else dict.fromkeys(figures)),
    }
    step |= columns
    if outcome.is_counted:
        change.counted_steps.append(step)
    return columns


def _label_reply(change: Change, step: Record) -> Record:
    has_entities = change.session.predictor.schema.entities is not None
    return {"e_value": step["e_value"]} | (
        {"counted": step["count"] is not None} if has_entities else {}
    )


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
