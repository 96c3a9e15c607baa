"""Identifies the version of the engine's source that this process is running.

A compiled kernel includes the kernels that it calls and the constants that it reads, from any
file. So the cache is keyed by a hash of the whole engine.
"""

import functools
import hashlib
from pathlib import Path

ENGINE_FOLDER = Path(__file__).parent.parent
_SOURCES = sorted(ENGINE_FOLDER.rglob("*.py"))


def _sizes_and_times() -> list[tuple[int, int, int]]:
    statuses = (path.stat() for path in _SOURCES)
    return [(status.st_size, status.st_mtime_ns, status.st_ctime_ns) for status in statuses]


_AT_IMPORT = _sizes_and_times()


@functools.cache
def _hash_sources() -> str:
    digest = hashlib.sha256()
    for path in _SOURCES:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def source_fingerprint() -> str | None:
    """Return a hash of the engine's source, or None if a file has changed since it was imported.

    After an edit or a `git pull`, the files no longer describe the code in memory. Caching that
    code under their hash would give it to every later process.
    """
    try:
        fingerprint = _hash_sources()
        return fingerprint if _sizes_and_times() == _AT_IMPORT else None
    except FileNotFoundError:
        return None
