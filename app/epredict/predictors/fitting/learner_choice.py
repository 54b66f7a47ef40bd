"""Which learner and method a spec means, and which of its settings they use."""

from typing import Any, NamedTuple

from pydantic import ValidationError

from epredict.errors import InvalidInput, Notice
from epredict.learners import LEARNERS, Learner, Method, encoder_names, require_installed
from epredict.message_format import listed
from epredict.predictors.plan import learners_of
from epredict.predictors.spec import PredictorSpec

_FULL_BY_DEFAULT = {"classification": "nearest_neighbors", "regression": "gaussian"}


class Choice(NamedTuple):
    learner: str
    traits: Learner[Any]
    method: Method
    params: dict[str, Any]


def choose_learner(spec: PredictorSpec, has_only_free_text: bool) -> Choice:
    # Parameters that come with no learner's name have always been boosting's.
    usual = "text" if has_only_free_text and not spec.learner_params else "gradient_boosting"
    if spec.method == "full":
        usual = _FULL_BY_DEFAULT[spec.task]
    learner, public = spec.learner or usual, LEARNERS[spec.task]
    if (traits := learners_of(spec.task).get(learner)) is None:
        [other] = set(LEARNERS) - {spec.task}
        raise InvalidInput(
            "learner_task_mismatch",
            f"The learner '{learner}' is for {other}. Set `task` to '{other}', or choose one for "
            f"{spec.task}: {listed(public, 20)}.",
        )
    if spec.method not in (None, *traits.methods):
        suited = [name for name, own in public.items() if spec.method in own.methods]
        raise InvalidInput(
            "learner_method_mismatch",
            f"The learner '{learner}' does not work with the method '{spec.method}', but with "
            f"{listed(traits.methods)}. The method '{spec.method}' takes {listed(suited, 20)}.",
        )
    return Choice(learner, traits, spec.method or traits.methods[0], _params(learner, traits, spec))


def choose_encoder(spec: PredictorSpec) -> str:
    require_installed()
    names = encoder_names()
    if spec.encoder not in (None, *names):
        raise InvalidInput(
            "unknown_encoder",
            f"The encoder {spec.encoder!r} is not among those that EPREDICT_ENCODERS lists: "
            f"{listed(names, 20)}.",
        )
    return spec.encoder or names[0]


def unused_settings(spec: PredictorSpec, choice: Choice) -> tuple[list[str], list[Notice]]:
    """The settings that this method and learner ignore, and a warning if any was changed."""
    (learner, traits, method, _), is_regression = choice, spec.task == "regression"
    unused = [] if method == "cross" else ["folds", "fold_weights"]
    if method != "split" or not traits.needs_training_rows:
        unused.append("calibration_fraction")
    if method == "full" or is_regression:
        unused += ["score", "smoothing"]
    if not (is_regression and traits.reads_outputs):
        unused += ["prediction_column", "scale_column"]
    if is_regression or not traits.reads_outputs:
        unused += ["probability_columns", "outputs"]
    if not is_regression or traits.needs_training_rows:
        unused.append("knee")
    if not traits.needs_encoder:
        unused.append("encoder")
    defaults = PredictorSpec.model_fields
    changed = [name for name in unused if getattr(spec, name) != defaults[name].default]
    detail = (
        f"{listed(changed)} had no effect: '{method}' with '{learner}' has no such setting"
        f"{' for regression' if is_regression else ''}."
    )
    return unused, [Notice(code="unused_setting", detail=detail)] if changed else []


def _params(learner: str, traits: Learner[Any], spec: PredictorSpec) -> dict[str, Any]:
    try:
        return dict(traits.params.model_validate(spec.learner_params).model_dump(mode="json"))
    except ValidationError as error:
        problem = error.errors()[0]
        raise InvalidInput(
            "invalid_learner_params",
            f"learner_params.{problem['loc'][0]}: {problem['msg']}. The learner '{learner}' takes "
            f"{listed(traits.params.model_fields, 20) or 'no parameters'}.",
        ) from None
