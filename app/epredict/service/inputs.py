"""The rows of a request, whether sent in it or named by a dataset's id."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, Protocol

from epredict.errors import InvalidInput
from epredict.predictors import Predictor
from epredict.service.catalog import Loaded
from epredict.service.datasets import Datasets
from epredict.settings import Settings
from epredict.tables import Rows


class RowSource(Protocol):
    rows: list[Any] | None
    dataset_id: str | None


class Inputs:
    def __init__(self, datasets: Datasets, settings: Settings) -> None:
        self._datasets, self._settings = datasets, settings

    def open(self, source: RowSource, predictor: Predictor) -> AbstractContextManager[Rows]:
        if source.rows is not None and source.dataset_id is None:
            self.check_size(len(source.rows), predictor)
            return nullcontext(source.rows)
        if source.dataset_id is not None and source.rows is None:
            return self._table(source.dataset_id, predictor)
        raise InvalidInput("invalid_request", "Give either `rows` or `dataset_id`, and not both.")

    def is_training_file(self, source: RowSource, loaded: Loaded) -> bool:
        """A second upload of the same file counts too."""
        id = source.dataset_id
        return id is not None and self._datasets.get(id)["sha256"] == loaded.dataset_sha256

    def check_size(self, row_count: int, predictor: Predictor, candidates: int = 1) -> None:
        if not row_count:
            raise InvalidInput("no_rows", "`rows` is empty. Send at least one row.")
        e_values_per_row = len(predictor.plan.labels) or candidates
        limit = min(self._settings.max_rows, self._settings.max_e_values // e_values_per_row)
        remedy = "Send them in parts."
        if (own := predictor.plan.traits.rows_per_request) and own < limit:
            limit, remedy = own, "It refits for each: send them in parts, or use 'cross'."
        if row_count > limit:
            raise InvalidInput(
                "too_many_rows",
                f"A request to this predictor takes at most {limit:,} rows, and this one has "
                f"{row_count:,}. {remedy}",
            )

    @contextmanager
    def _table(self, dataset_id: str, predictor: Predictor) -> Iterator[Rows]:
        record = self._datasets.record(dataset_id)
        self.check_size(record["row_count"], predictor)
        with self._datasets.table(record) as table:
            yield table
