"""Reading uploads in child processes, so that no file can take the server down."""

import logging
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from epredict.errors import EpredictError, InvalidInput, TooLarge, Unavailable
from epredict.service.processes import Died, Processes, WorkerSpec
from epredict.settings import Settings
from epredict.tables import Limits, ReadOptions, read_table

_log = logging.getLogger(__name__)

# A few slow files then leave room for small ones.
_MOST_AT_ONCE = 4
_OTHER_FORM = "Save it as CSV, and send it again."


class Readers:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._limits = Limits(
            settings.max_upload_bytes, settings.max_columns, settings.max_json_depth
        )
        self._processes = Processes(
            WorkerSpec(_set_up, _explain, check_seconds=0.02), _MOST_AT_ONCE
        )

    def warm_up(self) -> None:
        self._processes.warm_up(1)

    def read(self, upload: Path, options: ReadOptions, output: Path) -> dict[str, Any]:
        """Save the upload's table at `output`, and describe it."""
        try:
            arguments = upload, options, self._limits, output
            return dict(self._processes.run("read_and_save", arguments, self._check)[0])
        except Died as cause:
            if str(cause) == "SIGTERM":
                raise Unavailable("stopping", "The service is stopping. Try again.") from None
            _log.warning("A reading process died (%s).", cause)
            raise InvalidInput(
                "unreadable_file",
                f"The process reading the file died ({cause}), so the file is damaged or needs "
                f"more memory than the machine has. {_OTHER_FORM}",
            ) from None

    def _check(self, seconds: float, memory: int) -> None:
        for used, setting, unit in (
            (seconds, "max_read_seconds", "seconds"),
            (memory, "max_read_memory_bytes", "bytes of memory"),
        ):
            if used > (limit := getattr(self._settings, setting)):
                raise TooLarge(
                    "too_large",
                    f"Reading the file takes over {limit:,} {unit}. Send fewer rows or columns, "
                    f"or raise EPREDICT_{setting.upper()}.",
                )


def read_and_save(
    upload: Path, options: ReadOptions, limits: Limits, output: Path
) -> dict[str, Any]:
    table = read_table(upload, options, limits)
    table.save(output)
    return {name: getattr(table, name) for name in ("row_count", "columns", "read_as", "warnings")}


def _set_up(wait: Callable[[float], object]) -> ModuleType:
    return sys.modules[__name__]


def _explain(error: BaseException) -> EpredictError:
    if isinstance(error, MemoryError):
        return TooLarge("too_large", "Reading the file ran out of memory. Send fewer rows.")
    _log.error("Reading a file failed.", exc_info=error)
    detail = f"Reading the file failed with {type(error).__name__}. {_OTHER_FORM}"
    return InvalidInput("unreadable_file", detail)
