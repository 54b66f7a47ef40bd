"""A predictor's record, as users see it."""

from typing import Any

from epredict.learners import member_shares
from epredict.predictors import AnyEvaluation, Plan, StoredPredictor, training_values

_SHOWN = ("id", "name", "created_at", "dataset_id", "status", "progress", "error", "warnings")
_UNKNOWN_UNTIL_READY = dict.fromkeys(
    ["columns", "group_names", "calibration_sizes", "fold_smoothing", "evaluation"]
)


def summary_of(stored: StoredPredictor, evaluation: AnyEvaluation | None) -> dict[str, Any]:
    plan, model = stored.plan, stored.folds[0].model or {}
    # Settings that only the fit could settle.
    settled = {"knee": model["knee"]} if "knee" in model else {}
    if members := member_shares([fold.model or {} for fold in stored.folds]):
        settled["members"] = members
    # A model of a number keeps its learner's part one level down.
    if encoder := model.get("centre", model).get("encoder"):
        settled |= {"encoder_revision": encoder["revision"], "encoder_sha256": encoder["sha256"]}
    if plan.is_gaussian:
        settled["learner_params"] = plan.learner_params | {"power": model["power"]}
    return settled | {
        "columns": [
            {"name": column.name, "type": column.kind, "examples": column.categories[:20]}
            for column in stored.columns
        ],
        "group_names": [g.name for g in stored.plan.groups] + [v.name for v in stored.group_values],
        "calibration_sizes": [fold.size for fold in stored.folds],
        "fold_smoothing": [fold.smoothing for fold in stored.folds if fold.smoothing],
        "evaluation": evaluation,
        "keeps_truths": stored.keeps_truths,
    }


def predictor_view(record: dict[str, Any], holder: dict[str, Any] | None) -> dict[str, Any]:
    """`holder` is the predictor that its name now means."""
    plan, summary = Plan(**record["plan"]), record["summary"] or _UNKNOWN_UNTIL_READY
    view: dict[str, Any] = {key: record[key] for key in _SHOWN} | plan.model_dump(
        exclude={"from_reviews"}
    )
    view["warnings"] = view["warnings"] + (record["notes"] or [])
    view |= {"members": None} | summary
    if report := summary["evaluation"]:
        own = view["warnings"]
        view["warnings"] = own + [notice for notice in report["warnings"] if notice not in own]
    if summary["fold_smoothing"]:
        view["smoothing"] = summary["fold_smoothing"][0]
    held = training_values(plan, view.pop("keeps_truths", record["summary"] is None))
    requested = record["spec"] and {k: v for k, v in record["spec"].items() if k != "from_reviews"}
    view |= {
        "is_live": holder is not None and holder["id"] == record["id"],
        "origin": record["origin"],
    }
    return view | {"training_values": held, "requested": requested}
