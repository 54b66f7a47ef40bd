"""The rows of a request, whether sent in it or named by a dataset's id."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol

from epredict import workload
from epredict.errors import InvalidInput
from epredict.predictors import Predictor
from epredict.service.catalog import Loaded
from epredict.service.datasets import Datasets, weight_of
from epredict.settings import Settings
from epredict.tables import PlainRows, Rows, Table

_FIELDS_A_ROW = 10
# A few milliseconds.
_BRIEF_WEIGHT = 2**15
_REMEDY = (
    "Send them in parts. `predict`, `evaluate` and `select` also take a `dataset_id` of any size."
)


class RowSource(Protocol):
    rows: list[Any] | None
    dataset_id: str | None


class TestRows(RowSource, Protocol):
    held_out: bool


class Inputs:
    def __init__(self, datasets: Datasets, settings: Settings) -> None:
        self._datasets, self._settings = datasets, settings

    def open(
        self,
        source: RowSource,
        predictor: Predictor,
        candidates: int = 0,
        id_count: int = 0,
        any_size: bool = False,
        passes: int = 1,
        steps: int | None = None,
    ) -> AbstractContextManager[Rows]:
        """`any_size` lifts the limits on a dataset's rows, for work that is done in parts.

        The rows are weighed for so many `passes`, and in a session for the `steps` before them.
        """

        def weight(count: int) -> int:
            grown = 0 if steps is None else steps + count
            return count * row_weight(predictor, candidates, id_count, passes, grown)

        if (source.rows is None) == (source.dataset_id is None):
            raise InvalidInput(
                "invalid_request", "Give either `rows` or `dataset_id`, and not both."
            )
        if source.rows is not None:
            self.check_size(len(source.rows), predictor, candidates)
            workload.claim(weight(len(source.rows)))
            return nullcontext(source.rows)
        record = self._datasets.record(str(source.dataset_id))
        self.check_size(record["row_count"], predictor, candidates, any_size)
        count = record["row_count"]
        workload.claim(max(weight_of(record, count), weight(count)))
        return self._datasets.table(record)

    def whole_dataset(self, id: str) -> AbstractContextManager[Table]:
        """For reading one column."""
        record = self._datasets.record(id)
        workload.claim(record["row_count"])
        return self._datasets.table(record)

    def is_training_file(self, source: RowSource, loaded: Loaded) -> bool:
        """A second upload of the same file counts too."""
        id = source.dataset_id
        return id is not None and self._datasets.get(id)["sha256"] == loaded.dataset_sha256

    def check_size(
        self, row_count: int, predictor: Predictor, candidates: int = 0, any_size: bool = False
    ) -> None:
        if not row_count:
            raise InvalidInput("no_rows", "`rows` is empty. Send at least one row.")
        e_values_per_row = len(predictor.plan.labels) or candidates or 1
        limit = min(self._settings.max_rows, self._settings.max_e_values // e_values_per_row)
        limit, remedy = row_count if any_size else limit, _REMEDY
        if (own := predictor.plan.traits.rows_per_request) and own < limit:
            limit, remedy = own, "It refits for each: send them in parts, or use 'cross'."
        if row_count > limit:
            raise InvalidInput(
                "too_many_rows",
                f"A request to this predictor takes at most {limit:,} rows, and this one has "
                f"{row_count:,}. {remedy}",
            )


def reply_width(predictor: Predictor, candidates: int = 0, id_count: int = 0) -> int:
    """About how many values one row adds to a reply."""
    return _FIELDS_A_ROW + len(predictor.plan.labels) + candidates + id_count


def row_weight(
    predictor: Predictor, candidates: int = 0, id_count: int = 0, passes: int = 1, grown: int = 0
) -> int:
    values = len(predictor.schema.reader.types) + reply_width(predictor, candidates, id_count)
    return values + int(predictor.costs.of_row(candidates, passes, grown))


def is_brief(predictor: Predictor, rows: Rows, candidates: int) -> bool:
    """Rows that are read already, and make one light block, which waits for no other thread."""
    if not isinstance(rows, PlainRows) or len(rows) > predictor.block_rows():
        return False
    return len(rows) * row_weight(predictor, candidates) <= _BRIEF_WEIGHT
