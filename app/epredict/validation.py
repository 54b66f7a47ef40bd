"""Models for input from outside, whose refusal costs no more than their acceptance."""

from contextlib import suppress
from itertools import islice
from typing import Any

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, model_validator
from pydantic_core import CoreSchema

_COLLECTIONS = ("list", "dict", "tuple", "set", "frozenset")
_UNKNOWN_FIELDS_NAMED = 5


def _fail_fast(part: Any, handler: GetCoreSchemaHandler, seen: set[int]) -> None:
    if not isinstance(part, dict | list | tuple) or id(part) in seen:
        return
    seen.add(id(part))
    if isinstance(part, dict):
        if part.get("type") in _COLLECTIONS:
            part["fail_fast"] = True
        elif part.get("type") == "definition-ref":
            # A type that refers to itself is still being built.
            with suppress(LookupError):
                _fail_fast(handler.resolve_ref_schema(part), handler, seen)
        # These two hold the user's values, and not schemas.
        part = [inner for key, inner in part.items() if key not in ("default", "metadata")]
    for inner in part:
        _fail_fast(inner, handler, seen)


class FailFastModel(BaseModel):
    """Each list and map in it stops at its first bad item.

    Pydantic would build an error for every one, of hundreds of times the item's size.
    """

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        schema = handler(source)
        _fail_fast(schema, handler, set())
        return schema


class StrictModel(FailFastModel):
    """A misspelt field is an error, never a default silently used."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _with_few_unknown_fields(cls, data: Any) -> Any:
        """Each would get an error too, and pydantic has no setting that stops at the first."""
        if not isinstance(data, dict):
            return data
        most = len(cls.__pydantic_fields__) + _UNKNOWN_FIELDS_NAMED
        if len(data) <= most:
            return data
        known = {name: data[name] for name in cls.__pydantic_fields__ if name in data}
        return dict(islice(data.items(), most)) | known
