"""A predictor whose calibration set grows, with the running figures of its true labels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from epredict.arrays import Floats
from epredict.conformal import DriftMartingale, Outlier, SessionTotals, uniform
from epredict.errors import InvalidInput, Unreadable
from epredict.predictors.engines.engine import TrueLabelEvidence
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import blocks
from epredict.predictors.predictor import Predictor
from epredict.predictors.rows.batch import Batch
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.targets import Predictions

STATE_VERSION = 2
# A session may grow to this many times what a fit may start with, in groups and in its bag.
_GROWTH = 2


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

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "SessionState":
        fields = dict(stored)
        version = fields.pop("version", 1)
        if version > STATE_VERSION:
            raise Unreadable("newer_format", "The session was stored by a newer epredict. Upgrade.")
        totals = fields.pop("watch" if version == 1 else "totals")
        martingale = DriftMartingale(**totals["martingale"])
        return cls(SessionTotals(**totals | {"martingale": martingale}), **fields)

    def dump(self) -> dict[str, Any]:
        return vars(self) | {"version": STATE_VERSION, "totals": asdict(self.totals)}


class Outcome(NamedTuple):
    """What one true label gave. `issued` is the prediction that it was held against."""

    issued: Mapping[str, Any]
    label: str
    e_value: float
    evidence: TrueLabelEvidence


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
        keeps_rows = options.ranked or bool(grouping and grouping.is_fuzzy)
        engine = (earlier.predictor if earlier else fitted).engine
        engine = engine.for_session(keeps_rows, state.calibration)
        self.predictor: Predictor = replace(fitted, engine=engine, grouping=grouping)
        self.options, self.totals, self._seed = options, state.totals, state.seed
        # The heap that `SessionTotals.record` works on. Whoever stores the session keeps it.
        self.outliers: list[Outlier] = []

    @classmethod
    def begin(
        cls, fitted: Predictor, options: SetOptions, cap: float, delta: float, seed: int
    ) -> "Session":
        options.check(fitted.plan)
        return cls(fitted, options, SessionState(SessionTotals(cap, delta), seed))

    def state(self) -> SessionState:
        state = SessionState(self.totals, self._seed, calibration=self.predictor.engine.snapshot())
        if (grouping := self.predictor.grouping) and self._admitted:
            state.group_names = grouping.names
            state.group_values = list(map(list, grouping.values))
            state.admitted_values = list(map(list, self._admitted.values))
        return state

    def replay(self, batch: Batch, scores: Floats) -> None:
        """Add rows that were labelled before, with their scores as folds × rows."""
        cases = self.predictor.cases(batch, batch.true_labels[:, None], scores[:, :, None])
        self.predictor.engine.add(cases)

    def issue(self, batch: Batch, pending: int) -> Predictions:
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

    def _each_row(self, batch: Batch) -> Iterator[Batch]:
        for rows in blocks(len(batch), self.predictor.block_rows):
            block = batch[rows]
            self.predictor.outputs(block)
            yield from (block[at : at + 1] for at in range(len(block)))

    def _record(self, row: Batch, issued: Mapping[str, Any]) -> Outcome:
        """The one path of a true label: assess it, learn from it, and count it."""
        self._add_new_groups(row)
        predictor, totals, [label] = self.predictor, self.totals, row.true_labels.texts
        case = predictor.cases(row, row.true_labels[:, None])
        # Sessions that shared their draws would share their false alarms.
        own = b"" if self._seed is None else b" of %d" % self._seed
        draw = uniform(predictor.salt, b"drift %d" % totals.count + own)
        evidence = predictor.engine.learn(case, draw)
        e_value = float(predictor.weights.mean(evidence.e_values.reshape(-1, 1, 1))[0, 0])
        folds = list(zip(evidence.e_values.tolist(), predictor.weights.shares, strict=True))
        totals.record(e_value, folds, not predictor.target.holds(issued, label), self.outliers)
        totals.record_drift(evidence.p_value)
        if case.membership is not None:
            totals.record_groups(e_value, case.membership[0, 0, 1:-1].tolist())
        return Outcome(issued, label, e_value, evidence)

    def _admit(self, batch: Batch, pending: int) -> None:
        """Refuse new steps now if their labels, and those `pending`, could not all be recorded."""
        plan = self.predictor.plan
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
