"""Finding a data folder's SQLite file.

Earlier releases read the folder's path as part of a URL. If it held `?`, or an escape such as
`%20`, they put the database somewhere else, where it may still be.
"""

import logging
from contextlib import closing
from pathlib import Path
from urllib.parse import unquote

from epredict.errors import InvalidInput
from epredict.store import sqlite
from epredict.store.files import Backend

_log = logging.getLogger(__name__)

DATABASE_FILE = "epredict.db"


def find_database(data_dir: Path, files: Backend) -> Path:
    own = data_dir.resolve() / DATABASE_FILE
    stray = Path(unquote(str(own).partition("?")[0]))
    if not stray.is_file() or stray.resolve() == own.resolve() or not _has_used(stray, files):
        return own
    if own.exists():
        raise InvalidInput(
            "two_databases",
            f"This data folder has two databases: {own}, and {stray}, which an earlier release "
            "used in its place. Move one of them away, or name one in EPREDICT_DATABASE_URL.",
        )
    _log.warning(
        "The database is %s, outside the data folder, where an earlier release put it. To bring "
        "the two together, run `epredict backup` and serve the copy.",
        stray,
    )
    return stray


def _has_used(database: Path, files: Backend) -> bool:
    """Whether the files are this database's. It could be another installation's, or no database."""
    tables = {"owners": "installation", "datasets": "datasets", "predictors": "predictors"}
    try:
        with closing(sqlite.driver.connect(database, timeout=60)) as connection:
            present = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            ids = {
                id
                for table in present.intersection(tables.values())
                for (id,) in connection.execute(f"SELECT id FROM {table}")
            }
    except sqlite.driver.DatabaseError as error:
        if "not a database" in str(error):
            return False
        raise InvalidInput(
            "unknown_database",
            f"An earlier release may have kept this folder's database in {database}, which cannot "
            f"be read ({error}). Name the right file in EPREDICT_DATABASE_URL.",
        ) from error
    return any(key.split("/")[1] in ids for folder in tables for key, _ in files.entries(folder))
