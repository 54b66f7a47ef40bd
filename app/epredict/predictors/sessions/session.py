"""A predictor whose calibration set grows, with the running figures of its true labels."""

import heapq
import secrets
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Floats
from epredict.cancellation import stop_if_abandoned
from epredict.conformal import (
    AdaptiveThreshold,
    Outlier,
    SessionTotals,
    truncation_level,
    uniforms,
)
from epredict.errors import InvalidInput, Notice
from epredict.predictors.engines.engine import Engine
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Label
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.sessions.log import Record, SessionLog, Writes
from epredict.predictors.sessions.memory_log import MemoryLog
from epredict.predictors.sessions.replaying import new_blocks, replay
from epredict.predictors.sessions.selective_labels import compared_steps, how_chosen, is_due
from epredict.predictors.sessions.settings import SessionSettings, set_options
from epredict.predictors.sessions.state import SessionState
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.tasks import AnyPredictions

# A session may grow to this many times what a fit may start with, in groups and in its bag.
_GROWTH = 2
# Where one request can move ln T by much more than this, T swings and sets grow.
_WIDEST_SWING = 20
# Rows that are recorded together are compared pair by pair, so more would gain nothing.
_LONGEST_RUN = 1024


class Outcome(NamedTuple):
    """What one true label gave. `issued` is the prediction that it was held against."""

    issued: Mapping[str, Any]
    label: Label
    e_value: float
    fold_e_values: Floats
    fold_scores: Floats
    # What the drift alarm was given, if anything.
    p_value: float | None
    # False for a later row of an entity, which changes nothing.
    is_counted: bool = True


class Replayed(NamedTuple):
    """An engine that is worth keeping, since it has the first `known` of a log's counted steps."""

    engine: Engine
    known: int
    # How many labelled steps had been erased before it was built.
    erased: int


