"""Counting a session's labels again from the first, with one of them changed.

Each e-value is measured against all the labels before it, so one label changes every later figure.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from epredict.cancellation import stop_if_abandoned
from epredict.conformal import AdaptiveThreshold, SessionTotals
from epredict.predictors.engines.engine import Cases
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Labels
from epredict.predictors.sessions.figures import running_figures
from epredict.predictors.sessions.log import (
    RECOUNTED_BLOCK,
    Record,
    SessionLog,
    in_batches,
    labelled_rows,
    pack,
    stored_rows,
    unpack,
)
from epredict.predictors.sessions.memory_log import MemoryLog
from epredict.predictors.sessions.replaying import membership_of
from epredict.predictors.sessions.session import Session
from epredict.predictors.sessions.state import SessionState

_READ = ("step", "count", "error_rate", "label", "cells", "unseen", "fold_scores", "membership")
_RUNNING = ("average", "capped_average", "error_rate", "log10_martingale")


class Recount:
    def __init__(
        self, fitted: Predictor, log: SessionLog, state: SessionState, step: Record, label: Labels
    ) -> None:
        adaptive, totals = state.adaptive, SessionTotals(state.totals.cap, state.totals.delta)
        blank = replace(state, totals=totals, calibration=None, automation=None, input_drift=None)
        blank.adaptive = adaptive and AdaptiveThreshold.begin(
            adaptive.epsilon, adaptive.steps_waiting
        )
        # It has all the groups from the start. While one is empty, it changes no e-value.
        self.session = Session(fitted, MemoryLog(log.record | {"state": blank.dump()}))
        row = stored_rows([step], label)
        self.session.add_new_groups(row)
        self._count, self._is_miss = (
            step["count"],
            not fitted.task.holds(step["prediction"], label.plain[0]),
        )
        self.own_columns: Record = {}
        self._corrected: Record = {"label": label.plain[0]}
        if self.session.keeps_scores:
            self._corrected["fold_scores"] = pack(fitted.cases(row, label[:, None]).scores.ravel())
        self._first = (self._count - 1) // RECOUNTED_BLOCK * RECOUNTED_BLOCK + 1
        self._errors_before, self._figures = 0, list[NDArray[np.void]]()
        columns = [(name, "<f8") for name in ("e_value", *_RUNNING)]
        self._dtype = np.dtype([*columns, ("fold_e_values", "<f8", (len(fitted.weights.shares),))])

    def catch_up(self, log: SessionLog, state: SessionState) -> None:
        session, unknown = self.session, set(state.erased_unknown)
        counts = range(session.totals.count + 1, state.totals.count + 1)
        length = session.run_length if not session.keeps_scores else RECOUNTED_BLOCK
        for steps in in_batches(log.having("count", counts, *_READ), length):
            stop_if_abandoned()
            missed = [self._missed(step) for step in steps]
            steps = [s | self._corrected if s["count"] == self._count else s for s in steps]
            labels = [step["label"] for step in steps]
            can_hold = [
                step["step"] not in unknown if step["label"] is None else is_known
                for step, is_known in zip(steps, session.can_hold(labels), strict=True)
            ]
            rows = []
            for e_value, folds, scores, _ in session.learn(self._cases(steps), missed, can_hold):
                running = running_figures(session.totals)
                if running["count"] >= self._first:
                    rows.append((e_value, *map(running.get, _RUNNING), folds))
                if running["count"] == self._count:
                    self.own_columns = {"e_value": e_value, "fold_scores": pack(scores)}
            self._figures.append(np.array(rows, self._dtype))

    def figures(self) -> tuple[int, NDArray[np.void]]:
        """As `Writes` takes them."""
        return self._first, np.concatenate(self._figures)

    def _missed(self, step: Record) -> bool:
        """From the running error rate, since an erased step no longer has its label."""
        errors = round(step["error_rate"] * step["count"])
        was_miss, self._errors_before = errors > self._errors_before, errors
        return self._is_miss if step["count"] == self._count else was_miss

    def _cases(self, steps: list[Record]) -> Cases:
        predictor = self.session.predictor
        if not self.session.keeps_scores:
            rows = labelled_rows(steps, predictor)
            return predictor.cases(rows, rows.true_labels[:, None])
        scores = np.ascontiguousarray(unpack([step["fold_scores"] for step in steps]).T[:, :, None])
        membership = membership_of(steps, predictor)
        if membership is not None:
            # The last group is for values that have none yet, and a counted row's all have.
            membership = np.pad(membership, ((0, 0), (0, 1)))[:, None]
        return Cases(np.empty((len(steps), 0)), predictor.task.every_label, scores, membership)
