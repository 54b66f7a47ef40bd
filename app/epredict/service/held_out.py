"""Finding a predictor's held-out rows again, in the dataset that it was fitted on."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from epredict import workload
from epredict.errors import Conflict, NotFound
from epredict.predictors import RefitSpec, prepare
from epredict.service.catalog import Loaded, find_predictor
from epredict.service.datasets import Datasets, weight_of
from epredict.store.database import Database
from epredict.tables import Table

# The table is read about so many times over.
_PASSES = 4


class HeldOut:
    def __init__(self, database: Database, datasets: Datasets, max_labels: int) -> None:
        self._database, self._datasets, self._max_labels = database, datasets, max_labels

    @contextmanager
    def open(self, loaded: Loaded) -> Iterator[Table]:
        """No copy of them is kept, so deleting the dataset deletes them too."""
        with self._database.read() as connection:
            record = find_predictor(connection, loaded.id)
        if not loaded.predictor.plan.held_out_share:
            raise _none("No rows were kept out of this predictor's fit.")
        if not record["spec"]:
            raise _none("The predictor was imported, or fitted by an earlier version.")
        try:
            dataset = self._datasets.record(record["dataset_id"])
        except NotFound:
            raise _none("The predictor's dataset was deleted.") from None
        workload.claim(_PASSES * weight_of(dataset, dataset["row_count"]))
        with self._datasets.table(dataset) as table:
            again = prepare(table, RefitSpec(**record["spec"]), self._max_labels)
            # The salt is a digest of the fitted rows, so it shows that the same ones were left.
            if bytes.fromhex(again.salt) != loaded.predictor.salt:
                raise _none("The version that fitted the predictor divided its rows another way.")
            yield table.without(np.setdiff1d(np.arange(table.row_count), again.holdout))


def _none(cause: str) -> Conflict:
    return Conflict("no_held_out_rows", f"{cause} Give labelled rows that it has not seen.")
