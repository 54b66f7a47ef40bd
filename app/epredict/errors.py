"""What can go wrong, and what is only worth a warning."""

from typing import NotRequired

from typing_extensions import TypedDict


class Notice(TypedDict):
    """A warning: a stable code, and a sentence that names the cause and the remedy."""

    code: str
    detail: str
    # For a warning whose remedy is a setting that names columns: those that it suspects.
    columns: NotRequired[list[str]]
    # The separator, where only the first part of the first column's values is suspected.
    entity_prefix: NotRequired[str]


class EpredictError(Exception):
    """A failure with a stable code, and a sentence that names the cause and the remedy."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return self.detail


class InvalidInput(EpredictError, ValueError):
    """The request or its data is wrong."""


class TooLarge(EpredictError):
    """The input has more bytes than allowed."""


class NotFound(EpredictError):
    """Nothing has that id or name."""


class Conflict(EpredictError):
    """The request contradicts what is stored."""


class Unauthorized(EpredictError):
    """The API key is absent or unknown."""


class Forbidden(EpredictError):
    """The caller may not do this."""


class Busy(EpredictError):
    """A queue is full, or a key has called too often, for about so many seconds."""

    def __init__(self, code: str, detail: str, seconds: int = 5) -> None:
        super().__init__(code, detail)
        self.seconds = seconds


class Unavailable(EpredictError):
    """The database or the disk cannot be used for now."""


class Unreadable(EpredictError):
    """A stored file is damaged, or was written by a newer version."""
