"""The steps of a fit. Each may run twice, or on any worker, with the same effect."""

import logging
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

import sqlalchemy as sa

from epredict.errors import EpredictError, InvalidInput, Unavailable
from epredict.service.names import settle_fit
from epredict.service.processes import Check, Died, Processes
from epredict.settings import Settings
from epredict.store import records
from epredict.store.files import StoredFile
from epredict.store.storage import Storage
from epredict.store.tables import Record, datasets, predictors

_log = logging.getLogger(__name__)

_MAX_DEATHS = 3
# The share of the progress that encoding texts takes, in a fit that does.
_OF_ENCODING = 0.5
_Result = TypeVar("_Result")


class _Unwanted(Exception):
    """The predictor was deleted, or has already ended."""


class Fits:
    """A step returns None once the fit is over, having recorded any failure."""

    def __init__(self, storage: Storage, settings: Settings, processes: Processes) -> None:
        self._database, self._files = storage.database, storage.files
        self._settings, self._processes = settings, processes

    def prepare(self, id: str) -> tuple[StoredFile, int, int] | None:
        """The rows read for fitting, the number of folds, and of parts to encode their texts in."""

        def step(record: Record) -> tuple[StoredFile, int, int]:
            with self._database.write() as connection:
                _update(connection, id, status="fitting")
                table = records.get(connection, datasets, record["dataset_id"])["table_file"]
            # Format 1 kept no spec, but a plan is one with its defaults filled in.
            spec = record["spec"] or {k: v for k, v in record["plan"].items() if v is not None}
            arguments = spec, self._settings.max_labels
            file, (settled, parts) = self._run(
                record, "prepare", [table], *arguments, progress=0.05
            )
            with self._database.write() as connection:
                _update(connection, id, **settled)
            fits = 2 if spec.get("learn_from_holdout") else 1
            return file, (record["plan"]["folds"] or 1) * fits, parts

        return self._attempt(id, step)

    def encode(self, id: str, training: StoredFile, index: int, count: int) -> StoredFile | None:
        def step(record: Record) -> StoredFile:
            share = _OF_ENCODING / count
            return self._run(record, "encode", [training], index, count, progress=share)[0]

        return self._attempt(id, step)

    def fit_fold(
        self, id: str, training: list[StoredFile], index: int, count: int
    ) -> StoredFile | None:
        """`training` has the rows, and then any encoded texts."""

        def step(record: Record) -> StoredFile:
            share = (0.9 - _OF_ENCODING * bool(training[1:])) / count
            return self._run(record, "fit_fold", training, index, progress=share)[0]

        return self._attempt(id, step)

    def assemble(self, id: str, training: list[StoredFile], folds: list[StoredFile]) -> None:
        def step(record: Record) -> None:
            parts = [*training, *folds]
            file, result = self._run(record, "assemble", parts, len(folds), folder="predictors")
            added = [notice for notice in result["warnings"] if notice not in record["warnings"]]
            ready = {
                "progress": 1.0,
                "file": file,
                "summary": result["summary"],
                "warnings": record["warnings"] + added,
            }
            self._end(id, "ready", **ready)

        self._attempt(id, step)

    def fail(self, id: str, error: EpredictError) -> None:
        problem = {"code": error.code, "detail": error.detail}
        self._end(id, "failed", error=problem | {"in_data": isinstance(error, InvalidInput)})

    def clean_up(self, id: str) -> None:
        self._files.discard(f"fits/{id}")
        with suppress(Unavailable):
            with self._database.read() as connection:
                deleted = records.find(connection, predictors, id) is None
            if deleted:
                self._files.discard(f"predictors/{id}")

    def _attempt(self, id: str, step: Callable[[Record], _Result]) -> _Result | None:
        """Wait out a database or a disk that is away, and try again after a process dies."""
        deaths, failure = 0, None
        while True:
            try:
                if failure is not None:
                    self.fail(id, failure)
                    return None
                return step(self._unfinished(id))
            except _Unwanted:
                return None
            except Unavailable:
                time.sleep(1)
            except Died as cause:
                _log.warning("A fit process of %s died (%s).", id, cause)
                if (deaths := deaths + 1) == _MAX_DEATHS:
                    failure = EpredictError(
                        "fit_crashed",
                        f"The process fitting it died {deaths} times, last with {cause}. SIGKILL "
                        "usually means that the machine ran out of memory.",
                    )
            except EpredictError as error:
                failure = error

    def _run(
        self,
        record: Record,
        task: str,
        inputs: list[StoredFile],
        *arguments: Any,
        folder: str = "fits",
        progress: float = 0.0,
    ) -> tuple[StoredFile, Any]:
        id = record["id"]
        with ExitStack() as stack:
            paths = [stack.enter_context(self._files.open(file)) for file in inputs]
            output = stack.enter_context(self._files.scratch.path())
            check = self._limits(id)
            # The next part of the texts needs the same encoder.
            stays_large = task == "encode"
            result, seconds = self._processes.run(
                task, (output, paths, *arguments), check, stays_large
            )
            check(seconds, 0)
            file = self._files.put(f"{folder}/{id}", ".joblib", output)
        advanced = predictors.c.progress + progress
        with self._database.write() as connection:
            _update(
                connection,
                id,
                fit_seconds=predictors.c.fit_seconds + seconds,
                progress=sa.case((advanced > 0.95, 0.95), else_=advanced),
            )
        return file, result

    def _limits(self, id: str) -> Check:
        time_limit, memory_limit = (
            self._settings.max_fit_seconds,
            self._settings.max_fit_memory_bytes,
        )

        def check(seconds: float, memory: int) -> None:
            with suppress(Unavailable):
                seconds += self._unfinished(id)["fit_seconds"]
            if seconds > time_limit:
                raise EpredictError(
                    "fit_time_limit",
                    f"The fit passed its time limit of {time_limit:g} seconds. Use fewer rows or "
                    "folds, or raise EPREDICT_MAX_FIT_SECONDS.",
                )
            if memory > memory_limit:
                raise EpredictError(
                    "fit_memory_limit",
                    f"The fit passed its memory limit of {memory_limit:,} bytes. Use fewer rows or "
                    "features, or raise EPREDICT_MAX_FIT_MEMORY_BYTES.",
                )

        return check

    def _unfinished(self, id: str) -> Record:
        with self._database.read() as connection:
            record = records.find(connection, predictors, id)
        if record is None or record["status"] not in ("queued", "fitting"):
            raise _Unwanted
        return record

    def _end(self, id: str, status: str, **values: Any) -> None:
        with self._database.write() as connection:
            if _update(connection, id, status=status, **values):
                seconds = records.get(connection, predictors, id)["fit_seconds"]
                outcome = {f"fits_{status}": 1}
                records.increase(connection, catalog_version=1, fit_seconds=seconds, **outcome)
                settle_fit(connection, records.get(connection, predictors, id))
                _log.info("The predictor %s is %s.", id, status)


def _update(connection: sa.Connection, id: str, **values: Any) -> bool:
    """Only an unfinished predictor ever changes."""
    update = predictors.update().where(predictors.c.id == id, records.UNFINISHED).values(values)
    return connection.execute(update).rowcount == 1
