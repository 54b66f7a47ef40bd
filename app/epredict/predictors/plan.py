"""Settling every default of a spec against its table, and refusing what cannot be fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from epredict.conformal.folds import share_of
from epredict.errors import InvalidInput, Notice
from epredict.learners import BAG_LIMITS, PARAMS
from epredict.phrases import listed
from epredict.predictors.label_space import label_notices, label_space, seen_labels
from epredict.predictors.probabilities import probability_columns
from epredict.predictors.schema import Schema
from epredict.predictors.spec import MAX_GROUPS, Group, PredictorSpec
from epredict.tables import Table, resolve_column

# A spec with every default filled in, as plain data. It is stored with the predictor.
Plan = dict[str, Any]

MAX_LABELS = 1000


@dataclass(frozen=True)
class Planned:
    plan: Plan
    warnings: list[Notice]


def make_plan(spec: PredictorSpec, table: Table, max_labels: int = MAX_LABELS) -> Planned:
    names = [column["name"] for column in table.columns]
    plan = spec.model_dump(include=set(PredictorSpec.model_fields))
    plan |= _method_and_learner(spec)
    plan["learner_params"] = _learner_params(plan["learner"], spec.learner_params)
    plan["label_column"] = resolve_column(spec.label_column, names)
    plan["group_by"] = list(dict.fromkeys(resolve_column(name, names) for name in spec.group_by))
    plan["groups"] = [_resolve_group(group, names) for group in spec.groups]

    seen = seen_labels(table, plan["label_column"], spec)
    plan["labels"] = label_space(plan["label_column"], seen, max_labels)
    warnings = _clear_unused(plan, spec)
    if plan["learner"] == "probabilities":
        plan["labels"], plan["features"] = probability_columns(table, plan, spec)
    else:
        plan["features"] = _features(spec, table, plan["label_column"], warnings)
    _check_sizes(plan, seen.counts.total())
    _check_group_count(plan, table)
    if plan["groups"]:
        # Building the groups checks their conditions against the columns' types.
        Schema.of(table, plan).grouping(plan)
    return Planned(plan, warnings + label_notices(plan["labels"], seen, table.row_count))


def fold_count(plan: Plan) -> int:
    return int(plan["folds"] or 1)


def _method_and_learner(spec: PredictorSpec) -> dict[str, str]:
    learner = spec.learner or (
        "nearest_neighbors" if spec.method == "full" else "gradient_boosting"
    )
    usual = "full" if learner in BAG_LIMITS else "split" if learner == "probabilities" else "cross"
    method = spec.method or usual
    if (method == "full") != (usual == "full"):
        raise InvalidInput(
            "learner_method_mismatch",
            f"The learner '{learner}' does not work with the method '{method}': 'full' takes "
            f"{listed(BAG_LIMITS)}, and 'split' and 'cross' take the others.",
        )
    return {"method": method, "learner": learner}


def _learner_params(learner: str, given: dict[str, Any]) -> dict[str, Any]:
    try:
        return PARAMS[learner].model_validate(given).model_dump(mode="json")
    except ValidationError as error:
        problem = error.errors()[0]
        raise InvalidInput(
            "invalid_learner_params",
            f"learner_params.{problem['loc'][0]}: {problem['msg']}. The learner '{learner}' takes "
            f"{listed(PARAMS[learner].model_fields, 20) or 'no parameters'}.",
        ) from None


def _resolve_group(group: Group, names: list[str]) -> dict[str, Any]:
    weight = group.weight_column
    where = group.model_dump()["where"]
    return {
        "name": group.name,
        "where": {resolve_column(column, names): wanted for column, wanted in where.items()},
        "weight_column": None if weight is None else resolve_column(weight, names),
    }


def _clear_unused(plan: Plan, spec: PredictorSpec) -> list[Notice]:
    """Blank the settings that this method and learner ignore, and warn of any that was changed."""
    method, learner = plan["method"], plan["learner"]
    unused = [] if method == "cross" else ["folds", "fold_weights"]
    if method != "split" or learner == "probabilities":
        unused.append("calibration_fraction")
    if method == "full":
        unused += ["score", "smoothing"]
    plan.update(dict.fromkeys(unused))
    defaults = PredictorSpec.model_fields
    changed = [name for name in unused if getattr(spec, name) != defaults[name].default]
    detail = f"{listed(changed)} had no effect: '{method}' with '{learner}' has no such setting."
    return [Notice(code="unused_setting", detail=detail)] if changed else []


def _features(spec: PredictorSpec, table: Table, label: str, warnings: list[Notice]) -> list[str]:
    if spec.features is not None:
        names = [column["name"] for column in table.columns]
        features = list(dict.fromkeys(resolve_column(name, names) for name in spec.features))
        if label in features:
            raise InvalidInput(
                "label_in_features", f"The label column {label!r} cannot be one of the features."
            )
        return features
    others = [column for column in table.columns if column["name"] != label]
    if left_out := [column["name"] for column in others if column["left_out"]]:
        detail = (
            f"Left out of the features as ids, free text or constants: {listed(left_out)}. "
            "To use such a column, list it in `features`."
        )
        warnings.append(Notice(code="columns_left_out", detail=detail))
    if len(left_out) == len(others):
        raise InvalidInput(
            "no_features",
            f"No column besides {label!r} can serve as a feature: ids, free text and constant "
            "columns are left out. Add columns, or name some in `features`.",
        )
    return [column["name"] for column in others if not column["left_out"]]


def _check_sizes(plan: Plan, labelled: int) -> None:
    if len(plan["labels"]) < 2:
        raise InvalidInput(
            "one_label",
            f"The column {plan['label_column']!r} has only one label, {listed(plan['labels'])}. "
            "Prediction needs at least two: add rows with another, or choose another column.",
        )
    rows = labelled - share_of(labelled, plan["holdout_fraction"])
    needed = plan["folds"] or (1 if plan["learner"] == "probabilities" else 2)
    if rows < needed:
        raise InvalidInput(
            "too_few_rows",
            f"This predictor needs at least {needed} labelled rows, and has {rows}. Add rows, or "
            "lower `folds` or `holdout_fraction`.",
        )
    limit = BAG_LIMITS.get(plan["learner"], np.inf)
    if rows > limit:
        raise InvalidInput(
            "too_many_rows",
            f"The full predictor '{plan['learner']}' takes at most {limit:,} rows, and the data "
            f"has {rows:,}. Use the method 'cross', which has no such limit.",
        )


def _check_group_count(plan: Plan, table: Table) -> None:
    grouped = [column for column in table.columns if column["name"] in plan["group_by"]]
    count = len(plan["groups"]) + sum(c["distinct"] + bool(c["missing"]) for c in grouped)
    if count > MAX_GROUPS:
        raise InvalidInput(
            "too_many_groups",
            f"`group_by` and `groups` make {count:,} groups, and the limit is {MAX_GROUPS}. Group "
            "by columns with fewer values, or give ranges in `groups`.",
        )
