"""What differs in a container: its limits, its variables, and its mounted folders."""

import errno
import math
from contextlib import closing

import pytest

from epredict.cores import read_limits
from epredict.errors import Unavailable
from epredict.settings import Settings
from epredict.store.backup import back_up
from epredict.store.files import storage_errors
from epredict.store.storage import Storage


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, (math.inf, math.inf)),
        ({"cpu.max": "max 100000", "memory.max": "max"}, (math.inf, math.inf)),
        ({"cpu.max": "150000 100000", "memory.max": "4096"}, (1.5, 4096)),
        (
            {"pod/cpu.max": "50000 100000", "pod/own/cpu.max": "max 1", "pod/own/memory.max": "9"},
            (0.5, 9),
        ),
        (
            {
                "cpu/cpu.cfs_quota_us": "-1",
                "cpu/cpu.cfs_period_us": "100",
                "memory/memory.limit_in_bytes": "7",
            },
            (math.inf, 7),
        ),
        ({"cpu/cpu.cfs_quota_us": "300", "cpu/cpu.cfs_period_us": "100"}, (3, math.inf)),
    ],
)
def test_the_limits_of_control_groups(tmp_path, files, expected):
    paths = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (paths | {"proc/self/cgroup": "1:cpu:/x\n0::/pod/own\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert read_limits(tmp_path) == expected


@pytest.mark.parametrize(("mounted", "seen"), [("/", "box/"), ("/box", "")])
def test_nested_groups_of_version_1(tmp_path, mounted, seen):
    """A container may be shown only its own part of the tree."""
    files = {
        "proc/self/cgroup": "4:memory:/box/job/own\n2:cpu,cpuacct:/box/other/own\n0::/\n",
        "proc/self/mountinfo": "".join(
            f"30 25 0:26 {mounted} /sys/fs/cgroup/{name} rw - cgroup cgroup rw,{name}\n"
            for name in ("memory", "cpu,cpuacct")
        ),
        f"sys/fs/cgroup/memory/{seen}job/memory.limit_in_bytes": "700",
        f"sys/fs/cgroup/memory/{seen}job/own/memory.limit_in_bytes": "9223372036854771712",
        f"sys/fs/cgroup/memory/{seen}other/memory.limit_in_bytes": "5",
        f"sys/fs/cgroup/cpu,cpuacct/{seen}other/own/cpu.cfs_quota_us": "250",
        f"sys/fs/cgroup/cpu,cpuacct/{seen}other/own/cpu.cfs_period_us": "100",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "sys/fs/cgroup/cpu").symlink_to("cpu,cpuacct")
    assert read_limits(tmp_path) == (2.5, 700)


def test_the_port_that_kubernetes_sets_for_clients_is_ignored(monkeypatch):
    monkeypatch.setenv("EPREDICT_PORT", "tcp://192.0.2.1:80")
    assert Settings().port == 8000


def test_a_backup_fills_an_empty_folder_without_replacing_it(tmp_path):
    settings, mount = Settings(data_dir=tmp_path / "data"), tmp_path / "mount"
    (mount / "lost+found").mkdir(parents=True)
    before = mount.stat().st_ino
    with closing(Storage.open(settings)):
        (settings.data_dir / "datasets").mkdir()
        (settings.data_dir / "datasets/file").write_text("kept")
        back_up(settings, mount)
    assert mount.stat().st_ino == before and (mount / "datasets/file").read_text() == "kept"
    assert (mount / "epredict.db").exists() and not list(mount.glob("*.partial"))


@pytest.mark.parametrize(
    ("number", "remedy"), [(errno.EACCES, "own the data"), (errno.ENOSPC, "Free")]
)
def test_a_storage_error_has_its_own_remedy(number, remedy):
    with pytest.raises(Unavailable, match=remedy), storage_errors():
        raise OSError(number, "cause")
