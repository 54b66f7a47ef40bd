"""Predictors that leave and arrive as files."""

from pathlib import Path

import joblib

from epredict import workload
from epredict.cancellation import stop_if_abandoned
from epredict.errors import InvalidInput
from epredict.predictors import PredictorFile, StoredPredictor, read_predictor_file
from epredict.service.catalog import Catalog, check_name, find_predictor, require_ready
from epredict.service.names import next_rank, settle_name
from epredict.service.summaries import predictor_view, summary_of
from epredict.settings import Settings
from epredict.store import records
from epredict.store.files import storage_errors
from epredict.store.storage import Storage
from epredict.store.tables import Record, new_id, predictors

# So many are packed in about a microsecond.
_BYTES_A_WEIGHT = 32


class PredictorFiles:
    def __init__(self, storage: Storage, settings: Settings, catalog: Catalog) -> None:
        self._database, self._files = storage.database, storage.files
        self._settings, self._catalog = settings, catalog

    def export(self, reference: str) -> tuple[str, bytes]:
        """A name for the file, and its content."""
        with self._database.read() as connection:
            record = find_predictor(connection, reference)
        require_ready(record)
        with self._files.open(record["file"]) as path:
            workload.claim(path.stat().st_size // _BYTES_A_WEIGHT)
            file = PredictorFile(
                **joblib.load(path),
                warnings=record["warnings"],
                evaluation=record["summary"]["evaluation"],
                dataset_sha256=record["dataset_sha256"],
            )
        return f"{record['name'] or record['id']}.epredict", file.to_bytes()

    def import_file(self, upload: Path, name: str | None, live: bool) -> Record:
        check_name(name)
        file, id = read_predictor_file(upload, self._settings.max_upload_bytes), new_id("pr")
        self._check_limits(file)
        with storage_errors(), self._files.scratch.path() as path:
            joblib.dump(file.model_dump(include=set(StoredPredictor.model_fields)), path)
            stop_if_abandoned()
            stored = self._files.put(f"predictors/{id}", ".joblib", path)
        with self._database.write() as connection:
            records.increase(connection, catalog_version=1)
            records.insert(
                connection,
                predictors,
                id=id,
                name=name,
                dataset_id="",
                dataset_sha256=file.dataset_sha256,
                status="ready",
                progress=1.0,
                fit_seconds=0.0,
                plan=file.plan.model_dump(),
                warnings=file.warnings,
                summary=summary_of(file, file.evaluation),
                file=stored,
                rank=next_rank(connection, name) if live else None,
            )
            settle_name(connection, name, "imported")
            record, holder = (
                records.get(connection, predictors, id),
                records.holder_of(connection, name),
            )
        self._catalog.refresh()
        return predictor_view(record, holder)

    def _check_limits(self, file: PredictorFile) -> None:
        limits = {
            "labels": (len(file.plan.labels), self._settings.max_labels),
            "columns": (len(file.columns), self._settings.max_columns),
        }
        for what, (count, limit) in limits.items():
            if count > limit:
                raise InvalidInput(
                    f"too_many_{what}",
                    f"The predictor has {count:,} {what}, and the limit is {limit:,}. "
                    f"Raise EPREDICT_MAX_{what.upper()}.",
                )
