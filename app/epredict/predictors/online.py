"""A predictor whose calibration set grows, with the running figures of its true labels."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from epredict.arrays import Floats
from epredict.conformal.draws import uniform
from epredict.conformal.drift import DriftMartingale
from epredict.conformal.watch import Outlier, Watch
from epredict.errors import InvalidInput
from epredict.learners import BAG_LIMITS
from epredict.predictors.blocks import blocks
from epredict.predictors.engine import Engine, Lesson
from epredict.predictors.grouping import Grouping
from epredict.predictors.labels import Labels
from epredict.predictors.predictions import Predictions, SetOptions
from epredict.predictors.predictor import Predictor, check_options
from epredict.predictors.spec import MAX_GROUPS
from epredict.tables import EncodedRows

# A session may grow to this many times what a fit may start with, in groups and in its bag.
_GROWTH = 2


class Recorded(NamedTuple):
    """One true label: the prediction, if it was made just now, and the evidence."""

    prediction: Predictions | None
    e_value: float
    lesson: Lesson
    missed: bool


def watch_from_state(state: dict[str, Any]) -> Watch:
    return replace(Watch(**state), martingale=DriftMartingale(**state["martingale"]))


class OnlinePredictor:
    def __init__(
        self,
        fitted: Predictor,
        options: SetOptions,
        state: dict[str, Any],
        grown: Engine | None = None,
    ) -> None:
        """Resume from `state`.

        If that holds no calibration, its labelled rows must be replayed: all of them, or those
        since `grown`, the engine of an earlier moment of this session.
        """
        grouping = self._admitted = fitted.grouping
        if grouping and state.get("group_values"):
            self._admitted = grouping.with_values(state["admitted_values"])
            grouping = grouping.with_values(state["group_values"])
        fuzzy = bool(grouping and grouping.is_fuzzy)
        engine = (grown or fitted.engine).for_session(
            options.ranked, fuzzy, state.get("calibration")
        )
        self.predictor = replace(fitted, engine=engine, grouping=grouping)
        self.options, self.seed = options, state.get("seed")
        self.watch = watch_from_state(state["watch"])

    @classmethod
    def begin(
        cls, fitted: Predictor, options: SetOptions, cap: float, delta: float, seed: int
    ) -> "OnlinePredictor":
        check_options(fitted.plan, options)
        return cls(fitted, options, {"watch": asdict(Watch(cap, delta)), "seed": seed})

    def state(self) -> dict[str, Any]:
        grouping, admitted = self.predictor.grouping, self._admitted
        return {
            "watch": asdict(self.watch),
            "seed": self.seed,
            "group_names": grouping.names if grouping else [],
            "group_values": [list(value) for value in grouping.values] if grouping else [],
            "admitted_values": [list(value) for value in admitted.values] if admitted else [],
            "calibration": self.predictor.engine.snapshot(),
        }

    def admit(self, cells: EncodedRows, pending: int) -> None:
        """Refuse new steps now if their labels, and those `pending`, could not all be recorded."""
        learner = self.predictor.plan["learner"]
        limit = _GROWTH * BAG_LIMITS.get(learner, 0)
        if limit and self.predictor.engine.sizes[0] + pending + len(cells.matrix) > limit:
            raise InvalidInput(
                "too_many_rows",
                f"A session's bag holds at most {limit:,} rows with '{learner}'. Continue on a "
                "predictor with the method 'cross', which has no such limit.",
            )
        if self._admitted:
            self._admitted = self._admitted.including(cells.matrix, None, cells.unseen)
            _check_group_count(self._admitted, _GROWTH * MAX_GROUPS)

    def replay(self, matrix: Floats, labels: Labels, scores: Floats) -> None:
        predictor, grouping = self.predictor, self.predictor.grouping
        membership = grouping.true_membership(matrix, labels) if grouping else None
        features = predictor.schema.features.expand(matrix)
        predictor.engine.replay(features, labels.indexes, scores, membership)

    def record(
        self, cells: EncodedRows, labels: Labels, missed: list[bool] | None, outliers: list[Outlier]
    ) -> Iterator[Recorded]:
        """Record true labels one by one, each against the calibration set as it then is.

        `missed` tells whether each row's set, issued earlier, missed its label. Without it, each
        row is first predicted.
        """
        for block in blocks(len(cells.matrix), self.predictor.block_rows):
            matrix = cells.matrix[block]
            features, probabilities = self.predictor.run_learners(matrix)
            for at in range(len(matrix)):
                one, place = slice(at, at + 1), block.start + at
                row = matrix[one], features[one], probabilities[:, one].copy()
                label, prediction = labels[place : place + 1], None
                if missed is None:
                    prediction = self.predictor.predict_from(*row, self.options)
                    code = label.codes[0]
                    miss = bool(code >= label.known or not prediction.sets[0, code])
                else:
                    miss = missed[place]
                e_value, lesson = self._learn(row, label, cells, miss, outliers)
                yield Recorded(prediction, e_value, lesson, miss)

    def _learn(
        self,
        row: tuple[Floats, Floats, Floats],
        label: Labels,
        cells: EncodedRows,
        missed: bool,
        outliers: list[Outlier],
    ) -> tuple[float, Lesson]:
        matrix, features, probabilities = row
        membership = self._join_groups(matrix, label, cells)
        predictor, watch = self.predictor, self.watch
        # Sessions that shared draws would share false alarms. Format 1's have no seed, and do.
        own = b"" if self.seed is None else b" of %d" % self.seed
        draw = uniform(predictor.salt, b"drift %d" % watch.count + own)
        lesson = predictor.engine.learn(features, probabilities, label.indexes, membership, draw)
        e_value = float(predictor.weights.mean(lesson.e_values.reshape(-1, 1, 1))[0, 0])
        folds = list(zip(lesson.e_values.tolist(), predictor.weights.shares, strict=True))
        watch.record(e_value, folds, missed, outliers)
        watch.record_drift(lesson.p_value)
        if membership is not None:
            watch.record_groups(e_value, membership[0, 1:].tolist())
        return e_value, lesson

    def _join_groups(self, matrix: Floats, label: Labels, cells: EncodedRows) -> Floats | None:
        """The row's membership, after adding a group for any value of it that is new."""
        if not self.predictor.grouping:
            return None
        grouping = self.predictor.grouping.including(matrix, label, cells.unseen)
        if grouping is not self.predictor.grouping:
            # Other values were admitted with their steps; only unknown labels can pass this.
            _check_group_count(grouping, (_GROWTH + 1) * MAX_GROUPS)
            self.predictor = replace(self.predictor, grouping=grouping)
        return grouping.true_membership(matrix, label)


def _check_group_count(grouping: Grouping, limit: int) -> None:
    if len(grouping.names) > limit:
        raise InvalidInput(
            "too_many_groups",
            f"The new group {grouping.names[-1]!r} would take the session past {limit} groups. "
            "Fit a predictor grouped by fewer values.",
        )
