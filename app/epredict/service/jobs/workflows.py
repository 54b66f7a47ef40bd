"""A fit as a workflow: read the rows, fit the folds on any workers, and assemble them.

DBOS records each step's result, so a fit that is interrupted goes on from its last finished step.
Only ids and file references pass through it.
"""

import threading

from dbos import DBOS

from epredict.service.jobs.fits import Fits
from epredict.service.jobs.queue import FIT_WORKFLOW, FOLDS
from epredict.store.files import StoredFile

MAX_RECOVERIES = 4
_POLL_SECONDS = 0.04


def register_workflows(fits: Fits) -> None:
    @DBOS.workflow(name="fold", max_recovery_attempts=MAX_RECOVERIES)
    def fold(id: str, training: StoredFile, index: int, count: int) -> StoredFile | None:
        file = DBOS.run_step({"name": "fit_fold"}, fits.fit_fold, id, training, index, count)
        # Once this workflow has ended there is room for another fold, so look before the next poll.
        threading.Timer(_POLL_SECONDS, DBOS.wake_queue, [FOLDS]).start()
        return file

    @DBOS.workflow(name=FIT_WORKFLOW, max_recovery_attempts=MAX_RECOVERIES)
    def fit(id: str) -> None:
        if prepared := DBOS.run_step({"name": "prepare"}, fits.prepare, id):
            training, count = prepared
            handles = [
                DBOS.enqueue_workflow(FOLDS, fold, id, training, k, count) for k in range(count)
            ]
            DBOS.wake_queue(FOLDS)
            results = [handle.get_result(polling_interval_sec=_POLL_SECONDS) for handle in handles]
            folds = [file for file in results if file]
            if len(folds) == count:
                DBOS.run_step({"name": "assemble"}, fits.assemble, id, [training, *folds])
        DBOS.run_step({"name": "clean_up"}, fits.clean_up, id)
