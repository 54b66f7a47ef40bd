"""A fitted predictor, ready to answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from epredict.arrays import Bools, Floats, Ints
from epredict.conformal.ceilings import Ceiling
from epredict.conformal.draws import row_draws
from epredict.conformal.folds import FoldWeights
from epredict.conformal.sets import SetRule, bb_set, bounded_set, conformal_set
from epredict.conformal.summaries import summarise
from epredict.errors import InvalidInput, Notice, Unreadable
from epredict.predictors.blocks import Result, map_blocks
from epredict.predictors.engine import Engine
from epredict.predictors.full import FullEngine
from epredict.predictors.grouping import Grouping
from epredict.predictors.inductive import InductiveEngine
from epredict.predictors.known_rows import KnownRows
from epredict.predictors.labels import Labels
from epredict.predictors.plan import Plan
from epredict.predictors.power import ceiling_notices
from epredict.predictors.predictions import Predictions, SetOptions
from epredict.predictors.schema import Schema

FORMAT_VERSION = 2

# Bounds the working arrays of one block to some tens of megabytes.
_BLOCK_CELLS = 2**21


def check_options(plan: Plan, options: SetOptions) -> None:
    """Refuse options under which the guarantee would not hold."""
    if options.ranked and (plan["groups"] or plan["group_by"]):
        raise InvalidInput(
            "not_valid_with_groups",
            "Conformal sets and p-values do not hold within groups. Use `set_rule` 'bb' without "
            "`p_values`, or a predictor without groups.",
        )
    if options.p_values and plan["method"] == "cross":
        raise InvalidInput(
            "no_p_values_for_cross",
            "A cross predictor has no valid `p_values`. Use a split or a full one; the "
            "'conformal' set rules work on all three.",
        )
    if options.max_size is not None and options.rule != "bb":
        raise InvalidInput("max_set_size_needs_bb", "`max_set_size` needs `set_rule` 'bb'.")


@dataclass(frozen=True)
class Predictor:
    plan: Plan
    schema: Schema
    grouping: Grouping | None
    engine: Engine
    weights: FoldWeights
    # Keys this predictor's random draws: a digest of its seed and its training rows.
    salt: bytes
    known_rows: KnownRows

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Predictor":
        """Build a predictor from the plain data that fitting gives."""
        if state["format"] > FORMAT_VERSION:
            raise Unreadable(
                "newer_format", "The predictor was stored by a newer version. Upgrade epredict."
            )
        plan, folds = state["plan"], state["folds"]
        schema = Schema.from_state(plan, state["schema"])
        grouping = schema.grouping(plan)
        weights = FoldWeights([fold["size"] for fold in folds], plan["fold_weights"] or "equal")
        engine: Engine
        if plan["method"] == "full":
            engine = FullEngine(folds[0], plan["learner"], len(plan["labels"]))
        else:
            engine = InductiveEngine(folds, plan["score"], len(plan["labels"]))
        grouping = grouping and grouping.with_values(state["group_values"])
        known = KnownRows(state.get("row_hashes", np.empty(0, np.int64)))
        return cls(plan, schema, grouping, engine, weights, bytes.fromhex(state["salt"]), known)

    @property
    def labels(self) -> list[str]:
        return self.schema.label_names

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        categories = sum(len(column.categories) + 10 for column in self.schema.reader.types)
        return self.engine.nbytes + self.known_rows.hashes.nbytes + 200 * categories

    @property
    def is_slow(self) -> bool:
        """Whether a row can take it milliseconds or more."""
        return self.grouping is not None or self.plan["method"] == "full"

    @property
    def block_rows(self) -> int:
        width = len(self.weights.exact) + (len(self.grouping.names) if self.grouping else 0)
        return max(1, min(self.engine.block_rows, _BLOCK_CELLS // (width * len(self.labels))))

    @cached_property
    def ceiling(self) -> Ceiling:
        return Ceiling(*self.engine.extremes(), self.weights)

    @cached_property
    def ceiling_notices(self) -> Callable[[float, SetRule], list[Notice]]:
        """Cached by epsilon and rule, since every request asks."""
        names = self.grouping.names if self.grouping else None
        return lru_cache(maxsize=32)(partial(ceiling_notices, self.ceiling, names))

    def overlap_notices(self, matrix: Floats, same_file: bool) -> list[Notice]:
        return self.known_rows.notices(self.schema.features_of(matrix), same_file)

    def predict(self, matrix: Floats, options: SetOptions) -> Predictions:
        check_options(self.plan, options)

        def predict_block(block: slice) -> Predictions:
            rows = matrix[block]
            return self.predict_from(rows, *self.run_learners(rows), options)

        return Predictions.joined(self._map(predict_block, len(matrix)))

    def run_learners(self, matrix: Floats) -> tuple[Floats, Floats]:
        """The features and probabilities of rows: the part that a session never changes."""
        features = self.schema.features.expand(matrix)
        return features, self.engine.probabilities(features)

    def predict_from(
        self, matrix: Floats, features: Floats, probabilities: Floats, options: SetOptions
    ) -> Predictions:
        membership = self._membership(matrix, self.schema.every_label)
        folds, ranks = self.engine.assess(features, probabilities, None, membership, options.ranked)
        e_values = self.weights.mean(folds)
        thresholds = p_values = None
        if ranks is not None and options.p_values:
            p_values = ranks[0] / (self.engine.sizes[0] + 1)
        if ranks is not None and options.rule != "bb":
            own = self.schema.features_of(matrix)
            draws = row_draws(self.salt, own) if options.rule == "conformal_randomized" else None
            sets = conformal_set(
                ranks, self.engine.sizes, self.weights.exact, options.epsilon, draws
            )
        elif options.max_size is not None:
            sets, thresholds = bounded_set(e_values, options.epsilon, options.max_size)
        else:
            sets = bb_set(e_values, options.epsilon)
        return Predictions(
            e_values, sets, *summarise(e_values, probabilities), thresholds, p_values
        )

    def true_e_values(self, matrix: Floats, labels: Labels) -> Floats:
        """The e-value of each row's own label, which the predictor need not know."""

        def assess_block(block: slice) -> Floats:
            rows, own = matrix[block], labels[block]
            membership = self._membership(rows, own[:, None])
            evidence = self.engine.assess(*self.run_learners(rows), own.indexes, membership)
            return self.weights.mean(evidence.e_values)[:, 0]

        return np.concatenate(self._map(assess_block, len(matrix)))

    def select(self, matrix: Floats, rate: float) -> tuple[Ints, Bools]:
        """Each row's label, and whether it is accepted at the false discovery rate."""

        def predict_block(block: slice) -> tuple[Predictions, Floats]:
            features, probabilities = self.run_learners(matrix[block])
            options = SetOptions()
            return self.predict_from(matrix[block], features, probabilities, options), probabilities

        parts = self._map(predict_block, len(matrix))
        predictions = Predictions.joined([part for part, _ in parts])
        probabilities = np.concatenate([part for _, part in parts], axis=1)
        return self.engine.select(probabilities, predictions.points, predictions.confidence, rate)

    def _map(self, work: Callable[[slice], Result], row_count: int) -> list[Result]:
        return map_blocks(work, row_count, self.block_rows, self.is_slow)

    def _membership(self, matrix: Floats, labels: Labels) -> Floats | None:
        return self.grouping.membership(matrix, labels) if self.grouping else None
