"""Several requests of one kind as one change, which costs hardly more than one of them."""

from collections.abc import Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from epredict.predictors.rows.batch import Batch
from epredict.predictors.sessions.changes import (
    Action,
    Change,
    IdColumn,
    NewRows,
    issue_steps,
    observe_steps,
    work_out,
)
from epredict.predictors.sessions.log import Record, Writes
from epredict.predictors.sessions.session import Session
from epredict.predictors.tasks.task import Task


class Overlap(Exception):
    """Two of the requests label one step, so the later must wait until the earlier is stored."""


def work_out_together(
    actions: Sequence[Action], session: Session, time: str
) -> tuple[list[Record], Writes]:
    """As if they had come in this order, but each reply has the figures that follow them all."""
    if len(actions) == 1:
        reply, writes = work_out(actions[0], session, time)
        return [reply], writes
    parts, first = [Change(session, time) for _ in actions], actions[0]
    adds_rows = isinstance(first, partial) and first.func in (issue_steps, observe_steps)
    apply = _add_rows if adds_rows else _label_in_turn
    reply, writes = work_out(partial(apply, actions, parts), session, time)
    return [part.reply(reply["session"]) for part in parts], writes


def _add_rows(actions: Sequence[Any], parts: list[Change], whole: Change) -> None:
    """As one batch. A session gives the same answers however its rows are batched."""
    predictor, options = whole.session.predictor, whole.session.options
    each: list[NewRows] = [action.args[0] for action in actions]
    joined = _joined(each, predictor.task)
    is_warned = bool(predictor.set_notices(joined.batch, options))
    for rows, part in zip(each, parts, strict=True):
        # A warning may quote a row, so no request gets another's.
        own = predictor.set_notices(rows.batch, options) if is_warned else []
        part.warnings = rows.batch.warnings + own
    actions[0].func(joined, whole)
    replies = iter(whole.reply_steps)
    for rows, part in zip(each, parts, strict=True):
        part.reply_steps = list(islice(replies, len(rows.batch)))


def _label_in_turn(actions: Sequence[Action], parts: list[Change], whole: Change) -> None:
    for action, part in zip(actions, parts, strict=True):
        action(part)
        if not whole.changed_steps.keys().isdisjoint(part.changed_steps):
            raise Overlap
        whole.changed_steps |= part.changed_steps
        whole.counted_steps += part.counted_steps


def _joined(each: list[NewRows], task: Task) -> NewRows:
    batches, (first, *_) = [rows.batch for rows in each], each
    # Of two spellings with one key the earlier stands, as within a request.
    texts = {key: text for own in reversed(batches) for key, text in own.texts.items()}
    batch = Batch(np.concatenate([own.matrix for own in batches]), texts)
    if first.batch.labels is not None:
        batch.labels = task.stored_labels([x for own in batches for x in own.true_labels.plain])
    entities = [own.entities for own in batches if own.entities is not None]
    # If any request lacks them, the session refuses the lot.
    batch.entities = np.concatenate(entities) if len(entities) == len(batches) else None
    ids = [id for rows in each if rows.ids for id in rows.ids.values]
    kept = {
        name: [x for rows in each for x in rows.kept.get(name) or [None] * len(rows.batch)]
        for name in dict.fromkeys(chain.from_iterable(rows.kept for rows in each))
    }
    return NewRows(batch, first.ids and IdColumn(first.ids.name, ids), kept)
