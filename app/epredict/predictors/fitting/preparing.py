"""A table read for fitting, as plain data that fit processes can share."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AliasChoices, Field

from epredict.arrays import Bools, Floats, Ints
from epredict.errors import InvalidInput, Notice
from epredict.learners import EncoderId
from epredict.predictors.fitting import partition
from epredict.predictors.fitting.features import blank_feature_notices
from epredict.predictors.fitting.holdout_notices import holdout_notices
from epredict.predictors.fitting.label_shares import balance_notices
from epredict.predictors.fitting.plan_checks import check_size
from epredict.predictors.fitting.planning import MAX_LABELS, column_types, make_plan, share_ratios
from epredict.predictors.fitting.teaching_rows import may_calibrate, teaching_notices
from epredict.predictors.hazards import hazard_notices
from epredict.predictors.parallel import blocks
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Batch, Label, Labels
from epredict.predictors.rows.entities import entity_type
from epredict.predictors.rows.schema import Schema
from epredict.predictors.spec import PredictorSpec
from epredict.predictors.stored import Definition
from epredict.predictors.tasks import task_of
from epredict.predictors.tasks.labelled_rows import read_labelled
from epredict.tables import ColumnType, Rows, Table


class Prepared(Definition):
    """`rows` (shuffled) and `holdout` index `matrix` and `labels`. Unlabelled rows are unused."""

    matrix: Floats
    # As learners take them: the classes' indexes, or numbers.
    labels: NDArray[Any]
    rows: Ints
    holdout: Ints
    warnings: list[Notice]
    # As in `Batch`. A fit that was begun in format 1 lacks this and all that follows.
    texts: dict[float, str] = Field(
        default_factory=dict, validation_alias=AliasChoices("texts", "unseen")
    )
    holdout_labels: list[Label] = Field(default_factory=list)
    holdout_warnings: list[Notice] = Field(default_factory=list)
    # With entities: the `places` of the shuffle, and the held-out rows' keys.
    entity_places: Ints | None = None
    holdout_entities: Floats | None = None
    # The rows that only teach, shuffled apart from `rows`, and their places.
    teaching: tuple[Ints, Ints] | None = None
    # With `label_shares`: which of `rows` may calibrate.
    thinned: Bools | None = None
    # Once `text_vectors` has settled it.
    encoder: EncoderId | None = None

    def fold(self, index: int) -> partition.Fold:
        places = np.arange(len(self.rows)) if self.entity_places is None else self.entity_places
        fold = partition.fold_of(
            partition.Shuffle(self.rows, places), self.plan, index, self.thinned
        )
        if self.teaching is None:
            return fold
        return partition.with_teaching(fold, partition.Shuffle(*self.teaching))

    @property
    def fitted_rows(self) -> Ints:
        return self.rows if self.teaching is None else np.concatenate([self.rows, self.teaching[0]])

    def labels_of(self, rows: Ints) -> Labels:
        labels: Labels = task_of(self.plan, self.label).decoded(self.labels[rows])
        return labels

    def check(self, rows: Rows, labelled: bool) -> None:
        """Refuse now, before the fit, any rows that the predictor would refuse."""
        schema = Schema(self.plan, self.columns, self.label, self.entity)
        if labelled:
            read_labelled(rows, schema, task_of(self.plan, self.label), self.label.name)
        else:
            schema.read(rows)

    def holdout_batch(self) -> Batch:
        plain = self.holdout_labels or self.labels_of(self.holdout).plain
        labels = task_of(self.plan, self.label).stored_labels(plain)
        matrix, entities = np.array(self.matrix[self.holdout]), self.holdout_entities
        return Batch(matrix, self.texts, self.holdout_warnings, labels, entities=entities)


def prepare(
    table: Table,
    spec: PredictorSpec,
    max_labels: int = MAX_LABELS,
    callers_features: Floats | None = None,
) -> Prepared:
    """Hold rows out first, so that the predictor is the one that the other rows alone give.

    `callers_features` are what a model of the caller's own sees of each row, for the warnings.
    """
    plan, warnings = make_plan(spec, table, max_labels)
    rest, entity = table, entity_type(table, plan.entity_column)
    holdout = kept_out = np.empty(0, np.int64)
    ratios = share_ratios(plan, table) if plan.label_shares else None
    if plan.held_out_share:
        batch, labelled, _ = _read(table, plan, *column_types(table, plan), entity)
        chosen = partition.held_out(batch, labelled, plan, _times(table, plan))
        holdout, kept_out = chosen.rows, np.concatenate([chosen.rows, chosen.unused])
        if ratios:
            draws_from = partition.shuffled(batch, labelled, plan.seed)[1]
            holdout = holdout[ratios.kept(batch.true_labels[holdout], draws_from)]
        of_holdout = holdout_notices(plan, chosen, len(labelled), len(holdout))
        # The rows are read again below, and one copy is enough to hold.
        del batch
        rest = table.without(kept_out)
        try:
            plan, warnings = make_plan(spec, rest, max_labels, is_held_out=True)
        except InvalidInput as error:
            raise InvalidInput(error.code, f"Without the held-out rows: {error}") from None
        warnings += of_holdout
    columns, label = column_types(rest, plan)
    batch, labelled, teaching = _read(table, plan, columns, label, entity)
    shuffle, salt = partition.shuffled(batch, np.setdiff1d(labelled, kept_out), plan.seed)
    rows, task = shuffle.rows, task_of(plan, label)
    if batch.entities is not None:
        check_size(plan, shuffle.entity_count)
        warnings += task.rarity_notices(batch.true_labels[rows], shuffle.places)
    fitted = np.concatenate([rows, teaching])
    keys = batch.entities[fitted] if entity and batch.entities is not None else np.empty(0)
    warnings += teaching_notices(plan, batch, teaching, labelled)
    warnings += blank_feature_notices(plan, batch.matrix, np.concatenate([labelled, teaching]))
    warnings += balance_notices(plan, batch.true_labels[labelled])
    warnings += hazard_notices(table, plan, task, batch, shuffle, callers_features)
    if grouping := Schema(plan, columns, label).grouping:
        for part in (batch[rows[block]] for block in blocks(len(rows), 65536)):
            grouping = grouping.including(part.matrix, part.labels, part.texts)
    # A label such as NA that only held-out rows have is no label to this predictor.
    holdout = holdout[batch.true_labels.present[holdout]]
    held_out = batch.true_labels[holdout]
    unseen = [notice for notice in batch.warnings if notice["code"] == "unseen_category"]
    prepared = Prepared(
        plan=plan,
        columns=columns,
        label=label,
        entity=entity,
        entity_keys=np.unique(keys[~np.isnan(keys)]),
        entity_places=shuffle.places if plan.has_entities else None,
        holdout_entities=None if batch.entities is None else batch.entities[holdout],
        group_values=list(grouping.values) if grouping else [],
        salt=salt.hex(),
        matrix=batch.matrix,
        labels=batch.true_labels.encoded,
        rows=rows,
        holdout=holdout,
        warnings=warnings + [notice for notice in batch.warnings if notice not in unseen],
        holdout_labels=list(held_out.plain),
        texts=batch.texts,
        holdout_warnings=unseen + task.label_notices(held_out, whole_file=False),
        teaching=partition.shuffled(batch, teaching, plan.seed)[0] if len(teaching) else None,
        thinned=ratios.kept(batch.true_labels[rows], salt) if ratios else None,
        label_weights=ratios.of(plan.labels)
        if ratios and plan.traits.needs_training_rows
        else None,
    )
    if ratios and not all(len(prepared.fold(at).calibration) for at in range(plan.fold_count)):
        raise InvalidInput(
            "too_few_rows",
            "Thinned to `label_shares`, the rows leave a fold with none to calibrate on. Add rows, "
            "or use the method 'split'.",
        )
    return prepared


def _read(
    table: Table,
    plan: Plan,
    columns: list[ColumnType],
    label: ColumnType,
    entity: ColumnType | None,
) -> tuple[Batch, Ints, Ints]:
    """Every row; and of those with a label, which may calibrate, and which only teach."""
    labels = task_of(plan, label).read_labels(table)
    labelled = np.flatnonzero(labels.present)
    schema = Schema(plan, columns, label, entity)
    batch = schema.with_copies_as_one(replace(schema.read(table, labelled), labels=labels))
    marks = may_calibrate(table, plan, labels.present)
    return batch, np.flatnonzero(marks), np.flatnonzero(labels.present & ~marks)


def _times(table: Table, plan: Plan) -> Floats | None:
    if plan.time_column is not None:
        return table.numbers(plan.time_column)
    return np.arange(table.row_count, dtype=np.float64) if plan.in_time_order else None
