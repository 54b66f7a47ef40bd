"""What each kind of request does to a session, worked out before anything is written."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from epredict.arrays import Bools
from epredict.conformal.watch import Outlier, truncation_level
from epredict.errors import Conflict, InvalidInput
from epredict.predictors.labels import Labels
from epredict.predictors.online import OnlinePredictor, Recorded
from epredict.service.sessions.reads import stored_cells
from epredict.service.sessions.views import pack, running_figures
from epredict.store.steps import SessionLog
from epredict.store.tables import Record, now
from epredict.tables import EncodedRows, text_key


@dataclass
class Change:
    online: OnlinePredictor
    step_count: int
    reply_steps: list[Record] = field(default_factory=list)
    new_steps: list[Record] = field(default_factory=list)
    outcomes: dict[int, Record] = field(default_factory=dict)
    issued_sets: list[Bools] = field(default_factory=list)
    outliers: list[Outlier] = field(default_factory=list)
    # Stored outliers up to this level were taken out, and are replaced by `outliers`.
    level_taken: float | None = None
    time: str = field(default_factory=now)

    def issue(self, rows: list[Any], cells: EncodedRows) -> None:
        self._admit(cells)
        predictor = self.online.predictor
        predictions = predictor.predict(cells.matrix, self.online.options)
        self.issued_sets.append(predictions.sets)
        for place, prediction in enumerate(predictions.records(predictor.labels)):
            self._add_step(rows[place], cells, place, prediction)

    def observe(self, log: SessionLog, rows: list[Any], cells: EncodedRows, labels: Labels) -> None:
        self._admit(cells)
        self._take_outliers(log, len(rows))
        names, texts = self.online.predictor.labels, labels.texts
        for place, recorded in enumerate(self.online.record(cells, labels, None, self.outliers)):
            assert recorded.prediction is not None
            self.issued_sets.append(recorded.prediction.sets)
            self._add_step(rows[place], cells, place, recorded.prediction.records(names)[0])
            self.new_steps[-1] |= self._outcome(texts[place], recorded)
            self.reply_steps[-1]["e_value"] = recorded.e_value

    def label(self, log: SessionLog, numbers: list[int], labels: Labels) -> None:
        """Labels apply in step order, so that how a client sorted them cannot look like drift."""
        places = _first_places(numbers, labels, self.step_count)
        columns = ("step", "cells", "unseen", "prediction", "label", "e_value")
        steps = {step["step"]: step for step in log.having("step", sorted(places), *columns)}
        texts = labels.texts
        for number, step in steps.items():
            if step["label"] is not None:
                _require_same(number, step["label"], texts[places[number]])
        if fresh := [step for step in steps.values() if step["label"] is None]:
            self._record(log, fresh, labels[np.array([places[step["step"]] for step in fresh])])
        e_values = {
            number: self.outcomes.get(number, step)["e_value"] for number, step in steps.items()
        }
        self.reply_steps = [{"step": number, "e_value": e} for number, e in e_values.items()]

    def _record(self, log: SessionLog, steps: list[Record], labels: Labels) -> None:
        self._take_outliers(log, len(steps))
        labelled = list(zip(steps, labels.texts, strict=True))
        missed = [text not in step["prediction"]["prediction_set"] for step, text in labelled]
        recording = self.online.record(stored_cells(steps), labels, missed, self.outliers)
        for (step, text), recorded in zip(labelled, recording, strict=True):
            self.outcomes[step["step"]] = self._outcome(text, recorded)

    def _admit(self, cells: EncodedRows) -> None:
        self.online.admit(cells, pending=self.step_count - self.online.watch.count)

    def _take_outliers(self, log: SessionLog, label_count: int) -> None:
        level = truncation_level(self.online.watch.count + label_count)
        self.outliers = log.outliers_up_to(level)
        self.level_taken = level if self.outliers else None

    def _add_step(self, row: Any, cells: EncodedRows, place: int, prediction: Record) -> None:
        self.step_count += 1
        own, unseen = cells.matrix[place], None
        if cells.unseen:
            unseen = [(key, cells.unseen[key]) for key in own.tolist() if key in cells.unseen]
        self.reply_steps.append({"step": self.step_count, **prediction})
        self.new_steps.append(
            {
                "step": self.step_count,
                "issued_at": self.time,
                "row": row,
                "cells": pack(own),
                "unseen": unseen or None,
                "prediction": prediction,
            }
        )

    def _outcome(self, label: str, recorded: Recorded) -> Record:
        return {
            "label": label,
            "labelled_at": self.time,
            "e_value": recorded.e_value,
            "fold_e_values": pack(recorded.lesson.e_values),
            "fold_scores": pack(recorded.lesson.scores),
            **running_figures(self.online.watch),
        }


def _first_places(numbers: list[int], labels: Labels, step_count: int) -> dict[int, int]:
    """Where in the request each step first comes."""
    places: dict[int, int] = {}
    texts = labels.texts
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
