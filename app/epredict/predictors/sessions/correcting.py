"""Correcting a label, so that every figure is as if the right one had come in its place."""

from dataclasses import replace

import numpy as np

from epredict import workload
from epredict.errors import Conflict
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Labels
from epredict.predictors.sessions.automation.decider import Decider, watch
from epredict.predictors.sessions.automation.state import Automation, Stretch
from epredict.predictors.sessions.automation.tallies import StepKind
from epredict.predictors.sessions.changes import DECIDED, Change, reply_to_label, stored_step
from epredict.predictors.sessions.events import Events
from epredict.predictors.sessions.log import Record, SessionLog, pack, stored_rows
from epredict.predictors.sessions.recount import Recount
from epredict.predictors.sessions.replaying import corrected_block
from epredict.predictors.sessions.state import SessionState
from epredict.tables import text_key

_COLUMNS = ("cells", "unseen", "prediction", "label", "labelled_at", "labelled_by", "corrections")
# Rescoring a bag for one step costs about as much as a hundred steps of another predictor.
_WEIGHT_OF_A_STEP, _OF_A_BAG = 50, 5000


class Overtaken(Exception):
    """Another change has undone a correction's work ahead. Nothing was recorded."""


class Correction:
    """An action that goes through every counted step again.

    `catch_up` does that on a log as it stands. Called before the session's turn is taken, it leaves
    only the steps that came meanwhile for the turn itself.
    """

    # Whether to raise `Overtaken` sooner than start again during the turn, which others wait for.
    gives_way = False

    def __init__(self, fitted: Predictor, number: int, label: Labels, reviewer: str | None) -> None:
        self._fitted, self._number, self._label, self._reviewer = fitted, number, label, reviewer
        self._basis: object = None
        self._recount: Recount | None = None
        self._rewatch: _Rewatch | None = None

    def catch_up(self, log: SessionLog, may_start_again: bool = True) -> Record:
        """Returns the step as it is stored."""
        step, state = self._step(log), SessionState.load(log.record["state"])
        if self._is_same(step):
            return step
        own = state.automation
        # Without entities, a label that no figure counts is none that the pause has watched.
        changes = state.recounts if state.repeats is None else state.corrections
        # If any of this has changed, so has the past that the work so far was done on.
        basis = changes, state.group_values, state.withdrawn_at, own and own.pauses
        if basis != self._basis:
            if not may_start_again and (self._recount or self._rewatch):
                raise Overtaken
            self._begin(log, state, step)
            self._basis = basis
        if self._recount:
            self._recount.catch_up(log, state)
        if self._rewatch and own:
            self._rewatch.catch_up(log, own)
        return step

    def __call__(self, change: Change) -> None:
        session, step = change.session, self.catch_up(change.session.log, not self.gives_way)
        change.warnings += session.predictor.task.label_notices(self._label, whole_file=False)
        if not self._is_same(step):
            earlier = {"old_label": step["label"], "corrected_by": self._reviewer}
            columns: Record = {"label": self._label.plain[0]}
            columns["corrections"] = [
                *(step["corrections"] or ()),
                earlier | {"corrected_at": change.time},
            ]
            columns |= (
                self._recounted(change, step) if self._recount else self._assessed(change, step)
            )
            if session.decider:
                columns |= self._rejudged(session.decider, step)
            session.state.corrections += 1
            change.changed_steps[self._number] = columns
            step |= columns
        change.reply_steps.append(reply := {"step": self._number})
        reply_to_label(change, step, reply)

    def _step(self, log: SessionLog) -> Record:
        step = stored_step(log, self._number, *_COLUMNS, "count", "e_value", *DECIDED)
        if step["erased_at"] is not None:
            raise Conflict("step_erased", f"Step {self._number} was erased, with its label.")
        if step["label"] is None:
            detail = f"Step {self._number} has no label to correct. Send its first one as usual."
            raise Conflict("no_label_yet", detail)
        return step

    def _is_same(self, step: Record) -> bool:
        return text_key(str(step["label"])) == text_key(str(self._label.plain[0]))

    def _begin(self, log: SessionLog, state: SessionState, step: Record) -> None:
        own, self._recount, self._rewatch = state.automation, None, None
        if step["count"] is not None:
            if state.withdrawn_at is not None:
                raise Conflict(
                    "cannot_recount",
                    "This full predictor's e-values cannot be worked out again, since they rest on "
                    "an erased row. To take this label out of its bag, erase this step too.",
                )
            weight = _OF_A_BAG if self._fitted.plan.has_bag else _WEIGHT_OF_A_STEP
            workload.claim(state.totals.count * weight)
            self._recount = Recount(self._fitted, log, state, step, self._label)
        if own and (step["watched"] or 0) > own.stretch.watched_before:
            workload.claim((own.watched - own.stretch.watched_before) * _WEIGHT_OF_A_STEP)
            decider = Decider(own, self._fitted, log, 0, Events(0, 0))
            self._rewatch = _Rewatch(own, step["watched"], self._new_kind(decider, step))

    def _recounted(self, change: Change, step: Record) -> Record:
        session, recount = change.session, self._recount
        assert recount is not None
        had_rung, known = session.totals.alarm_at is not None, self._fitted.grouping
        session.take_figures_of(recount.session)
        if not had_rung and session.totals.alarm_at is not None:
            session.events.add_drift_alarm(self._number)
        if known and (grouping := session.predictor.grouping):
            added = list(zip(grouping.names, session.totals.groups, strict=True))[
                len(known.names) :
            ]
            session.state.emptied_groups = [name for name, sums in added if not sums[0]]
        change.recounted, columns = recount.figures(), recount.own_columns
        if session.keeps_scores and session.replayed():
            corrected = step | columns | {"label": self._label.plain[0]}
            change.blocks = corrected_block(
                session.predictor, session.log, session.totals.count, corrected
            )
        return columns

    def _assessed(self, change: Change, step: Record) -> Record:
        """For a step that no figure counts: against the calibration set as it is now."""
        rows = stored_rows([step], self._label)
        [outcome] = change.session.label(rows, [step["prediction"]], np.zeros(1, np.bool_))
        return {"e_value": outcome.e_value, "fold_e_values": pack(outcome.fold_e_values)}

    def _rejudged(self, decider: Decider, step: Record) -> Record:
        decider.change_kind(step, self._new_kind(decider, step))
        if rewatch := self._rewatch:
            decider.own.stretch = replace(decider.own.stretch, evidence=list(rewatch.evidence))
            if rewatch.broken is not None:
                decider.pause(self._number, rewatch.broken)
        return {"kind": step["kind"]}

    def _new_kind(self, decider: Decider, step: Record) -> StepKind:
        [(is_wrong, truly)] = decider.judge([step], self._label)
        return StepKind(*step["kind"])._replace(is_wrong=is_wrong, truly=truly)


class _Rewatch:
    """The evidence for a pause, from the start of the stretch, with one step of another kind."""

    def __init__(self, own: Automation, changed: int, kind: StepKind) -> None:
        self._done, self._changed, self._kind = own.stretch.watched_before, changed, kind
        self.evidence = Stretch.closed(0, len(own.rates), 0, 0).evidence
        self.broken: int | None = None

    def catch_up(self, log: SessionLog, own: Automation) -> None:
        for step in log.having(
            "watched", range(self._done + 1, own.watched + 1), "watched", "kind"
        ):
            if self.broken is not None:
                break
            kind = self._kind if step["watched"] == self._changed else StepKind(*step["kind"])
            self.broken = watch(self.evidence, own, kind)
        self._done = own.watched
