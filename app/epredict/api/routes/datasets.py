from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse

from epredict.api.bodies import JsonRoute, TheService, json_reply, location
from epredict.api.limits.disconnects import run_while_wanted
from epredict.api.limits.turns import AT_ONCE
from epredict.api.limits.uploads import BINARY, receive_file
from epredict.api.schemas.common import Limit, Offset
from epredict.api.schemas.datasets import (
    Dataset,
    DatasetLabels,
    DatasetPage,
    DatasetRows,
    SamplePage,
    UploadOptions,
)
from epredict.predictors import ColumnHints
from epredict.samples import SAMPLES, sample_csv

router = APIRouter(tags=["datasets"], route_class=JsonRoute)

# Of the four that there are.
_READERS_FOR_ONE_KEY = 3

_ROWS = {"type": "array", "items": {"type": "object", "additionalProperties": True}}
_JSON = {"type": "object", "properties": {"rows": _ROWS}, "required": ["rows"]}
_UPLOAD = {"required": True, "content": {**BINARY, "application/json": {"schema": _JSON}}}
_CSV: dict[str, Any] = {"content": {"text/csv": {"schema": {"type": "string"}}}}


@router.post(
    "/v1/datasets", status_code=201, response_model=Dataset, openapi_extra={"requestBody": _UPLOAD}
)
async def upload_dataset(
    request: Request, service: TheService, options: Annotated[UploadOptions, Query()]
) -> Response:
    """Send a table as the raw body, of any content type, or as the multipart field `file`.

    It may be CSV, TSV, space-separated, xlsx, xls, ods, Parquet, JSON (a list of rows, or
    `{"rows": [...]}`), JSON Lines, ARFF, SPSS, Stata or SAS, or a gzip or zip of one of these.
    The query overrides what is detected; `read_as` and
    `warnings` in the reply say how it was read.
    """
    read_options = options.read_options()
    with service.datasets.incoming() as path:
        file_name = await receive_file(request, path, service.settings.max_upload_bytes)
        name = options.name or file_name
        requested = options.model_dump(exclude_defaults=True, exclude={"name"})
        create = partial(service.datasets.create, path, read_options, name, requested)
        at_once = _READERS_FOR_ONE_KEY if service.settings.has_keys else AT_ONCE
        dataset = await run_while_wanted(request, create, at_once)
    return json_reply(dataset, 201, location(request, f"/v1/datasets/{dataset['id']}"))


@router.get("/v1/datasets", response_model=DatasetPage)
def list_datasets(service: TheService, offset: Offset = 0, limit: Limit = 100) -> Response:
    """The datasets, newest first."""
    return json_reply(service.datasets.page(offset, limit))


@router.get("/v1/datasets/{dataset_id}", response_model=Dataset)
def get_dataset(service: TheService, dataset_id: str) -> Response:
    """A dataset's columns, and how its file was read."""
    return json_reply(service.datasets.get(dataset_id))


@router.get("/v1/datasets/{dataset_id}/rows", response_model=DatasetRows)
def get_dataset_rows(
    service: TheService, dataset_id: str, offset: Offset = 0, limit: Limit = 100
) -> Response:
    """Rows in file order, as they were understood."""
    return json_reply(service.datasets.rows(dataset_id, offset, limit))


@router.get("/v1/datasets/{dataset_id}/hints", response_model=ColumnHints)
def get_dataset_hints(service: TheService, dataset_id: str) -> Response:
    """The columns that look like people, times or free text, to help with a fit's settings."""
    return json_reply(service.datasets.hints(dataset_id))


@router.get("/v1/datasets/{dataset_id}/labels", response_model=DatasetLabels)
def get_dataset_labels(
    service: TheService,
    dataset_id: str,
    predictor_id: Annotated[str, Query(description="An id or a name.")],
) -> Response:
    """The true labels in file order, as that predictor reads them, to set beside its answers."""
    return json_reply(service.answers.true_labels(service.catalog.get(predictor_id), dataset_id))


@router.get(
    "/v1/datasets/{dataset_id}/file", response_class=Response, responses={200: {"content": BINARY}}
)
def download_dataset(service: TheService, dataset_id: str) -> Response:
    """The bytes that were uploaded."""
    content: Iterator[bytes] = service.datasets.original(dataset_id)
    # Taking the first chunk here lets a failure become an error reply.
    return StreamingResponse(
        chain([next(content, b"")], content), media_type="application/octet-stream"
    )


@router.delete("/v1/datasets/{dataset_id}", status_code=204)
def delete_dataset(service: TheService, dataset_id: str) -> None:
    """Delete a dataset and its files. Predictors already fitted on it keep working."""
    service.datasets.delete(dataset_id)


@router.get("/v1/samples", response_model=SamplePage)
async def list_samples() -> Response:
    """Small labelled tables to try the service on."""
    items = [{"name": name, **sample._asdict()} for name, sample in SAMPLES.items()]
    return json_reply({"items": items, "total": len(items)})


@router.get("/v1/samples/{sample_name}", response_class=Response, responses={200: _CSV})
def download_sample(sample_name: str) -> Response:
    """A sample as CSV, ready to upload."""
    return Response(sample_csv(sample_name), media_type="text/csv")
