"""Removing files that no record refers to: what a crash between a file and its record leaves."""

import logging
import time

import sqlalchemy as sa

from epredict.store import records
from epredict.store.storage import Storage
from epredict.store.tables import datasets, predictors

_log = logging.getLogger(__name__)

OWNERS = "owners"
# Each folder holds one subfolder for each id that its query gives.
FOLDERS = {
    "datasets": sa.select(datasets.c.id),
    "predictors": sa.select(predictors.c.id).where(predictors.c.status != "failed"),
    "fits": sa.select(predictors.c.id).where(records.UNFINISHED),
}


def claim_files(storage: Storage) -> bool:
    """Mark the files as this database's. False if another database has used them too."""
    with storage.database.read() as connection:
        own = f"{OWNERS}/{records.counters(connection)['id']}"
    owners = {key for key, _ in storage.files.backend.entries(OWNERS)}
    if own not in owners:
        with storage.files.scratch.path() as path:
            path.touch()
            storage.files.backend.put(own, path)
    return owners <= {own}


def sweep_orphans(storage: Storage, age_seconds: float) -> None:
    """A younger file is spared, since its record may be about to be written."""
    storage.files.scratch.sweep()
    if not claim_files(storage):
        _log.warning("Another database has used these files (see %s/), so none is swept.", OWNERS)
        return
    backend, cutoff = storage.files.backend, time.time() - age_seconds
    for folder, owners in FOLDERS.items():
        old = [key for key, written in backend.entries(folder) if written < cutoff]
        with storage.database.read() as connection:
            wanted = set(connection.scalars(owners))
        for key in old:
            owner = key.split("/")[1]
            if records.ID.fullmatch(owner) and (owner not in wanted or key.endswith(".partial")):
                backend.delete(key)
