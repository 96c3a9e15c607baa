"""Counts the processors that this process may use."""

import contextlib
import math
import os
from pathlib import Path

_CGROUP_ROOT = Path("/sys/fs/cgroup")


def usable_processors() -> int:
    """Return the number of processors that CPU affinity and any container's quota allow."""
    has_affinity = hasattr(os, "sched_getaffinity")
    count = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count()
    return max(1, min([count or 1, *_cgroup_quotas()]))


def _cgroup_quotas() -> list[int]:
    """Return each CPU quota that Linux's control groups set, rounded up to whole processors.

    Version 1 keeps the quota and its period in two files. Version 2 keeps both in one file, in
    this process's group and in each group above it.
    """
    groups = [_CGROUP_ROOT]
    with contextlib.suppress(OSError):
        own_group = Path(Path("/proc/self/cgroup").read_text().rpartition("0::/")[2].strip())
        groups += [_CGROUP_ROOT / group for group in (own_group, *own_group.parents)]
    version_1_files = [_CGROUP_ROOT / "cpu" / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
    version_2_files = [[group / "cpu.max"] for group in groups]
    quotas = []
    for files in version_1_files, *version_2_files:
        # A group with no quota has "max", which int() rejects, or -1.
        with contextlib.suppress(OSError, ValueError):
            quota, period = map(int, " ".join(file.read_text() for file in files).split())
            if quota > 0:
                quotas.append(math.ceil(quota / period))
    return quotas
