"""What each kind of request does to a session, worked out before anything is written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from epredict.errors import Conflict, InvalidInput, NotFound, Notice
from epredict.message_format import counted, listed, quoted
from epredict.predictors.rows.batch import Batch, Label, Labels
from epredict.predictors.sessions import row_ids
from epredict.predictors.sessions.figures import running_figures, session_figures
from epredict.predictors.sessions.log import Record, Writes, pack, row_columns, stored_rows
from epredict.predictors.sessions.replaying import membership_of
from epredict.predictors.sessions.session import Outcome, Session
from epredict.tables import text_key

_NO_VALUES: Record = {"row": {}, "cells": b"", "unseen": None, "label": None, "row_id": None}


@dataclass
class Change:
    """A resumed session, and what is to be stored and replied."""

    session: Session
    time: str
    reply_steps: list[Record] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    reported_ids: dict[str, list[str]] = field(default_factory=dict)
    new_steps: list[Record] = field(default_factory=list)
    changed_steps: dict[int, Record] = field(default_factory=dict)
    # The new and the changed steps that joined the calibration set, in turn.
    counted_steps: list[Record] = field(default_factory=list)


Action = Callable[[Change], None]


class IdColumn(NamedTuple):
    name: str
    values: list[str | None]


class NewRows(NamedTuple):
    batch: Batch
    ids: IdColumn | None
    # What their steps will keep, by column.
    kept: dict[str, list[Any]]

    @classmethod
    def of(cls, batch: Batch, ids: IdColumn | None, **also_kept: list[Any]) -> "NewRows":
        return cls(batch, ids, also_kept | row_columns(batch))


def work_out(action: Action, session: Session, time: str) -> tuple[Record, Writes]:
    """The reply, and what must be stored before it is given. This uses the session up."""
    action(change := Change(session, time))
    session.check_labelling(change.counted_steps, change.changed_steps)
    writes = session.writes(change.new_steps, change.changed_steps, change.counted_steps)
    figures = session_figures(writes.record)
    warnings = change.warnings + figures["warnings"]
    reply = {"steps": change.reply_steps, "session": figures, "warnings": warnings}
    return reply | change.reported_ids, writes


def issue_steps(rows: NewRows, change: Change) -> None:
    steps = _add_steps(rows, change)
    issued = change.session.issue(rows.batch).records()
    for step, reply, prediction in zip(steps, change.reply_steps, issued, strict=True):
        step["prediction"] = prediction
        reply |= prediction


def observe_steps(rows: NewRows, change: Change) -> None:
    steps = _add_steps(rows, change)
    outcomes = change.session.observe(rows.batch)
    for step, reply, outcome in zip(steps, change.reply_steps, outcomes, strict=True):
        step["prediction"] = outcome.issued
        reply |= outcome.issued
        _add_label(change, step, outcome)
        _reply_to_label(change, step, reply)


def label_steps(
    numbers: list[int], labels: Labels, change: Change, ids: Mapping[int, str] | None = None
) -> None:
    """Labels apply in step order, so that how a client sorted them cannot look like drift."""
    session, given, ids = change.session, labels.plain, ids or {}
    change.warnings += session.predictor.task.label_notices(labels, whole_file=False)
    places = _first_places(numbers, given, session.step_count, ids)
    columns = ("step", "cells", "unseen", "entity", "prediction", "label", "e_value", "count")
    steps = _not_erased(
        list(session.log.having("step", sorted(places), "erased_at", *columns)), change
    )
    for step in steps:
        if step["label"] is not None:
            _require_same(step["step"], step["label"], given[places[step["step"]]], ids)
    if fresh := [step for step in steps if step["label"] is None]:
        batch = stored_rows(fresh, labels[np.array([places[step["step"]] for step in fresh])])
        batch.entities = np.array([step["entity"] for step in fresh], np.float64)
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
    found = row_ids.match(ids, labels.present, column.name, change.session.log)
    change.warnings, change.reported_ids = found.warnings, found.reported
    if blank := int((~labels.present).sum()):
        detail = f"Left out for having no label: {counted(blank, 'row')}."
        change.warnings.append(Notice(code="unlabelled_rows", detail=detail))
    names = {step: ids[row] for step, row in zip(found.steps, found.rows, strict=True)}
    label_steps(found.steps, labels[np.array(found.rows)], change, names)


def erase_step(number: int, change: Change) -> None:
    """Take out its raw values. Its prediction, its e-values and its weight in each group stay."""
    session = change.session
    if not 1 <= number <= session.step_count:
        detail = f"There is no step {number}: the session has {session.step_count:,} steps."
        raise NotFound("step_not_found", detail)
    [step] = session.log.having("step", [number], "cells", "label", "count", "erased_at")
    if step["erased_at"] is not None:
        return
    is_calibrating = step["count"] is not None and session.keeps_scores
    membership = membership_of([step], session.predictor) if is_calibrating else None
    change.changed_steps[number] = _NO_VALUES | {
        "erased_at": change.time,
        "membership": None if membership is None else pack(membership),
    }
    session.count_erased(
        is_labelled=step["label"] is not None, is_counted=step["count"] is not None
    )


def _add_steps(rows: NewRows, change: Change) -> list[Record]:
    """Warn of the rows, and begin each one's step and reply. Their predictions are to come."""
    session, batch, ids = change.session, rows.batch, rows.ids
    change.warnings = batch.warnings + session.predictor.set_notices(batch, session.options)
    numbers = range(session.step_count + 1, session.step_count + len(batch) + 1)
    replies: list[Record] = [{"step": number} for number in numbers]
    steps: list[Record] = [{"step": number, "issued_at": change.time} for number in numbers]
    for name, values in rows.kept.items():
        for step, value in zip(steps, values, strict=True):
            step[name] = value
    if ids:
        digests = row_ids.new_digests(ids.values, ids.name, session.log)
        for step, reply, id, digest in zip(steps, replies, ids.values, digests, strict=True):
            step["row_id"], reply["id"] = digest, id
    change.new_steps, change.reply_steps = steps, replies
    return steps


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
        if not 1 <= number <= step_count:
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
