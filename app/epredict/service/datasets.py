"""Keeping uploaded tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from epredict import workload
from epredict.errors import Conflict
from epredict.predictors import ColumnHints, column_hints
from epredict.service.readers import Readers
from epredict.settings import Settings
from epredict.store import records
from epredict.store.files import storage_errors
from epredict.store.storage import Storage
from epredict.store.tables import Record, datasets, new_id, predictors
from epredict.tables import ReadOptions, Table

# A longer cell, such as a text, weighs as several.
_BYTES_A_CELL = 16
_SHOWN = ("id", "name", "created_at", "row_count", "byte_count", "columns", "read_as", "warnings")


class Datasets:
    def __init__(self, storage: Storage, settings: Settings) -> None:
        self._database, self._files = storage.database, storage.files
        self.readers = Readers(settings)

    @contextmanager
    def incoming(self) -> Iterator[Path]:
        """Where to write a file for `create`."""
        with storage_errors(), self._files.scratch.path() as path:
            yield path

    def create(
        self, upload: Path, options: ReadOptions, name: str | None, requested: Record | None = None
    ) -> Record:
        id, byte_count = new_id("ds"), upload.stat().st_size
        with self.incoming() as path:
            described = self.readers.read(upload, options, path)
            if requested:
                described["read_as"] |= {"requested": requested}
            try:
                table_file = self._files.put(f"datasets/{id}", ".parquet", path)
                original_file = self._files.put(f"datasets/{id}", ".original", upload)
            except BaseException:
                self._files.discard(f"datasets/{id}")
                raise
        # A commit that seems to fail may have succeeded, so from here only the sweep deletes.
        with self._database.write() as connection:
            record = records.insert(
                connection,
                datasets,
                id=id,
                name=name,
                byte_count=byte_count,
                original_file=original_file,
                table_file=table_file,
                **described,
            )
        return _view(record)

    def record(self, id: str) -> Record:
        with self._database.read() as connection:
            return records.get(connection, datasets, id)

    def get(self, id: str) -> Record:
        return _view(self.record(id))

    def page(self, offset: int, limit: int) -> Record:
        with self._database.read() as connection:
            found, total = records.page(connection, datasets, offset, limit)
        return {"items": list(map(_view, found)), "total": total}

    @contextmanager
    def table(self, record: Record) -> Iterator[Table]:
        with self._files.open(record["table_file"]) as path:
            yield Table.load(path)

    def rows(self, id: str, offset: int, limit: int) -> Record:
        record = self.record(id)
        workload.claim(weight_of(record, min(limit, record["row_count"] - offset)))
        with self.table(record) as table:
            return {"rows": table.rows(offset, limit), "total": table.row_count}

    def hints(self, id: str) -> ColumnHints:
        with self.table(self.record(id)) as table:
            return column_hints(table)

    def original(self, id: str) -> Iterator[bytes]:
        with self._files.open(self.record(id)["original_file"]) as path, path.open("rb") as file:
            while chunk := file.read(2**20):
                yield chunk

    def delete(self, id: str) -> None:
        with self._database.write() as connection:
            records.get(connection, datasets, id, lock=True)
            if records.count(
                connection, predictors, records.UNFINISHED, predictors.c.dataset_id == id
            ):
                raise Conflict(
                    "dataset_in_use",
                    "A predictor is being fitted on this dataset. Wait for it, or delete it first.",
                )
            records.delete(connection, datasets, id)
        self._files.discard(f"datasets/{id}")


def weight_of(record: Record, row_count: int) -> int:
    """Of so many of a dataset's rows, as `workload` counts."""
    bytes_a_row = record["byte_count"] // max(1, record["row_count"])
    return row_count * max(len(record["columns"]), bytes_a_row // _BYTES_A_CELL)


def _view(record: Record) -> Record:
    return {key: record[key] for key in _SHOWN} | {"sha256": record["original_file"]["sha256"]}
