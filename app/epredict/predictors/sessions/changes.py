"""What each kind of request does to a session, worked out before anything is written."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from epredict.errors import Conflict, InvalidInput, NotFound, Notice
from epredict.message_format import counted, listed, quoted
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Label, Labels
from epredict.predictors.sessions import row_ids
from epredict.predictors.sessions.automation.decider import joining
from epredict.predictors.sessions.figures import running_figures, session_figures
from epredict.predictors.sessions.log import (
    Record,
    SessionLog,
    Writes,
    pack,
    row_columns,
    stored_rows,
)
from epredict.predictors.sessions.replaying import membership_of
from epredict.predictors.sessions.session import Outcome, Session
from epredict.predictors.sessions.settings import SessionSettings
from epredict.tables import text_key

_NO_VALUES: Record = {"row": {}, "cells": b"", "unseen": None, "label": None, "row_id": None}
# A step's columns that its session's decider reads.
DECIDED = ("decided", "kind", "test", "watched")
# The models run on so many blocks at a time, which bounds the memory that their outputs take.
_BLOCKS_A_PART = 8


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
    # After a correction: as in `Writes`, and any block of scores that is to be replaced.
    recounted: tuple[int, NDArray[np.void]] | None = None
    blocks: dict[int, bytes] = field(default_factory=dict)

    def reply(self, figures: Record) -> Record:
        warnings = self.warnings + figures["warnings"]
        reply = {"steps": self.reply_steps, "session": figures, "warnings": warnings}
        return reply | self.reported_ids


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


def begin_session(fitted: Predictor, wanted: SessionSettings, time: str) -> Writes:
    """The record that starts a log, and any event of opening."""
    return Session.begin(fitted, wanted).writes([], {}, [], time)


def work_out(action: Action, session: Session, time: str) -> tuple[Record, Writes]:
    """The reply, and what must be stored before it is given. This uses the session up."""
    action(change := Change(session, time))
    session.check_labelling(change.counted_steps, change.changed_steps)
    writes = session.writes(change.new_steps, change.changed_steps, change.counted_steps, time)
    writes = writes._replace(blocks=writes.blocks | change.blocks, recounted=change.recounted)
    return change.reply(session_figures(writes.record)), writes


def issue_steps(rows: NewRows, change: Change) -> None:
    for part, steps, replies in _add_steps(rows, change):
        issued = change.session.issue(part).records()
        for step, reply, prediction in zip(steps, replies, issued, strict=True):
            _add_prediction(change, step, reply, prediction)


def observe_steps(rows: NewRows, change: Change) -> None:
    session = change.session
    for part, steps, replies in _add_steps(rows, change):
        outcomes = session.observe(part, joining(steps) if session.decider else None)
        verdicts = _verdicts(session, steps, part.true_labels)
        for step, reply, outcome, verdict in zip(steps, replies, outcomes, verdicts, strict=True):
            _add_prediction(change, step, reply, outcome.issued)
            _add_label(change, step, outcome, verdict)
            reply_to_label(change, step, reply)


def label_steps(
    numbers: list[int],
    labels: Labels,
    change: Change,
    ids: Mapping[int, str] | None = None,
    reviewer: str | None = None,
) -> None:
    """Labels apply in step order, so that how a client sorted them cannot look like drift."""
    session, given, ids = change.session, labels.plain, ids or {}
    change.warnings += session.predictor.task.label_notices(labels, whole_file=False)
    places = _first_places(numbers, given, session.step_count, ids)
    columns = ("step", "cells", "unseen", "entity", "prediction", "label", "e_value", "count")
    found = session.log.having("step", sorted(places), "erased_at", *columns, *DECIDED)
    steps = _not_erased(list(found), change)
    for step in steps:
        if step["label"] is not None:
            _require_same(step["step"], step["label"], given[places[step["step"]]], ids)
    if fresh := [step for step in steps if step["label"] is None]:
        batch = stored_rows(fresh, labels[np.array([places[step["step"]] for step in fresh])])
        batch.entities = np.array([step["entity"] for step in fresh], np.float64)
        joins = joining(fresh) if session.decider else None
        outcomes = session.label(batch, [step["prediction"] for step in fresh], joins)
        verdicts = _verdicts(session, fresh, batch.true_labels)
        for step, outcome, verdict in zip(fresh, outcomes, verdicts, strict=True):
            columns_set = _add_label(change, step, outcome, verdict)
            change.changed_steps[step["step"]] = columns_set | {"labelled_by": reviewer}
        change.warnings += session.swing_notices(sum(s["count"] is not None for s in fresh))
    for step in steps:
        named = {"id": ids[step["step"]]} if ids else {}
        change.reply_steps.append(reply := {"step": step["step"], **named})
        reply_to_label(change, step, reply)


def label_by_id(
    column: IdColumn, labels: Labels, change: Change, reviewer: str | None = None
) -> None:
    """A file of outcomes may well hold other cases, and those of an earlier file."""
    ids = [id or "" for id in column.values]
    found = row_ids.match(ids, labels.present, column.name, change.session.log)
    change.warnings, change.reported_ids = found.warnings, found.reported
    if blank := int((~labels.present).sum()):
        detail = f"Left out for having no label: {counted(blank, 'row')}."
        change.warnings.append(Notice(code="unlabelled_rows", detail=detail))
    names = {step: ids[row] for step, row in zip(found.steps, found.rows, strict=True)}
    label_steps(found.steps, labels[np.array(found.rows)], change, names, reviewer)


def erase_step(number: int, change: Change) -> None:
    """Take out its raw values. Its prediction, its e-values and its weight in each group stay."""
    session = change.session
    step = stored_step(session.log, number, "cells", "label", "count", "corrections", *DECIDED)
    if step["erased_at"] is not None:
        return
    is_calibrating = step["count"] is not None and session.keeps_scores
    membership = membership_of([step], session.predictor) if is_calibrating else None
    change.changed_steps[number] = _NO_VALUES | {
        "erased_at": change.time,
        "membership": None if membership is None else pack(membership),
    }
    if step["corrections"]:
        blanked = [own | {"old_label": None} for own in step["corrections"]]
        change.changed_steps[number]["corrections"] = blanked
    if session.decider and step["label"] is None:
        change.changed_steps[number] |= session.decider.lose(step)
    session.count_erased(number, step["label"], is_counted=step["count"] is not None)


def stored_step(log: SessionLog, number: int, *columns: str) -> Record:
    step_count = log.record["step_count"]
    if not 1 <= number <= step_count:
        detail = f"There is no step {number}: the session has {step_count:,} steps."
        raise NotFound("step_not_found", detail)
    [step] = log.having("step", [number], "step", "erased_at", *columns)
    return step


def reply_to_label(change: Change, step: Record, reply: Record) -> None:
    reply["e_value"] = step["e_value"]
    if change.session.predictor.schema.entities is not None or change.session.decider:
        reply["counted"] = step["count"] is not None


def _add_steps(
    rows: NewRows, change: Change
) -> Iterator[tuple[Batch, list[Record], Iterator[Record]]]:
    """Warn of the rows, and give them in parts: with their outputs, their steps and replies."""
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
    session.admit(batch)
    if session.decider:
        session.decider.draw(steps, batch.entities)
    change.new_steps, change.reply_steps = steps, replies
    for own in blocks(len(batch), _BLOCKS_A_PART * session.predictor.block_rows()):
        part, predictor = batch[own], session.predictor
        part.outputs = np.concatenate(predictor.in_blocks(predictor.outputs, part), axis=1)
        decisions = session.propose(part, steps[own])
        yield part, steps[own], _in_turn(session, replies[own], decisions)


def _in_turn(
    session: Session, replies: list[Record], decisions: Iterator[Record]
) -> Iterator[Record]:
    """Each step is decided only when it is asked for, since an earlier label can stop the rest."""
    rings_at = session.state.input_drift and session.state.input_drift.alarm_at
    for reply in replies:
        session.events.steps_issued = reply["step"]
        if reply["step"] == rings_at:
            session.events.add_input_drift_alarm(reply["step"])
        reply |= next(decisions, {})
        yield reply


def _add_prediction(
    change: Change, step: Record, reply: Record, prediction: Mapping[str, Any]
) -> None:
    step["prediction"] = prediction
    reply |= prediction
    if "decision" in step:
        step["size"] = change.session.predictor.task.size_of(prediction)


def _verdicts(
    session: Session, steps: list[Record], labels: Labels
) -> Sequence[tuple[bool, int] | None]:
    return session.decider.judge(steps, labels) if session.decider else [None] * len(steps)


def _add_label(
    change: Change, step: Record, outcome: Outcome, verdict: tuple[bool, int] | None
) -> Record:
    """Returns the columns that it set."""
    session, totals = change.session, change.session.totals
    columns = running_figures(totals)
    if outcome.is_counted:
        change.counted_steps.append(step)
        if totals.alarm_at == totals.count:
            session.events.add_drift_alarm(step["step"])
    else:
        columns = dict.fromkeys(columns)
    columns["repeat_after"] = None if outcome.is_counted else totals.count
    columns["label"], columns["labelled_at"] = outcome.label, change.time
    columns["e_value"], columns["fold_e_values"] = outcome.e_value, pack(outcome.fold_e_values)
    columns["fold_scores"] = pack(outcome.fold_scores)
    if verdict and session.decider:
        columns |= session.decider.label(step, *verdict)
        if step["decided"]["repeat"]:
            session.count_repeat()
    step |= columns
    return columns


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
            "Nothing in this request was recorded. If the earlier label was a slip, correct it "
            "first.",
        )
