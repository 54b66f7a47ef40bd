"""A fitted predictor: rows, to the learners' outputs, to scores, to e-values, to an answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import Ceiling, FoldWeights, SetRule, row_draws
from epredict.errors import Notice
from epredict.learners import BagLearner, Evaluator, load_evaluator
from epredict.predictors import notices
from epredict.predictors.engines.engine import Cases, Engine
from epredict.predictors.engines.full import FullEngine
from epredict.predictors.engines.inductive import InductiveEngine
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import Result, blocks, map_blocks
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch, Labels
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.rows.known_rows import KnownRows
from epredict.predictors.rows.schema import Schema
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.targets import AnyTarget, Evaluation, Predictions, target_of
from epredict.predictors.targets.labelled_rows import read_labelled
from epredict.predictors.targets.target import Evidence, ReportHeading
from epredict.tables import Rows

# Bounds the working arrays of one block to some tens of megabytes.
_BLOCK_VALUES = 2**21


class Selection(NamedTuple):
    """For each row, the index of a label and whether it is accepted."""

    labels: Ints
    accepted: Bools
    guarantee: str
    warnings: list[Notice]


@dataclass(frozen=True)
class Predictor:
    plan: Plan
    schema: Schema
    grouping: Grouping | None
    target: AnyTarget
    # None for a full predictor, and where the caller runs the models.
    evaluator: Evaluator | None
    engine: Engine
    weights: FoldWeights
    salt: bytes
    known_rows: KnownRows

    @classmethod
    def of(cls, stored: StoredPredictor) -> "Predictor":
        plan, folds = stored.plan, stored.folds
        schema, target = (
            Schema(plan, stored.columns, stored.label),
            target_of(plan, stored.label, folds),
        )
        engine: Engine
        if isinstance(plan.traits, BagLearner):
            engine, evaluator = FullEngine(folds[0], plan.traits, schema.features), None
        else:
            engine = InductiveEngine(folds, target.greatest_scores())
            models = [fold.model for fold in folds if fold.model is not None]
            evaluator = load_evaluator(models) if models else None
        return cls(
            plan=plan,
            schema=schema,
            grouping=schema.grouping and schema.grouping.with_values(stored.group_values),
            target=target,
            evaluator=evaluator,
            engine=engine,
            weights=FoldWeights([fold.size for fold in folds], plan.fold_weights or "equal"),
            salt=bytes.fromhex(stored.salt),
            known_rows=KnownRows(stored.row_hashes),
        )

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        categories = sum(len(column.categories) + 10 for column in self.schema.reader.types)
        parts = self.evaluator, self.engine, self.known_rows.hashes
        return sum(part.nbytes for part in parts if part is not None) + 200 * categories

    @property
    def is_slow(self) -> bool:
        """Whether a row can take it milliseconds or more."""
        return self.grouping is not None or self.plan.method == "full"

    @cached_property
    def block_rows(self) -> int:
        # A small model gets through a block faster than another thread can be woken for it.
        large = self.evaluator is not None and self.evaluator.nbytes > 2**20
        most = 4 if self.plan.method == "full" else 512 if large else 2048
        width = len(self.weights.exact) + (len(self.grouping.names) if self.grouping else 0)
        return max(1, min(most, _BLOCK_VALUES // (width * len(self.plan.labels))))

    @cached_property
    def ceiling(self) -> Ceiling:
        return Ceiling(*self.engine.extremes(), self.weights)

    @cached_property
    def ceiling_notices(self) -> Callable[[float, SetRule], list[Notice]]:
        """Cached by epsilon and rule, since every request asks."""
        names = self.grouping.names if self.grouping else None
        return lru_cache(maxsize=32)(partial(notices.ceiling_notices, self.ceiling, names))

    def guarantee(self, options: SetOptions) -> str:
        grouped = self.grouping is not None
        return notices.set_guarantee(options.rule, options.epsilon, options.max_size, grouped)

    def read(self, rows: Rows, is_training_file: bool = False, labelled: bool = False) -> Batch:
        """With `labelled`, only the rows that have a label."""
        batch = (
            read_labelled(rows, self.schema, self.target, self.plan.label_column)
            if labelled
            else self.schema.read(rows)
        )
        batch.warnings += self.known_rows.notices(
            self.schema.features_of(batch.matrix), is_training_file
        )
        return batch

    def predict(self, batch: Batch, options: SetOptions) -> Predictions:
        options.check(self.plan)
        first, *others = self._map(partial(self.answer, options=options), batch)
        return first.followed_by(others) if others else first

    def select(self, batch: Batch, rate: float) -> Selection:
        """Accept labels at a false discovery rate."""

        def guess(part: Batch) -> tuple[Ints, Floats]:
            return self.target.best_guesses(partial(self.assess, part), self.outputs(part))

        labels, sureness = map(np.concatenate, zip(*self._map(guess, batch), strict=True))
        accepted, is_full = self.target.accept(sureness, rate), self.plan.method == "full"
        warnings = notices.selection_notices(
            self.ceiling, is_full, len(batch), accepted.sum(), rate
        )
        guarantee = notices.selection_guarantee(rate, self.grouping is not None)
        return Selection(labels, accepted, guarantee, batch.warnings + warnings)

    def evaluate(self, batch: Batch, options: SetOptions) -> Evaluation:
        def assess_own(part: Batch) -> Floats:
            return self.assess(part, part.true_labels[:, None], False).e_values[:, 0]

        def own_e_values(rows: Bools) -> Floats:
            return np.concatenate(self._map(assess_own, batch[rows]))

        made = self.predict(batch, options)
        heading = ReportHeading(
            row_count=len(batch),
            epsilon=options.epsilon,
            set_rule=options.rule,
            guarantee=self.guarantee(options),
            warnings=batch.warnings + self.ceiling_notices(options.epsilon, options.rule),
        )
        return self.target.report(heading, batch.labels, made, own_e_values, self._groups_of(batch))

    def outputs(self, batch: Batch) -> Floats:
        """The part of the work that a session never changes. The batch keeps it."""
        if batch.outputs is None and self.evaluator is not None:
            batch.outputs = self.evaluator(self.schema.features.expand(batch.matrix))
        return np.empty((0, len(batch), 0)) if batch.outputs is None else batch.outputs

    def answer(self, batch: Batch, options: SetOptions) -> Predictions:
        """`predict` for one block, with options that were checked."""
        draws = None
        if options.rule == "conformal_randomized":
            draws = row_draws(self.salt, self.schema.features_of(batch.matrix))
        return self.target.answer(partial(self.assess, batch), self.outputs(batch), options, draws)

    def assess(self, batch: Batch, labels: Labels, ranked: bool) -> Evidence:
        e_values, ranks = self.engine.assess(self.cases(batch, labels), ranked)
        return Evidence(self.weights.mean(e_values), ranks, self.engine.sizes, self.weights)

    def cases(self, batch: Batch, labels: Labels, scores: Floats | None = None) -> Cases:
        if scores is None:
            scores = self.target.scores(self.outputs(batch), labels)
        membership = self.grouping.membership(batch.matrix, labels) if self.grouping else None
        return Cases(batch.matrix, labels, scores, membership)

    def _map(self, work: Callable[[Batch], Result], batch: Batch) -> list[Result]:
        if len(batch) <= self.block_rows:
            return [work(batch)]
        return map_blocks(lambda rows: work(batch[rows]), len(batch), self.block_rows, self.is_slow)

    def _groups_of(self, batch: Batch) -> Iterator[tuple[str, Floats]]:
        """Each group's name, and the rows' weights in it."""
        if self.grouping:
            grouping = self.grouping.including(batch.matrix, batch.labels, batch.unseen)
            grouping = grouping.with_values(grouping.values[: 2 * MAX_GROUPS])
            parts = [grouping.true_membership(batch[rows]) for rows in blocks(len(batch), 4096)]
            yield from zip(grouping.names, np.concatenate(parts).T[1:], strict=True)
