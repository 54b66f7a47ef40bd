"""A predictor whose calibration set grows, with the running figures of its true labels."""

import heapq
import secrets
import sys
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats
from epredict.cancellation import stop_if_abandoned
from epredict.conformal import (
    AdaptiveThreshold,
    Outlier,
    SessionTotals,
    truncation_level,
    uniforms,
)
from epredict.errors import Notice
from epredict.predictors.engines.engine import Cases, Engine
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Label
from epredict.predictors.sessions.admission import check_group_count, check_new_rows
from epredict.predictors.sessions.automation.decider import Decider, begin_automation
from epredict.predictors.sessions.events import Events
from epredict.predictors.sessions.input_drift import (
    begin_input_drift,
    neutral_proposer,
    watch_inputs,
)
from epredict.predictors.sessions.log import Record, SessionLog, Writes
from epredict.predictors.sessions.memory_log import MemoryLog
from epredict.predictors.sessions.replaying import new_blocks, replay
from epredict.predictors.sessions.scoreless import learn_scored, runs_of
from epredict.predictors.sessions.selective_labels import compared_steps, how_chosen, is_due
from epredict.predictors.sessions.settings import SessionSettings, set_options
from epredict.predictors.sessions.state import SessionState
from epredict.predictors.tasks import AnyPredictions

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
    # False for a later row of an entity, or one that was not sampled, which changes nothing.
    is_counted: bool = True


class Replayed(NamedTuple):
    """An engine that is worth keeping, since it has the first `known` of a log's counted steps."""

    engine: Engine
    known: int
    # As `_history` gave it when the engine was built.
    history: tuple[int, int]


