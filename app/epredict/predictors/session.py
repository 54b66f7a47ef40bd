"""A predictor whose calibration set grows, with the running figures of its true labels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from epredict.arrays import Floats
from epredict.conformal import (
    E_VALUE_CUT,
    AdaptiveThreshold,
    DriftMartingale,
    Outlier,
    SessionTotals,
    uniform,
)
from epredict.errors import InvalidInput, Notice, Unreadable
from epredict.predictors.guarantees import Promise
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch, Label
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.targets import AnyPredictions

STATE_VERSION = 2
# A session may grow to this many times what a fit may start with, in groups and in its bag.
_GROWTH = 2
# Where one request can move ln T by much more than this, T swings and sets grow.
_WIDEST_SWING = 20


@dataclass
class SessionState:
    """What is stored of a session beside its steps."""

    totals: SessionTotals
    # None in version 1, whose sessions draw as their predictor does.
    seed: int | None = None
    group_names: list[str] = field(default_factory=list)
    group_values: list[list[Any]] = field(default_factory=list)
    # These include the values of steps that still wait for a label.
    admitted_values: list[list[Any]] = field(default_factory=list)
    # None where the labelled steps must be replayed.
    calibration: dict[str, Any] | None = None
    adaptive: AdaptiveThreshold | None = None
    # With entities: the labelled rows that were not counted.
    repeats: int | None = None
    id_column: str | None = None
    # These two are the predictor's, and change only the wording of the guarantee.
    in_time_order: bool = False
    promise: Promise = "classes"

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "SessionState":
        fields = dict(stored)
        version = fields.pop("version", 1)
        if version > STATE_VERSION:
            raise Unreadable("newer_format", "The session was stored by a newer epredict. Upgrade.")
        totals = fields.pop("watch" if version == 1 else "totals")
        martingale = DriftMartingale(**totals["martingale"])
        if fields.get("adaptive"):
            fields["adaptive"] = AdaptiveThreshold(**fields["adaptive"])
        return cls(SessionTotals(**totals | {"martingale": martingale}), **fields)

    def dump(self) -> dict[str, Any]:
        parts = {"totals": asdict(self.totals), "adaptive": self.adaptive and asdict(self.adaptive)}
        return vars(self) | parts | {"version": STATE_VERSION}

    @property
    def labelled(self) -> int:
        return self.totals.count + (self.repeats or 0)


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


class Session:
    def __init__(
        self,
        fitted: Predictor,
        options: SetOptions,
        state: SessionState,
        earlier: "Session | None" = None,
    ) -> None:
        """With no calibration in `state`, `replay` the labelled rows, or those since `earlier`."""
        grouping = self._admitted = fitted.grouping
        if grouping and state.group_values:
            self._admitted = grouping.with_values(state.admitted_values)
            grouping = grouping.with_values(state.group_values)
        keeps_rows = options.ranked or fitted.plan.has_fuzzy_groups
        engine = (earlier.predictor if earlier else fitted).engine
        engine = engine.for_session(keeps_rows, state.calibration)
        self.predictor: Predictor = replace(fitted, engine=engine, grouping=grouping)
        self._options, self._state, self.totals = options, state, state.totals
        # The heap that `SessionTotals.record` works on. Whoever stores the session keeps it.
        self.outliers: list[Outlier] = []
        # The same goes for these. It need only fill in those of the rows about to be labelled.
        self.counted_entities: set[float] = set()

    @classmethod
    def begin(
        cls,
        fitted: Predictor,
        options: SetOptions,
        cap: float,
        delta: float,
        seed: int,
        steps_waiting: int | None = None,
        id_column: str | None = None,
    ) -> "Session":
        """With `steps_waiting`, the threshold of the rule "bb" adapts."""
        fitted.check(options)
        state = SessionState(SessionTotals(cap, delta), seed, id_column=id_column)
        state.in_time_order, state.promise = fitted.plan.has_time_order, fitted.scope.promise
        state.repeats = 0 if fitted.schema.entities else None
        if steps_waiting is not None:
            if options.epsilon <= 1 / E_VALUE_CUT:
                raise InvalidInput(
                    "epsilon_too_small",
                    f"An adaptive session needs an `epsilon` over {1 / E_VALUE_CUT:g}.",
                )
            state.adaptive = AdaptiveThreshold.begin(options.epsilon, steps_waiting)
        return cls(fitted, options, state)

    @property
    def options(self) -> SetOptions:
        """For the next sets to be issued."""
        adaptive = self._state.adaptive
        return replace(self._options, threshold=adaptive.value) if adaptive else self._options

    @property
    def labelled(self) -> int:
        return self._state.labelled

    def state(self) -> SessionState:
        state = replace(self._state, calibration=self.predictor.engine.snapshot())
        if (grouping := self.predictor.grouping) and self._admitted:
            state.group_names = grouping.names
            state.group_values = list(map(list, grouping.values))
            state.admitted_values = list(map(list, self._admitted.values))
        return state

    def replay(self, batch: Batch, scores: Floats) -> None:
        """Add rows that were labelled before, with their scores as folds × rows."""
        cases = self.predictor.cases(batch, batch.true_labels[:, None], scores[:, :, None])
        self.predictor.engine.add(cases)

    def issue(self, batch: Batch, pending: int) -> AnyPredictions:
        """Predict rows whose labels come later. So many earlier steps are still `pending`."""
        self._admit(batch, pending)
        return self.predictor.predict(batch, self.options)

    def label(self, batch: Batch, issued: Sequence[Mapping[str, Any]]) -> Iterator[Outcome]:
        """Record the true labels of rows that were issued before, one at a time."""
        for row, record in zip(self._each_row(batch), issued, strict=True):
            yield self._record(row, record)

    def observe(self, batch: Batch, pending: int) -> Iterator[Outcome]:
        """Issue and then label each row in turn."""
        self._admit(batch, pending)
        for row in self._each_row(batch):
            yield self._record(row, self.predictor.answer(row, self.options).records()[0])

    def swing_notices(self, label_count: int) -> list[Notice]:
        """For so many labels that come in one request, with no set issued between them."""
        adaptive = self._state.adaptive
        if not adaptive or adaptive.step_size * label_count <= _WIDEST_SWING:
            return []
        detail = (
            f"{label_count:,} labels came at once, and `steps_waiting` is "
            f"{adaptive.steps_waiting:,}. The promise holds, but the threshold swings, which makes "
            f"sets larger. Start a session with `steps_waiting` near {label_count:,}."
        )
        return [Notice(code="threshold_swings", detail=detail)]

    def _each_row(self, batch: Batch) -> Iterator[Batch]:
        for rows in blocks(len(batch), self.predictor.block_rows()):
            block = batch[rows]
            self.predictor.outputs(block)
            yield from (block[at : at + 1] for at in range(len(block)))

    def _record(self, row: Batch, issued: Mapping[str, Any]) -> Outcome:
        """The one path of a true label: assess it, learn from it, and count it."""
        if is_counted := self._is_first_of_its_entity(row):
            self._add_new_groups(row)
        predictor, totals, [label] = self.predictor, self.totals, row.true_labels.plain
        case = predictor.cases(row, row.true_labels[:, None])
        if not is_counted:
            self._state.repeats = (self._state.repeats or 0) + 1
            e_values = predictor.engine.assess(case, False)[0].ravel()
            return Outcome(issued, label, self._mean(e_values), e_values, np.empty(0), None, False)
        # Sessions that shared their draws would share their false alarms.
        own = b"" if self._state.seed is None else b" of %d" % self._state.seed
        draw = uniform(predictor.salt, b"drift %d" % totals.count + own)
        e_values, scores, p_value = predictor.engine.learn(case, draw)
        e_value, missed = self._mean(e_values), not predictor.target.holds(issued, label)
        folds = list(zip(e_values.tolist(), predictor.weights.shares, strict=True))
        totals.record(e_value, folds, missed, self.outliers)
        if p_value is not None:
            totals.record_drift(p_value)
        if case.membership is not None:
            totals.record_groups(e_value, case.membership[0, 0, 1:-1].tolist())
        # No threshold could make up for a label that no set can hold.
        if self._state.adaptive and predictor.target.can_hold(label):
            self._state.adaptive.update(missed)
        return Outcome(issued, label, e_value, e_values, scores, p_value)

    def _mean(self, e_values: Floats) -> float:
        return float(self.predictor.weights.mean(e_values.reshape(-1, 1, 1))[0, 0])

    def _is_first_of_its_entity(self, row: Batch) -> bool:
        """Notes the entity too, so that its next row is not."""
        if row.entities is None or np.isnan(key := float(row.entities[0])):
            return True
        if key in self.counted_entities or self.predictor.known_rows.has_entities(row.entities)[0]:
            return False
        self.counted_entities.add(key)
        return True

    def _admit(self, batch: Batch, pending: int) -> None:
        """Refuse new steps now if their labels, and those `pending`, could not all be recorded."""
        plan = self.predictor.plan
        if self.predictor.schema.entities and batch.entities is None:
            raise InvalidInput(
                "missing_column",
                f"The rows have no column {plan.entity_column!r}, which a session needs to count "
                "each entity once. Add it, with null for a row that stands alone.",
            )
        limit = _GROWTH * (plan.traits.row_limit or 0)
        if limit and self.predictor.engine.sizes[0] + pending + len(batch) > limit:
            raise InvalidInput(
                "too_many_rows",
                f"A session's bag holds at most {limit:,} rows with '{plan.learner}'. Continue on "
                "a predictor with the method 'cross', which has no such limit.",
            )
        if self._admitted:
            self._admitted = self._admitted.including(batch.matrix, None, batch.unseen)
            _check_group_count(self._admitted, _GROWTH * MAX_GROUPS)

    def _add_new_groups(self, row: Batch) -> None:
        if known := self.predictor.grouping:
            grouping = known.including(row.matrix, row.labels, row.unseen)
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