class Session:
    def __init__(self, fitted: Predictor, log: SessionLog, earlier: Replayed | None = None) -> None:
        """Go on from where the log stands. The engine is copied, so no argument ever changes."""
        state = SessionState.load(log.record["state"])
        options = set_options(log.record["epsilon"], log.record["set_rule"])
        self.keeps_scores = fitted.engine.keeps_scores
        # A bag is built again without the erased rows.
        if not earlier or (not self.keeps_scores and earlier.erased != state.erased_labelled):
            earlier = Replayed(fitted.engine, 0, 0)
        grouping = self._admitted = fitted.grouping
        if grouping and state.group_values:
            self._admitted = grouping.with_values(state.admitted_values)
            grouping = grouping.with_values(state.group_values)
        keeps_rows = options.ranked or fitted.plan.has_fuzzy_groups
        engine = earlier.engine.for_session(keeps_rows, state.calibration)
        self.predictor: Predictor = replace(fitted, engine=engine, grouping=grouping)
        self.log, self.step_count = log, int(log.record["step_count"])
        self._options, self._state, self.totals = options, state, state.totals
        self._erased_before = state.erased_labelled
        # Of these, it holds only what its labels have needed from the log, and what they added.
        self._outliers: list[Outlier] = []
        self._level_taken, self._counted_entities = 0.0, set[float]()
        if state.calibration is None:
            replay(self.predictor, log, earlier.known, self.totals.count)

    @classmethod
    def begin(cls, fitted: Predictor, wanted: SessionSettings) -> "Session":
        """With no steps. Its `record` starts a log."""
        wanted.check(fitted)
        seed = secrets.randbits(32) if wanted.seed is None else wanted.seed
        totals = SessionTotals(wanted.cap, wanted.delta)
        state = SessionState(totals, seed, id_column=wanted.id_column)
        state.in_time_order, state.promise = fitted.plan.has_time_order, fitted.scope.promise
        state.duplicates_as_one = fitted.plan.duplicates_as_one
        state.repeats = 0 if fitted.schema.entities else None
        if wanted.set_rule == "adaptive":
            state.adaptive = AdaptiveThreshold.begin(wanted.epsilon, wanted.steps_waiting)
        record = {"epsilon": wanted.epsilon, "set_rule": wanted.set_rule, "step_count": 0}
        return cls(fitted, MemoryLog(record | {"state": state.dump()}))

    @property
    def options(self) -> SetOptions:
        """For the next sets to be issued."""
        adaptive = self._state.adaptive
        return replace(self._options, threshold=adaptive.value) if adaptive else self._options

    @property
    def pending(self) -> int:
        return self.step_count - self._state.settled

    def state(self) -> SessionState:
        state = replace(self._state, calibration=self.predictor.engine.snapshot())
        if (grouping := self.predictor.grouping) and self._admitted:
            state.group_names = grouping.names
            state.group_values = list(map(list, grouping.values))
            state.admitted_values = list(map(list, self._admitted.values))
        return state

    def record(self) -> Record:
        return {
            "epsilon": self.log.record["epsilon"],
            "set_rule": self.log.record["set_rule"],
            "step_count": self.step_count,
            "alarm": self.totals.alarm_at is not None,
            "state": self.state().dump(),
        }

    def writes(
        self, new: list[Record], changed: dict[int, Record], counted: list[Record]
    ) -> Writes:
        """Given the steps that are not in the log yet, and those of them that were `counted`."""
        record, full = self.record(), {}
        if record["state"]["calibration"] is None and self.keeps_scores:
            full = new_blocks(self.predictor, self.log, self.totals.count, counted)
        return Writes(record, new, changed, full, self._outliers, self._level_taken)

    def replayed(self) -> Replayed | None:
        """Once its writes are stored, this spares the next session a replay, if one is needed."""
        if (engine := self.predictor.engine).snapshot() is not None:
            return None
        return Replayed(engine, self.totals.count, self._erased_before)

    def check_labelling(self, counted: list[Record], changed: Container[int]) -> None:
        """Now and then, and when the alarm rings, compare the labelled steps with the rest."""
        count, alarm_at = self.totals.count, self.totals.alarm_at
        before, has_rung = count - len(counted), alarm_at is not None
        if not counted or not (is_due(before, count) or (alarm_at or 0) > before):
            return
        labelled, waiting = compared_steps(self.log, count, counted, self.pending, changed)
        found = how_chosen(self.predictor, labelled, waiting, has_rung)
        # Later labels can mend the figures, but not an alarm that has rung.
        self._state.selective = found or (self._state.selective if has_rung else None)

    def count_erased(self, is_labelled: bool, is_counted: bool) -> None:
        if is_counted and not self.keeps_scores and self._state.withdrawn_at is None:
            self._state.withdrawn_at = self.totals.count
        self._state.erased_labelled += is_labelled
        self._state.erased_waiting += not is_labelled

    def issue(self, batch: Batch) -> AnyPredictions:
        """Predict rows whose labels come later."""
        self._admit(batch)
        return self.predictor.predict(batch, self.options)

    def label(self, batch: Batch, issued: Sequence[Mapping[str, Any]]) -> Iterator[Outcome]:
        """Record the true labels of rows that were issued before, in turn."""
        records = iter(issued)
        for run in self._runs(batch, self._run_length):
            yield from self._record(run, list(islice(records, len(run))))

    def observe(self, batch: Batch) -> Iterator[Outcome]:
        """Issue and then label each row in turn."""
        self._admit(batch)
        # An interval, or a set under a moving threshold, is worked out for one row at a time.
        is_single = self._state.adaptive or not self.predictor.task.answers_in_runs
        for run in self._runs(batch, 1 if is_single else self._run_length):
            predictor = self.predictor
            if len(run) > 1:
                own = predictor.cases(run, run.true_labels[:, None])
                engine = predictor.engine.growing(own)
                predictor = replace(predictor, engine=engine)
            yield from self._record(run, predictor.answer(run, self.options).records())

    def swing_notices(self, label_count: int) -> list[Notice]:
        """For so many labels that come in one request, with no set issued between them."""
        adaptive = self._state.adaptive
        if not adaptive or adaptive.step_size * label_count <= _WIDEST_SWING:
            return []
        detail = (
            f"{label_count:,} labels came at once, and `steps_waiting` is "
            f"{adaptive.steps_waiting:,}. The promise holds, but the threshold swings, which makes "
            "sets by turns too small and too large. Start a session with `steps_waiting` near "
            f"{label_count:,}."
        )
        return [Notice(code="threshold_swings", detail=detail)]

    @property
    def _run_length(self) -> int:
        """How many rows can be recorded together, with the same results as one by one."""
        return _LONGEST_RUN if self.keeps_scores and not self.predictor.schema.entities else 1

    def _runs(self, batch: Batch, length: int) -> Iterator[Batch]:
        self._recall(batch)
        for rows in blocks(len(batch), self.predictor.block_rows()):
            stop_if_abandoned()
            block = batch[rows]
            self.predictor.outputs(block)
            for run in blocks(len(block), length):
                yield from self._with_new_groups_alone(block[run])

    def _recall(self, batch: Batch) -> None:
        """Fetch from the log all that these rows' labels can need."""
        level, taken = truncation_level(self.totals.count + len(batch)), self._level_taken
        for outlier in self.log.outliers_up_to(level):
            if outlier[0] > taken:
                heapq.heappush(self._outliers, outlier)
                self._level_taken = level
        if batch.entities is not None:
            keys = np.unique(batch.entities[~np.isnan(batch.entities)])
            self._counted_entities |= self.log.counted_entities(keys.tolist())

    def _with_new_groups_alone(self, run: Batch) -> Iterator[Batch]:
        """A row that brings a new group is predicted without it, and later rows with it."""
        known, half = self.predictor.grouping, len(run) // 2
        if half and known and known.including(run.matrix, run.labels, run.texts) is not known:
            yield from self._with_new_groups_alone(run[:half])
            yield from self._with_new_groups_alone(run[half:])
        else:
            yield run

    def _record(self, run: Batch, issued: Sequence[Mapping[str, Any]]) -> Iterator[Outcome]:
        """The one path of true labels: assess them, learn from them, and count each in turn."""
        if is_counted := self._is_first_of_its_entity(run):
            self._add_new_groups(run)
        predictor, labels = self.predictor, run.true_labels.plain
        cases = predictor.cases(run, run.true_labels[:, None])
        if not is_counted:
            self._state.repeats = (self._state.repeats or 0) + 1
            folds = predictor.engine.assess(cases, False)[0]
            e_value = predictor.weights.mean(folds).item()
            yield Outcome(issued[0], labels[0], e_value, folds.ravel(), np.empty(0), None, False)
            return
        folds, scores, p_values = predictor.engine.learn(cases, self._draws(len(run)))
        means = predictor.weights.mean(folds.reshape(len(folds), -1, 1)).ravel().tolist()
        by_row = map(np.ascontiguousarray, (folds.T, scores.T))
        for row, outcome in enumerate(map(Outcome, issued, labels, means, *by_row, p_values)):
            self._count(outcome)
            if cases.membership is not None:
                self.totals.record_groups(outcome.e_value, cases.membership[row, 0, 1:-1].tolist())
            yield outcome

    def _draws(self, count: int) -> Floats:
        # Sessions that shared their draws would share their false alarms.
        own = b"" if self._state.seed is None else b" of %d" % self._state.seed
        numbers = range(self.totals.count, self.totals.count + count)
        return uniforms(self.predictor.salt, [b"drift %d" % n + own for n in numbers])

    def _count(self, outcome: Outcome) -> None:
        task, shares = self.predictor.task, self.predictor.weights.shares
        missed = not task.holds(outcome.issued, outcome.label)
        folds = zip(outcome.fold_e_values.tolist(), shares, strict=True)
        self.totals.record(outcome.e_value, folds, missed, self._outliers)
        if outcome.p_value is not None and self._state.withdrawn_at is None:
            self.totals.record_drift(outcome.p_value)
        # No threshold could make up for a label that no set can hold.
        if self._state.adaptive and task.can_hold(outcome.label):
            self._state.adaptive.update(missed)

    def _is_first_of_its_entity(self, row: Batch) -> bool:
        """Notes the entity too, so that its next row is not."""
        if row.entities is None or np.isnan(key := float(row.entities[0])):
            return True
        if key in self._counted_entities or self.predictor.known_rows.has_entities(row.entities)[0]:
            return False
        self._counted_entities.add(key)
        return True

    def _admit(self, batch: Batch) -> None:
        """Refuse new steps now if their labels, and those pending, could not all be recorded."""
        plan = self.predictor.plan
        if self.predictor.schema.entities and batch.entities is None:
            raise InvalidInput(
                "missing_column",
                f"The rows have no column {plan.entity_column!r}, which a session needs to count "
                "each entity once. Add it, with null for a row that stands alone.",
            )
        limit = _GROWTH * (plan.traits.row_limit or 0)
        if limit and self.predictor.engine.sizes[0] + self.pending + len(batch) > limit:
            raise InvalidInput(
                "too_many_rows",
                f"A session's bag holds at most {limit:,} rows with '{plan.learner}'. Continue on "
                "a predictor with the method 'cross', which has no such limit.",
            )
        if self._admitted:
            self._admitted = self._admitted.including(batch.matrix, None, batch.texts)
            _check_group_count(self._admitted, _GROWTH * MAX_GROUPS)
        self.step_count += len(batch)

    def _add_new_groups(self, run: Batch) -> None:
        if known := self.predictor.grouping:
            grouping = known.including(run.matrix, run.labels, run.texts)
            if grouping is not known:
                # Other values were admitted with their steps; only unknown labels can pass this.
                _check_group_count(grouping, (_GROWTH + 1) * MAX_GROUPS)
                self.predictor = replace(self.predictor, grouping=grouping)


def _check_group_count(grouping: Grouping, limit: int) -> None:
    if len(grouping.names) > limit:
        raise InvalidInput(
            "too_many_groups",
            f"The new group {grouping.names[-1]!r} would take the session past {limit} groups. "
            "Fit a predictor grouped by fewer values.",
        )
