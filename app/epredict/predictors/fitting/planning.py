"""Settling every default of a spec against its table, and refusing what cannot be fitted."""

from dataclasses import replace
from typing import NamedTuple

from epredict.errors import Notice
from epredict.predictors.fitting.features import choose_features, has_only_free_text, text_features
from epredict.predictors.fitting.label_shares import ShareRatios
from epredict.predictors.fitting.learner_choice import (
    choose_encoder,
    choose_learner,
    unused_settings,
)
from epredict.predictors.fitting.partition import share_of
from epredict.predictors.fitting.plan_checks import check_labelled_share, check_plan, check_size
from epredict.predictors.fitting.teaching_rows import may_calibrate
from epredict.predictors.plan import Plan
from epredict.predictors.rows.batch import Labels
from epredict.predictors.rows.entities import entity_numbers, read_entities
from epredict.predictors.rows.schema import Schema
from epredict.predictors.spec import Group, PredictorSpec
from epredict.predictors.tasks import TASKS, task_of
from epredict.tables import ColumnType, Table

MAX_LABELS = 1000


class Planned(NamedTuple):
    plan: Plan
    warnings: list[Notice]


def make_plan(
    spec: PredictorSpec, table: Table, max_labels: int = MAX_LABELS, is_held_out: bool = False
) -> Planned:
    """`is_held_out` says that the held-out rows have already been taken from the table."""
    label = table.resolve(spec.label_column)
    entity, time, marks = (
        None if name is None else table.resolve(name)
        for name in (spec.entity_column, spec.time_column, spec.calibration_column)
    )
    choice = choose_learner(spec, has_only_free_text(spec, table, [label, entity, marks]))
    unused, warnings = unused_settings(spec, choice)
    labels = TASKS[spec.task].plan_labels(
        table, label, spec, choice.traits.reads_outputs, max_labels
    )
    features, notices = labels.settings.get("features"), list[Notice]()
    if not features:
        features, notices = choose_features(spec, table, [label, entity, marks], choice.traits)
    settled = {
        "label_column": label,
        "labels": labels.labels,
        "features": features,
        "entity_column": entity,
        "time_column": time,
        "calibration_column": marks,
        "method": choice.method,
        "learner": choice.learner,
        "learner_params": choice.params,
        "encoder": choose_encoder(spec) if choice.traits.needs_encoder else None,
        "group_by": list(dict.fromkeys(table.resolve(name) for name in spec.group_by)),
        "groups": [_resolve_group(group, table) for group in spec.groups],
    }
    given = {name: getattr(spec, name) for name in Plan.model_fields if hasattr(spec, name)}
    plan = Plan.model_validate(given | settled | labels.settings | dict.fromkeys(unused))
    warnings += notices + labels.warnings + check_plan(plan, table)
    if not is_held_out:
        check_labelled_share(plan, labels.labelled_rows, table.row_count)
    is_plain = entity is None and marks is None
    count = labels.labelled_rows if is_plain else _calibrating_entities(plan, table)
    check_size(plan, count - (0 if is_held_out else share_of(count, plan.held_out_share)))
    if plan.label_shares and not is_held_out:
        share_ratios(plan, table)
    # Refuses a table that lacks the text which its learner needs.
    text_features(plan, table)
    if plan.groups:
        # Building the groups checks their conditions against the columns' types.
        Schema(plan, *column_types(table, plan))
    return Planned(plan, warnings)


def column_types(table: Table, plan: Plan) -> tuple[list[ColumnType], ColumnType]:
    """Of the plan's columns, and of its label."""
    texts = text_features(plan, table)
    types = [
        ColumnType(name, "text") if name in texts else table.column_type(name)
        for name in plan.columns
    ]
    return types, _label_type(table, plan)


def _label_type(table: Table, plan: Plan) -> ColumnType:
    if TASKS[plan.task].label_kind == "number":
        return table.column_type(plan.label_column)
    return replace(table.column_type(plan.label_column, as_category=True), categories=plan.labels)


def share_ratios(plan: Plan, table: Table) -> ShareRatios:
    """Refuses `label_shares` that do not suit the table."""
    labels = _labels(plan, table)
    return ShareRatios(plan, labels[labels.present])


def _labels(plan: Plan, table: Table) -> Labels:
    return task_of(plan, _label_type(table, plan)).read_labels(table)


def _calibrating_entities(plan: Plan, table: Table) -> int:
    marks = may_calibrate(table, plan, _labels(plan, table).present)
    if plan.entity_column is None:
        return int(marks.sum())
    keys = read_entities(table, plan.entity_column, plan.entity_prefix)
    return int(entity_numbers(keys[marks]).max()) + 1


def _resolve_group(group: Group, table: Table) -> Group:
    where = {table.resolve(column): wanted for column, wanted in group.where.items()}
    weight = None if group.weight_column is None else table.resolve(group.weight_column)
    return Group(name=group.name, where=where, weight_column=weight)
