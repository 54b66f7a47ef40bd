"""How many cores and how much memory this process may use, within any container's limits."""

import math
import os
from contextlib import suppress
from pathlib import Path


def read_limits(root: Path = Path("/")) -> tuple[float, float]:
    """Cores and bytes: the tightest limits of Linux's control groups, or else infinity."""
    groups, own = root / "sys/fs/cgroup", _words(root / "proc/self/cgroup")
    inner = Path(next((line[4:] for line in own if line.startswith("0::/")), ""))
    folders = [groups / part for part in (inner, *inner.parents)]
    # Version 2 has a folder for each nested group, and version 1 one for each resource.
    quotas = [_words(folder / "cpu.max") for folder in folders]
    quotas.append(
        _words(groups / "cpu/cpu.cfs_quota_us") + _words(groups / "cpu/cpu.cfs_period_us")
    )
    files = [
        *(folder / "memory.max" for folder in folders),
        groups / "memory/memory.limit_in_bytes",
    ]
    cores = [int(q[0]) / int(q[1]) for q in quotas if len(q) == 2 and q[0].isdecimal()]
    sizes = [int(word) for file in files for word in _words(file) if word.isdecimal()]
    return min(cores, default=math.inf), min(sizes, default=math.inf)


def _words(path: Path) -> list[str]:
    with suppress(OSError):
        return path.read_text().split()
    return []


_QUOTA, MEMORY_LIMIT = read_limits()
_PRESENT = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
CORES = math.ceil(min(_PRESENT, _QUOTA))
