from typing import Any

from pydantic import BaseModel, Field

from epredict.api.schemas.common import Page
from epredict.learners import Method, TaskName


class LearnerDescription(BaseModel):
    name: str = Field(description="What a fit's `learner` takes.")
    title: str = Field(description="The same in plain words.")
    tasks: list[TaskName]
    methods: list[Method] = Field(description="The first is the default.")
    reads_text: bool = Field(description="Whether it learns from the words of free text.")
    reads_outputs: bool = Field(description="Whether its columns are your own model's outputs.")
    settings: dict[str, dict[str, Any]] = Field(
        description="For each of its tasks, the JSON Schema of a fit's `learner_params`."
    )


class LearnerPage(Page[LearnerDescription]):
    encoders: list[str] = Field(
        description="What `encoder` takes, with the default first. Empty unless the extra "
        "`embeddings` is installed, which the learner `embedding` needs."
    )
