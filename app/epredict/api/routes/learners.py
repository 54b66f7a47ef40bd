from typing import Any

from fastapi import APIRouter

from epredict.api.schemas.learners import LearnerDescription, LearnerPage
from epredict.learners import LEARNER_TITLES, LEARNERS, Params, encoder_names

router = APIRouter(tags=["predictors"])


@router.get("/v1/learners")
def list_learners() -> LearnerPage:
    """Each learner's tasks, methods and settings."""
    items = list(map(_describe, LEARNER_TITLES))
    return LearnerPage(items=items, total=len(items), encoders=encoder_names())


def _describe(name: str) -> LearnerDescription:
    by_task = {task: own[name] for task, own in LEARNERS.items() if name in own}
    # Only a learner's settings depend on the task.
    traits = next(iter(by_task.values()))
    return LearnerDescription(
        name=name,
        title=LEARNER_TITLES[name],
        tasks=list(by_task),
        methods=list(traits.methods),
        reads_text=traits.reads_text,
        reads_outputs=traits.reads_outputs,
        settings={task: _schema_of(own.params) for task, own in by_task.items()},
    )


def _schema_of(params: type[Params]) -> dict[str, Any]:
    """Without the class's name and docstring, which are written for developers."""
    schema = params.model_json_schema()
    return {key: value for key, value in schema.items() if key not in ("title", "description")}
