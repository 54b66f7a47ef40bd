"""A fitted predictor: rows, to the learners' outputs, to scores, to e-values, to an answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from epredict.arrays import Floats
from epredict.cancellation import stop_if_abandoned
from epredict.conformal import FoldWeights, row_draws
from epredict.errors import Notice
from epredict.learners import BagLearner, Evaluator, ModelShape, load_evaluator
from epredict.predictors.calibration import FittedFold, fit_again
from epredict.predictors.costs import Costs
from epredict.predictors.engines.engine import Cases, Engine
from epredict.predictors.engines.full import FullEngine
from epredict.predictors.engines.gaussian import GaussianEngine
from epredict.predictors.engines.inductive import InductiveEngine
from epredict.predictors.evidence import Evidence
from epredict.predictors.guarantees import Scope
from epredict.predictors.models import with_label_weights
from epredict.predictors.options import SetOptions
from epredict.predictors.parallel import Result, blocks, map_blocks
from epredict.predictors.plan import Plan
from epredict.predictors.policy import Policy
from epredict.predictors.power_warnings import PowerWarnings
from epredict.predictors.rows.batch import Batch, Labels
from epredict.predictors.rows.grouping import Grouping
from epredict.predictors.rows.known_rows import KnownRows
from epredict.predictors.rows.schema import Schema
from epredict.predictors.rules.selection import checked_rule
from epredict.predictors.rules.selection.rule import SelectRule
from epredict.predictors.selection import Selection
from epredict.predictors.stored import StoredPredictor
from epredict.predictors.tasks import TASKS, AnyPredictions, Task, task_of
from epredict.predictors.tasks.labelled_rows import read_labelled
from epredict.tables import Rows

# Bounds the working arrays of one block to some tens of megabytes.
_BLOCK_VALUES = 2**21
# With groups, a row's time grows with calibration cells × groups. A block takes fewer rows as that
# grows, so that every core gets some, and another caller's blocks do not wait long behind it.
_BLOCK_MEMBERSHIPS, _FEWEST_GROUPED_ROWS = 2**22, 8
# Work can stop, and another caller's can start, only between blocks.
_BLOCK_MICROSECONDS = 25_000
_USUAL = SetOptions()
_RULES_KEPT = 32


def check_options(options: SetOptions, plan: Plan) -> None:
    """All that can be known before the fit."""
    TASKS[plan.task].check(options)
    options.check(plan)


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
    # Its calibration rows, on which a policy is tested. It has no model, so that can be freed.
    first_fold: FittedFold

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
            if models:
                evaluator = with_label_weights(
                    load_evaluator(models, plan.task), stored.label_weights
                )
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
            first_fold=folds[0].model_copy(update={"model": None}),
        )

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        categories = sum(len(column.categories) + 10 for column in self.schema.reader.types)
        parts = self.evaluator, self.engine, self.known_rows, self.first_fold
        return sum(part.nbytes for part in parts if part is not None) + 200 * categories

    @property
    def is_slow(self) -> bool:
        """Whether a row can take it milliseconds or more."""
        return self.grouping is not None or self.plan.has_bag or self.costs.is_slow_model

    @cached_property
    def costs(self) -> Costs:
        shape = ModelShape(
            self.schema.features.categorical, len(self.plan.labels), int(self.engine.sizes.sum())
        )
        return Costs(self.plan, shape, self.evaluator, self.engine)

    def block_rows(self, options: SetOptions = _USUAL) -> int:
        most_rows, most_values = self._block_limits
        return max(1, min(most_rows, most_values // self.task.values_per_row(options)))

    @cached_property
    def _block_limits(self) -> tuple[int, int]:
        # A small model gets through a block faster than another thread can be woken for it.
        large = self.evaluator is not None and self.evaluator.nbytes > 2**20
        width = len(self.weights.exact) + (len(self.grouping.names) if self.grouping else 0)
        most_rows = min(
            512 if large else 2048, int(_BLOCK_MICROSECONDS / (1 + self.costs.declared))
        )
        return 4 if self.plan.has_bag else most_rows, _BLOCK_VALUES // width

    @cached_property
    def power_warnings(self) -> PowerWarnings:
        parts = self.engine, self.weights, self.grouping
        return PowerWarnings(self.plan, self.scope, *parts, len(self.known_rows.entity_keys))

    @cached_property
    def scope(self) -> Scope:
        return Scope.of(self.plan, self.engine.promise or self.task.promise)

    @property
    def can_rank(self) -> bool:
        return self.engine.can_rank and not self.plan.has_fuzzy_groups

    def guarantee(self, options: SetOptions) -> str:
        return options.guarantee(self.scope)

    def check(self, options: SetOptions) -> None:
        check_options(options, self.plan)
        if options.ranked and not self.engine.can_rank:
            raise fit_again("ranking within groups")

    def set_notices(self, batch: Batch, options: SetOptions) -> list[Notice]:
        """Warn where these rows' sets can exclude nothing."""
        warnings, rule = self.power_warnings, options.set_rule
        if not warnings.depend_on_rows(rule):
            return [*warnings.overall(rule)]
        parts = (batch.matrix[rows] for rows in blocks(len(batch), self.block_rows()))
        return warnings.of_rows(parts, self.task.every_label, rule)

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
        if len(batch) == 1:
            stop_if_abandoned()
            return self.answer(batch, options)
        first, *others = self.in_blocks(partial(self.answer, options=options), batch, options)
        return first.followed_by(others)

    def select(self, batch: Batch, policy: Policy) -> Selection:
        """Accept proposals within a policy's limits: for the whole batch, or by thresholds."""
        return self.select_at(batch, [policy])[0]

    def select_at(self, batch: Batch, policies: list[Policy]) -> list[Selection]:
        """For policies that differ only in their rates, and so share the work on the rows."""
        rules = list(map(self.rule_of, policies))
        warnings = batch.warnings + rules[0].check_entities(batch.entities)
        first, *others = self.in_blocks(lambda rows: rules[0].propose(self.evidence(rows)), batch)
        proposals = first.followed_by(others)
        return [rule.decide(proposals, warnings) for rule in rules]

    def rule_of(self, policy: Policy) -> SelectRule:
        if (rule := self._rules.get(policy)) is None:
            kind, proposer = checked_rule(policy, self.plan)
            parts = self.plan, self.scope, self.task, self.first_fold, self.power_warnings
            if len(self._rules) >= _RULES_KEPT:
                self._rules.clear()
            rule = self._rules[policy] = kind(policy, proposer, *parts)
        return rule

    def has_met(self, policy: Policy) -> bool:
        """Only a policy's first rows wait for its thresholds to be worked out."""
        return policy in self._rules

    @cached_property
    def _rules(self) -> dict[Policy, SelectRule]:
        return {}

    def outputs(self, batch: Batch) -> Floats:
        """The part of the work that a session never changes. The batch keeps it."""
        if batch.outputs is None and self.evaluator is not None:
            batch.outputs = self.evaluator(self.schema.features.expand(batch.matrix), batch.texts)
        return np.empty((0, len(batch), 0)) if batch.outputs is None else batch.outputs

    def evidence(self, batch: Batch, draws: bool = False) -> Evidence:
        drawn = row_draws(self.salt, self.schema.features_of(batch.matrix)) if draws else None
        parts = self.task.scores, self.engine, self.weights, self.grouping
        return Evidence(batch.matrix, self.outputs(batch), *parts, drawn)

    def cases(self, batch: Batch, labels: Labels) -> Cases:
        return self.evidence(batch).cases(labels)

    def answer(self, batch: Batch, options: SetOptions) -> AnyPredictions:
        """`predict` for one block, with options that were checked."""
        return self.task.answer(self.evidence(batch, options.set_rule.draws), options)

    def in_blocks(
        self, work: Callable[[Batch], Result], batch: Batch, options: SetOptions | None = None
    ) -> list[Result]:
        """`options` are those of the sets that the work makes, if it makes any."""
        size = self.block_rows(options or _USUAL)
        if options and (memberships := self.engine.membership_count):
            size = min(size, max(_FEWEST_GROUPED_ROWS, _BLOCK_MEMBERSHIPS // memberships))
        if len(batch) <= size:
            stop_if_abandoned()
            return [work(batch)]
        return map_blocks(lambda rows: work(batch[rows]), len(batch), size, self.is_slow)
