"""A fit as a workflow: read the rows, encode any texts, fit the folds, and assemble them.

DBOS records each step's result, so a fit that is interrupted goes on from its last finished step.
Only ids and file references pass through it.
"""

import threading
from collections.abc import Callable

from dbos import DBOS

from epredict.service.jobs.fits import Fits
from epredict.service.jobs.queue import FIT_WORKFLOW, FOLDS
from epredict.store.files import StoredFile

MAX_RECOVERIES = 4
_POLL_SECONDS = 0.04
_Part = Callable[..., StoredFile | None]


def register_workflows(fits: Fits) -> None:
    @DBOS.workflow(name="encoding", max_recovery_attempts=MAX_RECOVERIES)
    def encoding(id: str, rows: StoredFile, index: int, count: int) -> StoredFile | None:
        return _run_queued("encode", fits.encode, id, rows, index, count)

    @DBOS.workflow(name="fold", max_recovery_attempts=MAX_RECOVERIES)
    def fold(
        id: str, rows: StoredFile, index: int, count: int, *texts: StoredFile
    ) -> StoredFile | None:
        return _run_queued("fit_fold", fits.fit_fold, id, [rows, *texts], index, count)

    @DBOS.workflow(name=FIT_WORKFLOW, max_recovery_attempts=MAX_RECOVERIES)
    def fit(id: str) -> None:
        if prepared := DBOS.run_step({"name": "prepare"}, fits.prepare, id):
            # A fit that an earlier version began has no count of parts.
            rows, count, parts = (*prepared, 0)[:3]
            texts = _on_any_workers(encoding, id, rows, parts)
            folds = _on_any_workers(fold, id, rows, count, *texts) if len(texts) == parts else []
            if len(folds) == count:
                DBOS.run_step({"name": "assemble"}, fits.assemble, id, [rows, *texts], folds)
        DBOS.run_step({"name": "clean_up"}, fits.clean_up, id)


def _on_any_workers(
    workflow: _Part, id: str, rows: StoredFile, count: int, *more: StoredFile
) -> list[StoredFile]:
    """The files of its `count` runs. There are fewer if the fit ended meanwhile."""
    handles = [
        DBOS.enqueue_workflow(FOLDS, workflow, id, rows, index, count, *more)
        for index in range(count)
    ]
    DBOS.wake_queue(FOLDS)
    results = [handle.get_result(polling_interval_sec=_POLL_SECONDS) for handle in handles]
    return [file for file in results if file]


def _run_queued(name: str, step: _Part, *arguments: object) -> StoredFile | None:
    file = DBOS.run_step({"name": name}, step, *arguments)
    # Once this workflow has ended there is room for another, so look before the next poll.
    threading.Timer(_POLL_SECONDS, DBOS.wake_queue, [FOLDS]).start()
    return file
