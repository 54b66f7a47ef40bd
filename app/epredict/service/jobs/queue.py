"""Putting fits on the queue. The API only ever does this: DBOS itself runs in workers."""

import sqlalchemy as sa
from dbos import DBOSClient

from epredict.store.database import Database

APPLICATION = "epredict"
# Workers resume only workflows of this version. Change it only with their steps, and add a
# migration that re-queues the unfinished fits.
WORKFLOW_VERSION = "1"
FITS, FOLDS = "fits", "folds"
FIT_WORKFLOW = "fit"


class FitQueue:
    def __init__(self, database: Database) -> None:
        self._client = DBOSClient(
            system_database_url=database.full_url, application_name=APPLICATION, lazy=True
        )

    def enqueue(self, connection: sa.Connection, predictor_id: str) -> None:
        """In the caller's transaction, so that no predictor is ever stored without its job."""
        self._client.enqueue_in_transaction(
            connection,
            {
                "queue_name": FITS,
                "workflow_name": FIT_WORKFLOW,
                "workflow_id": predictor_id,
                "app_version": WORKFLOW_VERSION,
            },
            predictor_id,
        )

    def close(self) -> None:
        self._client.destroy()
