"""A fitted predictor: rows, to the learners' outputs, to scores, to e-values, to an answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal import FoldWeights, reaches, row_draws
from epredict.errors import Notice
from epredict.learners import BagLearner, Evaluator, load_evaluator
from epredict.predictors import notices, selection
from epredict.predictors.engines.engine import Cases, Engine
from epredict.predictors.engines.full import FullEngine
from epredict.predictors.engines.gaussian import GaussianEngine
from epredict.predictors.engines.inductive import InductiveEngine
from epredict.predictors.guarantees import Scope, selection_guarantee, set_guarantee
from epredict.predictors.options import SelectOptions, SetOptions, fit_again
from epredict.predictors.parallel import Result, blocks, map_blocks
from epredict.predictors.plan import Plan
from epredict.predictors.power_warnings import PowerWarnings
from epredict.predictors.rows.batch import Batch, Labels
from epredict.predictors.rows.entities import equal_shares
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.rows.known_rows import KnownRows
from epredict.predictors.rows.schema import Schema
from epredict.predictors.selection import Selection
from epredict.predictors.spec import MAX_GROUPS
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.tasks import AnyEvaluation, AnyPredictions, Classes, Task, task_of
from epredict.predictors.tasks.figures import Outcomes
from epredict.predictors.tasks.labelled_rows import read_labelled
from epredict.predictors.tasks.task import Evidence, ReportHeading, Target
from epredict.tables import Rows

# Bounds the working arrays of one block to some tens of megabytes.
_BLOCK_VALUES = 2**21
# With groups, a row's time grows with calibration cells × groups. A block takes fewer rows as that
# grows, so that every core gets some, and another caller's blocks do not wait long behind it.
_BLOCK_MEMBERSHIPS, _FEWEST_GROUPED_ROWS = 2**22, 8
_USUAL = SetOptions()


@dataclass(frozen=True)
class Predictor:
    plan: Plan
    schema: Schema
    grouping: Grouping | None
    task: Task
    # None for a full predictor, and where the caller runs the models.
    evaluator: Evaluator | None
    engine: Engine
    weights: FoldWeights
    salt: bytes
    known_rows: KnownRows

    @classmethod
    def of(cls, stored: StoredPredictor) -> "Predictor":
        plan, folds = stored.plan, stored.folds
        schema = Schema(plan, stored.columns, stored.label, stored.entity)
        task = task_of(plan, stored.label, folds)
        engine: Engine
        evaluator = None
        if isinstance(plan.traits, BagLearner):
            engine = FullEngine(folds[0], plan.traits, schema.features)
        elif plan.is_gaussian:
            engine = GaussianEngine(folds[0])
        else:
            engine = InductiveEngine(folds, task.greatest_scores(), task.score_transform)
            models = [fold.model for fold in folds if fold.model is not None]
            evaluator = load_evaluator(models, plan.task) if models else None
        return cls(
            plan=plan,
            schema=schema,
            grouping=schema.grouping and schema.grouping.with_values(stored.group_values),
            task=task,
            evaluator=evaluator,
            engine=engine,
            weights=FoldWeights([fold.size for fold in folds], plan.fold_weights or "equal"),
            salt=bytes.fromhex(stored.salt),
            known_rows=KnownRows(stored.row_hashes, stored.entity_keys),
        )

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        categories = sum(len(column.categories) + 10 for column in self.schema.reader.types)
        parts = self.evaluator, self.engine, self.known_rows
        return sum(part.nbytes for part in parts if part is not None) + 200 * categories

    @property
    def is_slow(self) -> bool:
        """Whether a row can take it milliseconds or more."""
        return self.grouping is not None or self.plan.has_bag

    def block_rows(self, options: SetOptions = _USUAL) -> int:
        most_rows, most_values = self._block_limits
        return max(1, min(most_rows, most_values // self.task.values_per_row(options)))

    def _rows_to_answer_at_once(self, options: SetOptions) -> int:
        rows = self.block_rows(options)
        if self.grouping and isinstance(self.engine, InductiveEngine):
            memberships = sum(cells.patterns.size for cells in self.engine.calibration.cells)
            affordable = _BLOCK_MEMBERSHIPS // max(1, memberships)
            return min(rows, max(_FEWEST_GROUPED_ROWS, affordable))
        return rows

    @cached_property
    def _block_limits(self) -> tuple[int, int]:
        # A small model gets through a block faster than another thread can be woken for it.
        large = self.evaluator is not None and self.evaluator.nbytes > 2**20
        width = len(self.weights.exact) + (len(self.grouping.names) if self.grouping else 0)
        return 4 if self.plan.has_bag else 512 if large else 2048, _BLOCK_VALUES // width

    @cached_property
    def power_warnings(self) -> PowerWarnings:
        return PowerWarnings(self.plan, self.engine, self.weights, self.grouping, self.known_rows)

    @cached_property
    def scope(self) -> Scope:
        return Scope.of(self.plan)

    def guarantee(self, options: SetOptions) -> str:
        return set_guarantee(options.rule, options.epsilon, options.max_size, self.scope)

    def check(self, options: SetOptions) -> None:
        options.check(self.plan)
        if options.ranked and not self.engine.can_rank:
            raise fit_again("ranking within groups")

    def set_notices(self, batch: Batch, options: SetOptions) -> list[Notice]:
        """Warn where these rows' sets can exclude nothing."""
        parts = (batch.matrix[rows] for rows in blocks(len(batch), self.block_rows()))
        return self.power_warnings.of_rows(parts, self.task.every_label, options)

    def read(self, rows: Rows, is_training_file: bool = False, labelled: bool = False) -> Batch:
        """With `labelled`, only the rows that have a label."""
        batch = (
            read_labelled(rows, self.schema, self.task, self.plan.label_column)
            if labelled
            else self.schema.read(rows)
        )
        batch.warnings += self.known_rows.notices(
            self.schema.features_of(batch.matrix), is_training_file
        )
        batch.warnings += self.known_rows.entity_notices(batch.entities)
        return batch

    def predict(self, batch: Batch, options: SetOptions) -> AnyPredictions:
        self.check(options)
        size = self._rows_to_answer_at_once(options)
        first, *others = self._map(partial(self.answer, options=options), batch, size)
        return first.followed_by(cast(Any, others)) if others else first

    def select(self, batch: Batch, options: SelectOptions) -> Selection:
        """Accept labels at an error rate: of the whole batch, or by a standing threshold."""
        return self.select_at(batch, [options])[0]

    def select_at(self, batch: Batch, choices: list[SelectOptions]) -> list[Selection]:
        """`select` under several options, which share the work on the rows."""
        for options in choices:
            options.check(self.plan)
        if batch.entities is not None and not all(options.standing for options in choices):
            selection.require_one_row_each(batch.entities)
        guess = partial(cast(Classes, self.task).best_guesses, self)
        guesses = self._map(guess, batch, self.block_rows())
        labels, sureness = map(np.concatenate, zip(*guesses, strict=True))
        return [self._selection(batch, labels, sureness, options) for options in choices]

    def _selection(
        self, batch: Batch, labels: Ints, sureness: Floats, options: SelectOptions
    ) -> Selection:
        task = cast(Classes, self.task)
        names, guarantee = self.plan.labels, selection_guarantee(options, self.scope)
        if not options.standing:
            accepted = task.accept(sureness, options.rate)
            own = selection.batch_notices(
                self.power_warnings.ceiling, self.plan, accepted, options.rate
            )
            warnings = batch.warnings + self._unnamed_entity_notices(batch) + own
            return Selection(labels, accepted, names, guarantee, warnings)
        threshold, warnings = task.standing_threshold(options), list(batch.warnings)
        if threshold is None:
            warnings.append(selection.no_threshold_notice(self.plan, self.engine.sizes[0], options))
        accepted = reaches(sureness, threshold)
        return Selection(labels, accepted, names, guarantee, warnings, sureness, threshold)

    def evaluate(self, batch: Batch, options: SetOptions) -> AnyEvaluation:
        self.check(options)
        batch = self.schema.with_copies_as_one(batch)
        at_once = self._rows_to_answer_at_once(options)
        parts: list[Any] = self._map(partial(self._outcomes, options=options), batch, at_once)
        outcomes: Outcomes = {
            name: np.concatenate([part.pop(name) for part in parts]) for name in [*parts[0]]
        }
        weights = np.ones(len(batch)) if batch.entities is None else equal_shares(batch.entities)
        count = round(weights.sum())
        own = self._unnamed_entity_notices(batch) + self.set_notices(batch, options)
        heading = ReportHeading(
            row_count=len(batch),
            entity_count=None if batch.entities is None else count,
            epsilon=options.epsilon,
            set_rule=options.rule,
            guarantee=self.guarantee(options),
            warnings=batch.warnings + own,
        )
        groups = self._groups_of(batch)
        report = self.task.report(heading, batch.labels, outcomes, weights, groups)
        size, coverage = int(self.engine.sizes.sum()), report["coverage"] or 0.0
        report["warnings"] += notices.miss_notices(
            coverage, count, options.epsilon, size, self.scope
        )
        if options.rule == "bb" and self.plan.has_time_order:
            report["warnings"] += self._hidden_drift_notices(batch, report)
        return report

    def outputs(self, batch: Batch) -> Floats:
        """The part of the work that a session never changes. The batch keeps it."""
        if batch.outputs is None and self.evaluator is not None:
            batch.outputs = self.evaluator(self.schema.features.expand(batch.matrix), batch.texts)
        return np.empty((0, len(batch), 0)) if batch.outputs is None else batch.outputs

    def answer(self, batch: Batch, options: SetOptions) -> AnyPredictions:
        """`predict` for one block, with options that were checked."""
        draws = None
        if options.rule == "conformal_randomized":
            draws = row_draws(self.salt, self.schema.features_of(batch.matrix))
        return cast(AnyPredictions, self.task.answer(self, batch, options, draws))

    def assess(self, batch: Batch, labels: Labels, ranked: bool) -> Evidence:
        e_values, ranks = self.engine.assess(self.cases(batch, labels), ranked)
        return Evidence(self.weights.mean(e_values), ranks, self.weights)

    def cases(self, batch: Batch, labels: Labels) -> Cases:
        scores = self.task.scores(self.outputs(batch), labels)
        return Cases(batch.matrix, labels, scores, self.membership(batch, labels))

    def membership(self, batch: Batch, labels: Labels) -> Floats | None:
        return self.grouping.membership(batch.matrix, labels) if self.grouping else None

    def _map(self, work: Callable[[Batch], Result], batch: Batch, size: int) -> list[Result]:
        if len(batch) <= size:
            return [work(batch)]
        return map_blocks(lambda rows: work(batch[rows]), len(batch), size, self.is_slow)

    def _outcomes(self, block: Batch, options: SetOptions) -> Outcomes:
        def own_e_values(rows: Bools) -> Floats:
            part = block[rows]
            return self.assess(part, part.true_labels[:, None], False).e_values[:, 0]

        task = cast(Target[Any, Any, Any], self.task)
        return task.outcomes(block.labels, self.answer(block, options), own_e_values)

    def _hidden_drift_notices(self, batch: Batch, wide: AnyEvaluation) -> list[Notice]:
        """BB sets have slack, which can hide drift from someone who goes on to use smaller ones."""
        can_rank = self.engine.can_rank and not self.plan.has_fuzzy_groups
        if notices.missed_too_often(wide["warnings"]) or not can_rank:
            return []
        small = self.evaluate(batch, SetOptions(wide["epsilon"], "conformal"))
        if not notices.missed_too_often(small["warnings"]):
            return []
        return [notices.hidden_drift_notice(small["coverage"] or 0.0, wide["epsilon"], self.scope)]

    def _unnamed_entity_notices(self, batch: Batch) -> list[Notice]:
        if not self.schema.entities or batch.entities is not None:
            return []
        detail = (
            f"The rows do not name their entities, as {self.schema.entities.name!r} did in "
            "training. So each is taken for a new entity of its own, which must be true for the "
            "results to hold."
        )
        return [Notice(code="entities_not_named", detail=detail)]

    def _groups_of(self, batch: Batch) -> Iterator[tuple[str, Floats]]:
        """Each group's name, and the rows' weights in it."""
        if self.grouping:
            grouping = self.grouping.including(batch.matrix, batch.labels, batch.texts)
            grouping = grouping.with_values(grouping.values[: 2 * MAX_GROUPS])
            yield from grouping.each_group(batch)
