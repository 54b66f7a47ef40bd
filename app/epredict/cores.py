"""How many cores and how much memory this process may use, within any container's limits."""

import math
import os
from contextlib import suppress
from pathlib import Path


def read_limits(root: Path = Path("/")) -> tuple[float, float]:
    """Cores and bytes: the tightest limits of Linux's control groups, or else infinity."""
    unified = _own_groups(root, "")
    quotas = [_words(group / "cpu.max") for group in unified]
    quotas += [
        _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        for group in _own_groups(root, "cpu")
    ]
    files = [group / "memory.max" for group in unified]
    files += [group / "memory.limit_in_bytes" for group in _own_groups(root, "memory")]
    cores = [int(q[0]) / int(q[1]) for q in quotas if len(q) == 2 and q[0].isdecimal()]
    sizes = [int(word) for file in files for word in _words(file) if word.isdecimal()]
    return min(cores, default=math.inf), min(sizes, default=math.inf)


def _own_groups(root: Path, resource: str) -> list[Path]:
    """The folders of this process's group, and of those around it.

    Version 1 has a tree of groups for each resource. Version 2 has one, whose name is empty.
    """
    tree, own = (root / "sys/fs/cgroup" / resource).resolve(), "/"
    for _, resources, path in (line.split(":", 2) for line in _lines(root / "proc/self/cgroup")):
        if resource in resources.split(","):
            own = path
    # A container may have only a branch of the tree mounted.
    for branch, place in (line.split(" ")[3:5] for line in _lines(root / "proc/self/mountinfo")):
        if root / place.lstrip("/") == tree and Path(own).is_relative_to(branch):
            own = str(Path(own).relative_to(branch))
    inner = Path(own.lstrip("/"))
    return [tree / part for part in (inner, *inner.parents)]


def _words(path: Path) -> list[str]:
    return " ".join(_lines(path)).split()


def _lines(path: Path) -> list[str]:
    with suppress(OSError):
        return [os.fsdecode(line) for line in path.read_bytes().splitlines()]
    return []


_QUOTA, MEMORY_LIMIT = read_limits()
_PRESENT = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
CORES = math.ceil(min(_PRESENT, _QUOTA))
