"""Refusing a plan that its table cannot serve, and warning of settings that may mislead."""

from epredict.errors import InvalidInput, Notice
from epredict.message_format import counted, listed
from epredict.predictors.plan import Plan
from epredict.predictors.rows.entities import prefix_of
from epredict.predictors.spec import MAX_GROUPS, grouped_columns
from epredict.tables import Table, canonical_text, kept_apart


def check_plan(plan: Plan, table: Table) -> list[Notice]:
    check_combination(plan)
    _check_group_count(plan, table)
    _check_entity_prefix(plan, table)
    return _check_time_order(plan, table) + _merged_group_notices(plan, table)


def check_combination(plan: Plan) -> None:
    """All that needs no table."""
    _check_features(plan)
    _check_regression(plan)
    _check_entity_column(plan)
    _check_choice_of_rows(plan)


def check_labelled_share(plan: Plan, labelled: int, row_count: int) -> None:
    if plan.task == "regression" and 2 * labelled < row_count:
        raise InvalidInput(
            "label_mostly_missing",
            f"The column {plan.label_column!r} has a number in only {labelled:,} of {row_count:,} "
            "rows. Check that it is the right one. If so, remove the other rows; the guarantee is "
            "then about rows like those that have a number.",
        )


def check_size(plan: Plan, count: int) -> None:
    """`count` is of the labelled rows that are not held out, or of their entities."""
    needed, limit = plan.folds or 1 + plan.traits.needs_training_rows, plan.traits.row_limit
    if not plan.traits.needs_training_rows and 0 < count <= (aside := plan.rows_set_aside(count)):
        units = "rows" if plan.entity_column is None else "entities"
        raise InvalidInput(
            f"too_few_{units}",
            f"This predictor sets {aside} labelled {units} aside to learn its knee, and has only "
            f"{count}. Add {units}, or give a `knee`.",
        )
    if count < needed and plan.entity_column is not None:
        other_ways = f", set `folds` to {count}, use the method 'split'," if count > 1 else ""
        raise InvalidInput(
            "too_few_entities",
            f"This predictor needs at least {needed} entities in {plan.entity_column!r} that have "
            f"a label and are not held out, and has {count}. Add entities{other_ways} or hold out "
            "fewer.",
        )
    if count < needed:
        raise InvalidInput(
            "too_few_rows",
            f"This predictor needs at least {needed} {'distinct ' * plan.duplicates_as_one}"
            f"labelled rows{' that may calibrate' * bool(plan.calibration_column)}, and has "
            f"{count}. Add rows, or lower `folds` or `holdout_fraction`.",
        )
    if limit and count > limit:
        raise InvalidInput(
            "too_many_rows",
            f"The full predictor '{plan.learner}' takes at most {limit:,} "
            f"{'rows' if plan.entity_column is None else 'entities'}, and the data has {count:,}. "
            "Use the method 'cross', which has no such limit.",
        )


def _check_features(plan: Plan) -> None:
    if not plan.features and not plan.is_gaussian:
        raise InvalidInput(
            "no_features",
            f"No column besides {plan.label_column!r} serves as a feature; by default, ids, free "
            "text and constant columns are left out. Add columns, or name some in `features`."
            + ("" if plan.traits.reads_text else " The learners 'text' and 'auto' read free text."),
        )


def _check_regression(plan: Plan) -> None:
    if plan.is_gaussian and (plan.is_grouped or plan.has_entities):
        entities = "`duplicates_as_one`" if plan.duplicates_as_one else "`entity_column`"
        refused = "groups" if plan.is_grouped else entities
        raise InvalidInput(
            "not_valid_with_gaussian",
            f"The learner 'gaussian' takes no {refused}: it assumes independent noise of one "
            "variance in all rows. Use 'linear_regression'.",
        )
    if plan.task == "regression" and plan.label_column in grouped_columns(
        plan.group_by, plan.groups
    ):
        raise InvalidInput(
            "invalid_group",
            f"For regression, a group cannot depend on the label {plan.label_column!r}. Group by "
            "other columns.",
        )


def _check_entity_column(plan: Plan) -> None:
    if plan.entity_prefix is not None and plan.entity_column is None:
        raise InvalidInput(
            "invalid_entity_prefix", "`entity_prefix` needs an `entity_column` whose ids it cuts."
        )
    if plan.duplicates_as_one and plan.entity_column is not None:
        raise InvalidInput(
            "invalid_entity_column",
            "`duplicates_as_one` cannot go with `entity_column`, since a row has only one entity. "
            "Copies within an entity stay together anyway; remove any others from the file.",
        )
    roles = {
        "the label": [plan.label_column],
        "a feature": plan.features,
        "used in groups": plan.columns,
    }
    for role, names in roles.items():
        if plan.entity_column in names:
            raise InvalidInput(
                "invalid_entity_column",
                f"The `entity_column` {plan.entity_column!r} cannot also be {role}: a new entity "
                "always has a value there that training did not.",
            )


