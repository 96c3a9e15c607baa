"""How many processors this process may use."""

import contextlib
import math
import os
from pathlib import Path

_CONTROL_GROUPS = Path("/sys/fs/cgroup")


def usable_processors() -> int:
    """By its affinity, and by any container's quota."""
    has_affinity = hasattr(os, "sched_getaffinity")
    count = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return max(1, min([count, *_quotas()]))


def _quotas() -> list[int]:
    """Version 2 has one in each group from ours upwards. Version 1 parts it between two files."""
    groups, found = [_CONTROL_GROUPS], []
    with contextlib.suppress(OSError):
        own = Path(Path("/proc/self/cgroup").read_text().rpartition("0::/")[2].strip())
        groups += (_CONTROL_GROUPS / each for each in (own, *own.parents))
    older = [_CONTROL_GROUPS / "cpu" / f"cpu.cfs_{part}_us" for part in ("quota", "period")]
    for files in older, *([group / "cpu.max"] for group in groups):
        with contextlib.suppress(OSError, ValueError):  # "max" and -1 mean that there is none.
            quota, period = map(int, " ".join(file.read_text() for file in files).split())
            found += [math.ceil(quota / period)] * (quota > 0)
    return found