class Session:
    def __init__(self, fitted: Predictor, log: SessionLog, earlier: Replayed | None = None) -> None:
        """Go on from where the log stands. The engine is copied, so no argument ever changes."""
        state = SessionState.load(log.record["state"])
        options = set_options(log.record["epsilon"], log.record["set_rule"])
        self.keeps_scores = fitted.engine.keeps_scores
        # A bag is built again without the erased rows, and any engine after a corrected score.
        self.state, self._fitted = state, fitted
        if not earlier or earlier.history != self._history:
            earlier = Replayed(fitted.engine, 0, self._history)
        grouping = self._admitted = fitted.grouping
        if grouping and state.group_values:
            self._admitted = grouping.with_values(state.admitted_values)
            grouping = grouping.with_values(state.group_values)
        keeps_rows = options.ranked or fitted.plan.has_fuzzy_groups
        engine = earlier.engine.for_session(keeps_rows, state.calibration)
        self.predictor: Predictor = replace(fitted, engine=engine, grouping=grouping)
        self.log, self.step_count = log, int(log.record["step_count"])
        self._options, self._history_of_engine = options, earlier.history
        self.events = Events(state.events, self.step_count)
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
        state.duplicates_as_one, state.of_fit = fitted.plan.duplicates_as_one, fitted.scope.of_fit
        state.repeats = 0 if fitted.schema.entities else None
        if wanted.set_rule == "adaptive":
            state.adaptive = AdaptiveThreshold.begin(wanted.epsilon, wanted.steps_waiting)
        events = Events(0, 0)
        if wanted.policy:
            state.automation = begin_automation(fitted, wanted.policy, events)
        state.input_drift = begin_input_drift(fitted, wanted.policy)
        record = {"epsilon": wanted.epsilon, "set_rule": wanted.set_rule, "step_count": 0}
        session = cls(fitted, MemoryLog(record | {"state": state.dump()}))
        session.events = events
        return session

    @cached_property
    def decider(self) -> Decider | None:
        if not (automation := self.state.automation):
            return None
        return Decider(automation, self._fitted, self.log, self.state.seed or 0, self.events)

    @property
    def totals(self) -> SessionTotals:
        return self.state.totals

    @property
    def options(self) -> SetOptions:
        """For the next sets to be issued."""
        adaptive = self.state.adaptive
        return replace(self._options, threshold=adaptive.value) if adaptive else self._options

    @property
    def pending(self) -> int:
        return self.state.pending(self.step_count)

    def record(self) -> Record:
        state = replace(self.state, calibration=self.predictor.engine.snapshot())
        state.events, automation, inputs = self.events.count, state.automation, state.input_drift
        if (grouping := self.predictor.grouping) and self._admitted:
            state.group_names = grouping.names
            state.group_values = list(map(list, grouping.values))
            state.admitted_values = list(map(list, self._admitted.values))
        return {
            "epsilon": self.log.record["epsilon"],
            "set_rule": self.log.record["set_rule"],
            "step_count": self.step_count,
            "alarm": self.totals.alarm_at is not None,
            "input_alarm": inputs and inputs.alarm_at is not None,
            "is_closed": automation and not automation.stretch.is_open,
            "audits_waiting": automation and automation.tallies.get("audits unlabelled", 0),
            "state": state.dump(),
        }

    def writes(
        self, new: list[Record], changed: dict[int, Record], counted: list[Record], time: str
    ) -> Writes:
        """Given the steps that are not in the log yet, and those of them that were `counted`."""
        record, full = self.record(), {}
        if record["state"]["calibration"] is None and self.keeps_scores:
            full = new_blocks(self.predictor, self.log, self.totals.count, counted)
        events = [event | {"time": time} for event in self.events.added]
        return Writes(record, new, changed, full, self._outliers, self._level_taken, events)

    def replayed(self) -> Replayed | None:
        """Once its writes are stored, this spares the next session a replay, if one is needed."""
        if (engine := self.predictor.engine).snapshot() is not None:
            return None
        return Replayed(engine, self.totals.count, self._history_of_engine)

    def take_figures_of(self, recounted: "Session") -> None:
        """Those of a session that has counted the same steps from the start, one label apart."""
        state, self.predictor = self.state, recounted.predictor
        state.totals, state.adaptive = recounted.totals, recounted.state.adaptive
        state.recounts += 1
        self._outliers, self._level_taken = list(recounted._outliers), sys.float_info.max
        self._history_of_engine = self._history

    @property
    def _history(self) -> tuple[int, int]:
        """What changes when an engine's earlier rows do."""
        return self.state.recounts, 0 if self.keeps_scores else self.state.erased_labelled

    def check_labelling(self, counted: list[Record], changed: Container[int]) -> None:
        """Now and then, and when the alarm rings, compare the labelled steps with the rest."""
        count, alarm_at = self.totals.count, self.totals.alarm_at
        before, has_rung = count - len(counted), alarm_at is not None
        if not counted or self.decider or not (is_due(before, count) or (alarm_at or 0) > before):
            return
        labelled, waiting = compared_steps(self.log, count, counted, self.pending, changed)
        found = how_chosen(self.predictor, labelled, waiting, has_rung)
        # Later labels can mend the figures, but not an alarm that has rung.
        self.state.selective = found or (self.state.selective if has_rung else None)

    def count_erased(self, step: int, label: Label | None, is_counted: bool) -> None:
        state = self.state
        if is_counted and not self.keeps_scores and state.withdrawn_at is None:
            state.withdrawn_at = self.totals.count
        if label is not None and not all(self.can_hold([label])):
            state.erased_unknown = [*state.erased_unknown, step]
        state.erased_labelled += label is not None
        state.erased_waiting += label is None

    def propose(self, batch: Batch, steps: list[Record]) -> Iterator[Record]:
        """Watch how sure the model is of new rows, and with a policy give each one's decision."""
        if not (self.decider or self.state.input_drift):
            return iter(())
        proposer = self.decider.proposer if self.decider else neutral_proposer(self._fitted)
        proposals = proposer.propose(self.predictor.outputs(batch)[0], self._fitted.first_fold)
        watch_inputs(self.state, proposals.confidences, self._fitted.salt)
        return self.decider.decide(steps, proposals) if self.decider else iter(())

    def issue(self, batch: Batch) -> AnyPredictions:
        """Predict rows that were admitted, and whose labels come later."""
        return self.predictor.predict(batch, self.options)

    def label(
        self, batch: Batch, issued: Sequence[Mapping[str, Any]], joins: Bools | None = None
    ) -> Iterator[Outcome]:
        """Record the true labels of rows that were issued before, in turn.

        Any that `joins` does not mark are only assessed.
        """
        records = iter(issued)
        for run, may_join in self._runs(batch, self.run_length, joins):
            yield from self._record(run, list(islice(records, len(run))), may_join)

    def observe(self, batch: Batch, joins: Bools | None = None) -> Iterator[Outcome]:
        """Issue and then label each admitted row in turn."""
        # An interval, or a set under a moving threshold, is worked out for one row at a time.
        is_single = self.state.adaptive or not self.predictor.task.answers_in_runs
        for run, may_join in self._runs(batch, 1 if is_single else self.run_length, joins):
            predictor = self.predictor
            if len(run) > 1 and may_join:
                own = predictor.cases(run, run.true_labels[:, None])
                engine = predictor.engine.growing(own)
                predictor = replace(predictor, engine=engine)
            yield from self._record(run, predictor.answer(run, self.options).records(), may_join)

    def learn(
        self, cases: Cases, missed: Iterable[bool], can_hold: Iterable[bool]
    ) -> Iterator[tuple[float, Floats, Floats, float | None]]:
        """Add rows to the calibration set, and count each in turn.

        Gives each one's e-value, its folds' e-values and scores, and its p-value.
        """
        predictor, state, totals = self.predictor, self.state, self.totals
        draws = self._draws(len(cases.matrix))
        folds, scores, p_values = learn_scored(predictor.engine, cases, draws)
        means = predictor.weights.mean(folds.reshape(len(folds), -1, 1)).ravel().tolist()
        rows = zip(means, *map(np.ascontiguousarray, (folds.T, scores.T)), p_values, strict=True)
        for at, (row, is_miss, is_known) in enumerate(zip(rows, missed, can_hold, strict=True)):
            e_value, own_folds, _, p_value = row
            weighted = zip(own_folds.tolist(), predictor.weights.shares, strict=True)
            totals.record(e_value, weighted, is_miss, self._outliers)
            if p_value is not None and state.withdrawn_at is None:
                totals.record_drift(p_value)
            # No threshold could make up for a label that no set can hold.
            if state.adaptive and is_known:
                state.adaptive.update(is_miss)
            if cases.membership is not None:
                totals.record_groups(e_value, is_miss, cases.membership[at, 0, 1:-1].tolist())
            yield row

    def can_hold(self, labels: Sequence[Label]) -> Iterable[bool]:
        """Whether any answer could hold each. Only an adaptive session needs to know."""
        task = self.predictor.task
        return map(task.can_hold, labels) if self.state.adaptive else [True] * len(labels)

    def swing_notices(self, label_count: int) -> list[Notice]:
        """For so many labels that come in one request, with no set issued between them."""
        adaptive = self.state.adaptive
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
    def run_length(self) -> int:
        """How many rows can be recorded together, with the same results as one by one."""
        return _LONGEST_RUN if self.keeps_scores and not self.predictor.schema.entities else 1

    def _runs(self, batch: Batch, length: int, joins: Bools | None) -> Iterator[tuple[Batch, bool]]:
        """Rows to record together, and whether they may join the calibration set."""
        self._recall(batch)
        for rows in blocks(len(batch), self.predictor.block_rows()):
            stop_if_abandoned()
            block = batch[rows]
            self.predictor.outputs(block)
            for part, may_join in [(block, True)] if joins is None else _alike(block, joins[rows]):
                if not may_join:
                    yield part, False
                for run in blocks(len(part) * may_join, length):
                    yield from ((own, True) for own in self._with_new_groups_alone(part[run]))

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

    def _record(
        self, run: Batch, issued: Sequence[Mapping[str, Any]], may_join: bool
    ) -> Iterator[Outcome]:
        """The one path of true labels: assess them, learn from them, and count each in turn."""
        if is_counted := may_join and self._is_first_of_its_entity(run):
            self.add_new_groups(run)
        predictor, labels = self.predictor, run.true_labels.plain
        cases = predictor.cases(run, run.true_labels[:, None])
        if is_counted:
            missed = [not held for held in map(predictor.task.holds, issued, labels)]
            learned = self.learn(cases, missed, self.can_hold(labels))
            for answer, label, row in zip(issued, labels, learned, strict=True):
                yield Outcome(answer, label, *row)
            return
        if may_join:
            self.count_repeat()
        folds = predictor.engine.assess(cases, False)[0]
        means, by_row = predictor.weights.mean(folds).ravel().tolist(), folds[:, :, 0].T
        for own in zip(issued, labels, means, by_row, strict=True):
            yield Outcome(*own, np.empty(0), None, False)

    def count_repeat(self) -> None:
        self.state.repeats = (self.state.repeats or 0) + 1

    def _draws(self, count: int) -> Floats:
        # Sessions that shared their draws would share their false alarms.
        own = b"" if self.state.seed is None else b" of %d" % self.state.seed
        numbers = range(self.totals.count, self.totals.count + count)
        return uniforms(self.predictor.salt, [b"drift %d" % n + own for n in numbers])

    def _is_first_of_its_entity(self, row: Batch) -> bool:
        """Notes the entity too, so that its next row is not."""
        if row.entities is None or np.isnan(key := float(row.entities[0])):
            return True
        if key in self._counted_entities or self.predictor.known_rows.has_entities(row.entities)[0]:
            return False
        self._counted_entities.add(key)
        return True

    def admit(self, batch: Batch) -> None:
        """Refuse new steps now if their labels, and those pending, could not all be recorded."""
        check_new_rows(self.predictor, batch, self.pending)
        if self._admitted:
            self._admitted = self._admitted.including(batch.matrix, None, batch.texts)
            check_group_count(self._admitted)
        self.step_count += len(batch)

    def add_new_groups(self, run: Batch) -> None:
        if known := self.predictor.grouping:
            grouping = known.including(run.matrix, run.labels, run.texts)
            if grouping is not known:
                check_group_count(grouping, from_labels=True)
                self.predictor = replace(self.predictor, grouping=grouping)


def _alike(block: Batch, marks: Bools) -> Iterator[tuple[Batch, bool]]:
    return ((block[rows], bool(marks[rows.start])) for rows in runs_of(marks))
