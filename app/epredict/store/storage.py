"""The database and the files of one installation."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from epredict.errors import InvalidInput
from epredict.settings import Settings
from epredict.store.database import Database
from epredict.store.database_file import find_database
from epredict.store.files import Backend, Files, storage_errors
from epredict.store.folder import Folder
from epredict.store.migrate import migrate
from epredict.store.scratch import Scratch


@dataclass(frozen=True)
class Storage:
    database: Database
    files: Files

    @classmethod
    def open(cls, settings: Settings) -> "Storage":
        with storage_errors():
            settings.data_dir.mkdir(parents=True, exist_ok=True)
            backend = open_backend(settings)
            database = open_database(settings, backend)
            migrate(database)
            scratch = Scratch(settings.data_dir.resolve() / "scratch")
            scratch.sweep()
            return cls(database, Files(backend, scratch))

    def close(self) -> None:
        self.files.scratch.close()
        self.database.close()


def open_database(settings: Settings, files: Backend) -> Database:
    if settings.database_url:
        return Database(settings.database_url.get_secret_value())
    return Database(f"sqlite:///{quote(str(find_database(settings.data_dir, files)))}")


def open_backend(settings: Settings) -> Backend:
    url = settings.files_url or str(settings.data_dir)
    if url.startswith("s3://"):
        from epredict.store.bucket import Bucket

        return Bucket(url)
    if "://" in url.removeprefix("file://"):
        raise InvalidInput(
            "invalid_setting", "EPREDICT_FILES_URL must be s3://BUCKET/PREFIX or a folder's path."
        )
    return Folder(Path(url.removeprefix("file://")).resolve())
