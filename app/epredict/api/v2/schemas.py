"""The Open Inference Protocol's bodies."""

from typing import Annotated, Any

from pydantic import BaseModel, Field, NonNegativeInt

from epredict.validation import FailFastModel


class TensorMetadata(BaseModel):
    name: str
    datatype: str
    shape: list[int]


class InputTensor(FailFastModel):
    name: str
    datatype: str
    shape: list[Annotated[NonNegativeInt, Field(le=2**31)]] = Field(min_length=1, max_length=2)
    parameters: dict[str, Any] | None = None
    data: list[Any] | None = None


class OutputTensor(TensorMetadata):
    data: list[Any]


class WantedOutput(FailFastModel):
    name: str
    parameters: dict[str, Any] | None = None


class InferRequest(FailFastModel):
    id: str | None = None
    parameters: dict[str, Any] | None = Field(
        None,
        description="`epsilon` and `set_rule`. For regression also `candidates`: numbers with "
        "commas between.",
    )
    inputs: list[InputTensor] = Field(min_length=1)
    outputs: list[WantedOutput] | None = None


class InferReply(BaseModel):
    model_name: str
    model_version: str = Field(description="The predictor's id.")
    id: str | None = None
    parameters: dict[str, Any]
    outputs: list[OutputTensor]


class ModelMetadata(BaseModel):
    name: str
    versions: list[str]
    platform: str
    inputs: list[TensorMetadata]
    outputs: list[TensorMetadata]
    labels: list[str] = Field(
        description="The order of the outputs' second axis. Empty for regression."
    )


class ModelReady(BaseModel):
    name: str
    ready: bool


class ServerMetadata(BaseModel):
    name: str
    version: str
    extensions: list[str]


class ServerLive(BaseModel):
    live: bool


class ServerReady(BaseModel):
    ready: bool


class InferenceError(BaseModel):
    error: str
