"""What each kind of request does to a session, worked out before anything is written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from epredict.conformal import truncation_level
from epredict.errors import Conflict, InvalidInput, Notice
from epredict.predictors import Batch, Labels, Outcome, Session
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
    new_steps: list[Record] = field(default_factory=list)
    labelled_steps: dict[int, Record] = field(default_factory=dict)
    # Stored outliers up to this level were taken out, and the session's replace them.
    level_taken: float | None = None
    time: str = field(default_factory=now)

    @property
    def pending(self) -> int:
        return self.step_count - self.session.totals.count


Action = Callable[[Change], None]


def issue(batch: Batch, given: list[Any], change: Change) -> None:
    _warn_of_rows(change, batch)
    for place, prediction in enumerate(change.session.issue(batch, change.pending).records()):
        _add_step(change, given[place], batch, place, prediction)


def observe(batch: Batch, given: list[Any], change: Change) -> None:
    _warn_of_rows(change, batch)
    _take_outliers(change, len(batch))
    for place, outcome in enumerate(change.session.observe(batch, change.pending)):
        _add_step(change, given[place], batch, place, outcome.issued)
        change.new_steps[-1] |= _label_columns(change, outcome)
        change.reply_steps[-1]["e_value"] = outcome.e_value


def label(numbers: list[int], labels: Labels, change: Change) -> None:
    """Labels apply in step order, so that how a client sorted them cannot look like drift."""
    change.warnings = change.session.predictor.target.label_notices(labels, whole_file=False)
    texts = labels.texts
    places = _first_places(numbers, texts, change.step_count)
    columns = ("step", "cells", "unseen", "prediction", "label", "e_value")
    steps = list(change.log.having("step", sorted(places), *columns))
    for step in steps:
        if step["label"] is not None:
            _require_same(step["step"], step["label"], texts[places[step["step"]]])
    if fresh := [step for step in steps if step["label"] is None]:
        _take_outliers(change, len(fresh))
        batch = stored_rows(fresh, labels[np.array([places[step["step"]] for step in fresh])])
        outcomes = change.session.label(batch, [step["prediction"] for step in fresh])
        for step, outcome in zip(fresh, outcomes, strict=True):
            step["e_value"] = outcome.e_value
            change.labelled_steps[step["step"]] = _label_columns(change, outcome)
    change.reply_steps = [{"step": step["step"], "e_value": step["e_value"]} for step in steps]


def _warn_of_rows(change: Change, batch: Batch) -> None:
    predictor, options = change.session.predictor, change.session.options
    change.warnings = batch.warnings + predictor.ceiling_notices(options.epsilon, options.rule)


def _take_outliers(change: Change, label_count: int) -> None:
    level = truncation_level(change.session.totals.count + label_count)
    change.session.outliers = change.log.outliers_up_to(level)
    change.level_taken = level if change.session.outliers else None


def _add_step(
    change: Change, row: Any, batch: Batch, place: int, issued: Mapping[str, Any]
) -> None:
    change.step_count += 1
    own, unseen = batch.matrix[place], None
    if batch.unseen:
        unseen = [(key, batch.unseen[key]) for key in own.tolist() if key in batch.unseen]
    change.reply_steps.append({"step": change.step_count, **issued})
    change.new_steps.append(
        {
            "step": change.step_count,
            "issued_at": change.time,
            "row": row,
            "cells": pack(own),
            "unseen": unseen or None,
            "prediction": issued,
        }
    )


def _label_columns(change: Change, outcome: Outcome) -> Record:
    return {
        "label": outcome.label,
        "labelled_at": change.time,
        "e_value": outcome.e_value,
        "fold_e_values": pack(outcome.evidence.e_values),
        "fold_scores": pack(outcome.evidence.scores),
        **running_figures(change.session.totals),
    }


def _first_places(numbers: list[int], texts: list[str], step_count: int) -> dict[int, int]:
    """Where in the request each step first comes."""
    places: dict[int, int] = {}
    for place, number in enumerate(numbers):
        if number > step_count:
            raise InvalidInput(
                "unknown_step", f"There is no step {number}: the session has {step_count:,} steps."
            )
        if (first := places.setdefault(number, place)) != place:
            _require_same(number, texts[first], texts[place])
    return places


def _require_same(step: int, first: str, second: str) -> None:
    if text_key(first) != text_key(second):
        raise Conflict(
            "label_conflict",
            f"Step {step} already has the label {first!r}, and cannot also have {second!r}. "
            "Nothing in this request was recorded.",
        )
