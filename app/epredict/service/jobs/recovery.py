"""Seeing that every fit ends, whatever became of the worker that had it."""

import logging
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa
from dbos import DBOS

from epredict.errors import EpredictError, Unavailable
from epredict.service.jobs.fits import Fits
from epredict.service.jobs.queue import FIT_WORKFLOW, FITS, FOLDS
from epredict.service.jobs.workflows import MAX_RECOVERIES
from epredict.store import heartbeats, records
from epredict.store.database import Database
from epredict.store.tables import predictors

_log = logging.getLogger(__name__)

_GAVE_UP = ["ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED", "CANCELLED"]


class Recovery:
    def __init__(self, database: Database, fits: Fits, worker_id: str, timeout: float) -> None:
        self._database, self._fits = database, fits
        self._worker_id, self._timeout = worker_id, timeout
        self._quiet_until = 0.0

    def beat(self) -> None:
        try:
            heartbeats.beat(self._database, self._worker_id)
        except Unavailable:
            # The other workers could not report either, and are not dead for that.
            self._quiet_until = time.monotonic() + self._timeout
            raise

    def take_over(self) -> None:
        if (unfinished := self._unfinished()) and time.monotonic() > self._quiet_until:
            self._requeue_work_of_the_dead()
            self._fail_abandoned(unfinished)

    def hand_back(self) -> None:
        """Requeue this worker's own work, so that a clean stop does not count as a death."""
        for queue in (FOLDS, FITS):
            own = DBOS.list_workflows(
                status="PENDING",
                executor_id=self._worker_id,
                queue_name=queue,
                load_input=False,
                load_output=False,
            )
            if own:
                DBOS.resume_workflows([workflow.workflow_id for workflow in own], queue_name=queue)
        with suppress(Unavailable):
            heartbeats.retire(self._database, self._worker_id)

    def forget_finished(self, age_seconds: float) -> None:
        """DBOS keeps every workflow for ever, but one is of no use once its predictor has ended."""
        finished = DBOS.list_workflows(
            name=FIT_WORKFLOW,
            status=["SUCCESS", *_GAVE_UP],
            end_time=(datetime.now(UTC) - timedelta(seconds=age_seconds)).isoformat(),
            limit=500,
            load_input=False,
            load_output=False,
        )
        if ids := {workflow.workflow_id for workflow in finished} - set(self._unfinished()):
            DBOS.delete_workflows(sorted(ids), delete_children=True)

    def _unfinished(self) -> list[str]:
        with self._database.read() as connection:
            return list(connection.scalars(sa.select(predictors.c.id).where(records.UNFINISHED)))

    def _requeue_work_of_the_dead(self) -> None:
        pending = DBOS.list_workflows(status="PENDING", load_input=False, load_output=False)
        with self._database.read() as connection:
            live = heartbeats.live_workers(self._database, connection, self._timeout)
        owners = {workflow.executor_id for workflow in pending if workflow.executor_id}
        if dead := sorted(owners - live - {self._worker_id}):
            _log.warning("Taking over the work of silent workers: %s.", ", ".join(dead))
            DBOS.recover_workflows(dead)

    def _fail_abandoned(self, unfinished: list[str]) -> None:
        error = EpredictError(
            "fit_crashed",
            f"The fit was given up: its worker died more than {MAX_RECOVERIES} times or met an "
            "error. The workers' logs say why; running out of memory is the usual cause.",
        )
        for workflow in DBOS.list_workflows(
            workflow_ids=unfinished, status=_GAVE_UP, load_input=False, load_output=False
        ):
            self._fits.fail(workflow.workflow_id, error)
            self._fits.clean_up(workflow.workflow_id)
