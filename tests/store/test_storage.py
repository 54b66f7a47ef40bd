import os
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from epredict.errors import InvalidInput, Unreadable
from epredict.predictors.stored import FORMAT_VERSION, StoredPredictor
from epredict.service.cache import ByteCache
from epredict.service.datasets import Datasets
from epredict.settings import Settings
from epredict.store.backup import back_up
from epredict.store.orphans import sweep_orphans
from epredict.store.sqlite import driver
from epredict.store.storage import Storage
from epredict.store.tables import metadata, new_id
from epredict.tables import ReadOptions


@pytest.fixture
def settings(tmp_path):
    return Settings(data_dir=tmp_path / "data", database_url=None, files_url=None)


@pytest.fixture
def storage(settings):
    with closing(Storage.open(settings)) as opened:
        yield opened


def add_dataset(storage, settings):
    datasets = Datasets(storage, settings)
    with datasets.incoming() as path:
        path.write_text("x,y\n1,a\n")
        return datasets.create(path, ReadOptions(), None)["id"]


def plant(path, old=True):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    if old:
        os.utime(path, (0, 0))
    return path


def test_the_migrations_build_the_declared_tables(storage):
    def ours(item, name, kind, *_):
        return kind != "table" or name in metadata.tables

    with storage.database.read() as connection:
        context = MigrationContext.configure(connection, opts={"include_object": ours})
        assert compare_metadata(context, metadata) == []


def test_a_newer_database_is_refused_untouched(settings):
    Storage.open(settings).close()
    path = settings.data_dir / "epredict.db"
    with closing(driver.connect(path)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    before = path.read_bytes()
    with pytest.raises(Unreadable, match="newer epredict"):
        Storage.open(settings)
    assert path.read_bytes() == before


def test_a_newer_predictor_is_refused():
    with pytest.raises(Unreadable, match="newer version"):
        StoredPredictor(format=FORMAT_VERSION + 1)


def test_the_sweep_takes_only_old_files_without_a_record(storage, settings):
    root, id = settings.data_dir, add_dataset(storage, settings)
    kept = [plant(path) for path in (root / "datasets" / id).iterdir()]
    kept += [
        plant(root / "datasets" / new_id("ds") / "young", old=False),
        plant(root / "datasets" / "notes.txt"),
    ]
    kept.append(plant(storage.files.scratch.folder / "in-use"))
    orphans = [plant(root / folder / new_id("pr") / "file") for folder in ("predictors", "fits")]
    orphans += [
        plant(root / "scratch" / "dead" / "upload"),
        plant(root / "datasets" / id / "x.partial"),
    ]
    sweep_orphans(storage, age_seconds=60)
    assert [path for path in kept + orphans if path.exists()] == kept


def test_another_databases_files_are_never_swept(storage, settings, tmp_path):
    sweep_orphans(storage, age_seconds=0)
    folder = settings.data_dir / "datasets" / add_dataset(storage, settings)
    mistaken = Settings(data_dir=settings.data_dir, database_url=f"sqlite:///{tmp_path}/empty.db")
    with closing(Storage.open(mistaken)) as other:
        sweep_orphans(other, age_seconds=0)
    assert len(list(folder.iterdir())) == 2


def test_a_backup_served_on_the_live_files_does_not_sweep_them(storage, settings, tmp_path):
    sweep_orphans(storage, age_seconds=0)
    back_up(settings, tmp_path / "copy")
    folder = settings.data_dir / "datasets" / add_dataset(storage, settings)
    trial = Settings(
        data_dir=tmp_path / "copy", files_url=str(settings.data_dir), database_url=None
    )
    with closing(Storage.open(trial)) as restored:
        sweep_orphans(restored, age_seconds=0)
    assert len(list(folder.iterdir())) == 2


def test_a_backup_never_overwrites(storage, settings, tmp_path):
    plant(tmp_path / "taken" / "file")
    with pytest.raises(InvalidInput, match="is not empty"):
        back_up(settings, tmp_path / "taken")


def test_the_cache_drops_what_was_used_longest_ago():
    cache = ByteCache(capacity=10)
    for key in "abc":
        cache.put(key, key, 4)
        cache.get("a")
    assert (sorted(cache.ids()), cache.nbytes) == (["a", "c"], 8)
    cache.put("huge", "huge", 99)
    assert cache.ids() == ["huge"]