def _check_choice_of_rows(plan: Plan) -> None:
    if plan.learn_from_holdout and not plan.holdout_fraction:
        raise InvalidInput(
            "nothing_held_out", "`learn_from_holdout` needs a `holdout_fraction` over 0."
        )
    is_full, marks = plan.method == "full", plan.calibration_column
    of_shares = {
        "a number, which has no labels to share out": plan.task == "regression",
        "a full predictor, all of whose rows calibrate": is_full,
        "entities, since thinning their rows would not give them those shares": plan.has_entities,
        "`calibration_column`: mark a sample with the live shares as true instead": marks
        is not None,
    }
    of_marks = {
        "a full predictor, which learns only from the rows that calibrate it": is_full,
        "that column as the label, a feature, a group, the entity or the time": marks
        in (*plan.columns, plan.label_column, plan.entity_column, plan.time_column),
    }
    for name, clashes in (("label_shares", of_shares), ("calibration_column", of_marks)):
        for other in (other for other, holds in clashes.items() if holds and getattr(plan, name)):
            raise InvalidInput(f"invalid_{name}", f"`{name}` cannot go with {other}.")


def _check_entity_prefix(plan: Plan, table: Table) -> None:
    if (separator := plan.entity_prefix) is None or plan.entity_column is None:
        return
    ids = [id for id in table.texts(plan.entity_column) if id]
    if all(prefix_of(id, separator) == id for id in ids):
        raise InvalidInput(
            "invalid_entity_prefix",
            f"No id in {plan.entity_column!r} has anything before {separator!r}: {listed(ids, 3)}. "
            "`entity_prefix` is the separator, such as '_' for 309_1, and not the prefix itself.",
        )


def _check_time_order(plan: Plan, table: Table) -> list[Notice]:
    notices = []
    for column in (c for c in table.columns if c["name"] == plan.time_column):
        faults = {
            "comes with `in_time_order`. Give only one of them": plan.in_time_order,
            "is the label": column["name"] == plan.label_column,
            "was not read as dates or numbers. Write dates as YYYY-MM-DD, or sort the rows and use "
            "`in_time_order`": column["type"] not in ("date", "number"),
            "never varies": column["distinct"] < 2,
        }
        for fault in (fault for fault, holds in faults.items() if holds):
            raise InvalidInput(
                "invalid_time_column", f"The `time_column` {column['name']!r} {fault}."
            )
        if column["missing"]:
            detail = (
                f"The column {column['name']!r} has no time in "
                f"{counted(column['missing'], 'row')}. Such rows count as the earliest."
            )
            notices.append(Notice(code="missing_times", detail=detail))
    if plan.has_time_order and not plan.holdout_fraction:
        detail = (
            "The time order had no effect: it chooses the held-out rows, and `holdout_fraction` is "
            "0. So nothing shows how later rows fare."
        )
        notices.append(Notice(code="nothing_held_out", detail=detail))
    return notices


def _check_group_count(plan: Plan, table: Table) -> None:
    grouped = [column for column in table.columns if column["name"] in plan.group_by]
    count = len(plan.groups) + sum(c["distinct"] + bool(c["missing"]) for c in grouped)
    if count > MAX_GROUPS:
        raise InvalidInput(
            "too_many_groups",
            f"`group_by` and `groups` make {count:,} groups, and the limit is {MAX_GROUPS}. Group "
            "by columns with fewer values, or give ranges in `groups`.",
        )


def _merged_group_notices(plan: Plan, table: Table) -> list[Notice]:
    notices = []
    for name in (c["name"] for c in table.columns if c["type"] == "number"):
        if name in plan.group_by and name != plan.label_column:
            usual = {value: canonical_text(value) for value in table.value_counts(name)}
            if padded := sorted(kept_apart(usual, declared=False).values()):
                detail = (
                    f"The column {name!r} holds numbers, so in `group_by` the last zeros of "
                    f"{listed(padded)} make no group of their own. If they should, upload the "
                    f"file with `type={name}:category`."
                )
                notices.append(Notice(code="merged_groups", detail=detail))
    return notices
